"""Settings for a process that exists only to run one command. Most of a short run is spent on imports."""

import atexit
import gc
import io
import sys

from tankersim.core.process import shorten_imports


def prepare_process() -> None:
    shorten_imports()
    atexit.register(gc.freeze)  # the collector need not search for garbage at exit
    # Wherever Dask is installed, xarray spends a second on importing it.
    if not any(argument.startswith("--scheduler") for argument in sys.argv):
        sys.modules.setdefault("dask", None)  # type: ignore[arg-type]
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # a terminal may lack ° and accents
