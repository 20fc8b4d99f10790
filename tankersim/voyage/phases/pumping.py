"""What loading and discharge share: the berth, and the pumping of one kind of tank."""

from typing import NamedTuple

import numpy as np

from tankersim.case import Discharge, Loading
from tankersim.case.loading_table import LONGEST_LOADING_H, SHORTEST_LOADING_H
from tankersim.core.constants import ATMOSPHERE, HOUR, STEFAN_BOLTZMANN
from tankersim.core.errors import InputError, RunStopped
from tankersim.physics.heat import closures
from tankersim.physics.heat.assembly import outside
from tankersim.physics.jit import rows
from tankersim.physics.loading import kernel
from tankersim.physics.sea import sloshing
from tankersim.physics.sea.ship_motion import Angles, Hull, angles
from tankersim.physics.sea.waves import EXPOSURES, Waves, wave_trains
from tankersim.physics.vapour.departure import Load, in_layers, vapour_system
from tankersim.physics.vapour.limits import OUT_OF_REACH_PA
from tankersim.physics.vapour.mixture import TABLE_K
from tankersim.physics.vapour.records import EVENT, LIMITS, STIRRING, Status, VapourSystem
from tankersim.voyage.leg_weather import wave_column
from tankersim.voyage.phases.contract import increments
from tankersim.voyage.plan import Voyage
from tankersim.voyage.state import TankState
from tankersim.weather import Weather
from tankersim.weather.model import WAVES

STEPS_A_TANK = 100  # to fill it, or to empty it
_GAS_LAYERS = 24  # more than on a voyage: the vapour lies in the lowest twentieth of an empty tank
_INLET_M_S = 3.0  # of the cargo in the drop line; an assumption, under the 7 m/s that ISGOTT allows
_RATE_TOLERANCE = 0.02
_AT_WHOLE_HOURS = ("air_k", "water_k", "sky_k4", "convection")
_MEANS_OVER_THE_HOUR = ("sun", "deck_heat", "spray")


class Berth(NamedTuple):
    """What all the tanks meet while the cargo is pumped."""

    filling: bool  # otherwise they are emptied
    pressure_pa: float
    step_s: float
    weather: np.ndarray | None  # of heat's HOUR, by step
    motion: Angles | None  # by step


class Pumped(NamedTuple):
    """A group of like tanks after the pumping."""

    vapour: VapourSystem
    vented_mol: np.ndarray  # by step and species
    generated_mol: np.ndarray  # by species


def pumping_hours(name: str, table: Loading | Discharge, volume_m3: float, usual_h: float) -> float:
    """How long the table with that name says to pump. A rate must fit the hours, if both are given."""
    if table.rate_m3_h is None:
        return table.hours or usual_h
    hours = volume_m3 / table.rate_m3_h
    key = f"{name}.rate_m3_h"
    takes = f"At {key} = {table.rate_m3_h:g}, the case's {volume_m3:,.0f} m³ take {hours:.3g} h"
    if table.hours and abs(hours / table.hours - 1) > _RATE_TOLERANCE:
        raise InputError(f"{takes}, not {name}.hours = {table.hours:g}. Keep one of the two.", key=key)
    if not SHORTEST_LOADING_H <= hours <= LONGEST_LOADING_H:
        limits = f"from {SHORTEST_LOADING_H:g} to {LONGEST_LOADING_H:g} h"
        raise InputError(f"{takes}; a {name} must last {limits}.", key=key)
    return hours


def weather_at(voyage: Voyage, day: Weather | None, times_h: np.ndarray) -> np.ndarray | None:
    """Rows of heat's HOUR at these hours from the start of a day, which repeats.

    The sun runs straight between the hours, because steps in it would show in the vent's flow.
    """
    if day is None:
        return None
    hourly = outside(day, voyage.terms, voyage.case.measures)[:-1]
    # The day's first hour follows its last once more, at 24 h.
    knots_h = np.append(np.arange(len(hourly)), 24)
    rows_at_knots = knots_h % 24
    met = np.zeros(len(times_h), hourly.dtype)
    for names, lag_h in (_AT_WHOLE_HOURS, 0.0), (_MEANS_OVER_THE_HOUR, 0.5):  # a mean stands at mid-hour
        of_the_day_h = (times_h - lag_h) % 24
        for name in names:
            met[name] = np.interp(of_the_day_h, knots_h, hourly[name][rows_at_knots])
    return met


def motion_at(voyage: Voyage, day: Weather | None, times_h: np.ndarray, waters: str | None) -> Angles | None:
    """How the moored ship rolls and pitches at the same times. It is None at a calm berth."""
    if not (waters and voyage.terms.sea_state):
        return None
    steps = len(times_h)
    waves = Waves(*np.full((2, steps), np.nan))
    wind = np.zeros(steps)
    if day:
        hour = np.minimum(times_h % 24, day.hours - 1).astype(int)
        waves = Waves(*(wave_column(day, name)[hour] for name in WAVES))
        wind = day.wind_m_s[hour]
    fetch, swell = np.outer(EXPOSURES[waters], np.ones(steps))
    shape = voyage.tanks[0].shape
    hull = Hull(*voyage.case.vessel.ship_size_m(shape), shape.draft_m, shape.height_m)
    return angles(hull, np.zeros(steps), wave_trains(wind, fetch, swell, waves))


def pump(
    voyage: Voyage, berth: Berth, state: TankState, k: int, shares: np.ndarray, groups: int = 1
) -> Pumped:
    """Pumps one of so many equal `groups` of the tanks of kind `k`, over the berth's last steps.

    `state` has the gas that they start with, and their whole cargo. `shares` gives the share of that cargo
    which is aboard at the end of each step.
    """
    case = voyage.case
    cargo = voyage.cargo
    terms = voyage.terms
    tank = voyage.tanks[k]
    area, cargo_m3, headspace_m3 = (size / groups for size in voyage.loads[k][:3])
    cargo_k = float(state.bulk_k[k])
    count = len(shares)
    depth_m = shares * cargo_m3 / area
    ullage_m = (cargo_m3 + headspace_m3) / area - depth_m
    lumps = kernel.Lumps(
        filling=berth.filling,
        inflow_k=cargo_k,
        cargo_j_m3_k=cargo.density_kg_m3 * cargo.heat_capacity_j_kg_k,
        steel_j_m2_k=tank.steel_thickness_m * closures.STEEL_HEAT_CAPACITY_J_M3_K,
        emissivity=tank.emissivity if berth.weather is not None else 0.0,
        insulation_m2_k_w=case.measures.insulation_m2_k_w,
        # In a discharge the gas is fresh, and lies between walls that the cargo has just left.
        own_gas_temperature=terms.gas_temperature and berth.filling,
        latent_heat=terms.latent_heat and berth.weather is not None,
    )
    steps = rows(kernel.STEP, count, loaded_share=shares)
    deck_k = cargo_k
    if berth.weather is not None:
        met = berth.weather[-count:]
        steps["convection"] = met["convection"] + met["spray"]
        from_air_and_spray = met["convection"] * met["air_k"] + met["spray"] * met["water_k"]
        from_above = tank.absorptance * met["sun"] + tank.emissivity * STEFAN_BOLTZMANN * met["sky_k4"]
        steps["gain_w_m2"] = from_air_and_spray + from_above + met["deck_heat"]
        if terms.deck_radiation:
            steps["radiation"] = _radiation_w_m2_k(voyage, k, ullage_m, cargo_k)
        deck_k = float(met["air_k"][0])
    usual_gas_k = (cargo_k + deck_k) / 2 if lumps.own_gas_temperature else cargo_k
    steps["gas_offset_k"] = (state.gas_k[k] - usual_gas_k) * (1 - shares if berth.filling else shares)

    # Inert gas is withheld rather than let out, so a discharge vents nothing as it goes.
    vent_pa = berth.pressure_pa if berth.filling else OUT_OF_REACH_PA
    layers = _GAS_LAYERS * case.solver.refine if terms.layered_headspace else 1
    vapour = vapour_system(
        cargo,
        voyage.mixture,
        [Load(area, cargo_m3, headspace_m3, float(state.loaded_k[k]), float(state.gas_k[k]))],
        in_layers(state.gas_mol[k : k + 1] / groups, layers),
        state.loaded_mol[k : k + 1] / groups,
        pressure_pa=berth.pressure_pa,
        terms=terms,
        transfer=case.transfer,
        step_s=berth.step_s,
        leak_area_m2=0.0,
        stirring=_stirring(voyage, berth, k, depth_m, ullage_m, cargo_k)[:, None],
        limits=rows(LIMITS, count + 1, open=OUT_OF_REACH_PA, hold=vent_pa, barometer=ATMOSPHERE)[None],
        rules=np.zeros(count, np.int64),
    )
    species = len(voyage.mixture.names)
    vapour = vapour._replace(events=rows(EVENT, count), event_moles=np.zeros((count, species)))
    evaporated_before = state.evaporated_mol[k] / groups
    vapour.evaporated_mol[:] = evaporated_before
    vapour.spaces["bulk_k"] = cargo_k
    vapour.spaces["deck_excess_k"] = deck_k - cargo_k

    vented_so_far = np.zeros((count, species))
    pumped_out = np.zeros(species)
    status, step = kernel.pump(vapour, lumps, steps, vented_so_far, pumped_out)
    if status:
        raise _stopped(Status(status), berth, (step + 1) * berth.step_s / HOUR)
    generated = vapour.evaporated_mol[0] + pumped_out - evaporated_before
    return Pumped(vapour, increments(vented_so_far), generated)


def _radiation_w_m2_k(voyage: Voyage, k: int, ullage_m: np.ndarray, cargo_k: float) -> np.ndarray:
    """Between deck and cargo as two grey plates. The view factor is interpolated between five heights."""
    lowest, highest = float(ullage_m.min()), float(ullage_m.max())
    heights = [lowest + (highest - lowest) * quarter / 4 for quarter in range(5)]
    sides = voyage.geometries[k].surface_sides_m
    view = np.interp(ullage_m, heights, [closures.view_factor(*sides, height) for height in heights])
    resistance = 1 / closures.INNER_STEEL_EMISSIVITY + 1 / closures.CARGO_EMISSIVITY - 2 + 2 / (1 + view)
    return 4 * STEFAN_BOLTZMANN * cargo_k**3 / resistance


def _stirring(
    voyage: Voyage, berth: Berth, k: int, depth_m: np.ndarray, ullage_m: np.ndarray, cargo_k: float
) -> np.ndarray:
    """An inflow's kinetic energy stirs the liquid, and at an offshore berth the sea stirs it and the gas."""
    transfer = voyage.case.transfer
    mixture = voyage.mixture
    count = len(depth_m)
    stirring = rows(STIRRING, count)
    if berth.filling:
        rise_m_s = increments(depth_m) / berth.step_s
        stirring["dissipation"] = rise_m_s * _INLET_M_S**2 / (2 * depth_m)
    if transfer.film_is_given or not voyage.terms.surface_renewal:
        stirring["film_m"] = transfer.film_thickness_m
    if berth.motion:
        shape = voyage.tanks[k].shape
        width_m = shape.width_m - shape.side_gap_m
        viscosity = float(np.interp(cargo_k, TABLE_K, mixture.viscosities_m2_s))
        motion = Angles(*(square[-count:] for square in berth.motion))
        swing = sloshing.sloshing(motion, shape.length_m - shape.end_gap_m, width_m)
        molecular = mixture.at(cargo_k).gas_diffusivity * cargo_k**1.75 / ATMOSPHERE
        stirring["gas_eddy"] = sloshing.gas_eddy_diffusivity(
            swing, width_m, ullage_m, molecular, transfer.stirring
        )
        stirring["dissipation"] += sloshing.dissipation(swing, width_m, viscosity, transfer.stirring)
    return stirring


def _stopped(status: Status, berth: Berth, time_h: float) -> RunStopped:
    cause, what = {
        Status.BOILING: ("boiling", "the cargo boils at the tanks' pressure, and effects.boiling is off"),
        Status.OVERFLOWING: ("overflow", "the cargo has expanded to fill the tank. Lower vessel.fill"),
    }.get(status, ("temperature", "the cargo is at a temperature at which its properties are not known"))
    return RunStopped(f"After {time_h:.1f} h of {'loading' if berth.filling else 'discharge'} {what}.", cause)
