"""VOC venting from laden tankers: simulation, emission factors and inventories."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from tankersim.errors import InputError, RunStopped
from tankersim.version import __version__

if TYPE_CHECKING:
    from tankersim.cargo import load_cargo
    from tankersim.case import Case, change_case, load_case, make_case
    from tankersim.results.storage import open_result, save_result
    from tankersim.results.summary import events_table, summarise
    from tankersim.simulation import simulate
    from tankersim.temperature.fit import fit_temperature
    from tankersim.voyage.steady import steady_state
    from tankersim.weather import load_weather

# Imported on first use, so that the command line starts at once.
_HOMES = {
    "Case": "case",
    "change_case": "case",
    "events_table": "results.summary",
    "fit_temperature": "temperature.fit",
    "load_cargo": "cargo",
    "load_case": "case",
    "load_weather": "weather",
    "make_case": "case",
    "open_result": "results.storage",
    "save_result": "results.storage",
    "simulate": "simulation",
    "steady_state": "voyage.steady",
    "summarise": "results.summary",
}

__all__ = [
    "Case",
    "InputError",
    "RunStopped",
    "__version__",
    "change_case",
    "events_table",
    "fit_temperature",
    "load_cargo",
    "load_case",
    "load_weather",
    "make_case",
    "open_result",
    "save_result",
    "simulate",
    "steady_state",
    "summarise",
]


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'tankersim' has no attribute '{name}'")
    return getattr(import_module(f"tankersim.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
