"""The weather along a route, which carries its passage with it."""

from dataclasses import dataclass, fields, replace
from typing import Any

from tankersim.case.route import Route
from tankersim.core.errors import InputError
from tankersim.core.notices import warning, warns
from tankersim.geography import distance_m
from tankersim.geography.narrows import NARROWS
from tankersim.route.passage import Passage
from tankersim.route.planning import plan_passage, size_of
from tankersim.weather import Weather, WeatherSource

FOLLOWS_THE_SHIP = ("climatology", "gridded", "open_meteo")  # the formats that are not of one site
_OF_MANY_PLACES = (*FOLLOWS_THE_SHIP, "ships_log")
_IN_PORT_M = 50e3  # an assumption


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class RouteWeather(Weather):
    """The weather along a route, as `route_weather` gives it. Runs that are given it do no routing.

    Attributes
    ----------
    route : Route
        The table that it was made for.
    passage : Passage
        The ship's way in the same hours.
    origin_air_k : float or None
        The mean air of the first port's usual day or, in real weather, of the voyage's first day. None where
        the whole voyage has that port's weather.
    """

    route: Route
    passage: Passage
    origin_air_k: float | None = None

    def checked_for(self, route: Route | None) -> "RouteWeather":
        """This weather for a case with that route. It warns if it passes a canal too small for the ship."""
        if route is self.route or route == self.route:
            return self
        if route is None or route.for_any_ship() != self.route.for_any_ship():
            raise InputError(
                "The weather that was given follows another [route], or another speed, than this case's.",
                code="weather_of_another_route",
            )
        misfits = filter(None, (NARROWS[name].misfit(size_of(route)) for name in self.passage.narrows))
        remedy = "The weather that was given passes it. Make that from case.route_source(), to go round."
        notices = [warning("canal_too_small", f"{misfit} {remedy}") for misfit in misfits]
        return replace(self, warnings=(*self.warnings, *notices)) if notices else self

    def window(self, first_hour: int, hours: int) -> "RouteWeather":
        """Cut out a stretch of this weather, and of its passage."""
        passage = self.passage.window(first_hour, hours)
        return with_passage(super().window(first_hour, hours), self.route, passage, self.origin_air_k)

    def drawn(self, first_hour: int, hours: int, seed: int) -> "RouteWeather":
        """Give the weather of one sample, as `Weather.drawn` does, with its passage."""
        passage = self.passage.window(first_hour, hours)
        return with_passage(super().drawn(first_hour, hours, seed), self.route, passage, self.origin_air_k)


def with_passage(
    weather: Weather, route: Route, passage: Passage, origin_air_k: float | None
) -> RouteWeather:
    """The same weather, which now carries its route and passage."""
    own: dict[str, Any] = {field.name: getattr(weather, field.name) for field in fields(Weather)}
    return RouteWeather(**own, route=route, passage=passage, origin_air_k=origin_air_k)


@warns(lambda weather: weather.warnings)
def route_weather(
    route: Route, source: WeatherSource | Weather | None = None, hours: int | None = None
) -> RouteWeather:
    """Work out a route's passage and read the weather along it, once for any number of runs.

    Parameters
    ----------
    route : Route
        A case's `[route]` table. `case.route_source()` gives it with the case's speed and size of ship.
    source : WeatherSource or Weather, optional
        Its `[weather]` table; by default the climatology. Weather that is loaded already is used as its
        file would be.
    hours : int, optional
        Keeps only the first hours of the voyage.

    Returns
    -------
    RouteWeather
        For `simulate(case, weather=...)`. It can be pickled.
    """
    from tankersim.weather import weather_along

    passage = plan_passage(route)
    passage = passage.window(0, hours or passage.hours)
    weather = weather_along(source, passage.start_utc, passage.latitude_deg, passage.longitude_deg)
    origin_air_k = _origin_air_k(passage, weather) if weather.format in _OF_MANY_PLACES else None
    weather = replace(
        weather,
        warnings=(*passage.warnings, *weather.warnings),
        readings=(*passage.readings, *weather.readings),
    )
    return with_passage(weather, route, passage, origin_air_k)


def _origin_air_k(passage: Passage, weather: Weather) -> float | None:
    """The cargo comes from tanks ashore, so the air that the ship meets later says nothing about it."""
    from tankersim.weather import weather_along

    north, east = passage.latitude_deg, passage.longitude_deg
    if distance_m(north[0], east[0], north, east).max() < _IN_PORT_M:
        return None
    if weather.format == "climatology":  # the port's usual day, not a drawn one on the way out
        usual = {"variability": False, "warming_k": weather.warming_k}
        weather = weather_along(usual, passage.start_utc, north[0], east[0], hours=24)
    return float(weather.air_k[:24].mean())
