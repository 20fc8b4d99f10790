"""A mesh's volumes, areas and distances as plain arrays, which is all that the heat solver needs of it."""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from tankersim.core.errors import InputError
from tankersim.physics.mesh.labels import Patch, Region, TankMesh

_SKIN_SHARE = 0.02  # of the cargo's depth


class InnerFaces(NamedTuple):
    """The faces between cells. `cells` and `distances` (centre to face, in m) have a row for each side."""

    ids: np.ndarray
    cells: np.ndarray
    distances: np.ndarray
    areas: np.ndarray
    upright: np.ndarray
    like_frames: np.ndarray  # true where a face cuts the air gap as the hull's web frames do


class OuterFaces(NamedTuple):
    """The faces on the boundary. A `lumped` one is a column's wall, with `gaps` metres of air behind it."""

    cells: np.ndarray
    distances: np.ndarray
    areas: np.ndarray
    upright: np.ndarray
    patches: np.ndarray
    lumped: np.ndarray
    gaps: np.ndarray


@dataclass(frozen=True, eq=False)
class Geometry:
    """A mesh's cells and faces, in m, m² and m³ of the real tank, whatever the mesh's dimension."""

    mesh: TankMesh
    volumes: np.ndarray
    heights: np.ndarray
    bottoms: np.ndarray
    tops: np.ndarray
    inner: InnerFaces
    outer: OuterFaces
    surface: np.ndarray  # which inner faces are the cargo's surface; their first cell is the liquid's
    surface_sides_m: tuple[float, float]
    cargo_layers: tuple[np.ndarray, ...]  # from the bottom up

    def volume_m3(self, region: Region) -> float:
        return self._volumes_m3[region]

    @cached_property
    def _volumes_m3(self) -> dict[Region, float]:
        return {region: float(self.volumes[self.mesh.regions == region].sum()) for region in Region}

    @cached_property
    def surface_area_m2(self) -> float:
        return float(self.inner.areas[self.surface].sum())

    def plane_weights(self, height_m: float) -> np.ndarray:
        """Weights on the cells that give the mean over a whole horizontal plane, air gap included."""
        if not self.bottoms.min() <= height_m <= self.tops.max():
            raise InputError(
                f"A plane at {height_m:g} m lies outside the tank, "
                f"which reaches from {self.bottoms.min():g} to {self.tops.max():g} m."
            )
        near = self._cut(min(height_m, self.tops.max() - 1e-7))
        level = near @ self.heights
        beyond = near @ self.tops + 1e-7 if height_m > level else near @ self.bottoms - 1e-7
        far = self._cut(beyond)
        if not far.any() or abs(far @ self.heights - level) <= abs(height_m - level):
            return near
        share = (height_m - level) / (far @ self.heights - level)
        return (1 - share) * near + share * far

    def _cut(self, height_m: float) -> np.ndarray:
        level = round(height_m, 8) + 5e-9  # off every face, so that rounding cannot cut two layers at once
        areas = self.volumes / (self.tops - self.bottoms) * ((self.bottoms <= level) & (level < self.tops))
        return areas / (areas.sum() or 1.0)


@lru_cache(maxsize=32)
def measure(mesh: TankMesh) -> Geometry:
    """Measure a mesh for the heat solver.

    Parameters
    ----------
    mesh : TankMesh

    Returns
    -------
    Geometry
        Its volumes, areas and distances, in SI units.
    """
    arrays = mesh.arrays
    scale = math.prod(mesh.extent_m)
    centres = arrays.cell_centres
    normals = arrays.normals
    face_centres = arrays.face_centres
    areas = arrays.areas * scale
    cells = arrays.face_cells
    upright = np.abs(normals[-1]) < math.sqrt(0.5)

    def distances(faces: np.ndarray, own: np.ndarray) -> np.ndarray:
        return np.abs(((face_centres[:, faces] - centres[:, own]) * normals[:, faces]).sum(axis=0))

    ids = np.flatnonzero(cells[1] >= 0)
    pairs = cells[:, ids]
    pairs = np.where(mesh.regions[pairs[0]] > mesh.regions[pairs[1]], pairs[::-1], pairs)
    sides = mesh.regions[pairs]
    frames = (sides[0] == Region.GAP) & _like_frames(mesh, centres, face_centres[:, ids], normals[:, ids])
    reach = np.array([distances(ids, own) for own in pairs])
    inner = InnerFaces(ids, pairs, reach, areas[ids], upright[ids], frames)
    surface = np.flatnonzero((sides[0] == Region.CARGO) & (sides[1] == Region.HEADSPACE))

    low, high = arrays.cell_bounds()
    bottoms, tops = low[-1], high[-1]
    spans = (
        np.ptp(arrays.face_corners[:-1, :, ids[surface]], axis=(1, 2)).tolist()
        if len(surface)
        else [0.0, 0.0]
    )
    length, width = [*mesh.extent_m, *spans][:2]

    open_ids = np.flatnonzero(mesh.patches != Patch.NONE)
    own = cells[0, open_ids]
    real = (own, distances(open_ids, own), areas[open_ids], upright[open_ids], mesh.patches[open_ids])
    outer = OuterFaces(*real, np.zeros(len(own), bool), np.zeros(len(own)))
    if mesh.wall is not None:
        outer = OuterFaces(*map(np.concatenate, zip(outer, _wall_faces(mesh, bottoms, tops), strict=True)))

    cargo = np.flatnonzero(mesh.regions == Region.CARGO)
    layers = _layers(cargo, centres[-1], tops - bottoms)
    volumes = arrays.volumes * scale
    return Geometry(mesh, volumes, centres[-1], bottoms, tops, inner, outer, surface, (length, width), layers)


def _like_frames(mesh: TankMesh, cells: np.ndarray, faces: np.ndarray, normals: np.ndarray) -> np.ndarray:
    """Upright faces that cross the hull rather than follow it. Only a 3-D mesh has any."""
    cargo = cells[:2, mesh.regions == Region.CARGO]
    if len(cells) < 3 or not cargo.size:
        return np.zeros(faces.shape[1], bool)
    within = (cargo.min(axis=1)[:, None] < faces[:2]) & (faces[:2] < cargo.max(axis=1)[:, None])
    across, along = (np.abs(normals[:2]) > 0.99) & within
    at_an_end = (faces[1] < cargo[1].min() - 1e-9) | (faces[1] > cargo[1].max() + 1e-9)
    return along | (across & at_an_end)


def _wall_faces(mesh: TankMesh, bottoms: np.ndarray, tops: np.ndarray) -> OuterFaces:
    assert mesh.wall is not None
    heights = (tops - bottoms) * (mesh.regions != Region.GAP)
    cargo = np.flatnonzero(mesh.regions == Region.CARGO)
    # The many thin layers under the surface have next to no wall between them, so they share one face.
    skin = cargo[bottoms[cargo] > tops[cargo[-1]] - _SKIN_SHARE * heights[cargo].sum()]
    if len(skin):
        heights[skin[0]], heights[skin[1:]] = heights[skin].sum(), 0.0
    cells = np.flatnonzero(heights)
    patches = np.where((bottoms + tops)[cells] / 2 < mesh.wall.draft_m, Patch.WETTED, Patch.SIDE)
    # A third of the width separates the mean of a slab from its one open face.
    distances = np.full(len(cells), mesh.extent_m[1] / 3)
    areas = heights[cells] * mesh.wall.length_m
    always = np.ones(len(cells), bool)
    return OuterFaces(cells, distances, areas, always, patches, always, np.full(len(cells), mesh.wall.gap_m))


def _layers(cells: np.ndarray, heights: np.ndarray, thicknesses: np.ndarray) -> tuple[np.ndarray, ...]:
    """Groups of cells at one height, to within half a cell."""
    if not len(cells):
        return ()
    cells = cells[np.argsort(heights[cells], kind="stable")]
    level = heights[cells].tolist()
    thickness = thicknesses[cells].tolist()
    starts = [0]
    for i in range(len(cells)):
        if level[i] - level[starts[-1]] > min(thickness[i], thickness[starts[-1]]) / 2:
            starts.append(i)
    return tuple(np.sort(layer) for layer in np.split(cells, starts[1:]))
