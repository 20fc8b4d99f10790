"""The temperatures of surface and gas over time."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from tankersim.constants import HOUR, ZERO_CELSIUS
from tankersim.errors import InputError
from tankersim.temperature.choice import surface_and_gas
from tankersim.temperature.source import TemperatureSource

_DEFAULT_HOURS = 168
_MAX_HOURS = 24 * 366 * 20
# Solvers print their first row after a step, and their last one a rounding error early.
_LATE_START_H = 1.0
_EARLY_END_H = 1e-3
_LONGEST_GAP_H = 3.0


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
        return _from_files(source, hours)
    constants = source.model_dump(include={"amplitude_k", "centre_h", "half_period_h", "slope_k_h"})
    curve = partial(sine_with_drift, mean=source.mean_c + ZERO_CELSIUS, **constants)
    return TemperatureHistory(hours or _DEFAULT_HOURS, curve, curve)


def _from_files(source: TemperatureSource, hours: int | None) -> TemperatureHistory:
    pair, warnings = surface_and_gas(source)
    last_to_start = max(pair, key=lambda series: series.times_s[0])
    first_to_end = min(pair, key=lambda series: series.times_s[-1])
    first_h, start_h = last_to_start.times_s[0] / HOUR, source.start_h or 0.0
    if first_h > start_h + _LATE_START_H:
        late = f"{last_to_start.path} starts at {first_h:.6g} h"
        if source.start_h is not None:
            raise InputError(f"{late}, after temperature.start_h = {source.start_h:g}.")
        start_h = first_h
        warnings.append(f"{late}, which is taken as the departure. temperature.start_h chooses another time.")
    covered_h = first_to_end.times_s[-1] / HOUR - start_h
    whole = math.floor(covered_h + _EARLY_END_H)
    if whole < (hours or 1) or (hours or whole) > _MAX_HOURS:
        wanted = f"the voyage lasts {hours} h" if hours else f"a voyage lasts from 1 to {_MAX_HOURS:,} h"
        raise InputError(
            f"{first_to_end.path}: '{first_to_end.name}' covers {max(covered_h, 0):.6g} h, but {wanted}."
        )
    hours = hours or whole
    curves: list[Callable[..., Any]] = []
    for series in pair:
        times_h = series.times_s / HOUR - start_h
        gaps = np.diff(times_h) * ((times_h[1:] > 0) & (times_h[:-1] < hours))
        if gaps.max(initial=0) > _LONGEST_GAP_H:
            warnings.append(
                f"{series.path}: '{series.name}' has no value for {gaps.max():.3g} h after hour "
                f"{times_h[gaps.argmax()]:.4g}. A straight line stands in, which misses the day's swing."
            )
        curves.append(partial(np.interp, xp=times_h, fp=series.values))
    return TemperatureHistory(hours, curves[0], curves[1], tuple(dict.fromkeys(warnings)))
