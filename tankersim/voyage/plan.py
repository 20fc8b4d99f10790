"""A case with its files read and its defaults filled in, ready to run."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from tankersim.cargo import load_cargo
from tankersim.case import Case, Tank, Terms
from tankersim.case.ships import FULL
from tankersim.core.constants import ATMOSPHERE, GAS_CONSTANT, HOUR, ZERO_CELSIUS
from tankersim.core.errors import InputError
from tankersim.core.notices import Notice
from tankersim.files.reading import TableReading
from tankersim.physics.heat import closures
from tankersim.physics.heat.closures import AIR, Material
from tankersim.physics.heat.thermal_tank import ThermalTank
from tankersim.physics.loading.arrival import with_arrival_species
from tankersim.physics.mesh import Geometry, Region, mesh_tanks
from tankersim.physics.vapour.departure import Load, cargo_make_up, partial_pressures_pa
from tankersim.physics.vapour.mixture import TABLE_K, Mixture, mixture_of
from tankersim.physics.vapour.orifice import area_from_test
from tankersim.route import Passage, RouteWeather
from tankersim.temperature import TemperatureHistory, load_temperatures
from tankersim.voyage.ballast_weather import ballast_weather as read_ballast_weather
from tankersim.voyage.cargo_temperature import usual_cargo_k
from tankersim.voyage.itinerary import Stage, leg_hours, plan_stages
from tankersim.voyage.leg_weather import loading_season, voyage_weather
from tankersim.voyage.motion import Fluids, Motion, plan_motion
from tankersim.voyage.state import TankState
from tankersim.weather import Weather

if TYPE_CHECKING:
    from tankersim.cargo import Cargo

MAX_STEPS = 50_000_000
# These act on the surface from the step's start. Over longer steps they would make it oscillate.
_LAGGED_TERMS = (
    "deck_radiation",
    "headspace_convection",
    "latent_heat",
    "surface_renewal",
    "layered_headspace",
)
LONGEST_STEP_S = 600.0
_MAX_CELLS_ABOARD = 2_000_000
# Light hydrocarbon vapours near 25 °C are much alike by mass (not checked against a source).
_VAPOUR_HEAT_CAPACITY_J_KG_K = 1670.0
_VAPOUR_CONDUCTIVITY_W_M_K = 0.016
_INERT_HEAT_CAPACITY_J_MOL_K = 3.5 * GAS_CONSTANT


@dataclass(frozen=True, eq=False)
class Voyage:
    """A voyage ready to run, with either `weather` or `prescribed` temperatures.

    `tanks`, `geometries` and `loads` run over the kinds of tank.
    """

    case: Case
    terms: Terms
    cargo: "Cargo"
    mixture: Mixture
    tanks: tuple[Tank, ...]
    geometries: tuple[Geometry, ...]
    loads: tuple[Load, ...]
    stages: tuple[Stage, ...]
    motion: Motion
    start: TankState
    weather: Weather | None
    prescribed: TemperatureHistory | None
    barometer_pa: np.ndarray
    steps_per_hour: int
    mesh_warnings: tuple[Notice, ...] = ()
    start_is_given: bool = False  # then there is no loading
    given_weather: Weather | None = None  # what stood in for the case's `[weather]`, before it was cut
    given_ballast_weather: Weather | None = None

    @cached_property
    def ballast_weather(self) -> Weather | None:
        """That of the voyage back. It is read on first use, since a fit or an export never needs it."""
        return self.given_ballast_weather or read_ballast_weather(self.case, self.weather, self.given_weather)

    @property
    def readings(self) -> list[TableReading]:
        """How each of the user's tables was understood: the track, the weather, the assay and so on."""
        back = self.ballast_weather if self.case.ballast else None
        sources = (self.passage, self.weather, back, self.prescribed, self.cargo)
        found = [each for source in sources for each in getattr(source, "readings", ())]
        # One file can be read twice, as noon reports are for their track and for their weather.
        return list({(each.file, each.columns): each for each in found}.values())

    @property
    def hours(self) -> int:
        return len(self.barometer_pa) - 1

    @property
    def passage(self) -> Passage | None:
        """The ship's way, if the case has a route."""
        return self.weather.passage if isinstance(self.weather, RouteWeather) else None

    @property
    def departure_pa(self) -> float:
        return self.start.pressure_pa

    @property
    def leak_area_m2(self) -> float:
        """As given, or from the pressure-drop test. An open vent leaves a leak nothing to do."""
        valve = self.case.valve
        test = valve.leak_test
        if valve.type == "open":
            return 0.0
        if test is None:
            return valve.leak_area_mm2 * 1e-6
        volume = self.headspace_volume_m3 + (self.cargo_volume_m3 if test.tanks == "empty" else 0.0)
        if test.from_kpag == test.to_kpag:
            return 0.0
        return area_from_test(volume, 1e3 * test.from_kpag, 1e3 * test.to_kpag, 60 * test.duration_min)

    @property
    def cargo_volume_m3(self) -> float:
        return sum(load.cargo_m3 for load in self.loads)

    @property
    def headspace_volume_m3(self) -> float:
        return sum(load.headspace_m3 for load in self.loads)

    def liquid_mol(self, volume_m3: float) -> float:
        """The amount of so much cargo, volatile or not."""
        return volume_m3 * self.cargo.density_kg_m3 / self.cargo.molar_mass_kg_mol

    def filled_with(self, cargo: "Cargo", cargo_k: np.ndarray) -> "Voyage":
        """The same tanks, as full as a laden ship's, of a cargo at a temperature for each kind of tank."""
        mixture = _mixture(self.case, self.terms, cargo)
        loads = []
        for load, kelvin in zip(self.loads, cargo_k.tolist(), strict=True):
            tank_m3 = load.cargo_m3 + load.headspace_m3
            loads.append(Load(load.surface_area_m2, FULL * tank_m3, (1 - FULL) * tank_m3, kelvin, kelvin))
        start = _departure_state(self.case, self.terms, cargo, mixture, loads, self.departure_pa)
        return replace(self, cargo=cargo, mixture=mixture, loads=tuple(loads), start=start)

    def on_the_column(self) -> "Voyage":
        """The same voyage on the quickest grid. A mesh file is kept, since only it has the tanks' sizes."""
        if self.case.solver.grid not in ("section", "3d") or self.weather is None:
            return self
        solver = self.case.solver.model_copy(update={"grid": "column", "engine": "fast"})
        case = self.case.model_copy(update={"solver": solver})
        tanks, geometries, _ = mesh_tanks(case)
        weather = self.ballast_weather
        return replace(self, case=case, tanks=tanks, geometries=geometries, given_ballast_weather=weather)

    def thermal_tanks(self, eddy_m2_s: float | None = None) -> list[ThermalTank]:
        """Each kind of tank with its materials, its cargo stirred by this or else by the steady mixing."""
        assert self.weather is not None
        cargo = self.cargo
        measures = self.case.measures
        still = Material(cargo.conductivity_w_m_k, cargo.density_kg_m3 * cargo.heat_capacity_j_kg_k)
        eddy = self.motion.steady_eddy_m2_s if eddy_m2_s is None else eddy_m2_s
        stirred = Material(still.conductivity_w_m_k + still.heat_capacity_j_m3_k * eddy, still[1])
        water_k = float(self.weather.water_k.sum()) / len(self.weather.water_k)
        thermal = []
        for tank, geometry, load in zip(self.tanks, self.geometries, self.loads, strict=True):
            gap = AIR
            wall = 0.0
            if self.terms.gap_exchange and tank.shape.gap_m:
                conductivity = closures.gap_conductivity(tank.shape.gap_m, (load.temperature_k + water_k) / 2)
                gap = Material(conductivity, AIR.heat_capacity_j_m3_k)
            if self.terms.overturn:
                viscosity = float(cargo.viscosity_pa_s(load.temperature_k)) / cargo.density_kg_m3
                wall = closures.wall_coefficient(still, viscosity, cargo.expansion_per_k)
            insulation = measures.insulation_m2_k_w
            gas = self._gas(load.temperature_k)
            warm_floor = bool(water_k > load.temperature_k)
            thermal.append(ThermalTank(tank, geometry, stirred, gas, gap, wall, insulation, warm_floor))
        return thermal

    def _gas(self, temperature_k: float) -> Material:
        """Air's properties or, where the gas has its own temperature, those of the saturated mixture."""
        headspace = self.case.headspace
        gas = AIR
        if self.terms.gas_temperature:
            saturated = self.mixture.at(temperature_k)
            share = self.departure_pa / max(saturated.vapour_pa, self.departure_pa)  # under 1 if it boils
            vapour = share * saturated.organic_pa
            inert = self.departure_pa - vapour
            capacity = inert * _INERT_HEAT_CAPACITY_J_MOL_K
            capacity += share * saturated.organic_pa_kg_mol * _VAPOUR_HEAT_CAPACITY_J_KG_K
            conductivity = (
                inert * AIR.conductivity_w_m_k + vapour * _VAPOUR_CONDUCTIVITY_W_M_K
            ) / self.departure_pa
            gas = Material(conductivity, capacity / (GAS_CONSTANT * temperature_k))
        return Material(headspace.conductivity_w_m_k or gas[0], headspace.heat_capacity_j_m3_k or gas[1])


def plan_voyage(
    case: Case,
    *,
    weather: Weather | None = None,
    cargo: "Cargo | None" = None,
    start: TankState | None = None,
    prescribed: TemperatureHistory | None = None,
    ballast_weather: Weather | None = None,
) -> Voyage:
    """Reads a case's files and fills in its defaults.

    Parameters
    ----------
    case : Case
    weather, cargo, prescribed : optional
        Stand in for the case's `[weather]`, `[cargo]` and `[temperature]`, which saves reading them.
    start : TankState, optional
        Stands in for its state at departure.
    ballast_weather : Weather, optional
        Stands in for the weather of its ballast voyage.

    Returns
    -------
    Voyage
    """
    terms = case.terms()
    hours = leg_hours(case)
    given_weather = weather
    if case.temperature is not None and weather is None:
        prescribed = prescribed or load_temperatures(case.temperature, sum(hours) if hours else None)
        total = prescribed.hours
        usual_k = float(prescribed.surface_k(np.zeros(1))[0])
        gas_excess_k = float(prescribed.gas_k(np.zeros(1))[0]) - usual_k
        terms = terms._replace(boiling=False)  # nothing could cool the cargo, so it would boil dry
    else:
        weather = voyage_weather(case, weather)
        total = weather.hours
        gas_excess_k = 0.0
        if case.cargo.temperature_c is None:
            usual_k = usual_cargo_k(weather, heated_to_c=case.cargo.heated_to_c)
        else:
            usual_k = case.cargo.temperature_c + ZERO_CELSIUS
    cargo = cargo or load_cargo(case.cargo_source(), *loading_season(weather))
    barometer = weather.pressure_pa if weather and terms.barometer else np.full(total + 1, ATMOSPHERE)

    tanks, geometries, mesh_warnings = mesh_tanks(case, volumes_only=prescribed is not None)
    loads = []
    for tank, geometry in zip(tanks, geometries, strict=True):
        given = [t for t in (tank.cargo_temperature_c, case.cargo.temperature_c) if t is not None]
        sizes = (
            geometry.surface_area_m2,
            geometry.volume_m3(Region.CARGO),
            geometry.volume_m3(Region.HEADSPACE),
        )
        area, liquid, gas = (tank.count * size for size in sizes)
        cargo_k = given[0] + ZERO_CELSIUS if given else usual_k
        loads.append(Load(area, liquid, gas, cargo_k, cargo_k + gas_excess_k))

    cargo = with_arrival_species(cargo, case.loading)
    start_is_given = start is not None
    mixture = _mixture(case, terms, cargo)
    if start is None:
        pressure = float(case.headspace.departure_pressure(case.valve).absolute(barometer[0]))
        start = _departure_state(case, terms, cargo, mixture, loads, pressure)
    else:
        _check_fit(start, cargo, mixture, loads)
        loads = [load._replace(temperature_k=float(k)) for load, k in zip(loads, start.loaded_k, strict=True)]

    lagged = any(getattr(terms, name) for name in _LAGGED_TERMS)
    steps_per_hour = math.ceil(HOUR / min(case.solver.step_s, LONGEST_STEP_S if lagged else HOUR) - 1e-9)
    if total * steps_per_hour > MAX_STEPS:
        raise InputError(
            f"solver.step_s = {case.solver.step_s:g} makes {total * steps_per_hour:,} steps; "
            f"the limit is {MAX_STEPS:,}."
        )
    if (cells := sum(len(geometry.volumes) for geometry in geometries)) > _MAX_CELLS_ABOARD:
        raise InputError(f"The tanks have {cells:,} cells together; the limit is {_MAX_CELLS_ABOARD:,}.")
    passage = weather.passage if isinstance(weather, RouteWeather) else None
    stages = plan_stages(case, terms, hours or [total], passage)
    mean_k = sum(start.loaded_k.tolist()) / len(loads)
    fluids = Fluids(
        viscosity=float(np.interp(mean_k, TABLE_K, mixture.viscosities_m2_s)),
        heat_diffusivity=cargo.conductivity_w_m_k / (cargo.density_kg_m3 * cargo.heat_capacity_j_kg_k),
        gas_diffusivity=mixture.at(mean_k).gas_diffusivity * mean_k**1.75 / ATMOSPHERE,
    )
    return Voyage(
        case=case,
        terms=terms,
        cargo=cargo,
        mixture=mixture,
        tanks=tanks,
        geometries=geometries,
        loads=tuple(loads),
        stages=stages,
        motion=plan_motion(case, stages, weather, tanks, loads, fluids),
        start=start,
        start_is_given=start_is_given,
        weather=weather,
        prescribed=prescribed,
        barometer_pa=barometer,
        steps_per_hour=steps_per_hour,
        mesh_warnings=mesh_warnings,
        given_weather=given_weather,
        given_ballast_weather=ballast_weather,
    )


def _mixture(case: Case, terms: Terms, cargo: "Cargo") -> Mixture:
    return mixture_of(cargo, case.headspace.gas, terms.dissolved_gases, terms.dissolved_inert_gas)


def _departure_state(
    case: Case, terms: Terms, cargo: "Cargo", mixture: Mixture, loads: list[Load], pressure_pa: float
) -> TankState:
    """Steel and cargo at the cargo's temperature, under the gas that `[headspace]` describes."""
    headspace = case.headspace
    gas = []
    loaded = []
    saturation = 1.0 if case.loading else headspace.saturation  # then this is the last trip's cargo
    for load in loads:
        partial = partial_pressures_pa(mixture, load.temperature_k, pressure_pa, saturation, terms.boiling)
        gas.append([partial * (load.headspace_m3 / (GAS_CONSTANT * load.gas_k))])
        make_up = cargo_make_up(mixture, load.temperature_k, pressure_pa, headspace.cargo_aeration)
        loaded.append(make_up * (load.cargo_m3 * cargo.density_kg_m3 / cargo.molar_mass_kg_mol))
    cargo_k = np.array([load.temperature_k for load in loads])
    gas_k = np.array([load.gas_k for load in loads])
    return TankState(
        species=mixture.names,
        pressure_pa=pressure_pa,
        gas_mol=np.array(gas),
        loaded_mol=np.array(loaded),
        evaporated_mol=np.zeros((len(loads), len(mixture.names))),
        loaded_k=cargo_k,
        deck_k=gas_k,
        gas_k=gas_k,
        surface_k=cargo_k,
        bulk_k=cargo_k,
        latent_owed_j=np.zeros(len(loads)),
        liquid_m3=np.array([load.cargo_m3 for load in loads]),
    )


def _check_fit(start: TankState, cargo: "Cargo", mixture: Mixture, loads: list[Load]) -> None:
    if start.species != mixture.names:
        raise InputError("The state to start from has other species than this case's cargo and inert gas.")
    if len(start.gas_mol) != len(loads):
        raise InputError(
            f"The state to start from has {len(start.gas_mol)} kinds of tank; the case, {len(loads)}."
        )
    moles = [load.cargo_m3 * cargo.density_kg_m3 / cargo.molar_mass_kg_mol for load in loads]
    if not np.allclose(start.loaded_mol * ~mixture.aerating, np.outer(moles, mixture.in_cargo), rtol=1e-6):
        raise InputError(
            "The state to start from holds another cargo, or another amount, than this case loads."
        )
