"""Turns drawn days into hours: the air's curve, passing cloud, the afternoon wind, the barometer's tides."""

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np

from tankersim.core.notices import Notice, as_notice, note
from tankersim.weather import clock
from tankersim.weather.estimates import sky_from_air
from tankersim.weather.figures import DRAWN, LACKS_EXTREMES, air_weights, midnight_air, share_out_sun
from tankersim.weather.model import Weather, WeatherDraw
from tankersim.weather.source import WeatherSource
from tankersim.weather.sun import SunPath, sun_path, wall_irradiance
from tankersim.weather.variability.days import DailyClimate, Days, positive_factor, rescaled
from tankersim.weather.variability.statistics import DAYS, Spreads, hourly_scores, spreads_for

# Medians of the hourly typical years of Montreal, Vancouver, Houston, Greensboro and Sand Point.
# A daily cycle's amplitude is in proportion to the air's daily range, and its peak is in solar time.
_WIND_CYCLE_PER_K, _WIND_PEAK_H = 0.033, 14.0
_DAILY_TIDE_PA_PER_K, _DAILY_TIDE_PEAK_H = 7.5, 7.4
HOURLY_WIND_SPREAD = 0.48
_HOURLY_CLOUD_SLOPE = 0.55  # gives a half-clouded day its measured spread of clearness, 0.15
HOURLY_SHARE_OF_BAROMETER = 0.22
# The 12-hour tide is 116 Pa · cos³(latitude) (Haurwitz 1956; not checked against its source, but within
# 35 % of those years).
_HALF_DAILY_TIDE_PA, _HALF_DAILY_TIDE_PEAK_H = 116.0, 10.0
_YEARS_KEPT = 4096  # of all climates together, at 18 kB each

# Yesterday's, today's and tomorrow's weight in a parabola that keeps today's mean and joins its neighbours.
_EDGES = np.linspace(0, 1, 25)
_FROM_BEFORE, _FROM_AFTER = 12 * np.diff([_EDGES * (1 - _EDGES) ** 2, _EDGES**2 * (_EDGES - 1)])
_THROUGH_DAYS = np.array([_FROM_BEFORE, 1 - _FROM_BEFORE - _FROM_AFTER, _FROM_AFTER])
_NEIGHBOURS = (np.arange(DAYS)[:, None] + (-1, 0, 1)) % DAYS  # of each day: yesterday, itself and tomorrow
_TODAY = 1


class Generator:
    """Draws real-looking years about one smooth year, which must start on 1 January and have a site.

    A seed fixes a whole year. Only the days that are asked for are worked out hour by hour.
    """

    def __init__(self, year: Weather, cloud: np.ndarray, source: WeatherSource) -> None:
        assert year.site is not None
        site = year.site
        air, wind, pressure, sky, ghi, cloud = map(
            _by_day, (year.air_k, year.wind_m_s, year.pressure_pa, year.sky_k, year.ghi_w_m2, cloud)
        )
        self.sun = SunPath(*map(_by_day, sun_path(clock.TYPICAL_FIRST_H + np.arange(clock.YEAR_H), site)))
        sun, cover, breeze = (hourly.mean(axis=1) for hourly in (ghi, cloud, wind))
        mean = Days(air.min(axis=1), air.max(axis=1), sun, cover, breeze, np.zeros(DAYS))
        spreads = chosen_spreads(source, spreads_for(site.latitude_deg, np.ptp(air.mean(axis=1))))
        self.climate = DailyClimate(mean, self.sun.top_w_m2.mean(axis=1), spreads, site.latitude_deg)
        self.steady_wind = source.wind_m_s is not None
        self.air_weights = air_weights(self.sun.cos_zenith, site)
        self.sun_shape = share_out_sun(np.ones(DAYS), self.sun.cos_zenith).reshape(DAYS, 24)
        # This keeps whatever the table's humidity or sky temperature added to the plain estimate.
        self.sky_factor = sky / sky_from_air(air, np.full_like(air, np.nan), cloud)
        solar_h = np.arange(24) - site.utc_offset_h + site.longitude_deg / 15
        self.wind_cycle, self.daily_tide, tide_pa = daily_cycles(solar_h, site.latitude_deg)
        self.pressure_pa = pressure + tide_pa

    def vary(self, draws: Sequence[WeatherDraw]) -> list[Weather]:
        """Each smooth stretch with its seed's air, sun, wind and barometer.

        The days of all the draws are worked out in one row, since NumPy takes little longer for many.
        """
        spans = [_days_of(draw) for draw in draws]
        figures, noise = [], []
        for draw, span in zip(draws, spans, strict=True):
            year, stretch = _drawn_year(self.climate, draw.seed)
            figures.append(year.take(_NEIGHBOURS[span], axis=1))
            noise.append(hourly_scores(stretch, span))
        near = Days(*np.concatenate(figures, axis=1))
        hourly = self._hours(np.concatenate(spans), near, np.concatenate(noise, axis=1))

        weathers = []
        midnight = 0
        for (smooth, hour_of_year, _), span in zip(draws, spans, strict=True):
            first = midnight + hour_of_year % 24
            series: dict[str, Any] = {
                name: values[first : first + len(getattr(smooth, name))] for name, values in hourly.items()
            }
            warnings = tuple(map(_once_drawn, smooth.warnings))
            weathers.append(replace(smooth, warnings=warnings, variability=None, **series))
            midnight += 24 * len(span)
        return weathers

    def _hours(self, days: np.ndarray, near: Days, noise: np.ndarray) -> dict[str, np.ndarray]:
        """Each drawn series over these days, end to end. `near` has the figures of each one's neighbours."""
        cloud_noise, wind_noise, pressure_noise = noise
        today = Days(*(figure[:, _TODAY, None] for figure in near))
        range_k = today.high_k - today.low_k
        air = self._air(near, days)
        ghi = self._sunshine(today.sun_w_m2, days, cloud_noise)
        lows = near.pressure_pa @ _THROUGH_DAYS
        lows += (
            1e3 * HOURLY_SHARE_OF_BAROMETER * self.climate.spreads.pressure_kpa[days, None] * pressure_noise
        )
        by_day = {
            "air_k": air,
            "sky_k": self.sky_factor[days] * sky_from_air(air, np.nan, near.cloud @ _THROUGH_DAYS),
            "pressure_pa": self.pressure_pa[days] + lows + range_k * self.daily_tide,
            "ghi_w_m2": ghi,
            "wall_w_m2": wall_irradiance(ghi, SunPath(*(part[days] for part in self.sun))),
        }
        if not self.steady_wind:
            gusts = np.exp(range_k * self.wind_cycle) * positive_factor(wind_noise, HOURLY_WIND_SPREAD)
            by_day["wind_m_s"] = today.wind_m_s * gusts / gusts.mean(axis=1, keepdims=True)
        return {name: values.ravel() for name, values in by_day.items()}

    def _air(self, near: Days, days: np.ndarray) -> np.ndarray:
        low, high = near.low_k.T, near.high_k.T
        _, before, after, _ = midnight_air(low, high)
        return np.einsum("kd,kdh->dh", [before, low[_TODAY], high[_TODAY], after], self.air_weights[:, days])

    def _sunshine(self, daily_w_m2: np.ndarray, days: np.ndarray, noise: np.ndarray) -> np.ndarray:
        """Each day's sun, in bright and dull hours that never pass those of the clearest day."""
        from scipy.special import ndtr, ndtri

        shape = self.sun_shape[days]
        clearest = self.climate.sun.clearest_w_m2[days, None]
        wanted = np.minimum(daily_w_m2 / np.maximum(clearest, 1e-9), 1)
        shares = ndtr(ndtri(wanted) * np.hypot(1, _HOURLY_CLOUD_SLOPE) + _HOURLY_CLOUD_SLOPE * noise)
        return clearest * shape * rescaled(shares, (shares * shape).mean(axis=1, keepdims=True), wanted)


def _days_of(draw: WeatherDraw) -> np.ndarray:
    """The days of the year that a draw touches, with that of its last instant."""
    first, last = draw.hour_of_year // 24, (draw.hour_of_year + draw.smooth.hours) // 24
    return np.arange(first, last + 1) % DAYS


def _once_drawn(notice: Notice) -> Notice:
    """Drawn weather no longer lacks its extremes, so the notice that says so gives way to another."""
    if as_notice(notice).code == "weather_smooth":
        return note("weather_drawn", notice.replace(LACKS_EXTREMES, DRAWN))
    return notice


@lru_cache(_YEARS_KEPT)
def _drawn_year(climate: DailyClimate, seed: int) -> tuple[np.ndarray, float]:
    """A seed's `Days` as rows, and its stretch of hourly noise. A study asks for each seed many times."""
    random = np.random.default_rng(seed)
    return np.array(climate.draw(random)), random.random()


def daily_cycles(solar_h: np.ndarray, latitude_deg: np.ndarray | float) -> tuple[np.ndarray, ...]:
    """The wind's cycle and the 24-hour tide, per kelvin of the air's range; and the 12-hour tide in Pa."""
    tide_pa = _HALF_DAILY_TIDE_PA * np.cos(np.radians(latitude_deg)) ** 3
    return (
        _WIND_CYCLE_PER_K * _wave(solar_h - _WIND_PEAK_H, 24),
        _DAILY_TIDE_PA_PER_K * _wave(solar_h - _DAILY_TIDE_PEAK_H, 24),
        tide_pa * _wave(solar_h - _HALF_DAILY_TIDE_PEAK_H, 12),
    )


def _by_day(hourly: np.ndarray) -> np.ndarray:
    return hourly[: clock.YEAR_H].reshape(DAYS, 24)


def _wave(hours_from_peak: np.ndarray, period_h: float) -> np.ndarray:
    return np.cos(2 * np.pi * hours_from_peak / period_h)


def chosen_spreads(source: WeatherSource, usual: Spreads) -> Spreads:
    """The usual spreads, but for those that the source gives."""
    given = (source.air_spread_k, source.clearness_spread, source.wind_spread, source.pressure_spread_kpa)
    chosen = [
        days if value is None else np.full_like(days, value) for value, days in zip(given, usual, strict=True)
    ]
    return Spreads(*chosen)
