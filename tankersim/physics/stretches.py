"""Lets compiled code work on eight numbers of a row at once, with the processor's vector instructions.

    total = running_sum()
    for i in stretches(len(row)):
        row[i] = 2.0 * np.sqrt(row[i]) + other[i]
        total += row[i]
    return summed(total)

Read `i` as a slice, and the rest as NumPy would. A stretch knows + - * /, `abs` and `np.sqrt`. The compiler
can vectorise a plain loop too, but it prepares for long rows, and ours have about twenty numbers.

The first four functions say what is computed. The rest of the file tells numba how.
"""

import math
import operator
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.imputils import RefType, iternext_impl
from numba.core.typing.templates import AbstractTemplate, infer_global
from numba.extending import lower_builtin, models, register_model


def stretches(count: int) -> Iterable[slice]:
    """The stretches that cover a row of so many numbers."""
    return [slice(0, count)]


def running_sum() -> Any:
    """A zero to which stretches can be added with `+=`."""
    return 0.0


def summed(total: Any) -> float:
    """The sum of all the numbers that were added to a `running_sum`."""
    return float(np.sum(total))


def spaced_zeros(*shape: int) -> np.ndarray:
    """Zeros with the last axis lengthened to whole stretches, so that no stretch reaches into the next row.

    The processor would otherwise wait for one row's last stretch to be stored before it read the next row.
    """
    return np.zeros((*shape[:-1], math.ceil(shape[-1] / _WIDTH) * _WIDTH))


_WIDTH = 8
_INTEGER = cgutils.intp_t
_NUMBERS = ir.VectorType(ir.DoubleType(), _WIDTH)
_FLAGS = ir.VectorType(ir.IntType(1), _WIDTH)
_FUSED = ("contract",)


class _Held(types.Type):
    """numba's type for a few machine values that are held together."""

    def __init__(self, name: str, *parts: ir.Type) -> None:
        super().__init__(name)
        self.held_as = ir.LiteralStructType(parts)


class _Places(types.SimpleIteratorType):
    held_as = ir.LiteralStructType([_INTEGER.as_pointer(), _INTEGER])  # the next start, and the row's length


@register_model(_Held)
@register_model(_Places)
class _AsDeclared(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, kind.held_as)


_ROW = types.Array(types.float64, 1, "C")
_PLACE = _Held("place in a row", _INTEGER, _INTEGER)  # a start, and how many numbers follow from there
_PLACES = _Places("places in a row", _PLACE)
_STRETCH = _Held("stretch", _NUMBERS, _FLAGS)  # the flags say which numbers lie within the row
_SUM = _Held("running sum", _NUMBERS)


def _meaning(function: Callable[..., Any], *signatures: Any) -> Callable[[Any], Any]:
    """Tells numba that a function takes and gives these types, and that the decorated one writes its code."""
    known = {signature.args: signature for signature in signatures}

    @infer_global(function)
    class Typing(AbstractTemplate):
        def generic(self, arguments: Any, keywords: Any) -> Any:
            return known.get(tuple(map(types.unliteral, arguments)))

    def register(write: Any) -> Any:
        for arguments in known:
            lower_builtin(function, *arguments)(write)
        return write

    return register


def _hold(builder: Any, *parts: Any) -> Any:
    return cgutils.make_anonymous_struct(builder, parts)


def _repeated(builder: Any, number: Any) -> Any:
    first = builder.insert_element(ir.VectorType(number.type, _WIDTH)(None), number, cgutils.int32_t(0))
    return builder.shuffle_vector(first, first, ir.VectorType(cgutils.int32_t, _WIDTH)(None))


def _call(builder: Any, name: str, gives: ir.Type, *arguments: Any, fastmath: tuple[str, ...] = ()) -> Any:
    kind = ir.FunctionType(gives, [argument.type for argument in arguments])
    return builder.call(
        cgutils.get_or_insert_function(builder.module, kind, name), arguments, fastmath=fastmath
    )


@_meaning(stretches, _PLACES(types.intp))
def _write_stretches(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    return _hold(builder, cgutils.alloca_once_value(builder, _INTEGER(0)), arguments[0])


@lower_builtin("iternext", _Places)
@iternext_impl(RefType.UNTRACKED)
def _write_next(context: Any, builder: Any, signature: Any, arguments: Any, result: Any) -> None:
    next_start, count = cgutils.unpack_tuple(builder, arguments[0])
    start = builder.load(next_start)
    builder.store(builder.add(start, _INTEGER(_WIDTH)), next_start)
    result.set_valid(builder.icmp_signed("<", start, count))
    result.yield_(_hold(builder, start, builder.sub(count, start)))


def _find(context: Any, builder: Any, row: Any, place: Any) -> tuple[Any, Any]:
    """A stretch's address, and which of its numbers lie within the row."""
    start, left = cgutils.unpack_tuple(builder, place)
    first = builder.gep(context.make_array(_ROW)(context, builder, row).data, [start])
    counted = ir.VectorType(_INTEGER, _WIDTH)(list(range(_WIDTH)))
    within = builder.icmp_signed("<", counted, _repeated(builder, left))
    return builder.bitcast(first, _NUMBERS.as_pointer()), within


@_meaning(operator.getitem, _STRETCH(_ROW, _PLACE))
def _write_read(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    address, within = _find(context, builder, *arguments)
    details = address, cgutils.int32_t(8), within, _NUMBERS(None)
    return _hold(builder, _call(builder, f"llvm.masked.load.v{_WIDTH}f64.p0", _NUMBERS, *details), within)


def _numbers(context: Any, builder: Any, kind: Any, value: Any) -> Any:
    """Those of a stretch, or a single number as often as a stretch is wide."""
    if kind == _STRETCH:
        return builder.extract_value(value, 0)
    return _repeated(builder, context.cast(builder, value, kind, types.float64))


@_meaning(operator.setitem, types.none(_ROW, _PLACE, _STRETCH), types.none(_ROW, _PLACE, types.float64))
def _write_store(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    address, within = _find(context, builder, *arguments[:2])
    details = _numbers(context, builder, signature.args[2], arguments[2]), address, cgutils.int32_t(8), within
    _call(builder, f"llvm.masked.store.v{_WIDTH}f64.p0", ir.VoidType(), *details)
    return context.get_dummy_value()


def _arithmetic(instruction: str, *functions: Callable[..., Any]) -> None:
    def write(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        operands = [_numbers(context, builder, *each) for each in zip(signature.args, arguments, strict=True)]
        within = builder.extract_value(arguments[signature.args.index(_STRETCH)], 1)
        return _hold(builder, getattr(builder, instruction)(*operands, flags=_FUSED), within)

    signatures = [_STRETCH(_STRETCH, other) for other in (_STRETCH, types.float64, types.int64)]
    signatures += [_STRETCH(other, _STRETCH) for other in (types.float64, types.int64)]
    for function in functions:
        _meaning(function, *signatures)(write)


def _elementwise(intrinsic: str, function: Callable[..., Any]) -> None:
    @_meaning(function, _STRETCH(_STRETCH))
    def write(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        numbers, within = cgutils.unpack_tuple(builder, arguments[0])
        return _hold(builder, _call(builder, f"llvm.{intrinsic}.v{_WIDTH}f64", _NUMBERS, numbers), within)


_arithmetic("fadd", operator.add, operator.iadd)
_arithmetic("fsub", operator.sub, operator.isub)
_arithmetic("fmul", operator.mul, operator.imul)
_arithmetic("fdiv", operator.truediv)
_elementwise("fabs", abs)
_elementwise("sqrt", np.sqrt)


@_meaning(running_sum, _SUM())
def _write_zero(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    return _hold(builder, _NUMBERS(None))


@_meaning(operator.add, _SUM(_SUM, _STRETCH))
@_meaning(operator.iadd, _SUM(_SUM, _STRETCH))
def _write_addition(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    total = builder.extract_value(arguments[0], 0)
    numbers, within = cgutils.unpack_tuple(builder, arguments[1])
    return _hold(builder, builder.select(within, builder.fadd(total, numbers, flags=_FUSED), total))


@_meaning(summed, types.float64(_SUM))
def _write_sum(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    details = ir.DoubleType()(-0.0), builder.extract_value(arguments[0], 0)
    name = f"llvm.vector.reduce.fadd.v{_WIDTH}f64"
    return _call(builder, name, ir.DoubleType(), *details, fastmath=("reassoc",))
