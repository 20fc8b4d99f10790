"""A mesh's cells and faces as plain arrays, in FiPy's order.

Importing FiPy takes longer than a section's week, so a column or a section is laid out without it.
"""

import warnings
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np


class MeshArrays(NamedTuple):
    """The last index is the cell or the face. Coordinates have the axis as their first."""

    cell_centres: np.ndarray
    volumes: np.ndarray
    cell_faces: np.ndarray
    face_centres: np.ndarray
    face_corners: np.ndarray
    face_cells: np.ndarray  # the second is -1 on the boundary
    normals: np.ndarray  # of either sign
    areas: np.ndarray

    def cell_bounds(self) -> tuple[np.ndarray, np.ndarray]:
        """The lowest and the highest coordinates of each cell, as (axis, cell)."""
        corners, faces = self.face_corners, self.cell_faces
        return corners.min(axis=1)[:, faces].min(axis=1), corners.max(axis=1)[:, faces].max(axis=1)


def filled(members: np.ndarray) -> np.ndarray:
    """Fill the places that FiPy masks, as for a triangle among quadrilaterals, by repeating a member."""
    members = np.ma.filled(members, -1)
    return np.where(members < 0, members[0], members)


def arrays_of(fipy: Any) -> MeshArrays:
    """The arrays of a FiPy mesh."""
    return MeshArrays(
        cell_centres=np.asarray(fipy.cellCenters.value),
        volumes=np.asarray(fipy.cellVolumes),
        cell_faces=filled(fipy.cellFaceIDs),
        face_centres=np.asarray(fipy.faceCenters.value),
        face_corners=np.asarray(fipy.vertexCoords)[:, filled(fipy.faceVertexIDs)],
        face_cells=np.ma.filled(fipy.faceCellIDs, -1),
        normals=np.asarray(fipy.faceNormals),
        areas=np.asarray(fipy._faceAreas),
    )


@dataclass(frozen=True, eq=False)
class Lattice:
    """A grid of boxes, given by their sizes along each axis."""

    sizes: tuple[np.ndarray, ...]

    @cached_property
    def fipy(self) -> Any:
        with warnings.catch_warnings(action="ignore", category=DeprecationWarning):  # numpy's, about FiPy
            import fipy

        grid = (fipy.Grid1D, fipy.Grid2D, fipy.Grid3D)[len(self.sizes) - 1]
        return grid(**dict(zip(("dx", "dy", "dz"), self.sizes, strict=False)))

    @cached_property
    def arrays(self) -> MeshArrays:
        lines = [np.append(0.0, sizes.cumsum()) for sizes in self.sizes]
        if len(lines) == 3:
            return arrays_of(self.fipy)
        return _column(*lines) if len(lines) == 1 else _section(*lines)


def _column(z: np.ndarray) -> MeshArrays:
    faces = np.arange(len(z))
    ones = np.ones(len(z))
    return _completed(z[None, None], np.array([faces[:-1], faces[1:]]), np.diff(z), ones[None], ones)


def _section(x: np.ndarray, z: np.ndarray) -> MeshArrays:
    """The level faces come before the upright ones. Cells and faces are counted across, and then up."""
    points = np.array(np.meshgrid(x, z))
    ends = [(points[:, :, :-1], points[:, :, 1:]), (points[:, :-1], points[:, 1:])]
    corners = np.concatenate([np.stack(pair, axis=1).reshape(2, 2, -1) for pair in ends], axis=-1)
    level = np.arange(len(z) * (len(x) - 1)).reshape(len(z), -1)
    upright = level.size + np.arange((len(z) - 1) * len(x)).reshape(-1, len(x))
    faces = np.array([level[:-1], upright[:, 1:], level[1:], upright[:, :-1]]).reshape(4, -1)
    along = corners[:, 1] - corners[:, 0]
    volumes = np.diff(np.outer(np.diff(z), x)).ravel()  # in this order, it is rounded as FiPy's is
    return _completed(corners, faces, volumes, np.sign(along[::-1]), along.sum(axis=0))


def _completed(
    corners: np.ndarray, faces: np.ndarray, volumes: np.ndarray, normals: np.ndarray, areas: np.ndarray
) -> MeshArrays:
    """Adds the centres, which are means as in FiPy, and the cells on the two sides of each face."""
    face_centres = corners.mean(axis=1)
    cells = np.broadcast_to(np.arange(len(volumes)), faces.shape)
    first, last = np.full(len(areas), len(volumes)), np.zeros(len(areas), int)
    np.minimum.at(first, faces, cells)
    np.maximum.at(last, faces, cells)
    face_cells = np.array([first, np.where(last > first, last, -1)])
    centres = face_centres[:, faces].mean(axis=1)
    return MeshArrays(centres, volumes, faces, face_centres, corners, face_cells, normals, areas)
