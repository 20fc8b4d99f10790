"""Settings for a process that exists only to run one command. Most of a short run is spent on imports."""

import atexit
import gc
import io
import sys

from tankersim.core.process import shorten_imports


def prepare_process() -> None:
    shorten_imports()
    atexit.register(_leave_to_the_system, frozenset(sys.modules))
    # Wherever Dask is installed, xarray spends a second on importing it.
    if not any(argument.startswith("--scheduler") for argument in sys.argv):
        sys.modules.setdefault("dask", None)  # type: ignore[arg-type]
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # a terminal may lack ° and accents


def _leave_to_the_system(early_modules: frozenset[str]) -> None:
    """At exit Python would free the libraries' objects one by one. The system frees them all at once."""
    kept: list[object] = [sys.modules.pop(name) for name in sys.modules.keys() - early_modules]
    kept.append(kept)  # only the collector could free a list that holds itself
    gc.freeze()
