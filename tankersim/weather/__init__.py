"""Weather files of many formats, and the weather along a track, turned into one complete hourly series."""

from typing import TYPE_CHECKING

from tankersim.core.lazy import lazy_getattr
from tankersim.weather.load import load_weather
from tankersim.weather.model import Location, Site, Weather
from tankersim.weather.source import WeatherSource

if TYPE_CHECKING:
    from tankersim.weather.along.sources import weather_along
    from tankersim.weather.climate import MonthlyClimate, monthly_climate
    from tankersim.weather.export import write_monthly_weather, write_weather
    from tankersim.weather.plot import plot_survey
    from tankersim.weather.survey import survey_weather

__all__ = [
    "Location",
    "MonthlyClimate",
    "Site",
    "Weather",
    "WeatherSource",
    "load_weather",
    "monthly_climate",
    "plot_survey",
    "survey_weather",
    "weather_along",
    "write_monthly_weather",
    "write_weather",
]

# A run on one file of weather needs none of these.
__getattr__ = lazy_getattr(
    __name__,
    {
        "MonthlyClimate": "climate",
        "monthly_climate": "climate",
        "plot_survey": "plot",
        "survey_weather": "survey",
        "weather_along": "along.sources",
        "write_monthly_weather": "export",
        "write_weather": "export",
    },
)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
