"""Lets compiled code work on several numbers of a row at once, with the processor's vector instructions.

    total = running_sum()
    for i in stretches(row):
        row[i] = 2.0 * square_root(row[i]) + other[i]
        total += row[i]
    return summed(total)

Read `i` as a slice, and the rest as NumPy would. A stretch knows + - * /, `abs` and `square_root`. The
compiler can vectorise a plain loop too, but it prepares for long rows, and ours have about twenty numbers.

The first five functions say what is computed. The rest of the file tells numba how.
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

_WIDTH = 4


def padded_length(count: int) -> int:
    """The length of a row that holds so many numbers in whole stretches.

    The numbers that fill it up are worked on too, so they must be ones that add nothing to a sum.
    """
    return math.ceil(count / _WIDTH) * _WIDTH


def stretches(row: np.ndarray) -> Iterable[slice]:
    """The stretches of a row that has a `padded_length`. They serve for other rows of that length too."""
    return [slice(0, len(row) - len(row) % _WIDTH)]


def running_sum() -> Any:
    """A zero to which stretches can be added."""
    return 0.0


def summed(stretch: Any) -> float:
    """The sum of a stretch's numbers."""
    return float(np.sum(stretch))


def square_root(stretch: Any) -> Any:
    """That of each number. Older versions of numba cannot be taught a new meaning of `np.sqrt`."""
    return np.sqrt(stretch)


_INTEGER = cgutils.intp_t
_NUMBERS = ir.VectorType(ir.DoubleType(), _WIDTH)


class _Stretch(types.Type):
    held_as = _NUMBERS


class _Place(types.Type):
    held_as = _INTEGER  # where a stretch starts


class _Places(types.SimpleIteratorType):
    held_as = ir.LiteralStructType([_INTEGER.as_pointer(), _INTEGER])  # the next start, and the row's length


@register_model(_Stretch)
@register_model(_Place)
@register_model(_Places)
class _AsDeclared(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, kind.held_as)


_ROW = types.Array(types.float64, 1, "C")
_STRETCH = _Stretch("stretch")
_PLACE = _Place("place of a stretch")
_PLACES = _Places("places of stretches", _PLACE)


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


@_meaning(stretches, _PLACES(_ROW))
def _write_stretches(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    length = context.make_array(_ROW)(context, builder, arguments[0]).nitems
    return cgutils.make_anonymous_struct(builder, [cgutils.alloca_once_value(builder, _INTEGER(0)), length])


@lower_builtin("iternext", _Places)
@iternext_impl(RefType.UNTRACKED)
def _write_next(context: Any, builder: Any, signature: Any, arguments: Any, result: Any) -> None:
    next_start, length = cgutils.unpack_tuple(builder, arguments[0])
    start = builder.load(next_start)
    stop = builder.add(start, _INTEGER(_WIDTH))
    builder.store(stop, next_start)
    result.set_valid(builder.icmp_signed("<=", stop, length))
    result.yield_(start)


def _address(context: Any, builder: Any, row: Any, start: Any) -> Any:
    first = builder.gep(context.make_array(_ROW)(context, builder, row).data, [start])
    return builder.bitcast(first, _NUMBERS.as_pointer())


def _as_stretch(context: Any, builder: Any, kind: Any, value: Any) -> Any:
    """A stretch as it is, or a single number as often as a stretch is wide."""
    if kind == _STRETCH:
        return value
    number = context.cast(builder, value, kind, types.float64)
    first = builder.insert_element(_NUMBERS(None), number, cgutils.int32_t(0))
    return builder.shuffle_vector(first, first, ir.VectorType(cgutils.int32_t, _WIDTH)(None))


@_meaning(operator.getitem, _STRETCH(_ROW, _PLACE))
def _write_read(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    return builder.load(_address(context, builder, *arguments), align=8)


@_meaning(operator.setitem, types.none(_ROW, _PLACE, _STRETCH), types.none(_ROW, _PLACE, types.float64))
def _write_store(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    numbers = _as_stretch(context, builder, signature.args[2], arguments[2])
    builder.store(numbers, _address(context, builder, *arguments[:2]), align=8)
    return context.get_dummy_value()


def _arithmetic(instruction: str, *functions: Callable[..., Any]) -> None:
    def write(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        operands = (
            _as_stretch(context, builder, *each) for each in zip(signature.args, arguments, strict=True)
        )
        return getattr(builder, instruction)(*operands, flags=("contract",))

    signatures = [_STRETCH(_STRETCH, other) for other in (_STRETCH, types.float64, types.int64)]
    signatures += [_STRETCH(other, _STRETCH) for other in (types.float64, types.int64)]
    for function in functions:
        _meaning(function, *signatures)(write)


def _call(builder: Any, name: str, gives: ir.Type, *arguments: Any, fastmath: tuple[str, ...] = ()) -> Any:
    """Calls one of LLVM's own functions for vectors."""
    kind = ir.FunctionType(gives, [argument.type for argument in arguments])
    function = cgutils.get_or_insert_function(builder.module, kind, f"llvm.{name}.v{_WIDTH}f64")
    return builder.call(function, arguments, fastmath=fastmath)


_arithmetic("fadd", operator.add, operator.iadd)
_arithmetic("fsub", operator.sub, operator.isub)
_arithmetic("fmul", operator.mul, operator.imul)
_arithmetic("fdiv", operator.truediv)


@_meaning(abs, _STRETCH(_STRETCH))
def _write_abs(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    return _call(builder, "fabs", _NUMBERS, *arguments)


@_meaning(square_root, _STRETCH(_STRETCH))
def _write_root(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    return _call(builder, "sqrt", _NUMBERS, *arguments)


@_meaning(running_sum, _STRETCH())
def _write_zero(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    return _NUMBERS(None)


@_meaning(summed, types.float64(_STRETCH))
def _write_sum(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    double = ir.DoubleType()
    return _call(builder, "vector.reduce.fadd", double, double(-0.0), *arguments, fastmath=("reassoc",))
