"""The sun's path, and the share of its light that reaches a wall."""

import warnings
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from tankersim.weather import clock
from tankersim.weather.model import Location

WATER_ALBEDO = 0.06
"""An assumption: the usual figure for open water."""
NIL_SUN_W_M2 = 5.0
"""An assumption: under the darkest cloud, a day's sun still peaks above this."""
_SAMPLES = 4
_STRONGEST_BEAM_W_M2 = 1050.0  # an assumed cap, since a low sun turns a small error into a huge beam


class SunPath(NamedTuple):
    """Means over each hour, counting zero while the sun is down."""

    cos_zenith: np.ndarray
    sin_zenith: np.ndarray
    clear_w_m2: np.ndarray
    top_w_m2: np.ndarray
    day_of_year: np.ndarray

    @property
    def daylight(self) -> np.ndarray:
        return self.cos_zenith > 0.02


def sun_path(stamps: np.ndarray, site: Location) -> SunPath:
    """The sun during the hour after each stamp of local standard time.

    `clear_w_m2` is Haurwitz's clear sky, and `top_w_m2` the sun on the horizontal above the atmosphere.
    """
    path = _sun_path(np.asarray(stamps, float).tobytes(), site)
    return SunPath(*(values.copy() for values in path))


@lru_cache(maxsize=32)  # a port's year is asked for in reading its file, in filling it and in drawing from it
def _sun_path(packed_stamps: bytes, site: Location) -> SunPath:
    import pandas as pd
    from pvlib import clearsky, irradiance, solarposition

    stamps = np.frombuffer(packed_stamps)
    samples = stamps[:, None] - site.utc_offset_h + (np.arange(_SAMPLES) + 0.5) / _SAMPLES
    times = pd.DatetimeIndex(clock.to_datetime64(samples.ravel()), tz="UTC")
    with warnings.catch_warnings(action="ignore", category=DeprecationWarning):  # pandas's, about pvlib
        zenith = solarposition.ephemeris(times, site.latitude_deg, site.longitude_deg)["apparent_zenith"]
    angle = np.radians(zenith.to_numpy()).reshape(samples.shape)
    up = angle < np.pi / 2
    cos_zenith = (np.cos(angle) * up).mean(axis=1)
    day_of_year = (clock.hour_of_year(stamps) // 24 + 1).astype(int)
    return SunPath(
        cos_zenith=cos_zenith,
        sin_zenith=(np.sin(angle) * up).mean(axis=1),
        clear_w_m2=clearsky.haurwitz(zenith)["ghi"].to_numpy().reshape(samples.shape).mean(axis=1),
        top_w_m2=irradiance.get_extra_radiation(day_of_year) * cos_zenith,
        day_of_year=day_of_year,
    )


def wall_irradiance(ghi_w_m2: np.ndarray, sun: SunPath) -> np.ndarray:
    """The sun on a vertical wall over water, as a mean over all headings, in W/m².

    beam · sin(zenith) / π + diffuse / 2 + albedo · GHI / 2, under an isotropic sky.
    pvlib's Erbs model splits GHI into beam and diffuse.
    """
    from pvlib import irradiance

    zenith_deg = np.degrees(np.arccos(sun.cos_zenith))
    beam = np.minimum(irradiance.erbs(ghi_w_m2, zenith_deg, sun.day_of_year)["dni"], _STRONGEST_BEAM_W_M2)
    diffuse = ghi_w_m2 - beam * sun.cos_zenith
    return beam * sun.sin_zenith / np.pi + diffuse / 2 + WATER_ALBEDO * ghi_w_m2 / 2


def sun_is_well_up(ghi_w_m2: np.ndarray, top_w_m2: np.ndarray) -> bool:
    """Whether three or more of the known values are of times when the sun stands high enough to be felt."""
    return bool(((top_w_m2 > 150) & np.isfinite(ghi_w_m2)).sum() >= 3)


def centre_hour(stamps: np.ndarray, hourly_means: np.ndarray) -> float:
    """The time of day on which a daily wave is centred: solar noon, for the sun."""
    phase = np.nansum(hourly_means * np.exp(2j * np.pi * (stamps % 24 + 0.5) / 24))
    return float(np.angle(phase) * 12 / np.pi % 24)
