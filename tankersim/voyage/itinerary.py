"""The legs of a voyage, each with its weather and motion."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from typing import Any

import numpy as np

from tankersim.case import Case, Leg
from tankersim.case.physics import UNDER_WAY_EDDY_DIFFUSIVITY_M2_S
from tankersim.constants import ZERO_CELSIUS
from tankersim.errors import InputError
from tankersim.units import KNOT
from tankersim.weather import Weather, WeatherSource, load_weather
from tankersim.weather.model import AT_WHOLE_HOURS, HOURLY_MEANS

_SERVICE_SPEED_KN = 12.0  # an assumption
_BAROMETER_BLEND_H = 24


@dataclass(frozen=True)
class Stage:
    """A leg with every default filled in."""

    name: str
    state: str
    first_hour: int
    hours: int
    speed_m_s: float
    eddy_diffusivity_m2_s: float
    film_m: float
    crew_release: bool


def leg_hours(case: Case) -> list[int] | None:
    """The whole hours of each leg, or None if the voyage lasts as long as its weather."""
    days = [leg.days for leg in case.leg] or ([case.days] if case.days else [])
    if any(round(24 * length) < 1 for length in days):
        raise InputError(f"days = {min(days):g} is under an hour, the shortest voyage or leg.")
    return [round(24 * length) for length in days] or None


def plan_stages(case: Case, hours: Sequence[int]) -> tuple[Stage, ...]:
    mixing, transfer = case.terms().mixing, case.transfer
    stages = []
    for number, leg in enumerate(case.leg or [Leg(days=1)]):
        state = leg.state or case.state
        moving = state == "under_way"
        speed = _first_given(leg.speed_kn, case.speed_kn if moving else None, _SERVICE_SPEED_KN * moving)
        # A leg that says it is at rest is still, whatever [transfer] gives for the others.
        shared = transfer.eddy_diffusivity_m2_s if moving or leg.state is None else None
        eddy = _first_given(leg.eddy_diffusivity_m2_s, shared, UNDER_WAY_EDDY_DIFFUSIVITY_M2_S * moving)
        film = transfer.film_thickness_m * (transfer.under_way_film_ratio if moving and mixing else 1)
        stages.append(
            Stage(
                name=leg.name or state.replace("_", " "),
                state=state,
                first_hour=sum(hours[:number]),
                hours=hours[number],
                speed_m_s=speed * KNOT,
                eddy_diffusivity_m2_s=eddy * mixing,
                film_m=leg.film_thickness_m or film,
                crew_release=leg.crew_release,
            )
        )
    return tuple(stages)


def _first_given(*values: float | None) -> float:
    return next(value for value in values if value is not None)


def voyage_weather(case: Case, given: Weather | None = None) -> Weather:
    """The weather of the whole voyage. `given` stands in for the case's `[weather]` table."""
    hours = leg_hours(case)
    legs = case.leg or (Leg(days=1),)
    # The case's weather runs on through legs that have their own, up to the last leg that needs it.
    needed = max((n + 1 for n, leg in enumerate(legs) if not (leg.weather and leg.weather.files)), default=0)
    if needed and given is None:
        assert case.weather is not None
        given = load_weather(case.weather, sum(hours[:needed]) if hours else None)
    if given is not None and not case.leg:
        return given.window(0, hours[0]) if hours else given
    assert hours is not None
    parts: list[Weather] = []
    clock = given.start if given else None
    for number, leg in enumerate(legs):
        elapsed = sum(hours[:number])
        if leg.weather and leg.weather.files:
            part = _own_weather(leg.weather, hours[number], clock, number + 1)
        elif leg.weather and case.weather and given:
            changes = {"start": given.start + timedelta(hours=elapsed)} | leg.weather.model_dump(
                exclude_defaults=True
            )
            part = load_weather(case.weather.model_copy(update=changes), hours[number])
        else:
            assert given is not None
            part = given.window(elapsed, hours[number])
        if parts and clock and part.start.hour != clock.hour:
            jump = f"The weather's clock jumps from {clock:%H:%M} to {part.start:%H:%M} at leg {number + 1}."
            part = replace(part, warnings=(*part.warnings, jump))
        if leg.water_temperature_c is not None:
            part = replace(part, water_k=np.full(part.hours + 1, leg.water_temperature_c + ZERO_CELSIUS))
        parts.append(part)
        clock = part.start + timedelta(hours=part.hours)
    return _join(parts)


def _own_weather(source: WeatherSource, hours: int, clock: datetime | None, leg: int) -> Weather:
    """Without a `start`, from the ship's date and time or, failing that, from the same time of day."""
    if source.start is not None or clock is None:
        return load_weather(source, hours)
    with suppress(InputError):
        return load_weather(source.model_copy(update={"start": clock}), hours)
    first = load_weather(source, 1).start
    start = first + timedelta(hours=(clock.hour - first.hour) % 24)
    weather = load_weather(source.model_copy(update={"start": start}), hours)
    moved = (
        f"The weather of leg {leg} does not cover the ship's time, {clock:%d %B %Y %H:%M}, "
        f"so it is taken from {start:%d %B %Y %H:%M}. Give its start to choose."
    )
    return replace(weather, warnings=(*weather.warnings, moved))


def _join(parts: list[Weather]) -> Weather:
    """A jump of the barometer between two files is no real change, so it is spread over the next day."""
    for n in range(1, len(parts)):
        jump = parts[n - 1].pressure_pa[-1] - parts[n].pressure_pa[0]
        fading = np.clip(1 - np.arange(parts[n].hours + 1) / _BAROMETER_BLEND_H, 0, 1)
        parts[n] = replace(parts[n], pressure_pa=parts[n].pressure_pa + jump * fading)
    series: dict[str, Any] = {
        name: np.concatenate([getattr(part, name)[:-1] for part in parts] + [getattr(parts[-1], name)[-1:]])
        for name in AT_WHOLE_HOURS
    } | {name: np.concatenate([getattr(part, name) for part in parts]) for name in HOURLY_MEANS}
    warnings = tuple(dict.fromkeys(warning for part in parts for warning in part.warnings))
    return replace(
        parts[0], hours=sum(part.hours for part in parts), cyclic=False, warnings=warnings, **series
    )
