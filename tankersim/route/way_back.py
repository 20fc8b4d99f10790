"""The way back in ballast, from the port of discharge to the port of loading, with its weather."""

from dataclasses import replace
from datetime import timedelta

import numpy as np

from tankersim.case.route import LONGEST_ROUTE_DAYS
from tankersim.core.errors import InputError
from tankersim.core.notices import as_notice, note, warning, warns
from tankersim.core.units import KNOT
from tankersim.geography.sphere import NAUTICAL_MILE, apart_m, run_m, to_points
from tankersim.route.passage import FIXES_AN_HOUR, Passage
from tankersim.route.planning import (
    SERVICE_SPEED_KN,
    HoursAtRest,
    Sailing,
    plan_passage,
    sail,
    sailing_through,
    size_of,
    waypoints,
)
from tankersim.route.weather import RouteWeather, with_passage
from tankersim.weather import Weather, WeatherSource

_FASTEST_KN = 16.0  # of a tanker in ballast; an assumption


@warns(lambda weather: weather.warnings)
def return_weather(
    laden: RouteWeather,
    source: WeatherSource | Weather | None,
    discharge_h: float,
    *,
    days: float | None = None,
    draught_m: float | None = None,
) -> RouteWeather:
    """Work out the passage back to a laden voyage's origin, and read the weather along it.

    Between ports the ship takes the shortest way that it now fits, and keeps to `via` and `avoid`. A track,
    or a route that was cut short, is sailed back over its own positions, without its stops.

    Parameters
    ----------
    laden : RouteWeather
        The laden voyage.
    source : WeatherSource, Weather or None
        The laden voyage's weather. If it does not reach so far, the climatology is used, with a warning.
    discharge_h : float
        The hours from the laden voyage's end to the ship's setting out. They are rounded to whole hours.
    days : float, optional
        How long the passage lasts. The ship waits at anchor at its end if that is longer than it needs, and
        sails faster if it is shorter. By default it sails at its laden speed.
    draught_m : float, optional
        The draught in ballast; by default the laden draught.

    Returns
    -------
    RouteWeather
        Its warnings are those that the laden voyage lacks.
    """
    if days is not None and not 0 < days <= LONGEST_ROUTE_DAYS:
        raise InputError(
            f"The way back lasts {days:g} days; it must be above 0 and at most {LONGEST_ROUTE_DAYS}."
        )
    stay_h = round(discharge_h)
    passage = _passage_back(laden, stay_h, None if days is None else max(round(24 * days), 1), draught_m)
    try:
        weather = _weather_after(laden, stay_h, passage, source)
    except InputError as error:
        if source is None:
            raise
        seed = source.seed if isinstance(source, WeatherSource) else 0
        climatology = WeatherSource(seed=seed, warming_k=laden.warming_k)
        weather = _weather_after(laden, stay_h, passage, climatology)
        text = f"The way back has the climatology, because the voyage's weather does not cover it. {error}"
        weather = replace(weather, warnings=(warning("return_on_climatology", text), *weather.warnings))
    notices = [notice for notice in (*passage.warnings, *weather.warnings) if notice not in laden.warnings]
    return with_passage(replace(weather, warnings=tuple(notices)), laden.route, passage, None)


def _passage_back(laden: RouteWeather, stay_h: int, hours: int | None, draught_m: float | None) -> Passage:
    out = laden.passage
    start_utc = out.start_utc + timedelta(hours=out.hours + stay_h)
    sailing = _sailing_back(laden, draught_m)
    speed_kn = _laden_speed_kn(laden)
    needed_h = sailing.hours_at(speed_kn)
    if hours is None and not needed_h:
        text = (
            "The laden ship does not sail, so there is no way back. "
            f"In ballast it lies at anchor for as long, {out.hours} hours."
        )
        sailing = sailing._replace(notices=(warning("no_way_back", text),))
        hours = out.hours
    if hours is None or hours >= needed_h:
        waiting = HoursAtRest(destination_anchor=0 if hours is None else hours - needed_h)
        return sail(sailing, speed_kn, waiting, start_utc)

    length_nm = sailing.length_m / NAUTICAL_MILE
    fastest_kn = max(speed_kn, _FASTEST_KN)
    if length_nm / hours > fastest_kn:
        text = (
            f"The way back is {length_nm:,.0f} nm, which cannot be sailed in {hours / 24:.3g} days. "
            f"The ship sails the first {fastest_kn * hours:,.0f} nm of it, at {fastest_kn:.3g} knots."
        )
        sailing = sailing._replace(notices=(*sailing.notices, warning("return_cut_short", text)))
    return sail(sailing, min(length_nm / hours, fastest_kn), HoursAtRest(), start_utc).window(0, hours)


def _sailing_back(laden: RouteWeather, draught_m: float | None) -> Sailing:
    route = laden.route
    if route.files or not _reaches_its_destination(laden):
        return _retraced(laden.passage)
    ship = size_of(route)
    if draught_m is not None:
        ship = ship._replace(draught_m=draught_m)
    return sailing_through(waypoints(route)[::-1], route.avoid, ship)


def _reaches_its_destination(laden: RouteWeather) -> bool:
    """Whether the voyage ends where its route does, which it need not if the case's `days` cut it short."""
    ends = np.array([laden.passage.path_deg[-1], plan_passage(laden.route).path_deg[-1]])
    return bool(apart_m(*to_points(*ends.T)) < NAUTICAL_MILE)


def _retraced(out: Passage) -> Sailing:
    """A passage's own way, backwards. The fixes of its stops are left out, since they only add jitter."""
    is_kept = np.append(np.repeat(out.states == "under_way", FIXES_AN_HOUR), True)
    is_kept[0] = True
    points = to_points(*out.path_deg[is_kept][::-1].T)
    if "under_way" not in out.states:
        points = points[[0, 0]]
    retraced = note(
        "return_retraced", "The way back follows the laden voyage's positions, without its stops."
    )
    return Sailing(points, out.ends[::-1], run_m(points)[-1:], (retraced,))


def _laden_speed_kn(laden: RouteWeather) -> float:
    """The route's speed, or a track's mean speed under way."""
    under_way_m_s = laden.passage.speed_m_s[laden.passage.states == "under_way"]
    if laden.route.files and len(under_way_m_s):
        return float(under_way_m_s.mean()) / KNOT
    return laden.route.speed_kn or SERVICE_SPEED_KN


def _weather_after(
    laden: RouteWeather, stay_h: int, back: Passage, source: WeatherSource | Weather | None
) -> Weather:
    """The last part of the whole round trip's weather, so that a file or a drawn year runs on, not anew."""
    from tankersim.weather import weather_along

    out = laden.passage
    hourly_out = out.path_deg[::FIXES_AN_HOUR]
    in_port = np.repeat(hourly_out[-1:], stay_h, axis=0)
    north, east = np.vstack([hourly_out[:-1], in_port, back.path_deg[::FIXES_AN_HOUR]]).T
    whole = weather_along(source, out.start_utc, north, east)
    if _is_of_other_dates(whole) and not _is_of_other_dates(laden):
        raise InputError("It ends too soon.", code="weather_not_covered")
    return whole.window(out.hours + stay_h, back.hours)


def _is_of_other_dates(weather: Weather) -> bool:
    """Whether one site's weather lacked the dates asked for, so that others were taken."""
    return any(as_notice(notice).code == "weather_of_other_dates" for notice in weather.warnings)
