"""A case with its files read and its defaults filled in, ready to run."""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from tankersim.cargo import load_cargo
from tankersim.case import Case, Tank, Terms
from tankersim.constants import ATMOSPHERE, GAS_CONSTANT, HOUR, ZERO_CELSIUS
from tankersim.errors import InputError
from tankersim.heat import closures
from tankersim.heat.assembly import ThermalTank
from tankersim.heat.closures import AIR, Material
from tankersim.mesh import Geometry, Region, mesh_tanks
from tankersim.temperature import TemperatureHistory, load_temperatures
from tankersim.vapour.departure import Load, partial_pressures_pa
from tankersim.vapour.mixture import Mixture, mixture_of
from tankersim.voyage.itinerary import Stage, leg_hours, plan_stages, voyage_weather
from tankersim.weather import Weather

if TYPE_CHECKING:
    from tankersim.cargo import Cargo

MAX_STEPS = 50_000_000
_MAX_CELLS_ABOARD = 2_000_000
# Light hydrocarbon vapours near 25 °C are much alike by mass (recalled: propane to hexane within 3 %).
_VAPOUR_HEAT_CAPACITY_J_KG_K = 1670.0
_VAPOUR_CONDUCTIVITY_W_M_K = 0.016
_INERT_HEAT_CAPACITY_J_MOL_K = 3.5 * GAS_CONSTANT


@dataclass(frozen=True, eq=False)
class Voyage:
    """It has either `weather` or `prescribed` temperatures. Sequences run over the kinds of tank."""

    case: Case
    terms: Terms
    cargo: "Cargo"
    mixture: Mixture
    tanks: tuple[Tank, ...]
    geometries: tuple[Geometry, ...]
    loads: tuple[Load, ...]
    stages: tuple[Stage, ...]
    weather: Weather | None
    prescribed: TemperatureHistory | None
    barometer_pa: np.ndarray
    departure_pa: float
    steps_per_hour: int
    mesh_warnings: tuple[str, ...] = ()

    @property
    def hours(self) -> int:
        return len(self.barometer_pa) - 1

    @property
    def cargo_volume_m3(self) -> float:
        return sum(load.cargo_m3 for load in self.loads)

    @property
    def headspace_volume_m3(self) -> float:
        return sum(load.headspace_m3 for load in self.loads)

    def thermal_tanks(self, stage: Stage) -> list[ThermalTank]:
        """Each kind of tank with the materials that it has on this leg."""
        assert self.weather is not None
        cargo, measures = self.cargo, self.case.measures
        still = Material(cargo.conductivity_w_m_k, cargo.density_kg_m3 * cargo.heat_capacity_j_kg_k)
        stirred = still._replace(conductivity_w_m_k=still[0] + still[1] * stage.eddy_diffusivity_m2_s)
        water_k = self.weather.water_k[stage.first_hour : stage.first_hour + stage.hours + 1].mean()
        thermal = []
        for tank, geometry, load in zip(self.tanks, self.geometries, self.loads, strict=True):
            gap, wall = AIR, 0.0
            if self.terms.gap_exchange and tank.shape.gap_m:
                conductivity = closures.gap_conductivity(tank.shape.gap_m, (load.temperature_k + water_k) / 2)
                gap = AIR._replace(conductivity_w_m_k=conductivity)
            if self.terms.overturn:
                viscosity = float(cargo.viscosity_pa_s(load.temperature_k)) / cargo.density_kg_m3
                wall = closures.wall_coefficient(still, viscosity, cargo.expansion_per_k)
            insulation = measures.insulation_m / measures.insulation_conductivity_w_m_k
            gas, warm_floor = self._gas(load.temperature_k), bool(water_k > load.temperature_k)
            thermal.append(ThermalTank(tank, geometry, stirred, gas, gap, wall, insulation, warm_floor))
        return thermal

    def _gas(self, temperature_k: float) -> Material:
        """Air's properties or, where the gas has its own temperature, those of the saturated mixture."""
        headspace, mixture, gas = self.case.headspace, self.mixture, AIR
        if self.terms.gas_temperature:
            vapour = partial_pressures_pa(mixture, temperature_k, self.departure_pa, 1.0) * mixture.organic
            inert = self.departure_pa - vapour.sum()
            capacity = (
                inert * _INERT_HEAT_CAPACITY_J_MOL_K
                + vapour @ mixture.molar_masses_kg_mol * _VAPOUR_HEAT_CAPACITY_J_KG_K
            )
            conductivity = (
                inert * AIR.conductivity_w_m_k + vapour.sum() * _VAPOUR_CONDUCTIVITY_W_M_K
            ) / self.departure_pa
            gas = Material(conductivity, capacity / (GAS_CONSTANT * temperature_k))
        return Material(headspace.conductivity_w_m_k or gas[0], headspace.heat_capacity_j_m3_k or gas[1])


def plan_voyage(case: Case, *, weather: Weather | None = None, cargo: "Cargo | None" = None) -> Voyage:
    """`weather` and `cargo`, if given, stand in for the case's own, which saves reading them again."""
    terms, hours, prescribed = case.terms(), leg_hours(case), None
    cargo = cargo or load_cargo(case.cargo_source())
    if case.temperature is not None and weather is None:
        prescribed = load_temperatures(case.temperature, sum(hours) if hours else None)
        total, usual_k = prescribed.hours, float(prescribed.surface_k(np.zeros(1))[0])
        gas_excess_k = float(prescribed.gas_k(np.zeros(1))[0]) - usual_k
    else:
        weather = voyage_weather(case, weather)
        total, usual_k, gas_excess_k = weather.hours, float(weather.air_k.mean()), 0.0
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

    steps_per_hour = math.ceil(HOUR / case.solver.step_s - 1e-9)
    if total * steps_per_hour > MAX_STEPS:
        raise InputError(
            f"solver.step_s = {case.solver.step_s:g} makes {total * steps_per_hour:,} steps; "
            f"the limit is {MAX_STEPS:,}."
        )
    if (cells := sum(len(geometry.volumes) for geometry in geometries)) > _MAX_CELLS_ABOARD:
        raise InputError(f"The tanks have {cells:,} cells together; the limit is {_MAX_CELLS_ABOARD:,}.")
    return Voyage(
        case=case,
        terms=terms,
        cargo=cargo,
        mixture=mixture_of(cargo, case.headspace.gas, terms.dissolved_gases),
        tanks=tanks,
        geometries=geometries,
        loads=tuple(loads),
        stages=plan_stages(case, hours or [total]),
        weather=weather,
        prescribed=prescribed,
        barometer_pa=barometer,
        departure_pa=float(case.headspace.departure_pressure(case.valve).absolute(barometer[0])),
        steps_per_hour=steps_per_hour,
        mesh_warnings=mesh_warnings,
    )
