"""Columns and sections are laid out without FiPy, and must be just what FiPy would give."""

import pickle
from dataclasses import replace

import numpy as np
import pytest

from tankersim.case import TankShape
from tankersim.physics.mesh import TankMesh, build_grid
from tankersim.physics.mesh.arrays import arrays_of
from tankersim.physics.mesh.geometry import measure
from tankersim.physics.mesh.outline import cross_section

SHAPES = [
    TankShape(28, 16, 24, 1.4, 9.5, 0.9),
    TankShape(12.3, 5.1, 3.7, 0, 2.9, 0.31),
    TankShape(50, 21, 30, 2.5, 21, 0.98, "centre"),
]


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize(("grid", "refine"), [("column", 1), ("column", 3), ("section", 1), ("section", 2)])
def test_a_lattice_has_the_geometry_of_fipys_grid(shape, grid, refine):
    mesh = build_grid(shape, grid, refine)
    ours, fipys = mesh.arrays, arrays_of(mesh.fipy)
    for name in ("cell_centres", "cell_faces", "face_centres", "face_cells", "areas", "volumes"):
        np.testing.assert_array_equal(getattr(ours, name), getattr(fipys, name), name)
    np.testing.assert_array_equal(ours.face_corners, np.sort(fipys.face_corners, axis=1))
    np.testing.assert_array_equal(ours.normals, np.abs(fipys.normals))

    plain = TankMesh(mesh.fipy, mesh.regions, mesh.patches, mesh.extent_m, mesh.wall)
    np.testing.assert_array_equal(cross_section(measure(mesh))[1], cross_section(measure(plain))[1])


def test_a_built_in_mesh_can_be_changed_and_sent():
    mesh = build_grid(SHAPES[0], "column")
    assert replace(mesh, wall=None).fipy is mesh.fipy
    assert pickle.loads(pickle.dumps(mesh)).fipy.numberOfCells == len(mesh.regions)
