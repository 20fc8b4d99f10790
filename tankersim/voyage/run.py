"""Runs a planned voyage, leg by leg."""

import time
from collections.abc import Callable, Iterator

import numpy as np

from tankersim.constants import HOUR
from tankersim.heat import state
from tankersim.heat.assembly import assemble, outside
from tankersim.heat.records import HeatSystem
from tankersim.jit import rows
from tankersim.vapour import balance
from tankersim.vapour.departure import depart
from tankersim.vapour.limits import pressure_limits
from tankersim.vapour.records import Status
from tankersim.voyage import cautions, engines, kernel
from tankersim.voyage.itinerary import Stage
from tankersim.voyage.outcome import Outcome
from tankersim.voyage.plan import Voyage

Progress = Callable[[int, int], None]
FieldSink = Callable[[int, np.ndarray], None]

# About a tenth of a second between reports of progress, and between chances to interrupt.
_CELL_STEPS_A_CALL = 10_000_000


def run_voyage(
    voyage: Voyage, *, progress: Progress | None = None, on_field: FieldSink | None = None
) -> Outcome:
    """`progress(hours_done, hours)` is called now and then.

    `on_field(hour, kelvin)` gets the cells of the first tank at departure and every `output.field_every_h`.
    """
    started = time.perf_counter()
    run = _Run(voyage)
    every = voyage.case.output.field_every_h
    for hour in run.hours(every if on_field else None):
        if on_field and run.heat and hour % every == 0:
            on_field(hour, run.heat.temperature[: len(run.log.field)].copy())
        if progress:
            progress(hour, voyage.hours)
    solve_s = time.perf_counter() - started - run.loading_s
    vapour, gauge = run.vapour, run.vapour.gauge[0]
    return Outcome(
        voyage=voyage,
        log=run.log,
        limits=np.concatenate([limits[:-1] for limits in run.limits] + [run.limits[-1][-1:]]),
        events=vapour.events[: gauge["events"]],
        event_moles=vapour.event_moles[: gauge["events"]],
        pressure_range_pa=(float(gauge["lowest"]), float(gauge["highest"])),
        mass_balance_error=balance.balance_error(vapour, run.first_gas),
        energy_balance_error=state.balance_error(run.heat, run.first_temperature) if run.heat else 0.0,
        warnings=cautions.gather(voyage, run.log, vapour, run.heat, run.limits[0][0]),
        solve_s=solve_s,
    )


def _probes(weights: list[np.ndarray], first_cells: list[int]) -> np.ndarray:
    probes = [rows(kernel.PROBE, 0)]
    for row, (weight, first) in enumerate(zip(weights, first_cells, strict=False)):
        cells = np.flatnonzero(weight)
        probes.append(rows(kernel.PROBE, len(cells), cell=cells + first, row=row, weight=weight[cells]))
    return np.concatenate(probes) if weights else probes[0]


class _Run:
    def __init__(self, voyage: Voyage) -> None:
        case, terms = voyage.case, voyage.terms
        self.voyage = voyage
        self.cells = [len(geometry.volumes) for geometry in voyage.geometries]
        self.heat: HeatSystem | None = None
        self.first_temperature = np.repeat([load.temperature_k for load in voyage.loads], self.cells)
        self.limits: list[np.ndarray] = []
        self.loading_s = 0.0
        self.vapour = depart(
            voyage.cargo,
            voyage.mixture,
            voyage.loads,
            pressure_pa=voyage.departure_pa,
            saturation=case.headspace.saturation,
            expansion=terms.expansion,
            gas_resistance_s_m=terms.gas_resistance / case.transfer.gas_side_m_s,
            step_s=HOUR / voyage.steps_per_hour,
        )
        self.first_gas = self.vapour.amounts["gas"].sum(axis=0)
        heights = case.output.planes_m if voyage.weather else ()
        length = voyage.hours + 1
        self.log = kernel.Log(
            pressure=np.zeros(length),
            tanks=np.zeros((length, len(voyage.tanks)), kernel.TANK_ROW),
            species=np.zeros((length, len(voyage.mixture.names)), kernel.SPECIES_ROW),
            probes=_probes(
                [voyage.geometries[0].plane_weights(height) for height in heights], [0] * len(heights)
            ),
            planes=np.zeros((length, len(heights))),
            field=np.zeros(self.cells[0]),
            field_hour=np.zeros(1, np.int64),
        )

    def hours(self, pause_every: int | None) -> Iterator[int]:
        """Runs the voyage, giving the hours done at each pause."""
        voyage, count = self.voyage, self.voyage.steps_per_hour
        plain = voyage.weather is not None and voyage.case.solver.engine == "fipy"
        stride = pause_every or (1 if plain else max(1, _CELL_STEPS_A_CALL // (sum(self.cells) * count)))
        for stage in voyage.stages:
            advance = self._begin(stage)
            if stage.first_hour == 0:
                started = time.perf_counter()
                advance(self.vapour, 0, 0)
                self.loading_s = time.perf_counter() - started
                yield 0
            step = 0
            while step < stage.hours * count:
                pause = min(
                    ((stage.first_hour + step // count) // stride + 1) * stride - stage.first_hour,
                    stage.hours,
                )
                status, step = advance(self.vapour, step, pause * count)
                if status == Status.EVENTS_FULL:
                    self.vapour = balance.with_room_for_events(self.vapour)
                elif status:
                    raise cautions.stopped(
                        Status(status), stage.first_hour + (step + 1) / count, voyage, self.vapour
                    )
                else:
                    yield stage.first_hour + pause

    def _begin(self, stage: Stage) -> engines.Stepper:
        voyage, case, first = self.voyage, self.voyage.case, stage.first_hour
        barometer = voyage.barometer_pa[first : first + stage.hours + 1]
        self.limits.append(pressure_limits(case.valve, voyage.terms, barometer, stage.crew_release))
        self.vapour = self.vapour._replace(limits=self.limits[-1], film_m=float(stage.film_m))
        if voyage.weather is None:
            assert voyage.prescribed is not None
            return engines.prescribed_stepper(voyage.prescribed, voyage.steps_per_hour, self.log, first)

        tanks = voyage.thermal_tanks(stage)
        hours = outside(
            voyage.weather.window(first, stage.hours), voyage.terms, case.measures, stage.speed_m_s
        )
        heat, conduction = assemble(tanks, hours, voyage.terms, voyage.steps_per_hour)
        if self.heat is None:
            state.start_uniform(heat, self.first_temperature)
        else:
            state.carry_over(self.heat, heat)
        self.heat = heat
        if case.solver.engine == "fipy":
            return engines.fipy_stepper(tanks, heat, conduction, self._coupling(), self.log, first)
        return engines.fast_stepper(heat, conduction, self._coupling(), self.log, first)

    def _coupling(self) -> kernel.Coupling:
        voyage, transfer = self.voyage, self.voyage.case.transfer
        driver = {"surface": kernel.SURFACE, "headspace": kernel.HEADSPACE, "plane": kernel.PLANE}[
            transfer.driving_temperature
        ]
        weights = []
        if driver == kernel.PLANE and transfer.plane_height_m:
            weights = [geometry.plane_weights(transfer.plane_height_m) for geometry in voyage.geometries]
        planes = _probes(weights, [sum(self.cells[:k]) for k in range(len(self.cells))])
        return kernel.Coupling(driver, voyage.terms.gas_temperature, voyage.terms.latent_heat, planes)
