"""Compiles the time loop with numba and keeps the machine code between runs."""

import hashlib
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from platformdirs import user_cache_path

Function = TypeVar("Function", bound=Callable[..., Any])

_PACKAGE = Path(__file__).parent
_COMPILED_SOURCES = ("constants.py", "jit.py", "heat/*.py", "vapour/*.py", "voyage/kernel.py")
# The loop allocates nothing, so it can do without reference counting (`_nrt`), which would cost
# more than the arithmetic of a column.
_OPTIONS: dict[str, Any] = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True, "_nrt": False}
_OPTIONS["fastmath"] = {"contract"}  # fused multiply-add, and nothing that reorders
_INLINED: dict[str, Any] = _OPTIONS | {"no_cpython_wrapper": True, "forceinline": True}


@cache
def _cache_folder() -> Path:
    # numba notices a change only in the file of the cached function, not in those that it calls.
    # A folder named for all the sources keeps an upgrade from running old physics.
    files = sorted(file for pattern in _COMPILED_SOURCES for file in _PACKAGE.glob(pattern))
    digest = hashlib.sha256(b"".join(file.read_bytes() for file in files)).hexdigest()[:16]
    return Path(numba.config.CACHE_DIR or user_cache_path("tankersim")) / digest  # type: ignore[attr-defined]


def compiled(function: Function) -> Function:
    """A part of the loop, to be called only from other compiled code."""
    return cast(Function, numba.njit(**_INLINED)(function))


def entry_point(function: Function) -> Function:
    """A compiled function that Python calls. It is cached where some folder can be written."""
    config: Any = numba.config
    folder, previous = _cache_folder(), config.CACHE_DIR
    try:
        folder.mkdir(parents=True, exist_ok=True)
        config.CACHE_DIR = str(folder)
        return cast(Function, numba.njit(cache=True, **_OPTIONS)(function))
    except (OSError, RuntimeError):
        return cast(Function, numba.njit(**_OPTIONS)(function))
    finally:
        config.CACHE_DIR = previous


def record(integers: str = "", reals: str = "", cells: str = "") -> np.dtype:
    """The type of a row with these fields, which compiled code reads as attributes."""
    fields = [(name, np.int64) for name in integers.split()] + [(name, np.float64) for name in reals.split()]
    # Unsigned, so that indexing skips the test for a negative index.
    return np.dtype(fields + [(name, np.uint32) for name in cells.split()], align=True)


def rows(dtype: np.dtype, count: int, **columns: Any) -> np.ndarray:
    """An array of records; the fields not given are zero."""
    table = np.zeros(count, dtype)
    for name, values in columns.items():
        table[name] = values
    return table
