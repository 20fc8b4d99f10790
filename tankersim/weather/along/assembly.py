"""Makes complete weather from the series that a source gave along a track, and the climatology."""

from dataclasses import replace
from typing import Any

import numpy as np

from tankersim.core.notices import Notice
from tankersim.weather import clock
from tankersim.weather.along import climatology
from tankersim.weather.along.normals import Normals
from tankersim.weather.along.track import HourlyTrack
from tankersim.weather.levels import pressure_ratio, water_level_m
from tankersim.weather.model import Location, Variability, Weather
from tankersim.weather.source import WeatherSource
from tankersim.weather.sun import wall_irradiance
from tankersim.weather.warming import warmed

_LOCKS_H = 13  # an assumption: about the passage of the Welland Canal


def standard_offset_h(source: WeatherSource, longitude_deg: float) -> float:
    """The source's offset from UTC, or else that of the longitude's 15° band."""
    return round(longitude_deg / 15) if source.utc_offset_h is None else source.utc_offset_h


def steady_series(source: WeatherSource, track: HourlyTrack) -> dict[str, np.ndarray]:
    """What the keys of `[weather]` fix for the whole track."""
    return {key: np.full(track.hours + 1, value) for key, value in source.steady_values.items()}


def assembled(
    track: HourlyTrack,
    normals: Normals,
    source: WeatherSource,
    own: dict[str, np.ndarray],
    format: str,
    notes: list[Notice],
) -> Weather:
    """The climatology under the gapless series `own`. Without an air of its own, it is drawn."""
    series = climatology.usual_day(track, normals) | own
    level_m = _level_m(track, source)
    level_ratio = pressure_ratio(0, level_m, normals.air_k, level_m)
    sea_level_pa = series.pop("sea_level_pa")
    ghi = series.pop("ghi_w_m2")
    if "deck_heat_w_m2" in series:
        series["deck_heat_w_m2"] = series["deck_heat_w_m2"][:-1]
    offset_h = standard_offset_h(source, track.longitude_deg[0])
    points: dict[str, Any] = {"pressure_pa": sea_level_pa * level_ratio} | series
    weather = Weather(
        start=clock.to_datetime(track.stamps[0] + offset_h),
        hours=track.hours,
        ghi_w_m2=ghi[:-1],
        wall_w_m2=wall_irradiance(ghi, track.sun)[:-1],
        site=Location(float(track.latitude_deg[0]), float(track.longitude_deg[0]), offset_h),
        format=format,
        warnings=tuple(notes),
        elevation_m=float(level_m[0]) if np.ptp(level_m) < 1e-6 else None,
        latitude_deg=track.latitude_deg,
        longitude_deg=track.longitude_deg,
        **points,
    )
    if "air_k" in own or source.variability is False:
        return warmed(weather, source.warming_k)
    follow = {"sea_level_pa": "pressure_pa", "ghi_w_m2": "wall_w_m2"}
    kept = set(own) | {follow[key] for key in own.keys() & follow.keys()}
    drawer = climatology.TrackDrawer(track, normals, source, level_ratio, kept)
    weather = replace(drawer.draw(weather, 0, source.seed), variability=Variability(drawer, 0, track.hours))
    return warmed(weather, source.warming_k)


def _level_m(track: HourlyTrack, source: WeatherSource) -> np.ndarray:
    """The water's height. A ship climbs to a lake over some hours, and its tanks breathe on the way."""
    if source.elevation_m is not None:
        return np.full(track.hours + 1, source.elevation_m)
    levels = np.pad(water_level_m(track.latitude_deg, track.longitude_deg), _LOCKS_H // 2, "edge")
    return np.convolve(levels, np.ones(_LOCKS_H), "valid") / _LOCKS_H
