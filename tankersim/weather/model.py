"""The hourly weather that drives a simulation."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from datetime import UTC, datetime, timedelta
from typing import Any, NamedTuple

import numpy as np

from tankersim.core.constants import ATMOSPHERE
from tankersim.core.errors import InputError
from tankersim.core.notices import Notice
from tankersim.files.reading import TableReading
from tankersim.weather import clock
from tankersim.weather.clock import TYPICAL_START as TYPICAL_START
from tankersim.weather.source import WeatherSource

AT_WHOLE_HOURS = ("air_k", "wind_m_s", "pressure_pa", "water_k", "sky_k")
HOURLY_MEANS = ("ghi_w_m2", "wall_w_m2")
OPTIONAL_MEANS = ("deck_heat_w_m2", "unmeasured")
"""Also one value for each hour, but None where nothing gives them, which means zero."""
WAVES = ("wave_height_m", "wave_period_s")
"""Also at whole hours, but None where nothing gives them, and NaN at hours that are unknown."""
ALONG_TRACK = ("wind_from_deg", "latitude_deg", "longitude_deg")
"""Likewise. Only the weather along a track has these."""


@dataclass(frozen=True)
class Location:
    """A place on Earth and its time zone.

    Parameters
    ----------
    latitude_deg, longitude_deg : float
        North and east are positive.
    utc_offset_h : float
        Hours by which standard time is ahead of UTC: -5 for Montreal, in summer too.
    """

    latitude_deg: float
    longitude_deg: float
    utc_offset_h: float


class WeatherDraw(NamedTuple):
    """One wish for day-to-day weather: about a `smooth` stretch that starts at that hour, with that seed."""

    smooth: "Weather"
    hour_of_year: int
    seed: int


class Variability(NamedTuple):
    """How to draw day-to-day weather about `hours` of smooth weather that start at `hour_of_year`.

    Along a track, that hour counts from the track's start. `vary` gives a weather for each of its draws.
    """

    vary: Callable[[Sequence[WeatherDraw]], list["Weather"]]
    hour_of_year: int
    hours: int


@dataclass(frozen=True, eq=False, repr=False)
class Weather:
    """Complete hourly weather, in SI units, as `load_weather` and `weather_along` give it.

    Attributes
    ----------
    start : datetime
        The first hour, in local standard time. `start_utc` is the same moment in UTC.
    hours : int
        The length. Values at the whole hours number `hours + 1`, and means over each hour `hours`.
    air_k, water_k, sky_k : ndarray
        Temperatures at the whole hours, in K. The sky's is that of a black body.
    wind_m_s, pressure_pa : ndarray
        The wind 10 m above the surface, and the barometer at `elevation_m`, at the whole hours.
    ghi_w_m2, wall_w_m2 : ndarray
        Hourly means of the sun on the horizontal, and on a vertical wall over water (all headings).
    site : Location or None
        The place, if known; of a track, its start.
    format : str
        The format of the files that were read, or "climatology", "gridded", "ships_log" or "open_meteo".
    cyclic : bool
        Whether this is a typical year, whose end joins its beginning.
    warnings : tuple of Notice
        What was filled, estimated or doubted.
    wave_height_m, wave_period_s : ndarray or None
        Significant height and peak period at the whole hours. None if nothing gives them; NaN where unknown.
    utc_offset_h : float or None
        Hours by which standard time is ahead of UTC, if known.
    elevation_m : float or None
        The height above the sea at which `pressure_pa` holds, if known.
    unmeasured : ndarray or None
        For a shore site, marks the hours of long gaps, which `monthly_climate` leaves out.
    variability : Variability or None
        What `drawn` draws with. Only weather from monthly figures or the climatology has it.
    wind_from_deg : ndarray or None
        Where the wind comes from at the whole hours, clockwise from north. NaN where unknown.
    latitude_deg, longitude_deg : ndarray or None
        The positions of a track at the whole hours.
    deck_heat_w_m2 : ndarray or None
        Hourly means of a heat of the user's own that is added to the deck. None if the table has none.
    warming_k : float
        What `weather.warming_k` added. The temperatures above include it.
    typical : bool
        Whether this is a typical year or a stretch of one, in which only the month, day and hour count.
    readings : tuple of TableReading
        How each of its files was understood.
    source : WeatherSource or None
        The keys with which it was loaded, if it is all that its files hold. None once a stretch is cut.
    """

    start: datetime
    hours: int
    air_k: np.ndarray
    wind_m_s: np.ndarray
    pressure_pa: np.ndarray
    water_k: np.ndarray
    sky_k: np.ndarray
    ghi_w_m2: np.ndarray
    wall_w_m2: np.ndarray
    site: Location | None = None
    format: str = "constant"
    cyclic: bool = False
    warnings: tuple[Notice, ...] = ()
    wave_height_m: np.ndarray | None = None
    wave_period_s: np.ndarray | None = None
    utc_offset_h: float | None = None
    elevation_m: float | None = None
    unmeasured: np.ndarray | None = None
    variability: Variability | None = None
    wind_from_deg: np.ndarray | None = None
    latitude_deg: np.ndarray | None = None
    longitude_deg: np.ndarray | None = None
    deck_heat_w_m2: np.ndarray | None = None
    warming_k: float = 0.0
    typical: bool = False
    readings: tuple[TableReading, ...] = ()
    source: WeatherSource | None = None

    def __post_init__(self) -> None:
        if self.cyclic:
            object.__setattr__(self, "typical", True)
        if self.utc_offset_h is None and self.site:
            object.__setattr__(self, "utc_offset_h", self.site.utc_offset_h)
        if self.variability and self.variability.hours != self.hours:  # as when legs are joined
            object.__setattr__(self, "variability", None)

    def __repr__(self) -> str:
        place = f" at {self.site.latitude_deg:g}, {self.site.longitude_deg:g}" if self.site else ""
        return f"<Weather: {self.hours} hours from {self.start:%Y-%m-%d %H:%M}{place} ({self.format})>"

    @property
    def start_utc(self) -> datetime | None:
        """The start as an aware time in UTC, or None if the zone is unknown."""
        if self.utc_offset_h is None:
            return None
        return (self.start - timedelta(hours=self.utc_offset_h)).replace(tzinfo=UTC)

    def hour_at(self, moment: datetime) -> int:
        """Find a date in this weather. A typical year meets it by month, day and hour.

        Parameters
        ----------
        moment : datetime
            In local standard time, with no zone.

        Returns
        -------
        int
            The nearest whole hour from the start, for `window`. It may lie outside the weather.
        """
        return clock.hours_into(clock.to_hours(self.start), clock.to_hours(moment), self.typical)

    def holds(self, first_hour: int, hours: int) -> bool:
        """Tell whether this weather has a stretch. A typical year has every one, since it wraps round.

        Parameters
        ----------
        first_hour, hours : int
            As for `window`.

        Returns
        -------
        bool
        """
        return self.cyclic or 0 <= first_hour <= self.hours - hours

    def drawn(self, first_hour: int, hours: int, seed: int) -> "Weather":
        """Give the weather of one sample of a study: a window, with day-to-day variability if it lacks any.

        Hourly and daily weather, and monthly figures with ``variability = false``, give their plain window.

        Parameters
        ----------
        first_hour, hours : int
            As for `window`.
        seed : int
            Fixes a whole year of weather, so that windows with one seed join up.

        Returns
        -------
        Weather
        """
        return drawn_together([self.window(first_hour, hours)], [seed])[0]

    def window(self, first_hour: int, hours: int) -> "Weather":
        """Cut out a stretch of this weather. A typical year wraps round.

        Parameters
        ----------
        first_hour : int
            Hours from the start to that of the stretch.
        hours : int
            The stretch's length.

        Returns
        -------
        Weather
        """
        if self.cyclic:
            first_hour %= self.hours
        if hours < 1 or not self.holds(first_hour, hours):
            raise InputError(
                f"Hours {first_hour} to {first_hour + hours} are not a stretch of this weather, "
                f"which lasts {self.hours} hours from {self.start:%Y-%m-%d %H:%M}.",
                code="weather_not_covered",
            )
        points: Any = slice(first_hour, first_hour + hours + 1)
        means: Any = slice(first_hour, first_hour + hours)
        if first_hour + hours > self.hours:
            points = np.arange(first_hour, first_hour + hours + 1) % self.hours
            means = points[:-1]
        variability = self.variability and Variability(
            self.variability.vary, self.variability.hour_of_year + int(first_hour), hours
        )
        series: dict[str, Any] = {}
        for names, part in (
            (AT_WHOLE_HOURS + WAVES + ALONG_TRACK, points),
            (HOURLY_MEANS + OPTIONAL_MEANS, means),
        ):
            series |= {name: column[part] for name in names if (column := getattr(self, name)) is not None}
        return replace(
            self,
            variability=variability,
            start=self.start + timedelta(hours=int(first_hour)),
            hours=hours,
            cyclic=self.cyclic and hours == self.hours,
            source=None,
            **series,
        )

    @classmethod
    def constant(
        cls,
        hours: int,
        *,
        air_k: float,
        wind_m_s: float = 0.0,
        ghi_w_m2: float = 0.0,
        wall_w_m2: float = 0.0,
        water_k: float | None = None,
        sky_k: float | None = None,
        pressure_pa: float = ATMOSPHERE,
    ) -> "Weather":
        """Make weather that never changes, for tests and steady states.

        Parameters
        ----------
        hours : int
            Its length.
        air_k, wind_m_s, ghi_w_m2, wall_w_m2, water_k, sky_k, pressure_pa : float
            As the attributes. Water and sky are at the air's temperature unless given.

        Returns
        -------
        Weather

        Examples
        --------
        >>> Weather.constant(24, air_k=300)
        <Weather: 24 hours from 2001-01-01 00:00 (constant)>
        """
        return cls(
            start=TYPICAL_START,
            hours=hours,
            air_k=np.full(hours + 1, air_k, float),
            wind_m_s=np.full(hours + 1, wind_m_s, float),
            pressure_pa=np.full(hours + 1, pressure_pa, float),
            water_k=np.full(hours + 1, air_k if water_k is None else water_k, float),
            sky_k=np.full(hours + 1, air_k if sky_k is None else sky_k, float),
            ghi_w_m2=np.full(hours, ghi_w_m2, float),
            wall_w_m2=np.full(hours, wall_w_m2, float),
        )


def drawn_together(windows: Sequence[Weather], seeds: Sequence[int]) -> list[Weather]:
    """Windows of one weather, each as `Weather.drawn` gives it for its seed, but sooner."""
    if windows[0].variability is None:
        return list(windows)
    draws = []
    for window, seed in zip(windows, seeds, strict=True):
        assert window.variability is not None
        draws.append(WeatherDraw(window, window.variability.hour_of_year, seed))
    return windows[0].variability.vary(draws)


Site = Location  # its released name
