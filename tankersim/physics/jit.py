"""Compiles the time loop with numba, and makes the records that it works on."""

import math
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np

from tankersim.physics.compile_cache import keep_compiled

Function = TypeVar("Function", bound=Callable[..., Any])

_COMPILED_SOURCES = (
    "core/constants.py",
    "physics/jit.py",
    "physics/by_reference.py",
    "physics/compile_once.py",
    "physics/stretches.py",
    "physics/heat/*.py",
    "physics/vapour/*.py",
    "physics/loading/kernel.py",
    "calibration/gas.py",
    "voyage/kernel.py",
)


def _where_known(**options: Any) -> dict[str, Any]:
    """Those of numba's private options that this version has. They only save time, so any may be left out."""
    try:
        from numba.core.cpu import CPUTargetOptions
    except ImportError:
        return {}
    return {name: value for name, value in options.items() if hasattr(CPUTargetOptions, name)}


def _part_compiler() -> dict[str, Any]:
    """The option that spares compiling a part more than once, if this version of numba allows it."""
    try:
        from tankersim.physics.compile_once import PartCompiler
    except ImportError:
        return {}
    return {"pipeline_class": PartCompiler}


_OPTIONS: dict[str, Any] = {
    "nogil": True,
    "error_model": "numpy",
    "fastmath": {"contract"},  # fused multiply-add, and nothing that reorders
    # The loop allocates nothing, so it can do without reference counting (`_nrt`), which would cost
    # more than the arithmetic of a column.
    **_where_known(_nrt=False, no_cfunc_wrapper=True),
}
_CALLED = _OPTIONS | _where_known(no_cpython_wrapper=True) | _part_compiler()
_INLINED = _CALLED | _where_known(forceinline=True)

# The kinds of field in a record. An index is unsigned, so that indexing skips the test for a negative one.
REAL, INTEGER, INDEX = np.float64, np.int64, np.uint32


def compiled(function: Function) -> Function:
    """A part of the loop, to be called only from other compiled code."""
    return cast(Function, numba.njit(**_INLINED)(function))


def summing(function: Function) -> Function:
    """As `compiled`, for a plain sum whose terms may be added several at a time, in any order."""
    options: dict[str, Any] = _INLINED | {"fastmath": {"contract", "reassoc"}}
    return cast(Function, numba.njit(**options)(function))


def shared(function: Function) -> Function:
    """A large part of the loop that is called from several places. It is compiled once, not into each."""
    return cast(Function, numba.njit(**_CALLED)(function))


def pasted(function: Function) -> Function:
    """A part that is pasted into its caller: one that returns an array, or an outer one with one caller."""
    return cast(Function, numba.njit(inline="always", **_OPTIONS)(function))


def entry_point(function: Function) -> Function:
    """A compiled function that Python calls. It is cached where some folder can be written."""
    dispatcher = numba.njit(**_OPTIONS)(function)
    keep_compiled(dispatcher, _COMPILED_SOURCES)
    return cast(Function, dispatcher)


def record(**fields: type) -> np.dtype:
    """The type of a row with these fields, which compiled code reads as attributes."""
    return np.dtype(list(fields.items()), align=True)


def rows(dtype: np.dtype, count: int | tuple[int, ...], **columns: Any) -> np.ndarray:
    """An array of so many records, or of that shape. The fields not given are zero."""
    size = count if isinstance(count, int) else math.prod(count)
    table = np.ndarray(count, dtype, bytearray(size * dtype.itemsize))  # NumPy would zero it field by field
    for name, values in columns.items():
        table[name] = values
    return table


def copy_rows(table: np.ndarray) -> np.ndarray:
    """A copy of some records, made byte by byte. NumPy's own goes field by field, which is far slower."""
    return np.ndarray(table.shape, table.dtype, bytearray(table.tobytes()))
