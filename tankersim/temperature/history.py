"""The temperatures of surface and gas over time."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from tankersim.constants import ZERO_CELSIUS
from tankersim.errors import InputError
from tankersim.temperature.source import TemperatureSource

_DEFAULT_HOURS = 168


@dataclass(frozen=True)
class TemperatureHistory:
    """Each curve gives kelvin from hours since departure, up to `hours`."""

    hours: int
    surface_k: Callable[[np.ndarray], np.ndarray]
    gas_k: Callable[[np.ndarray], np.ndarray]
    warnings: tuple[str, ...] = ()


def sine_with_drift(
    time_h: np.ndarray,
    mean: float,
    amplitude_k: float,
    centre_h: float,
    half_period_h: float,
    slope_k_h: float,
) -> np.ndarray:
    """Hu et al. 2020, Eq. 3, in the unit of `mean`."""
    return mean + amplitude_k * np.sin(np.pi * (time_h - centre_h) / half_period_h) + slope_k_h * time_h


def load_temperatures(source: TemperatureSource, hours: int | None = None) -> TemperatureHistory:
    """Without `hours`: the whole file, or a week of the sine."""
    if source.mean_c is None:
        raise InputError("Temperature files are not read yet.")
    constants = source.model_dump(include={"amplitude_k", "centre_h", "half_period_h", "slope_k_h"})
    curve = partial(sine_with_drift, mean=source.mean_c + ZERO_CELSIUS, **constants)
    return TemperatureHistory(hours or _DEFAULT_HOURS, curve, curve)
