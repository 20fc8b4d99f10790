"""Hourly weather from the long-term means along a track: the usual day, or a drawn one."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from tankersim.core.notices import Notice, warning
from tankersim.weather import clock
from tankersim.weather.along.normals import Normals, cloud_from
from tankersim.weather.along.track import HourlyTrack, wind_from_deg
from tankersim.weather.estimates import sky_from_air, vapour_pressure_hpa
from tankersim.weather.figures import PEAK_AFTER_NOON_H
from tankersim.weather.model import HOURLY_MEANS, Weather, WeatherDraw
from tankersim.weather.source import WeatherSource
from tankersim.weather.sun import SunPath, wall_irradiance
from tankersim.weather.variability.days import Sunshine, positive_factor, range_spread
from tankersim.weather.variability.generator import (
    HOURLY_SHARE_OF_BAROMETER,
    HOURLY_WIND_SPREAD,
    chosen_spreads,
    daily_cycles,
)
from tankersim.weather.variability.statistics import (
    DAYS,
    daily_scores,
    hourly_scores,
    spreads_for,
    summer_share,
)

# Assumptions. The sea steadies the air: this share of a coast's spread was chosen after looking at Malta and
# one buoy. Its wind is less fitful too. A mean wind has a direction only where it is as steady as the trades.
_AIR_SPREAD_AT_SEA = 0.6
_HOURLY_WIND_SPREAD_AT_SEA = 0.2
_STEADY = 0.7
_INLAND = 0.9


def usual_day(track: HourlyTrack, normals: Normals) -> dict[str, np.ndarray]:
    """Weather with a daily cycle and nothing else, at each stamp. The sun is that of the hour after it."""
    air = normals.air_k + air_cycle_k(track, normals)
    steady = np.hypot(normals.east_m_s, normals.north_m_s) > _STEADY * normals.wind_m_s
    return {
        "air_k": air,
        "water_k": normals.water_k,
        "sky_k": sky_from_air(air, normals.humidity * vapour_pressure_hpa(normals.air_k), normals.cloud),
        "wind_m_s": normals.wind_m_s,
        "wind_from_deg": np.where(steady, wind_from_deg(normals.east_m_s, normals.north_m_s), np.nan),
        "sea_level_pa": normals.sea_level_pa,
        "ghi_w_m2": _sun_w_m2(track, normals),
    }


def air_cycle_k(track: HourlyTrack, normals: Normals) -> np.ndarray:
    """How much warmer than its day's mean the air usually is at each stamp."""
    return normals.range_k * _air_cycle(track)


def notes(track: HourlyTrack, normals: Normals, source: WeatherSource) -> list[Notice]:
    """What the reader of a result on the climatology must know."""
    ports = [name.title() for name, weight in normals.ports.items() if weight.max() > 0.1]
    near = f", and near {' and '.join(ports)} the port's own monthly figures" if ports else ""
    days = (
        "It lacks the hot days and the falls of the barometer that open a valve most."
        if source.variability is False
        else "Its day-to-day weather is sampled at random. Real weather may vent over twice as much."
    )
    text = (
        "The weather is a climatology, not that of these dates: monthly means of ships' observations "
        f"(COADS) with an estimated sun{near}. {days}"
    )
    found = [warning("weather_climatology", text)]
    if (inland := (normals.land > _INLAND) & (sum(normals.ports.values()) < 0.5)).any():
        text = (
            f"For {inland.sum()} h the track is inland, where the climatology is that of nearby seas: "
            "a month's air may be out by 5 K or more. Give a weather file if you can."
        )
        found.append(warning("climatology_inland", text))
    return found


def _sun_w_m2(track: HourlyTrack, normals: Normals) -> np.ndarray:
    """Shares out the day's sun in proportion to cos z · (1 + 0.4 cos z), as for daily figures."""
    mean, square = track.solar_day.means()
    shape = (1 + 0.4 * track.sun.cos_zenith) / (1 + 0.4 * square / np.maximum(mean, 1e-9))
    return normals.clearness * track.sun.top_w_m2 * shape


def _air_cycle(track: HourlyTrack) -> np.ndarray:
    """Half a cosine from -0.5 at sunrise to 0.5 in the afternoon, and another back. Its mean is zero."""
    sunrise_h = np.clip(12 - 12 * track.solar_day.sunset / np.pi, 2, 9)
    since_h = (track.solar_h - sunrise_h) % 24
    rise_h = 12 + PEAK_AFTER_NOON_H - sunrise_h
    return -np.cos(np.pi * np.where(since_h < rise_h, since_h / rise_h, (24 - since_h) / (24 - rise_h))) / 2


class TrackDrawer:
    """Draws day-to-day weather along a track, with the statistics of `variability`.

    A seed fixes a year of daily departures, which the ship meets on its own solar days wherever it is. So
    ships that lie in one port on the same days get the same weather. Only the long-term means are kept:
    a drawn month may be warmer than usual. `kept` names the series that are not to be drawn.
    """

    def __init__(
        self,
        track: HourlyTrack,
        normals: Normals,
        source: WeatherSource,
        level_ratio: np.ndarray,
        kept: set[str],
    ) -> None:
        self.normals = normals._replace(ports={})
        self.level_ratio = level_ratio
        self.kept = kept
        self.sun = track.sun
        self.sun_w_m2 = _sun_w_m2(track, normals)
        self.air_cycle = _air_cycle(track)
        self.cycles = daily_cycles(track.solar_h, track.latitude_deg)
        first = np.floor(track.stamps[0])
        to_year_h = clock.hour_of_year(first) - first
        self.first_hour = int(first + to_year_h)
        days, part = np.divmod((track.solar_h + to_year_h) / 24, 1)
        self.days = days.astype(int) % DAYS
        # Yesterday's, today's and tomorrow's weight in a parabola that keeps today's mean and joins up.
        before = (1 - part) * (1 - 3 * part) / 2
        after = part * (3 * part - 2) / 2
        self.through_days = np.array([before, 1 - before - after, after])
        self.summer = summer_share(float(track.latitude_deg.mean()))
        usual = spreads_for(track.latitude_deg, normals.seasons_k, self.days)
        steadied_k = usual.air_k * np.interp(normals.land, (0, 0.5), (_AIR_SPREAD_AT_SEA, 1))
        self.spreads = chosen_spreads(source, usual._replace(air_k=steadied_k))
        _, firsts, self.day_of_hour = np.unique(days, return_index=True, return_inverse=True)
        self.sunny_days = self.days[firsts]
        self.clearness, spread = (
            np.bincount(self.day_of_hour, hourly) / np.bincount(self.day_of_hour)
            for hourly in (normals.clearness, self.spreads.clearness)
        )
        self.sunshine = Sunshine(self.clearness, np.ones(len(firsts)), spread)  # in shares of the top's sun

    def __call__(self, draws: Sequence[WeatherDraw]) -> list[Weather]:
        return [self.draw(*each) for each in draws]

    def draw(self, weather: Weather, first_hour: int, seed: int) -> Weather:
        """The seed's weather over a stretch that starts so many hours along the track."""
        at = slice(first_hour, first_hour + weather.hours + 1)
        normals = self.normals
        days = self.days[at]
        random = np.random.default_rng(seed)
        scores = np.vstack([daily_scores(random, self.summer), random.standard_normal((2, DAYS))])
        around = scores[:, (days + np.array([[-1], [0], [1]])) % DAYS]
        warmth, swing, _, barometer, breeze, *veer = (around * self.through_days[:, at]).sum(axis=1)
        first_day, skip = divmod(self.first_hour + first_hour, 24)
        noise = hourly_scores(random.random(), first_day + np.arange((skip + weather.hours) // 24 + 1))
        _, wind_noise, pressure_noise = noise.reshape(3, -1)[:, skip : skip + len(days)]
        wind_cycle, daily_tide, tide_pa = (cycle[at] for cycle in self.cycles)

        range_k = normals.range_k[at] * _factor(swing, range_spread(self.summer[days]))
        mean_k = normals.air_k[at] + self.spreads.air_k[at] * warmth
        air = mean_k + range_k * self.air_cycle[at]
        ghi, cloud = self._sun_and_cloud(at, scores[2])
        gusts = _factor(
            wind_noise, np.interp(normals.land[at], (0, 1), (_HOURLY_WIND_SPREAD_AT_SEA, HOURLY_WIND_SPREAD))
        )
        wind = (
            normals.wind_m_s[at]
            * _factor(breeze, self.spreads.wind[at])
            * gusts
            * np.maximum(1 + range_k * wind_cycle, 0)
        )
        lows = 1e3 * self.spreads.pressure_kpa[at] * (barometer + HOURLY_SHARE_OF_BAROMETER * pressure_noise)
        drawn: dict[str, Any] = {
            "air_k": air,
            "sky_k": sky_from_air(air, normals.humidity[at] * vapour_pressure_hpa(mean_k), cloud),
            "wind_m_s": wind,
            "wind_from_deg": self._direction(at, veer),
            "pressure_pa": (normals.sea_level_pa[at] + lows + tide_pa + range_k * daily_tide)
            * self.level_ratio[at],
            "ghi_w_m2": ghi,
            "wall_w_m2": wall_irradiance(ghi, SunPath(*(part[at] for part in self.sun))),
        }
        drawn |= {name: drawn[name][:-1] for name in HOURLY_MEANS}
        return replace(weather, variability=None, **{name: drawn[name] for name in drawn.keys() - self.kept})

    def _sun_and_cloud(self, at: slice, scores: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """A day has one clearness, so that its sun peaks at the ship's noon."""
        sun = self.sunshine
        day = self.day_of_hour[at]
        clearness = sun.dullest_w_m2 + sun.draw(scores[self.sunny_days]) * sun.scope_w_m2
        neighbours = np.clip(day + np.array([[-1], [0], [1]]), 0, len(clearness) - 1)
        cloud = cloud_from((clearness[neighbours] * self.through_days[:, at]).sum(axis=0))
        return self.sun_w_m2[at] * (clearness / self.clearness)[day], cloud

    def _direction(self, at: slice, veer: list[np.ndarray]) -> np.ndarray:
        """The mean wind plus a random one, as strong as is needed to make up the mean speed."""
        east, north = self.normals.east_m_s[at], self.normals.north_m_s[at]
        spread = np.sqrt(2 / np.pi * np.maximum(self.normals.wind_m_s[at] ** 2 - east**2 - north**2, 0))
        return wind_from_deg(east + spread * veer[0], north + spread * veer[1])


def _factor(scores: np.ndarray, spread: np.ndarray) -> np.ndarray:
    """A positive factor whose mean is 1."""
    return positive_factor(scores, spread) / (1 + spread**2 / 4)
