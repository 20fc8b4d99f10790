"""The ballast voyage: the residue evaporates into the empty tanks, and the crew keeps their pressure."""

from dataclasses import replace

import numpy as np

from tankersim.core.constants import ATMOSPHERE, HOUR
from tankersim.core.errors import RunStopped
from tankersim.core.notices import Notice, as_notice
from tankersim.core.units import KNOT, convert
from tankersim.physics.heat import empty_tank
from tankersim.physics.heat.assembly import outside
from tankersim.physics.jit import rows
from tankersim.physics.vapour import balance
from tankersim.physics.vapour.departure import Load, vapour_system
from tankersim.physics.vapour.limits import pressure_limits
from tankersim.physics.vapour.records import STIRRING, Status, VapourSystem
from tankersim.reporting.words import counted
from tankersim.route import RouteWeather
from tankersim.route.planning import SERVICE_SPEED_KN
from tankersim.voyage import kernel
from tankersim.voyage.ballast_weather import ballast_draught_m, ballast_hours
from tankersim.voyage.phases.contract import HourlySeries, PhaseResult, RunOptions
from tankersim.voyage.plan import Voyage
from tankersim.voyage.state import TankState
from tankersim.weather import Weather

_STEPS_AN_HOUR = 4
_LEAST_INERT_PA = convert(100, "mmwg", "pag")  # what handbooks tell crews to keep; an assumption here
# Scale and sludge, as a share of the residue, so that even a pure liquid never dries to nothing at all.
_SLUDGE_SHARE = 0.005
_LEAST_RESIDUE_SHARE = 1e-12  # of the tank


def run_ballast(voyage: Voyage, emptied: TankState, options: RunOptions) -> PhaseResult:
    """Sails back with each tank's gas as one mixed volume, and lets the pressure down at the end."""
    case = voyage.case
    mixture = voyage.mixture
    weather = voyage.ballast_weather
    hours = weather.hours if weather else ballast_hours(case, voyage.hours)
    steps_per_hour = _STEPS_AN_HOUR * case.solver.refine
    barometer_pa = np.full(hours + 1, ATMOSPHERE)
    if weather and voyage.terms.barometer:
        barometer_pa = weather.pressure_pa
    deck_k, gas_k, floor_k = _temperatures(voyage, emptied, weather, hours, steps_per_hour)

    vapour = _vapour(voyage, emptied, barometer_pa, steps_per_hour)
    log = kernel.empty_log(hours, len(voyage.tanks), len(mixture.names))
    step = 0
    while step < len(gas_k):
        status, step = kernel.advance_prescribed(
            floor_k[step:], gas_k[step:], steps_per_hour, vapour, log, step, len(gas_k)
        )
        if status == Status.EVENTS_FULL:
            vapour = balance.with_room_for_events(vapour)
        elif status:
            problem = "the residue is at a temperature at which its properties are not known"
            raise RunStopped(f"After {step / steps_per_hour:.1f} h in ballast {problem}.", "temperature")

    arrived_pa = float(log.pressure[-1])
    end_pa = min(arrived_pa, float(barometer_pa[-1]) + _release_to_pa(voyage))
    released_mol = (1 - end_pa / arrived_pa) * vapour.gas_mol.sum(axis=(0, 1))
    leaked_mol = np.diff(log.species["leaked_mol"], axis=0)
    through_valves_mol = np.diff(log.species["vented_mol"], axis=0) - leaked_mol
    through_valves_mol[-1] += released_mol
    recovery = case.measures.recovery_efficiency
    kg_mol = mixture.organic_kg_mol

    evaporated_mol = vapour.evaporated_mol
    tanks = np.ones(len(voyage.tanks))
    end = replace(
        emptied,
        pressure_pa=end_pa,
        gas_mol=vapour.gas_mol * end_pa / arrived_pa,
        evaporated_mol=emptied.evaporated_mol + evaporated_mol,
        deck_k=deck_k[-1] * tanks,
        gas_k=gas_k[-1] * tanks,
        surface_k=floor_k[-1] * tanks,
        bulk_k=floor_k[-1] * tanks,
    )
    figures = {
        "releases": int(vapour.gauge[0]["events"]),
        "release_kg": (1 - recovery) * float(released_mol @ kg_mol),
        "leaked_kg": float(leaked_mol.sum(axis=0) @ kg_mol),
        "intake_kg": float(vapour.species["taken_in_mol"] @ mixture.molar_masses_kg_mol),
        "vapour_percent": end.vapour_percent(mixture),
    }
    gas_mol = log.species["gas_mol"]
    return PhaseResult(
        hours=hours,
        mixture=mixture,
        start=emptied,
        end=end,
        generated_mol=evaporated_mol.sum(axis=0),
        to_air_kg=((1 - recovery) * through_valves_mol + leaked_mol) * kg_mol,
        recovered_kg=recovery * float(through_valves_mol.sum(axis=0) @ kg_mol),
        figures=figures,
        series={
            "pressure": HourlySeries(log.pressure, "Pa", "absolute pressure in the tanks"),
            "barometer": HourlySeries(barometer_pa, "Pa", "pressure that gauge settings refer to"),
            "gas_temperature": HourlySeries(log.tanks["gas_k"][:, 0].copy(), "K", "temperature of the gas"),
            "vapour_fraction": HourlySeries(
                gas_mol @ mixture.organic / gas_mol.sum(axis=1), "1", "organics in the gas, by volume"
            ),
        },
        description=_description(figures),
        warnings=() if options.rehearsal else _weather_notices(voyage),
    )


def _release_to_pa(voyage: Voyage) -> float:
    """The gauge pressure to which the crew lets the tanks down before loading."""
    ballast = voyage.case.ballast
    if ballast and ballast.release_to_kpag is not None:
        return 1e3 * ballast.release_to_kpag
    return _LEAST_INERT_PA if voyage.case.headspace.is_inert else 0.0


def _temperatures(
    voyage: Voyage, emptied: TankState, weather: Weather | None, hours: int, steps_per_hour: int
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Those of deck, gas and floor at the end of each step, as means over all the tanks."""
    case = voyage.case
    steps = hours * steps_per_hour
    if weather is None:  # the prescribed temperatures begin again
        assert voyage.prescribed is not None
        ends_h = (np.arange(steps) % (voyage.hours * steps_per_hour) + 1) / steps_per_hour
        gas_k = np.array(voyage.prescribed.gas_k(ends_h), float)
        return gas_k, gas_k, np.array(voyage.prescribed.surface_k(ends_h), float)

    speed_m_s: np.ndarray | float = KNOT * (case.speed_kn or SERVICE_SPEED_KN)
    if isinstance(weather, RouteWeather):
        speed_m_s = weather.passage.speed_m_s
    met = outside(weather, voyage.terms, case.measures, speed_m_s)
    volumes_m3 = np.array([load.cargo_m3 + load.headspace_m3 for load in voyage.loads])
    mean_k = np.zeros((steps + 1, 4))
    for k, tank in enumerate(voyage.tanks):
        kelvin = np.zeros(mean_k.shape)
        # The bulkheads have just left the cargo, and the ballast water the sea.
        kelvin[0] = emptied.deck_k[k], emptied.gas_k[k], emptied.bulk_k[k], weather.water_k[0]
        lumps = empty_tank.empty_tank(tank, ballast_draught_m(case), case.measures.insulation_m2_k_w)
        empty_tank.follow_weather(lumps, met, steps_per_hour, kelvin)
        mean_k += kelvin * volumes_m3[k] / volumes_m3.sum()
    by_lump = mean_k[1:].T.copy()
    return by_lump[empty_tank.DECK], by_lump[empty_tank.GAS], by_lump[empty_tank.HULL]


def _vapour(
    voyage: Voyage, emptied: TankState, barometer_pa: np.ndarray, steps_per_hour: int
) -> VapourSystem:
    """The residue as a thin cargo over the whole floor. It washes about, so its film is the given one."""
    case = voyage.case
    mixture = voyage.mixture
    hours = len(barometer_pa) - 1
    assert emptied.liquid_m3 is not None
    loads, involatile_mol = [], []
    for k, load in enumerate(voyage.loads):
        tank_m3 = load.cargo_m3 + load.headspace_m3
        residue_m3 = emptied.liquid_m3[k]
        sludge_m3 = _SLUDGE_SHARE * residue_m3 + _LEAST_RESIDUE_SHARE * tank_m3
        liquid_m3 = residue_m3 + sludge_m3
        loads.append(
            Load(load.surface_area_m2, liquid_m3, tank_m3 - liquid_m3, emptied.bulk_k[k], emptied.gas_k[k])
        )
        heavy_m3 = residue_m3 * max(1 - mixture.in_cargo.sum(), 0.0)
        involatile_mol.append(voyage.liquid_mol(max(heavy_m3, sludge_m3)))
    dissolved_mol = np.maximum(emptied.loaded_mol - emptied.evaporated_mol, 0.0)
    stirring = rows(STIRRING, hours * len(loads), film_m=case.transfer.film_thickness_m)
    vapour = vapour_system(
        voyage.cargo,
        mixture,
        loads,
        emptied.gas_mol.sum(axis=1, keepdims=True),
        dissolved_mol,
        pressure_pa=emptied.pressure_pa,
        terms=voyage.terms._replace(boiling=True),  # a residue that boils only dries, and stops nothing
        transfer=case.transfer,
        step_s=HOUR / steps_per_hour,
        leak_area_m2=voyage.leak_area_m2,
        stirring=stirring.reshape(hours, len(loads)),
        limits=pressure_limits(case.valve, voyage.terms, barometer_pa, vocon=case.measures.vocon)[None],
        rules=np.zeros(hours, np.int64),
    )
    vapour.spaces["loaded_mol"] = dissolved_mol.sum(axis=1) + involatile_mol
    return vapour


def _description(figures: dict[str, float]) -> str:
    releases = counted(int(figures["releases"]), "release") if figures["releases"] else "no release"
    return (
        f"The tanks have {releases} on the way, and their pressure is let down before loading. They arrive "
        f"with {figures['vapour_percent']:.2g} % of vapour by volume."
    )


def _weather_notices(voyage: Voyage) -> tuple[Notice, ...]:
    """What the laden voyage's weather has not said already."""
    if not (voyage.ballast_weather and voyage.weather):
        return ()
    said = {notice.code for notice in map(as_notice, voyage.weather.warnings)}
    own = map(as_notice, voyage.ballast_weather.warnings)
    return tuple(notice.reworded(f"In ballast: {notice}") for notice in own if notice.code not in said)
