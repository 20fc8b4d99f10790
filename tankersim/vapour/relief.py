"""Compiled: one step of the vapour, with each opening of a valve found within it."""

from tankersim.jit import compiled
from tankersim.vapour.film import aim_at_step_end, capacity_at, keep_transfer, try_transfer
from tankersim.vapour.records import MAX_EVENTS_IN_A_STEP, Cause, Status, VapourSystem

_TOLERANCE_PA = 1e-4


@compiled
def _gas_moles(vapour: VapourSystem, k: int) -> float:
    total = 0.0
    for i in range(len(vapour.species)):
        total += vapour.amounts[k, i].gas
    return total


@compiled
def _bring_to(vapour: VapourSystem, pressure: float, part: float, inert: bool, event: int) -> None:
    """Brings every tank to one pressure through the gas main.

    Tanks above it feed the main and tanks below it draw on it. A surplus goes to `event` (or, with no
    event, is only rounding); a shortfall is made up with inert gas or air.
    """
    for species in vapour.species:
        species.in_main = 0.0
    given = wanted = 0.0
    for k in range(len(vapour.spaces)):
        moles = _gas_moles(vapour, k)
        excess = moles - pressure * capacity_at(vapour, k, part)
        if excess <= 0:
            wanted -= excess
            continue
        given += excess
        for i, species in enumerate(vapour.species):
            leaving = vapour.amounts[k, i].gas * excess / moles
            vapour.amounts[k, i].gas -= leaving
            species.in_main += leaving
    for i, species in enumerate(vapour.species):
        if event >= 0 and given > wanted:
            leaving = species.in_main * (given - wanted) / given
            species.in_main -= leaving
            species.vented += leaving
            vapour.event_moles[event, i] += leaving
        elif wanted > given + _TOLERANCE_PA * capacity_at(vapour, 0, part):
            entering = (wanted - given) * (species.in_inert_gas if inert else species.in_air)
            species.in_main += entering
            species.taken_in += entering
    for k in range(len(vapour.spaces)):
        lack = pressure * capacity_at(vapour, k, part) - _gas_moles(vapour, k)
        portion = min(max(lack, 0.0) / wanted, 1.0) if wanted > 0 else 0.0
        wanted -= max(lack, 0.0)
        for i, species in enumerate(vapour.species):
            # The last tank takes what rounding has left, so that no mole is lost.
            drawn = species.in_main * (portion if k < len(vapour.spaces) - 1 else 1.0)
            vapour.amounts[k, i].gas += drawn
            species.in_main -= drawn


@compiled
def _note(vapour: VapourSystem, pressure: float) -> None:
    gauge = vapour.gauge[0]
    gauge.pressure = pressure
    gauge.lowest, gauge.highest = min(gauge.lowest, pressure), max(gauge.highest, pressure)


@compiled
def _new_event(vapour: VapourSystem, cause: int, time_h: float, pressure: float) -> int:
    gauge = vapour.gauge[0]
    event = vapour.events[gauge.events]
    event.cause, event.time_h, event.pressure = cause, time_h, pressure
    gauge.events += 1
    return gauge.events - 1


@compiled
def _crossing(
    vapour: VapourSystem, start: float, limit: float, rise: float, sign: float, overshoot: float
) -> float:
    """Moves the state to where the pressure passes a limit that gains `rise` in the step; returns when.

    `sign` is 1 for an upper limit and -1 for a lower one. The search is false position, Illinois variant.
    """
    early, late = start, 1.0
    short, over = sign * (vapour.gauge[0].pressure - limit - rise * start), overshoot
    if short >= 0:
        return start
    part, last = start, 0.0
    for _ in range(100):
        part = (early * over - late * short) / (over - short)
        miss = sign * (try_transfer(vapour, start, part) - limit - rise * part)
        if abs(miss) < _TOLERANCE_PA:
            break
        if miss > 0:
            late, over, short = part, miss, short / 2 if last > 0 else short
        else:
            early, short, over = part, miss, over / 2 if last < 0 else over
        last = miss
    keep_transfer(vapour)
    _note(vapour, limit + rise * part)
    return part


@compiled
def _vent_continuously(
    vapour: VapourSystem, limit: float, sealed: float, part: float, end_h: float, step_h: float
) -> None:
    """Trims the pressure to the limit. Steps that follow one another make one event."""
    gauge = vapour.gauge[0]
    start_h = end_h - step_h * (1 - part)
    index = gauge.events - 1
    if (
        index < 0
        or vapour.events[index].cause != Cause.CONTINUOUS.value
        or vapour.events[index].end_h < start_h - 1e-6
    ):
        waiting = (limit - gauge.pressure) / (sealed - gauge.pressure) if gauge.pressure < limit else 0.0
        index = _new_event(vapour, Cause.CONTINUOUS.value, start_h + waiting * (end_h - start_h), limit)
    _bring_to(vapour, limit, 1.0, False, index)
    vapour.events[index].end_h, vapour.events[index].pressure_after = end_h, limit


@compiled
def step_vapour(vapour: VapourSystem, hour: int, begin: float, end: float, first_hour: int) -> int:
    """From `begin` to `end` of the leg's `hour`, towards the temperatures that the spaces now hold."""
    status = aim_at_step_end(vapour)
    if status:
        return status
    now, then, step_h = vapour.limits[hour], vapour.limits[hour + 1], end - begin
    opening, opening_rise = now.open + begin * (then.open - now.open), step_h * (then.open - now.open)
    top_up, top_up_rise = now.top_up + begin * (then.top_up - now.top_up), step_h * (then.top_up - now.top_up)

    part, pressure = 0.0, try_transfer(vapour, 0.0, 1.0)
    for _ in range(MAX_EVENTS_IN_A_STEP):
        high, low = pressure - opening - opening_rise, top_up + top_up_rise - pressure
        already_high = vapour.gauge[0].pressure > opening + part * opening_rise + _TOLERANCE_PA
        if high > 0 or already_high:
            part = _crossing(vapour, part, opening, opening_rise, 1.0, high)
            within = begin + part * step_h
            target, time_h = now.close + within * (then.close - now.close), first_hour + hour + within
            event = _new_event(vapour, now.cause, time_h, vapour.gauge[0].pressure)
            vapour.events[event].end_h, vapour.events[event].pressure_after = time_h, target
        elif low > 0:
            part = _crossing(vapour, part, top_up, top_up_rise, -1.0, low)
            target, event = now.top_up_to + (begin + part * step_h) * (then.top_up_to - now.top_up_to), -1
        else:
            break
        _bring_to(vapour, target, part, True, event)
        _note(vapour, target)
        pressure = try_transfer(vapour, part, 1.0)
    keep_transfer(vapour)

    # A valve that would chatter through the whole allowance of events holds its pressure.
    ceiling = min(now.hold + end * (then.hold - now.hold), opening + opening_rise)
    floor = now.vacuum + end * (then.vacuum - now.vacuum)
    if pressure > ceiling + _TOLERANCE_PA:
        _vent_continuously(vapour, ceiling, pressure, part, first_hour + hour + end, step_h)
        pressure = ceiling
    elif pressure < floor or len(vapour.spaces) > 1:
        pressure = max(pressure, floor)
        _bring_to(vapour, pressure, 1.0, False, -1)
    _note(vapour, min(pressure, ceiling))
    for space in vapour.spaces:
        if space.bubble > pressure:
            return Status.BOILING.value
    return Status.RUNNING.value
