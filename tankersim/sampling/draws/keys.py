"""The keys that can be uncertain, and how their drawn values get into a run."""

from collections import defaultdict
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import get_args

import numpy as np
from pydantic import BaseModel, Field

from tankersim.cargo import Cargo, CargoSource
from tankersim.case import (
    Ballast,
    Case,
    Discharge,
    Headspace,
    Loading,
    Measures,
    Transfer,
    Valve,
    Vessel,
    change_case,
)
from tankersim.core.constants import ZERO_CELSIUS
from tankersim.core.errors import InputError, suggest
from tankersim.core.schema import GAUGE_OR_ABSOLUTE, Section
from tankersim.core.spelling import name_key
from tankersim.core.units import Spelling, spellings
from tankersim.sampling.runner import Run
from tankersim.voyage.cargo_temperature import COLDEST_CARGO_C, cargo_following_air_k
from tankersim.weather import Weather, WeatherSource


class Departure(Section):
    """The cargo's temperature at departure, where neither the cargo nor the port gives one.

    It follows the month's mean air temperature, by the rule that a case has too.
    """

    cargo_min_c: float = Field(
        COLDEST_CARGO_C,
        ge=-45,
        le=95,
        description="The coldest that a cargo starts when it follows the air. An assumption: stock from "
        "pipelines and large tanks does not follow the air into a frost.",
    )
    cargo_offset_k: float = Field(
        0.0,
        ge=-50,
        le=50,
        description="Added to the cargo's temperature at departure, however that is given.",
    )


_TABLES: dict[str, type[BaseModel]] = {
    "vessel": Vessel,
    "cargo": CargoSource,
    "valve": Valve,
    "headspace": Headspace,
    "transfer": Transfer,
    "measures": Measures,
    "loading": Loading,
    "discharge": Discharge,
    "ballast": Ballast,
    "departure": Departure,
}
# These are not set in the case, but in its weather and its cargo's temperature.
OUTSIDE_THE_CASE: dict[str, type[BaseModel]] = {"departure": Departure, "weather": WeatherSource}
_KEYS = [
    "speed_kn",
    "weather.water_temperature_c",
    "weather.wind_m_s",
    *(
        f"{table}.{name}"
        for table, model in _TABLES.items()
        for name, field in model.model_fields.items()
        if float in (field.annotation, *get_args(field.annotation))
    ),
]
_FITTED_BY_A_SHIP = ("valve.open_kpa", "valve.close_kpa", "valve.vacuum_kpa", "headspace.pressure_kpa")


def own_key(typed: str) -> tuple[str, Spelling]:
    """A key that can be uncertain, in its own unit, and the spelling that converts to that unit."""
    *tables, last = map(name_key, typed.split("."))
    for key in _KEYS:
        *own_tables, name = key.split(".")
        # Like a case, `open_psi` would not say whether it is gauge or absolute.
        unclear = f"{key}g" in _KEYS and last.endswith(GAUGE_OR_ABSOLUTE)
        if tables == own_tables and last in spellings(name) and not unclear:
            return key, spellings(name)[last]
    alike = [key for key in _KEYS if key.endswith(f".{last}")]
    raise InputError(
        f"This is not a key that can be uncertain.{suggest(alike[0] if alike else typed, _KEYS)} Allowed: "
        f"speed_kn, weather.water_temperature_c, weather.wind_m_s and the numbers of {', '.join(_TABLES)}."
    )


def run_with(
    case: Case,
    values: Mapping[str, float],
    weather: Weather | None,
    air_c: float | None,
    cargo_of: Callable[[CargoSource], Cargo],
    ballast_weather: Weather | None = None,
) -> Run:
    """The case with these values set, which must be valid for it.

    A cargo with no temperature follows `air_c`, the mean air where it is loaded. `cargo_of` loads a cargo,
    perhaps from a cache.
    """
    if case.ship and (fitted := {k: v for k, v in values.items() if k.startswith(_FITTED_BY_A_SHIP)}):
        case = change_case(case, fitted)  # the ship's other pressures follow
    tables: dict[str, dict[str, float]] = defaultdict(dict)
    for key, value in values.items():
        table, _, name = key.rpartition(".")
        tables[table][name] = value
    rule, steady, own = (tables.pop(table, {}) for table in ("departure", "weather", ""))

    cargo_c = tables["cargo"].get("temperature_c", case.cargo.temperature_c)
    if cargo_c is None and air_c is not None:
        heated_to_c = tables["cargo"].get("heated_to_c", case.cargo.heated_to_c)
        coldest_c = rule.get("cargo_min_c", COLDEST_CARGO_C)
        cargo_c = cargo_following_air_k(air_c + ZERO_CELSIUS, coldest_c, heated_to_c) - ZERO_CELSIUS
    if cargo_c is not None:
        tables["cargo"]["temperature_c"] = cargo_c + rule.get("cargo_offset_k", 0.0)

    # Not validated again: that would cost a tenth of a run.
    changed = {name: getattr(case, name).model_copy(update=keys) for name, keys in tables.items()}
    source = case.cargo_source()
    case = case.model_copy(update=own | changed | {"uncertain": ()})  # a run has its drawn values instead
    if source.temperature_c is not None or tables["cargo"].keys() - {"temperature_c"}:
        source = case.cargo_source().model_copy(update={"temperature_c": None})
    cargo = cargo_of(source)
    laden, ballast = (each and _with_steady_values(each, steady) for each in (weather, ballast_weather))
    return Run(case, laden, cargo, ballast_weather=ballast)


def _with_steady_values(weather: Weather, values: Mapping[str, float]) -> Weather:
    if "wind_m_s" in values:
        weather = replace(weather, wind_m_s=np.full(weather.hours + 1, values["wind_m_s"]))
    if "water_temperature_c" in values:
        water_k = values["water_temperature_c"] + ZERO_CELSIUS + weather.warming_k
        weather = replace(weather, water_k=np.full(weather.hours + 1, water_k))
    return weather
