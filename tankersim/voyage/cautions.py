"""What the user must be told about a run: why it stopped, or where it left the model's ranges."""

import math
from collections.abc import Iterator
from typing import get_args

import numpy as np

from tankersim.case.pressure_unit import GaugeUnit
from tankersim.case.ships import SHIPS
from tankersim.core.constants import ATMOSPHERE, HOUR, WEEK, ZERO_CELSIUS
from tankersim.core.errors import RunStopped
from tankersim.core.notices import Notice, note, ranked, warning
from tankersim.core.units import convert
from tankersim.physics.heat import closures
from tankersim.physics.heat.assembly import deck_wind
from tankersim.physics.heat.records import HeatSystem
from tankersim.physics.vapour.mixture import DISSOLVED_GASES, TABLE_K
from tankersim.physics.vapour.orifice import AIR_KG_MOL
from tankersim.physics.vapour.records import MAX_EVENTS_LISTED, Cause, Status, VapourSystem
from tankersim.reporting.words import unit_words
from tankersim.voyage.cargo_temperature import cargo_temperature_notice
from tankersim.voyage.kernel import Log
from tankersim.voyage.leg_weather import wave_column
from tankersim.voyage.plan import Voyage
from tankersim.voyage.unused_settings import unused_settings

_MAX_TANK_OXYGEN = 0.08  # the limit for an inerted cargo tank
_MAX_EVAPORATED = 0.05
_MAX_TANK_PAG = 25e3  # what a tanker's structure usually allows (IMO MEPC.1/Circ.680)
_MAX_HEADSPACE_CHANGE = 0.5
_MAX_TOP_UPS_A_WEEK = 1.5  # in headspaces of gas; a tight ship takes about half of one in summer


def _celsius(kelvin: float) -> str:
    return f"{kelvin - ZERO_CELSIUS:.1f} °C"


def _pressure(voyage: Voyage, pascals: float) -> str:
    """A tank's pressure at departure, in the case's unit if that is a gauge one."""
    unit = voyage.case.output.pressure_unit
    if unit is None or unit not in get_args(GaugeUnit):
        return f"{pascals / 1e3:.1f} kPa"
    gauge_pa = round(pascals - voyage.barometer_pa[0], 3)  # so that rounding does not show as 3e-12
    return f"{convert(gauge_pa, 'pag', unit):z,.4g} {unit_words(unit)}"


def stopped(status: Status, time_h: float, voyage: Voyage, vapour: VapourSystem) -> RunStopped:
    """The error for a run that the compiled loop gave up at that hour."""
    spaces = vapour.spaces
    worst = {
        Status.BOILING: spaces["bubble_pa"],
        Status.OVERFLOWING: -spaces["gas_volume"] / spaces["tank_volume"],
    }.get(status, np.abs(spaces["driving_k"] - TABLE_K.mean())).argmax()
    space = spaces[worst]
    where = f" in {voyage.tanks[worst].name}" if len(spaces) > 1 else ""
    if status == Status.BOILING:
        cause = "boiling"
        why = (
            "Boiling needs the heat solver, not prescribed temperatures"
            if voyage.prescribed
            else "effects.boiling is off"
        )
        what = (
            f"the cargo{where} starts to boil: with its surface at {_celsius(space['driving_k'])} its vapour "
            f"pressure is {space['bubble_pa'] / 1e3:.1f} kPa, and the tank is at "
            f"{vapour.gauge[0]['pressure'] / 1e3:.1f} kPa. {why}. "
            "A cooler cargo or deck, or higher valve settings, would avoid it"
        )
    elif status == Status.OVERFLOWING:
        cause = "overflow"
        what = (
            f"the cargo{where} has expanded to fill the tank, warming from "
            f"{_celsius(space['loaded_k'])} to {_celsius(space['bulk_k'])}. Lower vessel.fill"
        )
    else:
        cause = "temperature"
        what = (
            f"the surface{where} is at {_celsius(space['driving_k'])}, and the cargo's properties "
            f"are known only from {_celsius(TABLE_K[0])} to {_celsius(TABLE_K[-1])}"
        )
    return RunStopped(f"After {time_h:.1f} h {what}.", cause, time_h)


def gather(
    voyage: Voyage, log: Log, vapour: VapourSystem, heat: HeatSystem | None, first_limits: np.ndarray
) -> tuple[Notice, ...]:
    """Every notice about a finished run, each once."""
    source = voyage.weather or voyage.prescribed
    assert source is not None
    found = [
        *source.warnings,
        *voyage.cargo.warnings,
        *voyage.mesh_warnings,
        *_about_inputs(voyage),
        *_about_departure(voyage, first_limits),
        *_about_vapour(voyage, log, vapour),
        *_about_outlets(voyage, log, vapour),
        *_about_the_crew(voyage, log, vapour),
        *_about_the_sea(voyage),
    ]
    if heat is not None:
        found += _about_heat(voyage, heat)
    return ranked(found)


def _about_inputs(voyage: Voyage) -> Iterator[Notice]:
    case = voyage.case
    unknown = case.cargo.temperature_c is None and any(t.cargo_temperature_c is None for t in voyage.tanks)
    if voyage.weather and unknown:
        is_sampled = any(table.key.lower().startswith("cargo.temperature") for table in case.uncertain)
        yield cargo_temperature_notice(voyage.weather, is_sampled, case.cargo.heated_to_c)
    asked_h = 24 * (sum(leg.days for leg in case.leg) or case.days or 0)
    if asked_h and abs(asked_h - voyage.hours) > 0.01:
        yield note(
            "hours_rounded", f"Durations are rounded to whole hours: {asked_h:g} h became {voyage.hours} h."
        )
    if not voyage.terms.dissolved_gases:
        for name, fraction in zip(voyage.mixture.names, voyage.mixture.in_cargo, strict=True):
            if fraction and name in DISSOLVED_GASES:
                yield warning(
                    "no_effect", f"The cargo's {name} has no effect, because effects.dissolved_gases is off."
                )
    yield from unused_settings(
        case, voyage.prescribed is not None, any(stage.waters for stage in voyage.stages)
    )


def _about_departure(voyage: Voyage, limits: np.ndarray) -> Iterator[Notice]:
    starts_as_loaded = not (voyage.case.loading or voyage.start_is_given)
    for load in voyage.loads if voyage.terms.boiling and starts_as_loaded else ():
        if (vapour_pa := voyage.mixture.at(load.temperature_k).vapour_pa) > voyage.departure_pa:
            yield warning(
                "boils_as_loaded",
                f"The cargo boils as loaded: at {_celsius(load.temperature_k)} its vapour pressure is "
                f"{vapour_pa / 1e3:.1f} kPa. Check its temperature and its RVP.",
            )
    opening = min(limits["open"], limits["hold"])
    intake = max(limits["vacuum"], limits["top_up"])
    if intake - 1 <= voyage.departure_pa <= opening + 1:
        return
    sails = f"The tanks sail at {_pressure(voyage, voyage.departure_pa)}"
    if voyage.departure_pa > opening + 1:
        limit = _pressure(voyage, float(opening))
        yield warning(
            "sails_above_setting", f"{sails}, above the {limit} at which they vent, so they do so at once."
        )
    if voyage.departure_pa < intake - 1:
        yield note(
            "sails_below_intake",
            f"{sails}, below the {_pressure(voyage, float(intake))} at which gas is let in, "
            "so they take it in at once.",
        )


def _about_vapour(voyage: Voyage, log: Log, vapour: VapourSystem) -> Iterator[Notice]:
    gauge = vapour.gauge[0]
    (low, high) = voyage.cargo.temperature_range_k
    if gauge["coldest_k"] < low or gauge["hottest_k"] > high:
        yield warning(
            "beyond_correlation",
            f"The surface ranged from {_celsius(gauge['coldest_k'])} to {_celsius(gauge['hottest_k'])}; "
            f"the cargo's correlations hold from {_celsius(low)} to {_celsius(high)}.",
        )
    lost = (vapour.evaporated_mol.sum(axis=1) / vapour.spaces["loaded_mol"]).max()
    if lost > _MAX_EVAPORATED:
        yield warning(
            "much_evaporated",
            f"{lost:.0%} of the cargo's moles evaporated; activity coefficients are those at departure, "
            f"which holds up to about {_MAX_EVAPORATED:.0%}.",
        )
    change = np.abs(log.tanks["gas_volume"] / log.tanks["gas_volume"][0] - 1).max()
    if change > _MAX_HEADSPACE_CHANGE:
        yield warning(
            "headspace_changed",
            f"The headspace's volume changed by up to {change:.0%}; the heat solver keeps the surface "
            f"where it was at departure, which holds up to about {_MAX_HEADSPACE_CHANGE:.0%}.",
        )
    if boiled_kg := vapour.spaces["boiled_kg"].sum():
        yield warning(
            "cargo_boiled",
            f"The cargo boiled, and gave off {boiled_kg:,.0f} kg. That is an upper estimate: the liquid "
            "under the surface is taken to keep the light ends of the whole cargo.",
        )


def _about_outlets(voyage: Voyage, log: Log, vapour: VapourSystem) -> Iterator[Notice]:
    case = voyage.case
    gauge = vapour.gauge[0]
    opening = case.valve.setting("open")
    if opening and (setting := opening.absolute(ATMOSPHERE) - ATMOSPHERE) > _MAX_TANK_PAG:
        yield warning(
            "valve_beyond_structure",
            f"The valve opens at {setting / 1e3:.0f} kPa gauge, but a tanker's tanks usually stand only "
            f"{_MAX_TANK_PAG / 1e3:.0f} (2550 mmWG). Check the setting's unit.",
        )
    if gauge["unlisted_events"]:
        yield note(
            "events_joined",
            f"The valve opened {gauge['events'] + gauge['unlisted_events']:,} times. After the first "
            f"{MAX_EVENTS_LISTED:,}, each day's openings are listed as one event, with all their mass. "
            'Widen the band between its two pressures, or use valve.type = "hold".',
        )
    kept_inert = case.headspace.is_inert and case.valve.type != "open"
    if kept_inert and gauge["air_mol"] > 1e-3 * vapour.gas.sum():
        gas = log.species["gas_mol"]
        oxygen = (gas[:, voyage.mixture.names.index("oxygen")] / gas.sum(axis=1)).max()
        air_kg = gauge["air_mol"] * AIR_KG_MOL
        beyond = f", above the {_MAX_TANK_OXYGEN:.0%} allowed" if oxygen > _MAX_TANK_OXYGEN else ""
        yield warning(
            "air_drawn_in",
            f"The inerted tanks took in {air_kg:,.{0 if air_kg >= 10 else 2}f} kg of air, and their oxygen "
            f"reached {oxygen:.{1 if oxygen >= 1e-3 else 2}%}{beyond}. A crew would top up with inert gas "
            "(valve.top_up_kpag).",
        )


def _about_the_crew(voyage: Voyage, log: Log, vapour: VapourSystem) -> Iterator[Notice]:
    """Where the crew's habits, which a `ship` brings unasked, decide the loss in place of a given key."""
    case = voyage.case
    gauge = vapour.gauge[0]
    causes = vapour.events["cause"][: gauge["events"]]
    raised = case.ship and case.valve.open_kpag != SHIPS[case.ship]["valve"]["open_kpag"]
    if raised and len(causes) and (causes == Cause.CREW).all():
        yield warning(
            "crew_releases_first",
            "The valve never opened, because the crew let the gas out first. To see what its setting does, "
            "raise valve.release_kpag too, or set valve.crew_release = false.",
        )
    if not vapour.constants.leak_area_m2:
        return
    last = log.species[-1]
    aboard_mol = vapour.gas.sum()
    headspaces = (last["taken_in_mol"].sum() - gauge["air_mol"]) / aboard_mol
    leaking = last["leaked_mol"].sum() > last["vented_mol"].sum() / 2
    if leaking and headspaces * WEEK / (voyage.hours * HOUR) > _MAX_TOP_UPS_A_WEEK:
        yield warning(
            "top_ups_feed_leak",
            f"The crew topped up with {headspaces:.1f} times the headspace's gas, which swept vapour out "
            "through the leak. If a ship so leaky would not be kept at pressure, set valve.top_up = false.",
        )


def _about_the_sea(voyage: Voyage) -> Iterator[Notice]:
    ullages = [load.headspace_m3 / load.surface_area_m2 for load in voyage.loads]
    # The highest third of the swings reach √2 times the amplitude.
    is_rolling = np.count_nonzero(voyage.motion.slosh_m)
    if hours := is_rolling and (math.sqrt(2) * voyage.motion.slosh_m > ullages).any(axis=1).sum():
        yield warning(
            "cargo_reaches_deck",
            f"For {hours} of {voyage.hours} hours the rolling cargo would reach the deck. The model leaves "
            "out the heat and the stirring that this brings.",
        )
    if voyage.weather is None or voyage.weather.wave_height_m is None or not voyage.terms.sea_state:
        return
    if not (rough := wave_column(voyage.weather, "wave_height_m")[:-1] > 0).any():
        return
    afloat = np.repeat(
        [bool(stage.waters) for stage in voyage.stages], [stage.hours for stage in voyage.stages]
    )
    if not (afloat.any() or (voyage.case.loading and voyage.case.loading.waters)):
        yield warning(
            "no_effect",
            "The weather's waves have no effect, because a berth is calm. Give waters, or another state.",
        )
    if (afloat & rough & np.isnan(wave_column(voyage.weather, "wave_period_s")[:-1])).any():
        yield warning(
            "wave_period_assumed",
            "The waves' period is assumed, and it decides how the ship rolls. Give weather.wave_period_s.",
        )


def _beyond(quantity: str, value: str, trusted: str) -> Notice:
    return warning("beyond_correlation", f"{quantity} reached {value}; its correlation is trusted {trusted}.")


def _about_heat(voyage: Voyage, heat: HeatSystem) -> Iterator[Notice]:
    assert voyage.weather is not None
    wind = voyage.weather.wind_m_s.max() + voyage.motion.speed_m_s.max()  # at the very most
    if wind > closures.MAX_WIND_M_S:
        wind = deck_wind(voyage.weather, voyage.motion.speed_m_s, voyage.motion.headwind).max()
    if round(wind) > closures.MAX_WIND_M_S:
        yield _beyond("The wind over the deck", f"{wind:.0f} m/s", f"up to {closures.MAX_WIND_M_S:g} m/s")
    if (rayleigh := heat.tanks["max_rayleigh"].max()) > closures.MAX_HEADSPACE_RAYLEIGH:
        limit = closures.MAX_HEADSPACE_RAYLEIGH
        yield _beyond("The headspace's Rayleigh number", f"{rayleigh:.0e}", f"up to {limit:.0e}")
    low, high = closures.GAP_RAYLEIGH_RANGE
    for tank, load in zip(voyage.tanks, voyage.loads, strict=True):
        rayleigh = closures.gap_rayleigh(tank.shape.gap_m, load.temperature_k)
        if voyage.terms.gap_exchange and tank.shape.gap_m and not low <= rayleigh <= high:
            yield _beyond("The air gap's Rayleigh number", f"{rayleigh:.0e}", f"from {low:.0e} to {high:.0e}")
            return
