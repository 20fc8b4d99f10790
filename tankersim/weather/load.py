"""From a `[weather]` table to complete hourly weather."""

from dataclasses import replace
from typing import TYPE_CHECKING

from tankersim.core.notices import warns
from tankersim.weather.completion import complete as complete
from tankersim.weather.completion import reviewed_weather as reviewed_weather
from tankersim.weather.join import read_series
from tankersim.weather.model import Weather
from tankersim.weather.source import WeatherLike as WeatherLike
from tankersim.weather.source import as_source as as_source
from tankersim.weather.source import without_frames

if TYPE_CHECKING:
    import pandas as pd


@warns(lambda weather: weather.warnings)
def load_weather(
    source: "WeatherLike | pd.DataFrame", hours: int | None = None, *, ashore: bool = False
) -> Weather:
    """Read weather files of any known format into complete hourly weather.

    Short gaps are filled and what the files lack is estimated, each with a warning. A long gap is refused.

    Parameters
    ----------
    source : str, path, DataFrame, list, mapping or WeatherSource
        A file or a bundled name, a list of them to join, or the keys of a `[weather]` table. A DataFrame with
        the columns of a typed table may stand in for any file.
        With a site and no file, a ship gets what `weather_along` gives there.
    hours : int, optional
        The length from the source's start. By default to the file's end, or a week for the hottest.
        With no file it is a week or, with no start either, a year.
    ashore : bool
        The weather of a shore site: the barometer is at the ground's height, not the water's; long gaps are
        passed over with a warning; and if the files have no wind, it is NaN.

    Returns
    -------
    Weather

    Examples
    --------
    >>> load_weather("vancouver_hot_week")
    <Weather: 168 hours from 2014-07-11 00:00 at 49.19, -123.18 (plain)>
    >>> load_weather({"file": "montreal_hot_week", "start": "2013-07-15"}, hours=24).start_utc.hour
    5
    """
    source, frames = without_frames(source)
    has_site = source.latitude_deg is not None and source.longitude_deg is not None
    if has_site and not (source.files or frames or ashore):
        from tankersim.weather.along.sources import weather_in_port

        weather = weather_in_port(source, hours)
    else:
        weather = reviewed_weather(read_series(source, ashore, frames), source, hours)
    is_whole = source.start is None and hours is None
    return replace(weather, source=source) if is_whole else weather
