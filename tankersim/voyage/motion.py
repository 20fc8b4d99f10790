"""The ship's speed, and how its cargo and gas are stirred, hour by hour."""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from tankersim.case import Case, Tank
from tankersim.geography import WATERS
from tankersim.physics.jit import copy_rows, rows
from tankersim.physics.sea import sloshing
from tankersim.physics.sea.ship_motion import Hull, angles
from tankersim.physics.sea.waves import EXPOSURES, Exposure, Waves, wave_trains
from tankersim.physics.vapour.departure import Load
from tankersim.physics.vapour.records import STIRRING
from tankersim.route import RouteWeather
from tankersim.route.weather import FOLLOWS_THE_SHIP
from tankersim.voyage.itinerary import Stage
from tankersim.voyage.leg_weather import wave_column
from tankersim.weather import Weather
from tankersim.weather.model import WAVES

_CALM = Exposure(0.0, 0.0)
_EXPOSURES = np.array([EXPOSURES[waters] for waters in WATERS])


class Fluids(NamedTuple):
    """What sloshing acts on, in m²/s."""

    viscosity: float  # of the cargo
    heat_diffusivity: float  # of the cargo
    gas_diffusivity: float  # of its vapour in the gas


class Motion(NamedTuple):
    """Each array has a row for each hour. Those with two axes have a column for each kind of tank."""

    speed_m_s: np.ndarray
    wave_height_m: np.ndarray  # significant
    roll_rad: np.ndarray  # root mean square
    slosh_m: np.ndarray  # the amplitude of the surface at the walls
    eddy_m2_s: np.ndarray  # in the cargo
    steady_eddy_m2_s: float  # the part of it that is given or assumed for every hour
    stirring: np.ndarray  # of STIRRING
    # The cosine of the wind's angle off the bow, at the hours' starts and at their ends; 0 if unknown.
    headwind: np.ndarray | float = 0.0


def plan_motion(
    case: Case,
    stages: Sequence[Stage],
    weather: Weather | None,
    tanks: Sequence[Tank],
    loads: Sequence[Load],
    fluids: Fluids,
) -> Motion:
    """Spreads the stages' settings over their hours, and fills in from the sea what they leave to it."""
    calm, given, fetch, swell = _in_calm_water(tuple(stages), len(tanks))
    speed = calm.speed_m_s
    if isinstance(weather, RouteWeather):
        speed = weather.passage.speed_m_s
        calm = calm._replace(speed_m_s=speed, headwind=_headwind(weather))
        if case.waters is None:
            fetch, swell = np.where(fetch > 0, _EXPOSURES[weather.passage.waters_index].T, 0.0)
    if not np.count_nonzero(fetch):
        return calm
    trains = _waves(case, weather, fetch, swell)
    shape = tanks[0].shape
    factor = case.transfer.stirring
    squares = angles(Hull(*case.vessel.ship_size_m(shape), shape.draft_m, shape.height_m), speed, trains)
    slosh, eddy, stirring = calm.slosh_m.copy(), calm.eddy_m2_s.copy(), copy_rows(calm.stirring)
    for k, (tank, load) in enumerate(zip(tanks, loads, strict=True)):
        width = tank.shape.width_m - tank.shape.side_gap_m
        ullage = load.headspace_m3 / load.surface_area_m2
        swing = sloshing.sloshing(squares, tank.shape.length_m - tank.shape.end_gap_m, width)
        by_sea = sloshing.eddy_diffusivity(swing, fluids.viscosity, fluids.heat_diffusivity, factor)
        in_gas = sloshing.gas_eddy_diffusivity(swing, width, ullage, fluids.gas_diffusivity, factor)
        slosh[:, k] = swing.amplitude_m
        stirring["gas_eddy"][:, k] = np.maximum(eddy[:, k], in_gas)
        stirring["dissipation"][:, k] = sloshing.dissipation(swing, width, fluids.viscosity, factor)
        eddy[:, k] = np.where(given, eddy[:, k], by_sea)
    height = np.hypot(*(train.height_m for train in trains))
    return calm._replace(
        wave_height_m=height, roll_rad=np.sqrt(squares.roll), slosh_m=slosh, eddy_m2_s=eddy, stirring=stirring
    )


@lru_cache(maxsize=16)  # the samples of a case mostly share their stages
def _in_calm_water(
    stages: tuple[Stage, ...], tanks: int
) -> tuple[Motion, np.ndarray, np.ndarray, np.ndarray]:
    """The motion without waves. Also, by hour, whether the mixing is given, and the fetch and the swell."""
    settings = [
        (s.speed_m_s, s.eddy_diffusivity_m2_s, s.film_m or 0.0, *EXPOSURES.get(s.waters or "", _CALM))
        for s in stages
    ]
    speed, eddy, film, fetch, swell = np.repeat(
        np.array(settings, float).T, [s.hours for s in stages], axis=1
    )
    given = ~np.isnan(eddy)
    fixed = np.repeat(np.where(given, eddy, 0.0)[:, None], tanks, axis=1)
    stirring = rows(STIRRING, fixed.shape, film_m=film[:, None], gas_eddy=fixed)
    height, roll = np.zeros((2, len(speed)))
    calm = Motion(speed, height, roll, np.zeros(fixed.shape), fixed, float(fixed.min()), stirring)
    return calm, given, fetch, swell


def _headwind(weather: RouteWeather) -> np.ndarray | float:
    if (wind := weather.wind_from_deg) is None:
        return 0.0
    cosine = np.cos(np.radians(np.array([wind[:-1], wind[1:]]) - weather.passage.heading_deg))
    return np.where(np.isnan(cosine), 0.0, cosine)


def _waves(
    case: Case, weather: Weather | None, fetch_m: np.ndarray, swell_m: np.ndarray
) -> tuple[Waves, Waves]:
    """Over each hour. No waves reach a ship whose fetch is zero, whatever the weather says."""
    if weather is None:
        wind, height, period = np.zeros(len(fetch_m)), *np.full((2, len(fetch_m)), np.nan)
    else:
        columns = np.array([weather.wind_m_s, *(wave_column(weather, name) for name in WAVES)])
        start, end = columns[:, :-1], columns[:, 1:]
        wind, height, period = np.where(np.isnan(end), start, (start + end) / 2)
        if weather.format in FOLLOWS_THE_SHIP and not (
            case.weather and case.weather.wave_height_m is not None
        ):
            # A grid's waves are those of the nearest sea, which do not run up a river.
            height, period = np.where(fetch_m == EXPOSURES["river"].fetch_m, np.nan, [height, period])
    return wave_trains(wind, fetch_m, swell_m, Waves(np.where(fetch_m > 0, height, 0.0), period))
