import errno
import os
import subprocess
import sys
from types import ModuleType

import numba
import pytest
from numba.core.caching import FunctionCache, IndexDataCacheFile

from tankersim.physics import compile_cache


def triple(x):
    return 3 * x


@pytest.fixture
def start(tmp_path, monkeypatch):
    """Gives the function as a new process would find it."""
    monkeypatch.setattr(compile_cache, "_folder", lambda sources: tmp_path)

    def fresh():
        function = numba.njit(triple)
        compile_cache.keep_compiled(function, ())
        return function

    return fresh


def is_loaded(function):
    assert function(2) == 6
    return bool(function.stats.cache_hits)


DAMAGE = {
    "an empty index": ("*.nbi", lambda data: b""),
    "zeros in the index": ("*.nbi", lambda data: data[:60] + bytes(60) + data[120:]),
    "code cut short": ("*.nbc", lambda data: data[: len(data) // 2]),
    "zeros in the code": ("*.nbc", lambda data: data[:300] + bytes(4096) + data[4396:]),
}


@pytest.mark.parametrize("damage", DAMAGE)
def test_a_damaged_cache_heals_itself(start, tmp_path, damage):
    assert not is_loaded(start())
    pattern, spoil = DAMAGE[damage]
    (file,) = tmp_path.rglob(pattern)
    file.write_bytes(spoil(file.read_bytes()))
    assert not is_loaded(start())
    assert is_loaded(start())


def test_a_full_disk_costs_only_the_cache(start, tmp_path, monkeypatch):
    assert start()(0.5) == 1.5
    next(tmp_path.rglob("*.nbi")).unlink()

    def full(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(IndexDataCacheFile, "_save_data", full)
    assert not is_loaded(start())
    assert not is_loaded(start())  # the new index points at the code for floats


@pytest.mark.parametrize("change", ["a class is gone", "a method is gone", "a signature is new"])
def test_numbas_own_cache_serves_if_its_private_parts_change(start, monkeypatch, change):
    def refuse(*_):
        raise TypeError("It takes other arguments now")

    monkeypatch.delitem(sys.modules, "tankersim.physics.checked_cache", raising=False)
    changed = ModuleType("numba.core.caching")
    if change != "a class is gone":
        changed.FunctionCache = type("FunctionCache", (FunctionCache,), {"__init__": refuse})
        changed.IndexDataCacheFile = object if change == "a method is gone" else IndexDataCacheFile
    monkeypatch.setitem(sys.modules, "numba.core.caching", changed)  # numba itself has the real one already
    try:
        assert not is_loaded(start())
        assert is_loaded(start())
        assert type(start()._cache) is FunctionCache
    finally:
        sys.modules.pop("tankersim.physics.checked_cache", None)


def test_a_cache_that_fails_in_use_costs_only_a_compilation(start, monkeypatch):
    assert not is_loaded(start())
    monkeypatch.setattr(IndexDataCacheFile, "load", lambda self, key, new_argument: None)
    assert not is_loaded(start())


def test_loaded_code_can_be_called_from_other_compiled_code(start):
    assert not is_loaded(start())
    loaded = start()
    assert is_loaded(loaded)
    assert numba.njit(lambda x: loaded(x) + 1)(2) == 7


def test_code_that_allocates_is_loaded_by_a_new_process(tmp_path):
    """It needs numba's runtime, which is started only for such code."""
    (tmp_path / "program.py").write_text(
        "import numba\n"
        "from tankersim.physics.compile_cache import keep_compiled\n"
        "from counting import count\n"
        "keep_compiled(count := numba.njit(count), ())\n"
        "print(count(4).sum(), len(count.stats.cache_hits))\n"
    )
    (tmp_path / "counting.py").write_text("import numpy\ndef count(n):\n    return numpy.arange(n)\n")
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
    for printed in ("6 0", "6 1"):
        words = [sys.executable, tmp_path / "program.py"]
        assert subprocess.check_output(words, env=environment, text=True).strip() == printed
