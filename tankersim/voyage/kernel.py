"""Compiled: the time loop, which joins heat and vapour and writes the hourly log."""

from typing import NamedTuple

import numpy as np

from tankersim.heat.exchange import gather_sources
from tankersim.heat.fast import Factors, conduct
from tankersim.heat.records import HeatSystem
from tankersim.heat.update import finish_step
from tankersim.jit import compiled, entry_point, record
from tankersim.vapour.film import aim_at_step_end
from tankersim.vapour.records import MAX_EVENTS_IN_A_STEP, Status, VapourSystem
from tankersim.vapour.relief import step_vapour

SURFACE, HEADSPACE, PLANE = range(3)
_SETTLING_H = 12  # a cargo warmer than its weather has its hottest deck at departure, when all is uniform

TANK_ROW = record(reals="deck gas surface bulk driving volume")
SPECIES_ROW = record(reals="gas vented taken_in")
PROBE = record(integers="cell row", reals="weight")


class Coupling(NamedTuple):
    """How heat drives vapour. `planes` weighs cells into the plane that drives each tank."""

    driver: int
    own_gas_temperature: bool
    latent_heat: bool
    planes: np.ndarray


class Log(NamedTuple):
    """Rows are the voyage's whole hours. `field` keeps the cells at the first tank's hottest deck."""

    pressure: np.ndarray
    tanks: np.ndarray
    species: np.ndarray
    probes: np.ndarray
    planes: np.ndarray
    field: np.ndarray
    field_hour: np.ndarray


@compiled
def _log_vapour(vapour: VapourSystem, log: Log, hour: int) -> None:
    log.pressure[hour] = vapour.gauge[0].pressure
    for k, space in enumerate(vapour.spaces):
        row = log.tanks[hour, k]
        row.driving, row.volume = space.surface, space.volume
        row.surface, row.gas, row.bulk = space.surface, space.gas, space.bulk
    for i, species in enumerate(vapour.species):
        row = log.species[hour, i]
        row.gas, row.vented, row.taken_in = 0.0, species.vented, species.taken_in
        for k in range(len(vapour.spaces)):
            row.gas += vapour.amounts[k, i].gas


@compiled
def _log_heat(heat: HeatSystem, log: Log, hour: int) -> None:
    for k, tank in enumerate(heat.tanks):
        row = log.tanks[hour, k]
        row.deck, row.surface, row.gas, row.bulk = tank.deck, tank.surface, tank.gas, tank.bulk
    for plane in range(log.planes.shape[1]):
        log.planes[hour, plane] = 0.0
    for probe in log.probes:
        log.planes[hour, probe.row] += probe.weight * heat.temperature[probe.cell]
    if hour <= _SETTLING_H or heat.tanks[0].deck >= log.tanks[log.field_hour[0], 0].deck:
        log.field_hour[0] = hour
        for cell in range(len(log.field)):
            log.field[cell] = heat.temperature[cell]


@compiled
def _has_room(vapour: VapourSystem) -> bool:
    return vapour.gauge[0].events + MAX_EVENTS_IN_A_STEP < len(vapour.events)


@compiled
def _drive(heat: HeatSystem, vapour: VapourSystem, coupling: Coupling) -> None:
    for k, space in enumerate(vapour.spaces):
        tank = heat.tanks[k]
        space.bulk = tank.bulk
        space.surface = (
            tank.surface if coupling.driver == SURFACE else tank.gas if coupling.driver == HEADSPACE else 0.0
        )
    for probe in coupling.planes:
        vapour.spaces[probe.row].surface += probe.weight * heat.temperature[probe.cell]
    for k, space in enumerate(vapour.spaces):
        space.gas = heat.tanks[k].gas if coupling.own_gas_temperature else space.surface


@compiled
def _before_solve(heat: HeatSystem, vapour: VapourSystem, log: Log, first_hour: int, step: int) -> int:
    if not _has_room(vapour):
        return Status.EVENTS_FULL.value
    if step == 0:
        aim_at_step_end(vapour)
        _log_vapour(vapour, log, first_hour)
        _log_heat(heat, log, first_hour)
    hour, within = divmod(step, heat.steps_per_hour)
    gather_sources(heat, hour, (within + 1) / heat.steps_per_hour)
    return Status.RUNNING.value


@compiled
def _after_solve(
    heat: HeatSystem, vapour: VapourSystem, coupling: Coupling, log: Log, first_hour: int, step: int
) -> int:
    count = heat.steps_per_hour
    hour, within = divmod(step, count)
    finish_step(heat, hour, (within + 1) / count)
    _drive(heat, vapour, coupling)
    status = step_vapour(vapour, hour, within / count, (within + 1) / count, first_hour)
    if coupling.latent_heat:
        for k, tank in enumerate(heat.tanks):
            # A space stands for all its tanks; the heat system has one of them.
            space = vapour.spaces[k]
            tank.latent_owed += space.latent * tank.area / space.area
            tank.latent_slope = space.latent_slope * tank.area / space.area
    if within + 1 == count:
        _log_vapour(vapour, log, first_hour + hour + 1)
        _log_heat(heat, log, first_hour + hour + 1)
    return status


@entry_point
def advance(
    heat: HeatSystem,
    factors: Factors,
    vapour: VapourSystem,
    coupling: Coupling,
    log: Log,
    first_hour: int,
    start: int,
    stop: int,
) -> tuple[int, int]:
    """Steps of the leg that begins at `first_hour`. Returns the status, and the step that it came to."""
    for step in range(start, stop):
        status = _before_solve(heat, vapour, log, first_hour, step)
        if not status:
            conduct(heat, factors)
            status = _after_solve(heat, vapour, coupling, log, first_hour, step)
        if status:
            return status, step
    return Status.RUNNING.value, stop


@entry_point
def half_step(
    heat: HeatSystem,
    vapour: VapourSystem,
    coupling: Coupling,
    log: Log,
    first_hour: int,
    step: int,
    solved: bool,
) -> int:
    """What comes before, or after, another engine's solve for the cells."""
    if solved:
        return _after_solve(heat, vapour, coupling, log, first_hour, step)
    return _before_solve(heat, vapour, log, first_hour, step)


@entry_point
def advance_prescribed(
    surface_k: np.ndarray,
    gas_k: np.ndarray,
    count: int,
    vapour: VapourSystem,
    log: Log,
    first_hour: int,
    start: int,
    stop: int,
) -> tuple[int, int]:
    """As `advance`, at `count` steps an hour, with given temperatures at the end of each from `start`."""
    for step in range(start, stop):
        if not _has_room(vapour):
            return Status.EVENTS_FULL.value, step
        if step == 0:
            aim_at_step_end(vapour)
            _log_vapour(vapour, log, first_hour)
        for space in vapour.spaces:
            space.surface, space.gas = surface_k[step - start], gas_k[step - start]
        hour, within = divmod(step, count)
        status = step_vapour(vapour, hour, within / count, (within + 1) / count, first_hour)
        if status:
            return status, step
        if within + 1 == count:
            _log_vapour(vapour, log, first_hour + hour + 1)
    return Status.RUNNING.value, stop
