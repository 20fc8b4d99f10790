"""Compiled: blends and sums of rows that have a number for each species, worked four numbers at a time.

The compiler does that with a plain loop too, but it prepares for long rows. For some twenty species, its
preparations take longer than the arithmetic. The first two functions say what is computed, and the rest how.
"""

from collections.abc import Iterator
from functools import reduce
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import lower_builtin, type_callable

_ROW = types.Array(types.float64, 1, "C")
_WIDTHS = (4, 2, 1)  # how many numbers are taken at once: the first for most of a row, the others for its end
_FUSED = ("contract",)


def blend(row: np.ndarray, kept: float, other: np.ndarray, added: float) -> None:
    """Replaces `row` by `kept` times itself plus `added` times the `other`."""
    row[:] = kept * row + added * other


def plain_and_weighted_sum(row: np.ndarray, weights: np.ndarray) -> tuple[float, float]:
    """The sum of a row, and that of its products with the weights."""
    return row.sum(), row @ weights


type_callable(blend)(lambda context: lambda row, kept, other, added: types.none)
type_callable(plain_and_weighted_sum)(lambda context: lambda row, weights: types.UniTuple(types.float64, 2))


def _stretches(context: Any, builder: Any, *rows: Any) -> Iterator[tuple[Any, list[Any]]]:
    """Writes a loop for each width. Inside it, gives the type of a stretch and its address in each row."""
    arrays = [context.make_array(_ROW)(context, builder, row) for row in rows]
    length = arrays[0].nitems
    start = length.type(0)
    for width in _WIDTHS:
        stretch = ir.VectorType(ir.DoubleType(), width)
        stop = builder.and_(length, length.type(-width))
        with cgutils.for_range_slice(builder, start, stop, length.type(width)) as (place, _):
            addresses = (builder.gep(array.data, [place]) for array in arrays)
            yield stretch, [builder.bitcast(address, stretch.as_pointer()) for address in addresses]
            last_block = builder.block
        last_block.terminator.set_metadata("llvm.loop", _not_unrolled(builder.module))
        start = stop


def _not_unrolled(module: Any) -> Any:
    """The mark that tells LLVM to leave a loop as it is. By LLVM's rule, it names itself first."""
    mark = module.add_metadata([str(len(module.metadata)), module.add_metadata(["llvm.loop.unroll.disable"])])
    mark.operands = (mark, mark.operands[1])
    return mark


@lower_builtin(blend, _ROW, types.float64, _ROW, types.float64)
def _write_blend(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    row, kept, other, added = arguments
    for stretch, addresses in _stretches(context, builder, row, other):
        terms = []
        for address, factor in zip(addresses, (kept, added), strict=True):
            factors = stretch(None)
            for place in range(stretch.count):
                factors = builder.insert_element(factors, factor, cgutils.int32_t(place))
            terms.append(builder.fmul(builder.load(address, align=8), factors, flags=_FUSED))
        builder.store(builder.fadd(*terms, flags=_FUSED), addresses[0], align=8)
    return context.get_dummy_value()


@lower_builtin(plain_and_weighted_sum, _ROW, _ROW)
def _write_sums(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    plain, weighted = (
        {
            width: cgutils.alloca_once(builder, ir.VectorType(ir.DoubleType(), width), zfill=True)
            for width in _WIDTHS
        }
        for _ in range(2)
    )
    for stretch, addresses in _stretches(context, builder, *arguments):
        values, weights = (builder.load(address, align=8) for address in addresses)
        for totals, term in (plain, values), (weighted, builder.fmul(values, weights, flags=_FUSED)):
            total = totals[stretch.count]
            builder.store(builder.fadd(builder.load(total), term, flags=_FUSED), total)

    def added_up(totals: dict[int, Any]) -> Any:
        parts = [
            builder.extract_element(builder.load(total), cgutils.int32_t(place))
            for width, total in totals.items()
            for place in range(width)
        ]
        return reduce(lambda one, other: builder.fadd(one, other, flags=("reassoc",)), parts)

    return context.make_tuple(builder, signature.return_type, [added_up(plain), added_up(weighted)])
