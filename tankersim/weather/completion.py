"""Turns a series that has been read into the complete weather of the window that its source asks for."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from tankersim.core.errors import InputError
from tankersim.core.notices import Notice
from tankersim.weather import clock, estimates
from tankersim.weather.filling import filled_weather
from tankersim.weather.model import Variability, Weather, WeatherDraw
from tankersim.weather.review import review
from tankersim.weather.series import Series
from tankersim.weather.source import WeatherSource
from tankersim.weather.variability.generator import Generator
from tankersim.weather.warming import warmed
from tankersim.weather.window import Window, choose_window


def reviewed_weather(series: Series, source: WeatherSource, hours: int | None) -> Weather:
    """The window that the source asks for, or an error that says why it cannot be used."""
    window = choose_window(series, source, hours)
    found = review(series.cut(window.offset, window.hours), source)
    if found.obstacles:
        raise InputError(f"{series.name}: {found.obstacles[0]}", code=found.obstacles[0].code)
    return complete(series, window, source, tuple(found.warnings))


def complete(series: Series, window: Window, source: WeatherSource, warnings: tuple[Notice, ...]) -> Weather:
    """The window's weather, drawn if the source asks for that. Its review must have found no obstacle."""
    weather = replace(filled_weather(series, window, source), warnings=warnings)
    # A ship's samples draw their days unless told not to; a shore site works from means unless told to.
    may_be_drawn = bool(source.variability) if series.ashore else source.variability is not False
    if series.from_months and may_be_drawn:
        variability = Variability(_YearDrawer(series, source), window.offset, window.hours)
        weather = replace(weather, variability=variability)
        if source.variability:
            weather = replace(weather.drawn(0, window.hours, source.seed), variability=variability)
    return warmed(weather, source.warming_k)


@dataclass(frozen=True, eq=False, repr=False)
class _YearDrawer:
    """Sets up the generator at the first draw, so that a run on smooth weather does not pay for it."""

    series: Series
    source: WeatherSource

    @cached_property
    def generator(self) -> Generator:
        year = filled_weather(self.series, Window(0, clock.YEAR_H, clock.TYPICAL_START), self.source)
        cloud = estimates.cloud_cover(self.series, np.append(year.ghi_w_m2, year.ghi_w_m2[0]))
        return Generator(year, cloud, self.source)

    def __call__(self, draws: Sequence[WeatherDraw]) -> list[Weather]:
        return self.generator.vary(draws)
