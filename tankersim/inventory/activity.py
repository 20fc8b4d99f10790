"""The activity table: one shipment a row."""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import date
from pathlib import Path
from typing import Any, NamedTuple, get_args

from tankersim.ap42 import PRODUCTS, TankCondition, VesselClass
from tankersim.cargo import cargo_key
from tankersim.case.model import State
from tankersim.errors import InputError, suggest
from tankersim.files import Table, name_key, read_table
from tankersim.units import convert, spellings

_REQUIRED = ("port", "date", "vessel", "cargo", "volume_m3", "transit_days")
_TEXTS = ("port", "vessel", "cargo", "valve", "country", "region_cd")
_LIMITS = {
    "volume_m3": (0, math.inf),  # a row may stand for a month of voyages
    "transit_days": (0, 366),
    "fill": (0.01, 1),
    "temperature_c": (-50, 100),
    "rvp_kpa": (0.01, 200),
    "ballast_m3": (0, math.inf),
    "ullage_m": (0, 40),
    "loading_control_fraction": (0, 1),
}
_YES, _NO = ("yes", "y", "true", "1"), ("no", "n", "false", "0")
_CHOICES = {
    "state": get_args(State),
    "kind": (*PRODUCTS, "other"),
    "vessel_class": get_args(VesselClass),
    "tank_condition": get_args(TankCondition),
    "loaded": (*_YES, *_NO),
}
_STATES = {
    **dict.fromkeys(("at_berth", "berthed", "alongside"), "berth"),
    **dict.fromkeys(("at_anchor", "anchored", "anchorage"), "anchor"),
    **dict.fromkeys(("at_sea", "sailing"), "under_way"),
}
# Each spelling of a fraction's column, and what its cells are to be divided by.
_FRACTIONS = {
    key: {
        f"{stem}{end}": 100 if end in ("_percent", "_pct") else 1
        for end in ("", "_fraction", "_percent", "_pct")
    }
    for key, stem in {"fill": "fill", "loading_control_fraction": "loading_control"}.items()
}
_TOTAL = re.compile(r"(^|_)((sub)?totals?|sum)(_|$)")
_FAULTS_SHOWN = 10
_COLUMNS = ("date", *_TEXTS, *_LIMITS, *_CHOICES)


class Shipment(NamedTuple):
    """A row, in the units of its column names. None stands for an empty or absent cell."""

    row: int
    date: date
    port: str
    vessel: str
    cargo: str
    volume_m3: float
    transit_days: float
    state: State | None
    fill: float | None
    valve: str | None
    temperature_c: float | None
    rvp_kpa: float | None
    kind: str | None
    loaded: bool
    vessel_class: VesselClass | None
    tank_condition: TankCondition | None
    loading_control_fraction: float | None
    ballast_m3: float | None
    ullage_m: float | None
    country: str | None
    region_cd: str | None

    @property
    def temperature_k(self) -> float | None:
        return None if self.temperature_c is None else convert(self.temperature_c, "c", "k")


class NotCovered(InputError):
    """No factor fits a shipment. `Activity.each` adds the row."""


@dataclass(frozen=True)
class Activity:
    table: Table
    shipments: list[Shipment]
    warnings: list[str]

    def each(self, work: Callable[[Shipment], None]) -> None:
        """Works through the shipments, and names together those that no factor covers."""
        faults: list[str] = []
        for shipment in self.shipments:
            try:
                work(shipment)
            except NotCovered as fault:
                if len(faults) == _FAULTS_SHOWN:
                    faults.append("More shipments further down are not covered either.")
                    break
                faults.append(str(self.table.error(shipment.row, None, str(fault))))
        if faults:
            raise InputError("\n".join(faults))

    def name(self, rows: list[int]) -> str:
        """'line 4', or '12 shipments (lines 4, 5, 9, ...)'."""
        lines = [str(self.table.lines[row]) for row in rows[:3]] + ["..."] * (len(rows) > 3)
        return f"line {lines[0]}" if len(rows) == 1 else f"{len(rows)} shipments (lines {', '.join(lines)})"


def read_activity(path: Path, day_first: bool | None = None) -> Activity:
    table = read_table(path, header=[name for key in _REQUIRED for name in spellings(key)])
    # Only a column that is named as a fraction may hold cells such as 95%.
    headings = [
        f"{name} (fraction)" if name_key(name) == "loading_control" else name for name in table.headings
    ]
    table = replace(table, headings=headings)
    found = {key: _column(table, key) for key in _COLUMNS}
    unused = [name for name in table.columns if name and name not in found.values()]
    for key in _REQUIRED:
        if not found[key]:
            raise InputError(
                f"{path}: no column '{key}'. An activity table needs {', '.join(_REQUIRED)}, "
                f"in those or other units (volume_bbl). This one has: {', '.join(table.columns)}."
            )
    table, warnings = _without_totals(table)
    values = {key: _values(table, key, found[key]) for key in _COLUMNS if key != "date"}
    for key in _REQUIRED:
        if None in values.get(key, ()):
            raise table.error(values[key].index(None), found[key], "Every shipment needs it")
    ports: dict[str, str] = {}
    values["port"] = [ports.setdefault(name_key(port), port) for port in values["port"]]
    values["loaded"] = [word not in _NO for word in values["loaded"]]
    values["date"] = _dates(table, day_first)
    values["row"] = list(range(len(table)))
    shipments = [Shipment(*row) for row in zip(*(values[key] for key in Shipment._fields), strict=True)]
    absent = [key for key in _COLUMNS if not found[key]]
    warnings += [f"The column '{name}' is not used.{suggest(name, absent)}" for name in unused]
    control = found["loading_control_fraction"]
    if control and _FRACTIONS["loading_control_fraction"][name_key(control)] > 1:
        warnings += [f"The column '{control}' is in percent, so 0.95 there is 0.95 %, not 95 %."] * any(
            0 < (share or 0) <= 0.01 for share in values["loading_control_fraction"]
        )
    return Activity(table, shipments, warnings)


def _column(table: Table, key: str) -> str | None:
    if key not in _FRACTIONS:
        return table.quantity_column(key)
    found = [column for name in _FRACTIONS[key] if (column := table.find(name))]
    if len(found) > 1:
        raise InputError(f"{table.path}: keep only one of the columns {' and '.join(found)}.")
    return found[0] if found else None


def _without_totals(table: Table) -> tuple[Table, list[str]]:
    """A row of sums says so, and names no shipment. A port or a vessel may well be called Total."""
    names = zip(*(table.texts(key) for key in ("port", "date", "vessel", "cargo")), strict=True)
    rows = zip(*map(table.texts, range(len(table.columns))), strict=True)
    sums = [
        sum(map(bool, named)) <= 1 and any(_TOTAL.search(name_key(cell)) for cell in row)
        for named, row in zip(names, rows, strict=True)
    ]
    if all(sums):
        raise InputError(f"{table.path}: it holds no shipment.")
    lines = ", ".join(str(line) for line, is_sum in zip(table.lines, sums, strict=True) if is_sum)
    warnings = [f"Totals are not shipments, and were left out: line {lines}."] * any(sums)
    return table.select(not is_sum for is_sum in sums), warnings


def _dates(table: Table, day_first: bool | None) -> list[date]:
    try:
        return list(table.times("date", day_first, as_written=True).date)
    except InputError as error:
        raise InputError(str(error).replace("set day_first", "give --day-first or --month-first")) from None


def _values(table: Table, key: str, column: str | None) -> list[Any]:
    if column is None:
        return [None] * len(table)
    if key in _LIMITS:
        low, high = _LIMITS[key]
        numbers, unit = table.numbers(column), f", as {key}" * (name_key(column) != key)
        if key in _FRACTIONS:
            whole = _FRACTIONS[key][name_key(column)]
            low, high, unit = low * whole, high * whole, ""
        else:
            numbers, whole = spellings(key)[name_key(column)].convert(numbers), 1
        for row in ((numbers < low) | (numbers > high)).nonzero()[0].tolist():
            allowed = f"from {low:g} to {high:g}" if high < math.inf else f"at least {low}"
            raise table.error(row, column, f"It must be {allowed}{unit}")
        return [None if math.isnan(number) else number / whole for number in numbers.tolist()]
    texts = [" ".join(text.split()) for text in table.texts(column)]
    if key not in _CHOICES:
        return [text or None for text in texts]
    choices = {choice.replace("_", ""): choice for choice in _CHOICES[key]}
    keys = map(cargo_key if key == "kind" else name_key, texts)
    words = [(_STATES.get(word, word) if key == "state" else word).replace("_", "") for word in keys]
    for row, word in enumerate(words):
        if word and word not in choices:
            raise table.error(row, column, f"It must be one of {', '.join(_CHOICES[key])}")
    return [choices.get(word) for word in words]
