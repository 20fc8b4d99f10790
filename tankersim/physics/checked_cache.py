"""A cache for numba that notices damaged files.

It builds on parts of numba that are private, so only `compile_cache` imports it, and can do without it.
"""

import hashlib
import pickle
from contextlib import suppress
from pathlib import Path
from typing import Any

from llvmlite import binding, ir
from numba.core.caching import FunctionCache, IndexDataCacheFile
from numba.core.registry import cpu_target
from numba.core.runtime import rtsys

_CHECKSUM_BYTES = hashlib.sha256().digest_size


def use_checked_cache(function: Any) -> None:
    """Give a numba function this cache. Raises `AttributeError` if numba lacks a part that it relies on."""
    relied_on = {
        function: ("_cache",),
        IndexDataCacheFile: ("save", "load", "_dump", "_load_index", "_load_data", "_data_path"),
        FunctionCache: ("load_overload", "_load_overload", "save_overload"),
    }
    for owner, names in relied_on.items():
        for name in names:
            if not hasattr(owner, name):
                raise AttributeError(f"numba's {owner} has no {name}")
    function._cache = _CheckedCache(function.py_func)


def _without_bitcode(data: Any) -> Any:
    """Compiled code whose bitcode holds only its names. In a form that is not known, it stays as it is.

    numba keeps the bitcode for inlining into other functions, and reading it is most of the time of a load.
    The names are internal, so such a function calls the machine code instead.
    """
    match data:
        case ((name, "object", (bytes(machine_code), bytes(bitcode))), *rest):
            whole = binding.parse_bitcode(bitcode)
            names = ir.Module()
            for symbol in (*whole.functions, *whole.global_variables):
                if symbol.name and not symbol.is_declaration:
                    ir.GlobalVariable(names, ir.IntType(8), symbol.name).linkage = "internal"
            return ((name, "object", (machine_code, binding.parse_assembly(str(names)).as_bitcode())), *rest)
    return data


class _CheckedFiles(IndexDataCacheFile):
    """numba's index and code files. numba would run damaged code, so each carries a checksum."""

    def save(self, key: Any, data: Any) -> None:
        super().save(key, (key, _without_bitcode(data)))

    def load(self, key: Any) -> Any:
        # A rebuilt index reuses file names, so the code says what it was compiled for.
        compiled_for, data = super().load(key) or (None, None)
        return data if compiled_for == key else None

    def _dump(self, content: Any) -> bytes:
        data: bytes = super()._dump(content)
        return data + hashlib.sha256(data).digest()

    def _load_index(self) -> Any:
        try:
            return super()._load_index()
        except Exception:  # a damaged pickle can raise anything
            return {}

    def _load_data(self, name: str) -> Any:
        content = Path(self._data_path(name)).read_bytes()
        data, checksum = content[:-_CHECKSUM_BYTES], content[-_CHECKSUM_BYTES:]
        if hashlib.sha256(data).digest() != checksum:
            return None
        # Starting numba's runtime compiles it, and code that counts no references names no part of it.
        if b"nrt_" in data.lower():
            rtsys.initialize(cpu_target.target_context)
        return pickle.loads(data)


class _CheckedCache(FunctionCache):
    def __init__(self, function: Any) -> None:
        super().__init__(function)
        stamp = self._impl.locator.get_source_stamp()
        self._cache_file = _CheckedFiles(self.cache_path, self._impl.filename_base, stamp)

    def load_overload(self, signature: Any, context: Any) -> Any:
        # numba would first import all that it needs to compile. Finished code needs none of it.
        with suppress(Exception):  # numba may have changed in a way that shows only now
            return self._load_overload(signature, context)
        return None

    def save_overload(self, *arguments: Any) -> None:
        with suppress(Exception):  # likewise; or the disk is full, or the folder has become read-only
            super().save_overload(*arguments)
