"""The built-in grids: column, section and 3-D. The side shell is at x = 0."""

import math
from functools import lru_cache

import numpy as np

from tankersim.case import TankShape
from tankersim.core.errors import InputError
from tankersim.physics.mesh.arrays import Lattice
from tankersim.physics.mesh.labels import MAX_CELLS, LumpedWall, Patch, Region, TankMesh

# The daily wave reaches about 5 cm into still oil, so the cells start far thinner than that.
_SURFACE_CELL_M = 1e-3
_WALL_CELL_M = 1e-2
_GAS_LAYERS = 12
_CELLS_ACROSS = 34
_CELLS_ALONG = 17
_GAP_CELLS = 5
_SLIVER_M = 5e-3


def _growing(total: float, first: float, ratio: float) -> np.ndarray:
    """Sizes that grow by `ratio` from at most `first` and add up to `total`."""
    count = math.ceil(math.log(1 + total * (ratio - 1) / first, ratio))
    sizes = ratio ** np.arange(count)
    return sizes * total / sizes.sum()


def _from_wall(total: float, gap: float, count: int, walled: bool) -> np.ndarray:
    if not walled:
        return np.full(count, total / count)
    gap_sizes = np.full(_GAP_CELLS if gap else 0, gap / _GAP_CELLS)
    inner = np.geomspace(min(_WALL_CELL_M, total / count), 3 * total / count, count)
    return np.concatenate([gap_sizes, inner * (total - gap) / inner.sum()])


def _layers(shape: TankShape) -> np.ndarray:
    depth = shape.surface_height_m - shape.gap_m
    gas = np.sin(np.pi * (np.arange(_GAS_LAYERS) + 1) / (_GAS_LAYERS + 1))  # thinner at deck and surface
    sizes = np.concatenate(
        [
            np.full(_GAP_CELLS if shape.gap_m else 0, shape.gap_m / _GAP_CELLS),
            _growing(0.4 * depth, _WALL_CELL_M, 1.7),
            _growing(0.6 * depth, _SURFACE_CELL_M, 1.3)[::-1],
            gas * (shape.height_m - shape.surface_height_m) / gas.sum(),
        ]
    )
    levels = np.concatenate([[0.0], sizes.cumsum()])
    if np.abs(levels - shape.draft_m).min() > _SLIVER_M:
        levels = np.sort(np.append(levels, shape.draft_m))
    return np.diff(levels)


@lru_cache(maxsize=32)
def build_grid(shape: TankShape, grid: str = "section", refine: int = 1) -> TankMesh:
    """Make a built-in grid of one tank.

    Parameters
    ----------
    shape : TankShape
        Its dimensions, in m, and its fill.
    grid : {"column", "section", "3d"}
    refine : int
        Cuts every cell into that many along each axis.

    Returns
    -------
    TankMesh
    """
    if grid == "section" and shape.position == "end":
        raise InputError('An end tank differs along its length, so it needs solver.grid = "3d" or "column".')
    walls = (shape.position != "centre", shape.position == "end")
    across = _from_wall(shape.width_m, shape.side_gap_m, _CELLS_ACROSS, walls[0])
    along = _from_wall(shape.length_m, shape.end_gap_m, _CELLS_ALONG, walls[1])
    axes = {"column": [], "section": [across], "3d": [across, along]}[grid] + [_layers(shape)]
    axes = [np.repeat(sizes / refine, refine) for sizes in axes]
    if (cells := math.prod(map(len, axes))) > MAX_CELLS:
        raise InputError(f"solver.refine = {refine} gives {cells:,} cells; the limit is {MAX_CELLS:,}.")
    mesh = Lattice(tuple(axes))

    *horizontal, height = mesh.arrays.cell_centres
    regions = np.where(height > shape.surface_height_m, Region.HEADSPACE, Region.CARGO)
    regions[height < shape.gap_m] = Region.GAP
    for coordinate, gap in zip(horizontal, (shape.side_gap_m, shape.end_gap_m), strict=False):
        regions[coordinate < gap] = Region.GAP

    *horizontal, height = mesh.arrays.face_centres
    patches = np.full(len(height), Patch.NONE)
    for coordinate, walled in zip(horizontal, walls, strict=False):
        shell = walled & (coordinate < 1e-9)
        patches[shell] = np.where(height[shell] < shape.draft_m, Patch.WETTED, Patch.SIDE)
    patches[height < 1e-9] = Patch.WETTED
    patches[height > shape.height_m - 1e-9] = Patch.DECK

    length = shape.length_m - shape.end_gap_m
    width = shape.width_m - shape.side_gap_m
    if grid != "column":
        return TankMesh(mesh, regions, patches, extent_m=(length,) if grid == "section" else ())
    wall = LumpedWall(walls[0] * length + walls[1] * width, shape.gap_m, shape.draft_m)
    return TankMesh(mesh, regions, patches, extent_m=(length, width), wall=wall if walls[0] else None)
