"""Cargoes: what a liquid holds, and the vapour that it gives off."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from tankersim.cargo.source import PRESETS, CargoSource

if TYPE_CHECKING:
    from tankersim.cargo.loading import load_cargo
    from tankersim.cargo.model import Cargo

__all__ = ["PRESETS", "Cargo", "CargoSource", "load_cargo"]

# Checking a case needs only the schema, not numpy and the property libraries.
_HOMES = {"Cargo": "model", "load_cargo": "loading"}


def __getattr__(name: str) -> Any:
    if name in _HOMES:
        return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
