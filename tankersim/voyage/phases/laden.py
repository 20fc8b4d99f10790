"""The laden voyage: the heat solver and the vapour, stepped together through the weather."""

import time
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from tankersim.core.constants import HOUR, ZERO_CELSIUS
from tankersim.core.errors import InputError
from tankersim.core.notices import Notice
from tankersim.physics.heat import state
from tankersim.physics.heat.assembly import assemble, outside
from tankersim.physics.heat.records import HeatSystem
from tankersim.physics.jit import rows
from tankersim.physics.vapour import balance
from tankersim.physics.vapour.departure import GAS_LAYERS, in_layers, vapour_system
from tankersim.physics.vapour.limits import ValveRules, pressure_limits
from tankersim.physics.vapour.mixture import Mixture
from tankersim.physics.vapour.records import Status, VapourSystem
from tankersim.voyage import cautions, engines, kernel
from tankersim.voyage.parts import InParts
from tankersim.voyage.phases.contract import PhaseResult, RunOptions
from tankersim.voyage.plan import Voyage
from tankersim.voyage.state import TankState

# About a tenth of a second between reports of progress, and between chances to interrupt.
_CELL_STEPS_A_CALL = 10_000_000
_MEANS = ("deck_k", "gas_k", "surface_k", "bulk_k")
_LOADED_ENGINES: set[str] = set()


@dataclass(frozen=True, eq=False, kw_only=True)
class LadenOutcome(PhaseResult):
    """The laden voyage, hour by hour and event by event."""

    voyage: Voyage  # with the state that it really started from
    log: kernel.Log
    limits: np.ndarray  # the valve's, by whole hour
    events: np.ndarray
    event_moles: np.ndarray
    escaping_kg_mol: np.ndarray  # the kg that reach the air for each mol through a valve, after recovery
    vapour: VapourSystem  # this and `heat` are as the voyage left them
    heat: HeatSystem | None
    first_field: state.TemperatureField | None
    solve_s: float

    @property
    def released_kg(self) -> np.ndarray:
        """By whole hour and species, inert gas too: all that has reached the air so far."""
        return _released_kg(self.log, self.mixture, self.escaping_kg_mol)

    @property
    def pressure_range_pa(self) -> tuple[float, float]:
        gauge = self.vapour.gauge[0]
        return float(gauge["lowest"]), float(gauge["highest"])

    @property
    def mass_balance_error(self) -> float:
        return balance.balance_error(self.vapour, self.start.all_gas_mol, self.start.evaporated_mol)

    @property
    def energy_balance_error(self) -> float:
        return state.balance_error(self.heat, self.first_field) if self.heat and self.first_field else 0.0

    @property
    def boiled_kg(self) -> float:
        return float(self.vapour.spaces["boiled_kg"].sum())

    @property
    def heating_j(self) -> float:
        counts = [tank.count for tank in self.voyage.tanks]
        return float(self.heat.tanks["heating_j"] @ counts) if self.heat else 0.0


def run_laden(voyage: Voyage, start: TankState, options: RunOptions) -> InParts[LadenOutcome]:
    """Steps the voyage from departure to its end."""
    voyage = voyage if start is voyage.start else replace(voyage, start=start)
    rules = options.valve_rules or rules_of(voyage)
    yield
    run = _Run(voyage, rules)
    yield
    advance = run.stepper()
    yield
    every = voyage.case.output.field_every_h
    for hour in run.hours(advance, every if options.on_field else None):
        if options.on_field and run.heat and hour % every == 0:
            options.on_field(hour, run.heat.temperature[: len(run.log.field)].copy())
        if options.progress:
            options.progress(hour, voyage.hours)
    yield
    limits = _limits_in_force(run.vapour)
    notices = () if options.rehearsal else cautions.gather(voyage, run.log, run.vapour, run.heat, limits[0])
    yield
    return _outcome(run, limits, notices)


def _outcome(run: "_Run", limits: np.ndarray, notices: tuple[Notice, ...]) -> LadenOutcome:
    voyage = run.voyage
    start = voyage.start
    vapour = run.vapour
    mixture = voyage.mixture
    log = run.log
    end = run.present_state()
    events = int(vapour.gauge["events"][0])
    event_moles = vapour.event_moles[:events]
    escaping_kg_mol = mixture.molar_masses_kg_mol
    recovered_kg = 0.0
    if recovery := voyage.case.measures.recovery_efficiency:
        escaping_kg_mol = escaping_kg_mol - recovery * mixture.organic_kg_mol
        recovered_kg = recovery * float(event_moles.sum(axis=0) @ mixture.organic_kg_mol)
    organics_kg = _released_kg(log, mixture, escaping_kg_mol, mixture.organic)
    return LadenOutcome(
        hours=voyage.hours,
        mixture=mixture,
        start=start,
        end=end,
        generated_mol=(end.evaporated_mol - start.evaporated_mol).sum(axis=0),
        to_air_kg=organics_kg[1:] - organics_kg[:-1],
        recovered_kg=recovered_kg,
        warnings=notices,
        voyage=voyage,
        log=log,
        limits=limits,
        events=vapour.events[:events],
        event_moles=event_moles,
        escaping_kg_mol=escaping_kg_mol,
        vapour=vapour,
        heat=run.heat,
        first_field=run.first_field,
        solve_s=run.solve_s,
    )


def _released_kg(
    log: kernel.Log, mixture: Mixture, escaping_kg_mol: np.ndarray, counted: np.ndarray | float = 1.0
) -> np.ndarray:
    """What has reached the air by each whole hour, of the species that are `counted`."""
    released_kg = log.species["vented_mol"] * (escaping_kg_mol * counted)
    if np.count_nonzero(log.species["leaked_mol"][-1]):  # leaks pass the vapour recovery by
        released_kg += log.species["leaked_mol"] * (mixture.molar_masses_kg_mol - escaping_kg_mol)
    return released_kg


def _limits_in_force(vapour: VapourSystem) -> np.ndarray:
    """The valve's limits at each whole hour, from the set of rules that then held."""
    if len(vapour.limits) == 1:
        return vapour.limits[0]
    return vapour.limits[np.append(vapour.rules, vapour.rules[-1]), np.arange(len(vapour.rules) + 1)]


def _probes(weights: list[np.ndarray], first_cells: list[int]) -> np.ndarray:
    """The cells that make up each level plane, from each plane's weights and its tank's first cell."""
    probes = []
    for row, (weight, first) in enumerate(zip(weights, first_cells, strict=False)):
        cells = np.flatnonzero(weight)
        probes.append(rows(kernel.PROBE, len(cells), cell=cells + first, plane=row, weight=weight[cells]))
    return np.concatenate(probes) if probes else kernel.NO_PROBES


def rules_of(voyage: Voyage) -> ValveRules:
    """The case's rules for the valve: a set with the crew's releases and one without, as the legs need."""
    crews = sorted({stage.crew_release for stage in voyage.stages})
    limits = [
        pressure_limits(
            voyage.case.valve, voyage.terms, voyage.barometer_pa, crew, voyage.case.measures.vocon
        )
        for crew in crews
    ]
    if len(crews) == 1:
        return ValveRules(limits[0][None], np.zeros(voyage.hours, np.int64))
    sets = [crews.index(stage.crew_release) for stage in voyage.stages]
    return ValveRules(
        np.array(limits, limits[0].dtype), np.repeat(sets, [stage.hours for stage in voyage.stages])
    )


def _vapour_at_departure(voyage: Voyage, rules: ValveRules) -> VapourSystem:
    """The vapour problem of the laden voyage, with the gas and the cargo that it starts with."""
    case = voyage.case
    terms = voyage.terms
    start = voyage.start
    vapour = vapour_system(
        voyage.cargo,
        voyage.mixture,
        voyage.loads,
        in_layers(start.gas_mol, GAS_LAYERS * case.solver.refine if terms.layered_headspace else 1),
        start.loaded_mol,
        pressure_pa=start.pressure_pa,
        terms=terms,
        transfer=case.transfer,
        step_s=HOUR / voyage.steps_per_hour,
        leak_area_m2=voyage.leak_area_m2,
        stirring=voyage.motion.stirring,
        limits=rules.limits,
        rules=rules.in_force,
    )
    vapour.evaporated_mol[:] = start.evaporated_mol
    spaces = vapour.spaces
    spaces["driving_k"] = start.surface_k
    spaces["gas_k"] = start.gas_k
    spaces["bulk_k"] = start.bulk_k
    return vapour


class _Run:
    """The compiled loop's arrays for one voyage. `solve_s` is the time spent on assembly and stepping."""

    def __init__(self, voyage: Voyage, rules: ValveRules) -> None:
        started = time.perf_counter()
        self.voyage = voyage
        self.cells = [len(geometry.volumes) for geometry in voyage.geometries]
        self.heat: HeatSystem | None = None
        self.first_field: state.TemperatureField | None = None
        self.vapour = _vapour_at_departure(voyage, rules)
        heights = voyage.case.output.planes_m if voyage.weather else ()
        weights = [voyage.geometries[0].plane_weights(height) for height in heights]
        probes = _probes(weights, [0] * len(heights))
        sizes = voyage.hours, len(voyage.tanks), len(voyage.mixture.names)
        self.log = kernel.empty_log(*sizes, probes, planes=len(heights), cells=self.cells[0])
        self.solve_s = time.perf_counter() - started

    def hours(self, advance: engines.Stepper, pause_every: int | None) -> Iterator[int]:
        """Runs the voyage, giving the hours done at each pause."""
        voyage = self.voyage
        count = voyage.steps_per_hour
        plain = voyage.weather is not None and voyage.case.solver.engine == "fipy"
        stride = pause_every or (1 if plain else max(1, _CELL_STEPS_A_CALL // (sum(self.cells) * count)))
        step = 0
        yield 0
        while step < voyage.hours * count:
            pause = min((step // count // stride + 1) * stride, voyage.hours)
            started = time.perf_counter()
            status, step = advance(self.vapour, step, pause * count)
            self.solve_s += time.perf_counter() - started
            if status == Status.EVENTS_FULL:
                self.vapour = balance.with_room_for_events(self.vapour)
            elif status:
                raise cautions.stopped(Status(status), (step + 1) / count, voyage, self.vapour)
            else:
                yield pause

    def present_state(self) -> TankState:
        """The tanks at the end of the run."""
        start = self.voyage.start
        last = self.log.tanks[-1]
        heat = self.heat
        return TankState(
            species=start.species,
            pressure_pa=float(self.log.pressure[-1]),
            gas_mol=self.vapour.gas_mol,
            liquid_m3=np.array([load.cargo_m3 for load in self.voyage.loads]),
            loaded_mol=start.loaded_mol,
            evaporated_mol=self.vapour.evaporated_mol.copy(),
            loaded_k=start.loaded_k,
            deck_k=last["deck_k" if heat else "gas_k"].copy(),
            gas_k=last["gas_k"].copy(),
            surface_k=last["surface_k"].copy(),
            bulk_k=last["bulk_k"].copy(),
            latent_owed_j=heat.tanks["latent_owed_j"].copy() if heat else np.zeros(len(last)),
            field=state.field_of(heat) if heat else None,
        )

    def stepper(self) -> engines.Stepper:
        """Assembles the heat problem, if there is one, and returns what steps the voyage."""
        started = time.perf_counter()
        advance = self._assemble()
        self.solve_s += time.perf_counter() - started
        engine = self.voyage.case.solver.engine if self.heat else "prescribed"
        if engine not in _LOADED_ENGINES:  # so that compiling does not count as stepping
            advance(self.vapour, 0, 0)
            _LOADED_ENGINES.add(engine)
        return advance

    def _assemble(self) -> engines.Stepper:
        voyage = self.voyage
        case = voyage.case
        motion = voyage.motion
        if voyage.weather is None:
            assert voyage.prescribed is not None
            return engines.prescribed_stepper(voyage.prescribed, voyage.steps_per_hour, self.log)
        tanks = voyage.thermal_tanks()
        hours = outside(voyage.weather, voyage.terms, case.measures, motion.speed_m_s, motion.headwind)
        eddies = motion.eddy_m2_s - motion.steady_eddy_m2_s
        heat, conduction = assemble(tanks, hours, voyage.terms, voyage.steps_per_hour, eddies)
        self.heat = heat
        self.first_field = self._first_field(heat)
        state.set_field(heat, self.first_field)
        for name in (*_MEANS, "latent_owed_j"):
            heat.tanks[name] = getattr(voyage.start, name)
        if case.cargo.heated_to_c is not None:
            heat.tanks["heated_to_k"] = case.cargo.heated_to_c + ZERO_CELSIUS
        if case.solver.engine == "fipy":
            return engines.fipy_stepper(tanks, heat, conduction, self._coupling(), self.log)
        refine = case.solver.refine if isinstance(case.solver.grid, str) else 1
        return engines.fast_stepper(heat, conduction, self._coupling(), self.log, refine)

    def _first_field(self, heat: HeatSystem) -> state.TemperatureField:
        """The temperatures at departure: the state's own cells, or else its means in each part of a tank."""
        start = self.voyage.start
        geometries = self.voyage.geometries
        if start.field is None:
            cells = [
                np.array([bulk_k, gas_k, bulk_k]).take(geometry.mesh.regions)  # cargo, headspace, air gap
                for bulk_k, gas_k, geometry in zip(start.bulk_k, start.gas_k, geometries, strict=True)
            ]
            field = state.field_from_cells(heat, np.concatenate(cells))
            for tank, deck_k in zip(heat.tanks, start.deck_k, strict=True):
                field.steel_k[tank["ceiling_start"] : tank["ceiling_stop"]] = deck_k  # and so the skin
            return field
        if [len(part) for part in start.field] != [len(part) for part in state.field_of(heat)]:
            raise InputError("The state to start from was computed on another grid than this case's.")
        return start.field

    def _coupling(self) -> kernel.Coupling:
        """How the case has heat drive the vapour."""
        voyage = self.voyage
        transfer = voyage.case.transfer
        driver = {"surface": kernel.SURFACE, "headspace": kernel.HEADSPACE, "plane": kernel.PLANE}[
            transfer.driving_temperature
        ]
        weights = []
        if driver == kernel.PLANE and transfer.plane_height_m:
            weights = [geometry.plane_weights(transfer.plane_height_m) for geometry in voyage.geometries]
        planes = _probes(weights, [sum(self.cells[:k]) for k in range(len(self.cells))])
        return kernel.Coupling(driver, voyage.terms.gas_temperature, voyage.terms.latent_heat, planes)


def start_run(
    voyage: Voyage, rules: ValveRules
) -> tuple[VapourSystem, HeatSystem | None, kernel.Log, engines.Stepper]:
    """The arrays of a voyage at departure, and what steps them, for a caller that acts between steps."""
    run = _Run(voyage, rules)
    advance = run.stepper()
    return run.vapour, run.heat, run.log, advance
