"""A FiPy mesh with its regions and patches. The last coordinate is the height above the keel."""

from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property
from typing import Any

import numpy as np

from tankersim.physics.mesh.arrays import Lattice, MeshArrays, arrays_of

MAX_CELLS = 1_000_000


class Region(IntEnum):
    """What fills a cell: the cargo, the gas above it, or the air of a double hull."""

    CARGO = 0
    HEADSPACE = 1
    GAP = 2


class Patch(IntEnum):
    """What lies beyond a face. `DECK` and `SIDE` carry a thin steel shell in the open air."""

    NONE = 0  # an inner face, or a bulkhead shared with a like tank, which no heat crosses
    DECK = 1
    SIDE = 2
    WETTED = 3


@dataclass(frozen=True)
class LumpedWall:
    """The side shell of a column, which has no cells of its own: each layer loses heat through it."""

    length_m: float
    gap_m: float
    draft_m: float


@dataclass(frozen=True, eq=False)
class TankMesh:
    """A tank's FiPy mesh with its labels.

    `regions` has a `Region` for each cell and `patches` a `Patch` for each face, in FiPy's order.

    `extent_m` holds the horizontal sizes that the mesh leaves out: none in 3-D, the tank's length for a
    section, its length and width for a column.
    """

    fipy: Any
    regions: np.ndarray
    patches: np.ndarray
    extent_m: tuple[float, ...] = ()
    wall: LumpedWall | None = None

    @property
    def lattice(self) -> Lattice | None:
        """That of a built-in grid."""
        return vars(self).get("lattice")

    @cached_property
    def arrays(self) -> MeshArrays:
        return self.lattice.arrays if self.lattice else arrays_of(self.fipy)


def _fipy_of(mesh: TankMesh) -> Any:
    return mesh.lattice.fipy if mesh.lattice else vars(mesh)["fipy"]


def _keep(mesh: TankMesh, given: Any) -> None:
    vars(mesh)["lattice" if isinstance(given, Lattice) else "fipy"] = given


# The field may be given a `Lattice`, whose FiPy mesh is then made only when the field is read.
TankMesh.fipy = property(_fipy_of, _keep)
