"""The fast engine: backward Euler with a matrix that is factorised once.

Most links between cells carry so little heat in a step, against the cells' capacity, that they can be
taken from the step's start with no loss of stability or conservation. Only the rest enter the matrix,
which then falls into small blocks with almost no fill-in, even in 3-D.
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from tankersim.heat.records import Conduction, HeatSystem
from tankersim.jit import compiled

# A link is weak if a step moves either cell by under this share of their difference.
_WEAK = 0.02

_ENTRY = np.dtype([("target", np.uint32), ("origin", np.uint32), ("value", np.float64)], align=True)


class Factors(NamedTuple):
    """L D Lᵀ as two lists of eliminations, in the cells' own numbering."""

    weak: np.ndarray
    forward: np.ndarray
    inverse_diagonal: np.ndarray
    backward: np.ndarray


def _entries(target: np.ndarray, origin: np.ndarray, value: np.ndarray) -> np.ndarray:
    entries = np.empty(len(value), _ENTRY)
    entries["target"], entries["origin"], entries["value"] = target, origin, value
    return entries


def conduction_matrix(diagonal: np.ndarray, cells: np.ndarray, conductance: np.ndarray) -> sparse.csc_array:
    count = len(diagonal)
    own = np.arange(count)
    diagonal = diagonal + np.bincount(cells.ravel(), np.tile(conductance, 2), count)
    position = (np.concatenate([own, cells[0], cells[1]]), np.concatenate([own, cells[1], cells[0]]))
    return sparse.csc_array(
        (np.concatenate([diagonal, -conductance, -conductance]), position), (count, count)
    )


def factorise(inertia: np.ndarray, conduction: Conduction) -> Factors:
    cells, conductance, implicit = conduction
    weak = conductance < _WEAK * inertia[cells].min(axis=0)
    matrix = conduction_matrix(inertia + implicit, cells[:, ~weak], conductance[~weak])
    factors = splu(matrix, permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True})
    cell_at = np.argsort(factors.perm_c)
    lower = factors.L
    row, column = lower.indices, np.repeat(np.arange(len(inertia)), np.diff(lower.indptr))
    below = (row > column) & (lower.data != 0)
    row, column, value = row[below], column[below], lower.data[below]
    # By rows on the way back, so that neighbouring eliminations do not wait for each other.
    back = np.argsort(row, kind="stable")[::-1]
    return Factors(
        weak=_entries(cells[0, weak], cells[1, weak], conductance[weak]),
        forward=_entries(cell_at[row], cell_at[column], value),
        inverse_diagonal=1 / factors.U.diagonal()[factors.perm_c],
        backward=_entries(cell_at[column[back]], cell_at[row[back]], value[back]),
    )


@compiled
def conduct(heat: HeatSystem, factors: Factors) -> None:
    """One step of the cells' temperatures. Uses up `heat.source`."""
    temperature, work = heat.temperature, heat.source
    for cell in range(len(work)):
        work[cell] += heat.inertia[cell] * temperature[cell]
    for link in factors.weak:
        flow = link.value * (temperature[link.origin] - temperature[link.target])
        work[link.target] += flow
        work[link.origin] -= flow
    for entry in factors.forward:
        work[entry.target] -= entry.value * work[entry.origin]
    for cell in range(len(work)):
        temperature[cell] = work[cell] * factors.inverse_diagonal[cell]
    for entry in factors.backward:
        temperature[entry.target] -= entry.value * temperature[entry.origin]
