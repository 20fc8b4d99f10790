"""The cells of a cross-section as polygons, for pictures."""

import numpy as np

from tankersim.physics.mesh.arrays import filled
from tankersim.physics.mesh.geometry import Geometry


def cross_section(geometry: Geometry) -> tuple[np.ndarray, np.ndarray]:
    """The cells, and their corners as (cell, corner, across or up). In 3-D, those halfway along the tank."""
    mesh = geometry.mesh
    cells = np.arange(len(geometry.volumes))
    low, high = mesh.arrays.cell_bounds()
    if len(low) == 2:
        if mesh.lattice is None:
            return cells, np.asarray(mesh.fipy.vertexCoords).T[filled(mesh.fipy._orderedCellVertexIDs).T]
        (left, bottom), (right, top) = low, high
        return cells, np.array([[right, bottom], [right, top], [left, top], [left, bottom]]).transpose(
            2, 0, 1
        )
    if len(low) == 1:
        left, right = np.zeros(len(cells)), np.full(len(cells), mesh.extent_m[1])
    else:
        middle = (low[1].min() + high[1].max()) / 2 + 1e-7
        cells = np.flatnonzero((low[1] <= middle) & (middle < high[1]))
        left, right = low[0, cells], high[0, cells]
    bottom, top = low[-1, cells], high[-1, cells]
    return cells, np.array([[left, bottom], [right, bottom], [right, top], [left, top]]).transpose(2, 0, 1)
