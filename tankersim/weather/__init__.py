"""Weather files of many formats, turned into one complete hourly series."""

from tankersim.weather.model import Site, Weather
from tankersim.weather.source import WeatherSource

__all__ = ["Site", "Weather", "WeatherSource"]
