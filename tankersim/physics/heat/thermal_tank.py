"""A tank's mesh with its materials, and the resistance that heat meets at each face."""

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from tankersim.case import Tank
from tankersim.core.constants import DAY
from tankersim.physics.heat.closures import AIR, Material
from tankersim.physics.mesh import Geometry, Region

_THIN_CELL_M = 0.04
_LEVELLED_M2_K_W = 1e-5  # a thousandth of the resistance of the wall's film
_STILL_AIR = len(Region)  # a medium, beside those of the regions
# What caps a resistance. In a column's wall it is the day's reach into a region, which has that one's number.
_FILM, _FILM_OR_REACH, _NO_CAP = range(len(Region), len(Region) + 3)


@dataclass(frozen=True)
class ThermalTank:
    """A tank's mesh and materials. `wall_w_m2_k` is the cargo's free convection on its walls, or 0."""

    tank: Tank
    geometry: Geometry
    cargo: Material
    gas: Material
    gap: Material = AIR
    wall_w_m2_k: float = 0.0
    insulation_m2_k_w: float = 0.0
    warm_floor: bool = False  # water warmer than the cargo makes the floor convect like a wall

    def by_cell(self) -> np.ndarray:
        """A row of conductivities and a row of heat capacities, with a column for each cell."""
        return np.array([*self.cargo, *self.gas, *self.gap]).reshape(-1, 2).T[:, self.geometry.mesh.regions]

    def resistances(self) -> np.ndarray:
        """In m²K/W, with a column for each inner face and then for each outer one.

        The two rows run from an inner face to the centres of its cells. For an outer face they are its own
        cell, and any air gap behind a column's wall.
        """
        paths = _paths(self.geometry, self.warm_floor, bool(self.wall_w_m2_k))
        media = (self.cargo, self.gas, self.gap, AIR)
        conductivities = np.array([medium.conductivity_w_m_k for medium in media])
        # Heat from a column's wall gets as far into a layer as a day's wave would.
        reach = [math.sqrt(DAY / math.pi / math.prod(medium)) for medium in media[:_STILL_AIR]]
        film = 1 / self.wall_w_m2_k if self.wall_w_m2_k else math.inf  # where the cargo convects along a wall
        caps = np.array([*reach, film, min(film, reach[Region.CARGO]), math.inf])
        return np.minimum(paths.lengths_m / conductivities.take(paths.media), caps.take(paths.caps))

    def inner_resistances(self) -> np.ndarray:
        """From each face between two cells to the centres of both, in m²K/W."""
        return self.resistances()[:, : len(self.geometry.inner.areas)]


class _Paths(NamedTuple):
    """What the resistances take from the mesh. Each array is laid out as `ThermalTank.resistances` is."""

    lengths_m: np.ndarray
    media: np.ndarray
    caps: np.ndarray


@lru_cache(maxsize=64)  # a study runs one mesh thousands of times
def _paths(geometry: Geometry, warm_floor: bool, overturning: bool) -> _Paths:
    parts = _inner_paths(geometry, warm_floor, overturning), _outer_paths(geometry, warm_floor)
    return _Paths(*(np.hstack(both) for both in zip(*parts, strict=True)))


def _inner_paths(geometry: Geometry, warm_floor: bool, overturning: bool) -> _Paths:
    faces = geometry.inner
    regions = geometry.mesh.regions[faces.cells].astype(np.intp)
    in_film = (faces.upright | warm_floor) & (regions[1] == Region.GAP) & (regions == Region.CARGO)
    # Overturn levels a layer only after the step. Within it, the thin cells at the wall must pass their heat
    # on, or they would shield the layer by an amount that grows with the step.
    layer = np.full(len(geometry.volumes), -1)
    for number, cells in enumerate(geometry.cargo_layers):
        layer[cells] = number
    first, second = layer[faces.cells]
    thin = faces.distances.max(axis=0) < _THIN_CELL_M / 2
    levelled = (first == second) & (first >= 0) & thin & (overturning and faces.upright.any())
    return _Paths(
        lengths_m=np.where(levelled, _LEVELLED_M2_K_W * AIR.conductivity_w_m_k, faces.distances),
        # Radiation and convection carry heat across the gap and around the section, not along the hull.
        media=np.where(faces.like_frames | levelled, _STILL_AIR, regions),
        caps=np.where(in_film & ~faces.like_frames, _FILM, _NO_CAP),
    )


def _outer_paths(geometry: Geometry, warm_floor: bool) -> _Paths:
    faces = geometry.outer
    regions = geometry.mesh.regions[faces.cells].astype(np.intp)
    in_film = (faces.upright | warm_floor) & (regions == Region.CARGO)
    caps = np.select(
        [in_film & faces.lumped, in_film, faces.lumped], [_FILM_OR_REACH, _FILM, regions], _NO_CAP
    )
    return _Paths(
        lengths_m=np.array([faces.distances, faces.gaps]),
        media=np.array([regions, np.full_like(regions, Region.GAP)]),
        caps=np.array([caps, np.full_like(caps, _NO_CAP)]),
    )
