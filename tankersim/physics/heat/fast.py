"""The fast engine: backward Euler with a matrix that is factorised once.

Most links between cells carry so little heat in a step, against the cells' capacity, that they can be
taken from the step's start with no loss of stability or conservation. Only the rest enter the matrix,
which then falls into small blocks with almost no fill-in, even in 3-D.
"""

from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from scipy.linalg.lapack import dpttrf

from tankersim.physics.heat.records import Conduction, HeatSystem
from tankersim.physics.jit import compiled, rows

if TYPE_CHECKING:
    from scipy import sparse

# A link is weak if a step moves either cell by under this share of their difference.
_WEAK = 0.02
_WEAK_TOGETHER = 0.9  # the most for all of a cell's weak links, so that they cannot overshoot

_ONE, _TWO = np.uint64(1), np.uint64(2)  # unsigned, like every index
_ENTRY = np.dtype([("target", np.uint32), ("origin", np.uint32), ("value", np.float64)], align=True)
_NO_ENTRIES = rows(_ENTRY, 0)


class Factors(NamedTuple):
    """The weak links, and the matrix of the others as L D Lᵀ, in the cells' own numbering.

    L is two lists of eliminations or, where each cell is linked only to the next, the one diagonal `chain`.
    """

    weak: np.ndarray
    forward: np.ndarray
    inverse_diagonal: np.ndarray
    backward: np.ndarray
    chain: np.ndarray


def _entries(target: np.ndarray, origin: np.ndarray, value: np.ndarray) -> np.ndarray:
    return rows(_ENTRY, len(value), target=target, origin=origin, value=value)


def conduction_matrix(diagonal: np.ndarray, cells: np.ndarray, conductance: np.ndarray) -> "sparse.csc_array":
    """The matrix of these links between cells, with `diagonal` added."""
    from scipy import sparse  # a column does without it

    count = len(diagonal)
    own = np.arange(count)
    diagonal = diagonal + np.bincount(cells.ravel(), np.tile(conductance, 2), count)
    row, column = np.concatenate([own, cells[0], cells[1]]), np.concatenate([own, cells[1], cells[0]])
    # Sorted here, because SciPy's own conversion takes as long as a day on the column.
    order = np.lexsort((row, column))
    starts = np.searchsorted(column[order], np.arange(count + 1)).astype(np.int32)
    values = np.concatenate([diagonal, -conductance, -conductance])[order]
    return sparse.csc_array((values, row[order].astype(np.int32), starts), (count, count))


def factorise(inertia: np.ndarray, conduction: Conduction, refine: int = 1) -> Factors:
    """Sets the weak links aside, and factorises the matrix of the others.

    Cutting cells strengthens their links by `refine` squared. The bar rises too, to keep the blocks small.
    """
    cells, conductance, implicit, most_links, is_chain = conduction
    bar = max(min(_WEAK * refine**2, _WEAK_TOGETHER / most_links), _WEAK)
    first, second = cells[0], cells[1]
    weak = conductance < bar * np.minimum(inertia[first], inertia[second])
    listed = weak.nonzero()[0]
    listed = np.concatenate([listed[::2], listed[1::2]])  # so that no link waits for its neighbour's cell
    lagged = _entries(first[listed], second[listed], conductance[listed])
    if is_chain:
        to_next = np.bincount(np.minimum(first, second), conductance * ~weak, len(inertia))
        return Factors(lagged, *_decompose_chain(inertia + implicit, to_next))
    return Factors(lagged, *_decompose(inertia + implicit, cells[:, ~weak], conductance[~weak]))


def _decompose_chain(diagonal: np.ndarray, to_next: np.ndarray) -> tuple[np.ndarray, ...]:
    """As `_decompose`, from each cell's conductance to the next. LAPACK does that far sooner."""
    diagonal = diagonal + to_next
    diagonal[1:] += to_next[:-1]
    pivots, below, _ = dpttrf(diagonal, -to_next[:-1])
    return _NO_ENTRIES, 1 / pivots, _NO_ENTRIES, below


def _decompose(diagonal: np.ndarray, cells: np.ndarray, conductance: np.ndarray) -> tuple[np.ndarray, ...]:
    """Factorises any matrix of links. Returns the last four fields of `Factors`."""
    from scipy.sparse.linalg import splu

    matrix = conduction_matrix(diagonal, cells, conductance)
    factors = splu(matrix, permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True})
    cell_at = np.argsort(factors.perm_c)
    upper = factors.U  # D Lᵀ, so its columns are the rows of L
    column = upper.indices
    row = np.repeat(np.arange(len(diagonal)), np.diff(upper.indptr))
    diagonal = upper.data[row == column]
    below = (row > column) & (upper.data != 0)
    row = row[below]
    column = column[below]
    value = upper.data[below] / diagonal[column]
    # By columns on the way down and by rows on the way back, so that no elimination waits for the last.
    down = np.argsort(column, kind="stable")
    return (
        _entries(cell_at[row[down]], cell_at[column[down]], value[down]),
        1 / diagonal[factors.perm_c],
        _entries(cell_at[column[::-1]], cell_at[row[::-1]], value[::-1]),
        np.empty(0),
    )


@compiled
def _solve_chain(factors: Factors, work: np.ndarray, temperature: np.ndarray) -> None:
    """Solves for a column's temperatures. Two cells are taken at once, since each waits for the last."""
    chain = factors.chain
    inverse = factors.inverse_diagonal
    last = np.uint64(len(chain))
    carried = work[0]
    for cell in range(_TWO, last + _ONE, _TWO):
        between = work[cell - _ONE]
        work[cell - _ONE] = between - chain[cell - _TWO] * carried
        both = chain[cell - _ONE] * chain[cell - _TWO]
        work[cell] = carried = (work[cell] - chain[cell - _ONE] * between) + both * carried
    if last % _TWO:
        work[last] -= chain[last - _ONE] * carried
    temperature[last] = carried = work[last] * inverse[last]
    for done in range(_TWO, last + _ONE, _TWO):
        lower, upper = last - done, last - done + _ONE
        between = work[upper] * inverse[upper]
        temperature[upper] = between - chain[upper] * carried
        both = chain[lower] * chain[upper]
        carried = (work[lower] * inverse[lower] - chain[lower] * between) + both * carried
        temperature[lower] = carried
    if last % _TWO:
        temperature[0] = work[0] * inverse[0] - chain[0] * carried


@compiled
def conduct(heat: HeatSystem, factors: Factors) -> None:
    """One step of the cells' temperatures. Uses up `heat.source`."""
    temperature = heat.temperature
    inertia = heat.inertia
    work = heat.source
    for cell in range(len(work)):
        work[cell] += inertia[cell] * temperature[cell]
    for link in factors.weak:
        flow = link.value * (temperature[link.origin] - temperature[link.target])
        work[link.target] += flow
        work[link.origin] -= flow
    if len(factors.chain):
        _solve_chain(factors, work, temperature)
        return
    for entry in factors.forward:
        work[entry.target] -= entry.value * work[entry.origin]
    for cell in range(len(work)):
        temperature[cell] = work[cell] * factors.inverse_diagonal[cell]
    for entry in factors.backward:
        temperature[entry.target] -= entry.value * temperature[entry.origin]
