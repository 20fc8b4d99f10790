"""Loading: the rising cargo pushes out the gas that the empty tanks arrived with."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from tankersim.case import Loading
from tankersim.core.constants import GAS_CONSTANT, HOUR
from tankersim.core.errors import InputError
from tankersim.core.notices import Notice, warning
from tankersim.core.units import MG_L_PER_KG_M3
from tankersim.physics.loading.arrival import previous_cargo
from tankersim.physics.vapour.records import VapourSystem
from tankersim.voyage.phases.arrival import arrival_state
from tankersim.voyage.phases.contract import PhaseResult, RunOptions, by_hour
from tankersim.voyage.phases.pumping import STEPS_A_TANK, Berth, motion_at, pump, pumping_hours, weather_at
from tankersim.voyage.plan import Voyage
from tankersim.voyage.state import TankState

_USUAL_HOURS = 12.0  # an assumption
_DEEP_ULLAGE_M = 3.0  # about twice as far as vapour climbs in a loading


@dataclass(frozen=True, eq=False, kw_only=True)
class LoadingOutcome(PhaseResult):
    """A loading, step by step. Its amounts in mol are before any vapour control."""

    volume_m3: float
    control_fraction: float
    level: np.ndarray  # the cargo's share of all the tanks, at the end of each step
    vented_mol: np.ndarray  # by step and species
    displaced_mol: np.ndarray  # by step, what the rising cargo alone accounts for

    @property
    def arrival_mol(self) -> np.ndarray:
        """The gas in the empty tanks, by species."""
        return self.start.all_gas_mol

    @property
    def arrival_species_kg(self) -> np.ndarray:
        """The part of `species_kg` that a cargo without vapour would have pushed out too."""
        pushed_out = max(1 - self.end.gas_mol.sum() / self.arrival_mol.sum(), 0.0)
        return self.arrival_mol * pushed_out * self.mixture.organic_kg_mol * (1 - self.control_fraction)

    @property
    def emitted_kg(self) -> float:
        return self.vented_kg

    @property
    def mg_l(self) -> float:
        return MG_L_PER_KG_M3 * self.vented_kg / self.volume_m3


def loading_hours(loading: Loading, volume_m3: float) -> float:
    """How long the loading of that volume takes."""
    return pumping_hours("loading", loading, volume_m3, _USUAL_HOURS)


def run_loading(
    voyage: Voyage, empty: TankState | None = None, options: RunOptions | None = None
) -> LoadingOutcome:
    """Loads the voyage's cargo into empty tanks, which by default are as `[loading]` says.

    Each kind of tank and each turn is filled on its own, since all vent at the same pressure.
    """
    case = voyage.case
    mixture = voyage.mixture
    loading = case.loading
    assert loading is not None
    turns = loading.turns
    tanks = sum(tank.count for tank in voyage.tanks)
    if turns > tanks:
        problem = f"loading.turns = {turns} is more than the case's number of tanks, {tanks}."
        raise InputError(problem, key="loading.turns")
    empty = empty or arrival_state(voyage)
    hours = loading_hours(loading, voyage.cargo_volume_m3)
    a_fill = STEPS_A_TANK * case.solver.refine
    count = a_fill * turns
    berth = _berth(voyage, loading, hours, count)
    # The old residue is far too little to change the new cargo, so only the gas is carried over.
    to_fill = replace(voyage.start, gas_mol=empty.gas_mol, gas_k=empty.gas_k)

    vented = np.zeros((count, len(mixture.names)))
    displaced = np.zeros(count)
    generated = np.zeros(len(mixture.names))
    ends = []
    for k, load in enumerate(voyage.loads):
        filled = []
        for first in range(0, count, a_fill):
            shares = np.minimum(np.arange(1, count - first + 1) / a_fill, 1)
            turn = pump(voyage, berth, to_fill, k, shares, groups=turns)
            vented[first:] += turn.vented_mol
            generated += turn.generated_mol
            mol_m3 = berth.pressure_pa / (GAS_CONSTANT * turn.vapour.spaces[0]["gas_k"])
            displaced[first : first + a_fill] += mol_m3 * load.cargo_m3 / count
            filled.append(turn.vapour)
        ends.append(filled)

    left_kg = vented * mixture.organic_kg_mol
    full = voyage.cargo_volume_m3 / (voyage.cargo_volume_m3 + voyage.headspace_volume_m3)
    control = f" Vapour control keeps {100 * loading.control_fraction:g} % of it from the air."
    return LoadingOutcome(
        hours=hours,
        mixture=mixture,
        start=empty,
        end=_at_departure(voyage, ends),
        generated_mol=generated,
        to_air_kg=by_hour(left_kg * (1 - loading.control_fraction), hours),
        recovered_kg=loading.control_fraction * float(left_kg.sum()),
        description=f"The cargo pushes out gas that arrived with {empty.vapour_percent(mixture):.2g} % of "
        f"vapour by volume.{control if loading.control_fraction else ''}",
        warnings=() if options and options.rehearsal else tuple(_notices(voyage, loading, ends)),
        volume_m3=voyage.cargo_volume_m3,
        control_fraction=loading.control_fraction,
        level=full * np.arange(1, count + 1) / count,
        vented_mol=vented,
        displaced_mol=displaced,
    )


def _berth(voyage: Voyage, loading: Loading, hours: float, steps: int) -> Berth:
    """Loading ends at departure. It takes the weather of the same times of day in the voyage's first day."""
    weather = voyage.weather
    first_leg = voyage.stages[0]
    pressure_pa = voyage.departure_pa
    if loading.back_pressure_kpag is not None:
        pressure_pa = float(voyage.barometer_pa[0]) + 1e3 * loading.back_pressure_kpag
    day = weather.window(0, min(weather.hours, 24)) if weather else None
    times_h = -hours * (1 - (np.arange(steps) + 0.5) / steps)
    waters = loading.waters or (first_leg.waters if first_leg.state == "berth" else None)
    return Berth(
        filling=True,
        pressure_pa=pressure_pa,
        step_s=hours * HOUR / steps,
        weather=weather_at(voyage, day, times_h),
        motion=motion_at(voyage, day, times_h, waters),
    )


def _at_departure(voyage: Voyage, ends: list[list[VapourSystem]]) -> TankState:
    """Joins the turns of each kind of tank."""
    spaces = np.array([[vapour.spaces[0] for vapour in turns] for turns in ends])
    cargo_k = spaces["bulk_k"].mean(axis=1)
    gas_mol = np.array([sum(vapour.gas_mol[0] for vapour in turns) for turns in ends])
    return replace(
        voyage.start,
        pressure_pa=float(gas_mol.sum() / spaces["capacity"].sum()),
        gas_mol=gas_mol,
        evaporated_mol=np.array([sum(v.evaporated_mol[0] for v in turns) for turns in ends]),
        deck_k=cargo_k + spaces["deck_excess_k"].mean(axis=1),
        gas_k=spaces["gas_k"].mean(axis=1),
        surface_k=cargo_k,
        bulk_k=cargo_k,
    )


def _notices(voyage: Voyage, loading: Loading, ends: list[list[VapourSystem]]) -> Iterator[Notice]:
    if boiled_kg := sum(float(vapour.spaces[0]["boiled_kg"]) for turns in ends for vapour in turns):
        yield warning(
            "boils_in_loading",
            f"The cargo boils as it is loaded, and gives off {boiled_kg:,.0f} kg. Check its figures.",
        )
    ullage_m = max(load.headspace_m3 / load.surface_area_m2 for load in voyage.loads)
    if voyage.terms.layered_headspace and ullage_m > _DEEP_ULLAGE_M and voyage.cargo.mole_fractions.any():
        yield warning(
            "part_cargo",
            "The tanks are left part full, so most of the vapour that loading makes stays aboard. The part "
            "that it vents is a lower estimate: splashing, which the model lacks, would add to it.",
        )
    if not loading.previous_cargo and (previous := previous_cargo(loading, voyage.cargo)):
        yield warning(
            "previous_cargo_assumed",
            f"The cargo has no vapour, so the tanks' is {previous.name}'s. Give loading.previous_cargo.",
        )
