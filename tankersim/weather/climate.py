"""Monthly means, which the methods for shore tanks work from."""

from typing import NamedTuple

import numpy as np

from tankersim.errors import InputError
from tankersim.weather import clock
from tankersim.weather.model import Weather


class MonthlyClimate(NamedTuple):
    """Means over the whole days of one calendar month (1 to 12), all years together.

    `days` counts those days. `air_min_k` and `air_max_k` are the mean daily extremes, and `ghi_w_m2` is the
    mean over day and night: times 0.024, it is kWh/m² a day.
    """

    month: int
    days: int
    air_min_k: float
    air_max_k: float
    ghi_w_m2: float
    wind_m_s: float
    pressure_pa: float


def monthly_climate(weather: Weather) -> tuple[MonthlyClimate, ...]:
    """One entry for each month of which the weather holds a whole day, January first."""
    skip = -weather.start.hour % 24
    days = (weather.hours - skip) // 24
    if days < 1:
        raise InputError("Monthly means need weather that holds at least one day from midnight to midnight.")
    _, months, _ = clock.calendar(clock.to_hours(weather.start) + skip + 24 * np.arange(days))
    air, ghi, wind, pressure = (
        column[skip : skip + 24 * days].reshape(days, 24)
        for column in (weather.air_k, weather.ghi_w_m2, weather.wind_m_s, weather.pressure_pa)
    )
    figures = (air.min(axis=1), air.max(axis=1), ghi, wind, pressure)
    return tuple(
        MonthlyClimate(
            int(month) + 1, int(sum(months == month)), *(float(f[months == month].mean()) for f in figures)
        )
        for month in np.unique(months)
    )
