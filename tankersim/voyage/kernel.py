"""Compiled: the time loop, which joins heat and vapour and writes the hourly log."""

from typing import NamedTuple

import numpy as np

from tankersim.physics.by_reference import by_reference
from tankersim.physics.heat.exchange import gather_sources
from tankersim.physics.heat.fast import Factors, conduct
from tankersim.physics.heat.records import HeatSystem
from tankersim.physics.heat.update import cool_to, finish_step, heat_above
from tankersim.physics.jit import INTEGER, REAL, compiled, entry_point, pasted, record, rows, shared
from tankersim.physics.stretches import stretches
from tankersim.physics.vapour.boiling import BOILING_POINT_TOLERANCE_K, boiling_pressure, book_boiled, flash
from tankersim.physics.vapour.film import begin_step, update_equilibria
from tankersim.physics.vapour.records import MAX_EVENTS_IN_A_STEP, TABLE_FIRST_K, Status, VapourSystem
from tankersim.physics.vapour.relief import step_vapour

SURFACE, HEADSPACE, PLANE = range(3)
_SETTLING_H = 12  # a cargo warmer than its weather has its hottest deck at departure, when all is uniform

# One kind of tank at a whole hour. The fields are those of the same name in heat's TANK and vapour's SPACE.
TANK_ROW = record(
    deck_k=REAL, gas_k=REAL, surface_k=REAL, bulk_k=REAL, driving_k=REAL, gas_volume=REAL, film_m=REAL
)
# One species at a whole hour.
SPECIES_ROW = record(
    gas_mol=REAL,  # mol in all the headspaces
    vented_mol=REAL,  # this and the next two are those of vapour's SPECIES
    leaked_mol=REAL,
    taken_in_mol=REAL,
)
# A cell's part in the mean over a level plane.
PROBE = record(
    cell=INTEGER,  # which cell
    plane=INTEGER,  # which plane
    weight=REAL,  # its share of that plane
)
NO_PROBES = rows(PROBE, 0)


class Coupling(NamedTuple):
    """Says which temperatures of the heat solver drive the vapour, and whether evaporation cools."""

    driver: int  # SURFACE, HEADSPACE or PLANE
    own_gas_temperature: bool
    latent_heat: bool
    planes: np.ndarray  # of PROBE, with a plane for each tank if the driver is PLANE


class Log(NamedTuple):
    """What is kept of a voyage. The first axis is its whole hours, but for `probes` and the field."""

    pressure: np.ndarray  # Pa
    tanks: np.ndarray  # of TANK_ROW, by kind of tank
    species: np.ndarray  # of SPECIES_ROW, by species
    probes: np.ndarray  # of PROBE, for `planes`
    planes: np.ndarray  # K, by plane
    field: np.ndarray  # K of the first tank's cells, when its deck was hottest
    field_hour: np.ndarray  # that hour


def empty_log(
    hours: int, tanks: int, species: int, probes: np.ndarray = NO_PROBES, planes: int = 0, cells: int = 0
) -> Log:
    """A log for so many hours, kinds of tank and species; and for so many planes, and cells of a field."""
    return Log(
        pressure=np.zeros(hours + 1),
        tanks=rows(TANK_ROW, (hours + 1, tanks)),
        species=rows(SPECIES_ROW, (hours + 1, species)),
        probes=probes,
        planes=np.zeros((hours + 1, planes)),
        field=np.zeros(cells),
        field_hour=np.zeros(1, np.int64),
    )


@shared
def log_vapour(vapour: VapourSystem, log: Log, hour: int) -> None:
    """Writes the vapour's state into the log's row for that hour."""
    log.pressure[hour] = vapour.gauge[0].pressure
    for k, space in enumerate(vapour.spaces):
        row = log.tanks[hour, k]
        row.driving_k = space.driving_k
        row.gas_volume = space.gas_volume
        row.film_m = space.film_m
        row.surface_k = space.driving_k
        row.gas_k = space.gas_k
        row.bulk_k = space.bulk_k
    gas = vapour.gas
    total = vapour.spare[0]
    for stretch in stretches(total):
        total[stretch] = 0.0
        for k in range(gas.shape[0]):
            for j in range(gas.shape[1]):
                total[stretch] += gas[k, j][stretch]
    for i, species in enumerate(vapour.species):
        row = log.species[hour, i]
        row.gas_mol = total[i]
        row.taken_in_mol = species.taken_in_mol
        row.vented_mol, row.leaked_mol = species.vented_mol, species.leaked_mol


@shared
def _log_heat(heat: HeatSystem, log: Log, hour: int) -> None:
    """Writes the temperatures into the log's row for that hour, and keeps the field of the hottest deck."""
    for k, tank in enumerate(heat.tanks):
        row = log.tanks[hour, k]
        row.deck_k = tank.deck_k
        row.gas_k = tank.gas_k
        row.surface_k = tank.surface_k
        row.bulk_k = tank.bulk_k
    for plane in range(log.planes.shape[1]):
        log.planes[hour, plane] = 0.0
    for probe in log.probes:
        log.planes[hour, probe.plane] += probe.weight * heat.temperature[probe.cell]
    if hour <= _SETTLING_H or heat.tanks[0].deck_k >= log.tanks[log.field_hour[0], 0].deck_k:
        log.field_hour[0] = hour
        for cell in range(len(log.field)):
            log.field[cell] = heat.temperature[cell]


@compiled
def has_room(vapour: VapourSystem) -> bool:
    """Whether the book of events can take another step's."""
    return vapour.gauge[0].events + MAX_EVENTS_IN_A_STEP < len(vapour.events)


@shared
def _drive(heat: HeatSystem, vapour: VapourSystem, coupling: Coupling, hour: int) -> int:
    """Hands the heat solver's temperatures to the vapour."""
    for k, space in enumerate(vapour.spaces):
        tank = heat.tanks[k]
        space.bulk_k = tank.bulk_k
        space.deck_excess_k = tank.deck_k - tank.surface_k
        space.cooling_w_m2 = tank.cooling_w / tank.area
        if coupling.driver == SURFACE:
            space.driving_k = tank.surface_k
        elif coupling.driver == HEADSPACE:
            space.driving_k = tank.gas_k
        else:
            space.driving_k = 0.0  # the plane's probes add up to it below
    for probe in coupling.planes:
        vapour.spaces[probe.plane].driving_k += probe.weight * heat.temperature[probe.cell]
    for k, space in enumerate(vapour.spaces):
        space.gas_k = heat.tanks[k].gas_k if coupling.own_gas_temperature else space.driving_k
    return update_equilibria(vapour, hour)


@compiled
def _boil(heat: HeatSystem, vapour: VapourSystem, hour: int, begin: float, end: float) -> bool:
    """Cools each boiling cargo to its boiling point, and turns that heat into vapour. True if any boils.

    All warmer liquid takes part, however deep: it rises once the surface has cooled.
    """
    boiled = False
    for k, space in enumerate(vapour.spaces):
        if space.bubble_pa <= boiling_pressure(vapour, hour, begin, end):
            continue
        tank = heat.tanks[k]
        count = space.area / tank.area
        low = TABLE_FIRST_K
        high = space.driving_k
        excess_j = 0.0
        boiling_k = high
        while high - low > BOILING_POINT_TOLERANCE_K:
            boiling_k = (low + high) / 2
            excess_j = heat_above(heat, tank, boiling_k)
            if flash(vapour, k, boiling_k, count * excess_j) > boiling_pressure(vapour, hour, begin, end):
                high = boiling_k
            else:
                low = boiling_k
        cool_to(heat, tank, boiling_k, excess_j)
        book_boiled(vapour, k)
        boiled = True
    return boiled


@pasted
def _before_solve(heat: HeatSystem, vapour: VapourSystem, coupling: Coupling, log: Log, step: int) -> int:
    """Begins a step: gathers the heat that each cell gains in it. Returns the status."""
    if not has_room(vapour):
        return Status.EVENTS_FULL.value
    if step == 0:
        _drive(heat, vapour, coupling, 0)
        log_vapour(vapour, log, 0)
        _log_heat(heat, log, 0)
    hour, within = divmod(step, heat.steps_per_hour)
    gather_sources(heat, hour, (within + 1) / heat.steps_per_hour)
    return Status.RUNNING.value


@pasted
def _after_solve(heat: HeatSystem, vapour: VapourSystem, coupling: Coupling, log: Log, step: int) -> int:
    """Ends a step: hands the new temperatures to the vapour, and steps that. Returns the status."""
    count = heat.steps_per_hour
    hour, within = divmod(step, count)
    begin, end = within / count, (within + 1) / count
    finish_step(heat, hour, end)
    begin_step(vapour)
    for cooled in range(2):  # boiling changes the temperatures, which are then handed over again
        status = _drive(heat, vapour, coupling, hour)
        if status:
            return status
        if cooled or not (vapour.constants.boiling and _boil(heat, vapour, hour, begin, end)):
            break
    status = step_vapour(vapour, hour, begin, end)
    if coupling.latent_heat:
        for k, tank in enumerate(heat.tanks):
            # A space stands for all its tanks; the heat system has one of them.
            space = vapour.spaces[k]
            tank.latent_owed_j += space.latent_j * tank.area / space.area
            tank.latent_slope = space.latent_slope * tank.area / space.area
    if within + 1 == count:
        log_vapour(vapour, log, hour + 1)
        _log_heat(heat, log, hour + 1)
    return status


@entry_point
def advance(
    heat: HeatSystem,
    factors: Factors,
    vapour: VapourSystem,
    coupling: Coupling,
    log: Log,
    start: int,
    stop: int,
) -> tuple[int, int]:
    """Takes the voyage's steps from `start` to `stop`. Returns the status, and the step that it came to."""
    heat = by_reference(heat)
    vapour = by_reference(vapour)
    log = by_reference(log)
    for step in range(start, stop):
        status = _before_solve(heat, vapour, coupling, log, step)
        if not status:
            conduct(heat, factors)
            status = _after_solve(heat, vapour, coupling, log, step)
        if status:
            return status, step
    return Status.RUNNING.value, stop


@entry_point
def half_step(
    heat: HeatSystem, vapour: VapourSystem, coupling: Coupling, log: Log, step: int, solved: bool
) -> int:
    """Does the part of a step that comes before another engine solves for the cells, or the part after."""
    heat = by_reference(heat)
    vapour = by_reference(vapour)
    log = by_reference(log)
    if solved:
        return _after_solve(heat, vapour, coupling, log, step)
    return _before_solve(heat, vapour, coupling, log, step)


@entry_point
def advance_prescribed(
    surface_k: np.ndarray,
    gas_k: np.ndarray,
    count: int,
    vapour: VapourSystem,
    log: Log,
    start: int,
    stop: int,
) -> tuple[int, int]:
    """Steps as `advance` does, but with given temperatures, at `count` steps an hour.

    The temperatures are those at the end of each step from `start` on.
    """
    vapour = by_reference(vapour)
    log = by_reference(log)
    for step in range(start, stop):
        if not has_room(vapour):
            return Status.EVENTS_FULL.value, step
        if step == 0:
            update_equilibria(vapour, 0)
            log_vapour(vapour, log, 0)
        for space in vapour.spaces:
            space.driving_k, space.gas_k = surface_k[step - start], gas_k[step - start]
            space.deck_excess_k = 2 * (space.gas_k - space.driving_k)  # the gas is halfway between the two
        hour, within = divmod(step, count)
        begin_step(vapour)
        status = update_equilibria(vapour, hour)
        if not status:
            status = step_vapour(vapour, hour, within / count, (within + 1) / count)
        if status:
            return status, step
        if within + 1 == count:
            log_vapour(vapour, log, hour + 1)
    return Status.RUNNING.value, stop
