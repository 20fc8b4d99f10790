"""Compiled: one step of the vapour, with each opening of a valve found within it."""

from typing import Any

from tankersim.physics.jit import compiled, pasted, shared
from tankersim.physics.vapour.film import keep_transfer, surface_molar_mass, try_transfer
from tankersim.physics.vapour.gas_main import LEAK, NOWHERE, TOLERANCE_PA, bring_to, pressure_after
from tankersim.physics.vapour.layers import diffuse, settle
from tankersim.physics.vapour.records import (
    MAX_EVENTS_IN_A_STEP,
    MAX_EVENTS_LISTED,
    Cause,
    Status,
    VapourSystem,
)


@compiled
def _note_pressure(vapour: VapourSystem, pressure: float) -> None:
    """Makes this the tanks' pressure, and keeps the lowest and the highest so far."""
    gauge = vapour.gauge[0]
    gauge.pressure = pressure
    gauge.lowest = min(gauge.lowest, pressure)
    gauge.highest = max(gauge.highest, pressure)


@compiled
def _new_event(vapour: VapourSystem, cause: int, time_h: float, pressure: float) -> int:
    """Lists an event and returns its row. Once the list is long, a day's events share one row."""
    gauge = vapour.gauge[0]
    if gauge.events >= MAX_EVENTS_LISTED and time_h < vapour.events[gauge.events - 1].time_h + 24:
        gauge.unlisted_events += 1
    else:
        event = vapour.events[gauge.events]
        event.cause = cause
        event.time_h = time_h
        event.pressure = pressure
        gauge.events += 1
    return gauge.events - 1


@pasted
def _move_gas(vapour: VapourSystem, hour: int) -> None:
    """Lets the layered gas of each space overturn and diffuse for a step."""
    for k, space in enumerate(vapour.spaces):
        settle(vapour, k)
        lowest = vapour.layers[k, 0]
        convecting = 1
        # Plumes keep the lowest pool mixed through the step if the gas at the surface is the lighter.
        if lowest.pool_stop > 1:
            at_surface = surface_molar_mass(vapour, k, lowest.pool_kg / lowest.pool_mol)
            pool_k = space.driving_k + space.deck_excess_k * lowest.pool_mol / (2 * space.gas_mol)
            if at_surface * lowest.pool_mol * pool_k < lowest.pool_kg * space.driving_k:
                convecting = lowest.pool_stop
        diffuse(vapour, k, hour, convecting)


@shared
def _try_until(vapour: VapourSystem, start: float, end: float, barometer: Any) -> float:
    """The pressure at `end` of the step, if no valve acts from `start` on."""
    return pressure_after(vapour, try_transfer(vapour, start, end), start, end, barometer[0], barometer[1])


@compiled
def _crossing(
    vapour: VapourSystem, start: float, limit: Any, sign: float, overshoot: float, barometer: Any
) -> tuple[float, float]:
    """When in the step the pressure passes a limit, and that pressure. The last trial leads there.

    `sign` is 1 for an upper limit and -1 for a lower one. The search is false position, Illinois variant.
    """
    early = start
    late = 1.0
    short = sign * (vapour.gauge[0].pressure - limit[0] - limit[1] * start)
    over = overshoot
    part = start
    pressure = vapour.gauge[0].pressure
    last = 0.0
    for _ in range(100 if short < 0 else 0):
        part = (early * over - late * short) / (over - short)
        pressure = _try_until(vapour, start, part, barometer)
        miss = sign * (pressure - limit[0] - limit[1] * part)
        if abs(miss) < TOLERANCE_PA:
            break
        if miss > 0:
            late = part
            over = miss
            if last > 0:
                short /= 2
        else:
            early = part
            short = miss
            if last < 0:
                over /= 2
        last = miss
    return part, pressure


@compiled
def _continuous_event(vapour: VapourSystem, limit: float, sealed: float, start_h: float, end_h: float) -> int:
    """The event of a valve that holds its pressure. Steps that follow one another make one event."""
    gauge = vapour.gauge[0]
    index = gauge.events - 1
    if (
        index < 0
        or vapour.events[index].cause != Cause.CONTINUOUS.value
        or vapour.events[index].end_h < start_h - 1e-6
    ):
        waiting = (limit - gauge.pressure) / (sealed - gauge.pressure) if gauge.pressure < limit else 0.0
        index = _new_event(vapour, Cause.CONTINUOUS.value, start_h + waiting * (end_h - start_h), limit)
    vapour.events[index].end_h = end_h
    vapour.events[index].pressure_after = limit
    return index


@compiled
def _giving_back_pa(vapour: VapourSystem) -> float:
    """The pressure below which a cargo's surface gives off gas: its vapour's and its dissolved gases'."""
    solutes = vapour.solutes
    highest = 0.0
    for k in range(len(vapour.spaces)):
        total = 0.0
        for i in vapour.soluble:
            total += solutes.volatility[k, i] * (solutes.loaded_mol[k, i] - solutes.evaporated_mol[k, i])
        highest = max(highest, total)
    return highest


@compiled
def through_step(now: float, then: float, begin: float, end: float) -> tuple[float, float]:
    """A value that is linear over the hour: where it stands as the step begins, and what it gains in it."""
    return now + begin * (then - now), (end - begin) * (then - now)


@shared
def step_vapour(vapour: VapourSystem, hour: int, begin: float, end: float) -> int:
    """Steps the vapour from `begin` to `end` of the `hour`, after `update_equilibria`. Returns the status."""
    if vapour.layers.shape[1] > 1:
        _move_gas(vapour, hour)
    limits = vapour.limits[vapour.rules[hour]]
    gauge = vapour.gauge[0]
    step_h = end - begin
    now, then = limits[hour], limits[hour + 1]
    opening = through_step(now.open, then.open, begin, end)
    top_up = through_step(now.top_up, then.top_up, begin, end)
    barometer = through_step(now.barometer, then.barometer, begin, end)

    # A cargo that boils off a whole release within the step keeps the valve open.
    refill = 0.0
    for space in vapour.spaces:
        refill += space.boiling_mol - space.capacity * (now.open - now.close)
    allowed = 0 if refill > 0 else MAX_EVENTS_IN_A_STEP

    # Each round goes to the next release or top-up, or to the step's end.
    part = pressure = 0.0
    for events in range(allowed + 1):
        start = part
        part = 1.0
        pressure = _try_until(vapour, start, part, barometer)
        high = pressure - opening[0] - opening[1]
        low = top_up[0] + top_up[1] - pressure
        releasing = high > 0 or gauge.pressure > opening[0] + start * opening[1] + TOLERANCE_PA
        acting = (releasing or low > 0) and events < allowed
        if acting:
            limit, sign, overshoot = (opening, 1.0, high) if releasing else (top_up, -1.0, low)
            part, pressure = _crossing(vapour, start, limit, sign, overshoot, barometer)
        if part > start or not acting:
            keep_transfer(vapour, part - start)
            if vapour.constants.leak_area_m2 > 0:
                bring_to(vapour, pressure, part, False, LEAK)
            if acting:
                _note_pressure(vapour, limit[0] + limit[1] * part)
        if not acting:
            part = start
            break
        within = begin + part * step_h
        outlet = NOWHERE
        if releasing:
            target = now.close + within * (then.close - now.close)
            if now.close_at_most > 0:
                latest = now.close_at_most + within * (then.close_at_most - now.close_at_most)
                target = max(target, min(_giving_back_pa(vapour), latest))
            outlet = _new_event(vapour, now.cause, hour + within, gauge.pressure)
            vapour.events[outlet].end_h = hour + within
            vapour.events[outlet].pressure_after = target
        else:
            target = now.top_up_to + within * (then.top_up_to - now.top_up_to)
        bring_to(vapour, target, part, True, outlet)
        _note_pressure(vapour, target)

    # A valve that would chatter through the whole allowance of events holds its pressure.
    ceiling = min(now.hold + end * (then.hold - now.hold), opening[0] + opening[1])
    floor = now.vacuum + end * (then.vacuum - now.vacuum)
    outlet = NOWHERE
    if pressure > ceiling + TOLERANCE_PA:
        outlet = _continuous_event(vapour, ceiling, pressure, hour + begin + part * step_h, hour + end)
    if outlet != NOWHERE or pressure < floor or len(vapour.spaces) > 1:
        pressure = ceiling if outlet != NOWHERE else max(pressure, floor)
        bring_to(vapour, pressure, 1.0, False, outlet)
    _note_pressure(vapour, min(pressure, ceiling))
    for space in vapour.spaces:
        if space.bubble_pa > pressure and not vapour.constants.boiling:
            return Status.BOILING.value
    return Status.RUNNING.value
