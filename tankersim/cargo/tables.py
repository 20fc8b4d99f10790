"""The tables that users type: an assay or a boiling curve, with the cargo's properties above the header."""

import re
from itertools import pairwise
from pathlib import Path
from typing import Any, Literal, NamedTuple

import numpy as np

from tankersim.cargo.source import CargoSource
from tankersim.errors import InputError, suggest
from tankersim.files import Table, name_key, read_table
from tankersim.files.numbers import readings
from tankersim.schema import validate
from tankersim.units import spellings

Basis = Literal["mole", "mass", "volume"]

NAME_COLUMNS = ("component", "compound", "species", "name", "cas", "cas_number")
TEMPERATURE_COLUMNS = ("temperature_c", "tbp_c", "boiling_point_c", "d86_c")
_BASES: dict[Basis, str] = {"mole": "mole mol", "mass": "mass wt weight", "volume": "volume vol"}
_AMOUNT_COLUMNS = {
    f"{word}_{unit}": (basis, whole)
    for basis, words in _BASES.items()
    for word in words.split()
    for unit, whole in {"fraction": 1.0, "percent": 100.0, "pct": 100.0}.items()
}
_PROPERTIES = {
    spelling
    for key in CargoSource.model_fields.keys() - {"preset", "file", "temperature_c", "name"}
    for spelling in spellings(key)
}


class Amounts(NamedTuple):
    """A table's column of amounts. `fractions` are of the whole; `whole` is 1 or 100, as they were typed."""

    column: str
    basis: Basis
    whole: float
    fractions: np.ndarray


def read_cargo_table(path: Path, source: CargoSource) -> tuple[Table, CargoSource, tuple[str, ...]]:
    """The table, the source with the file's own properties filled in, and warnings. The source wins."""
    temperatures = [spelling for key in TEMPERATURE_COLUMNS for spelling in spellings(key)]
    usual = ["component", "mole_fraction", "mass_percent", "volume_percent", "temperature_c"]
    table = read_table(path, header=dict.fromkeys([*usual, *NAME_COLUMNS, *_AMOUNT_COLUMNS, *temperatures]))
    stated, unused = _properties(table)
    unused += [key for key in map(name_key, table.columns) if re.match("rvp|reid|api|visc", key)]
    warnings = tuple(
        f"{path.name}: '{key}' was not used. A property goes in a row of its own above the header, named as "
        "a key of [cargo], such as rvp_kpa or density_kg_m3."
        for key in unused
    )
    own = validate(CargoSource, stated | {"file": path}, str(path))
    given = source.model_dump(exclude_defaults=True)
    if given.keys() & {"density_kg_m3", "api_gravity"}:
        given = {"density_kg_m3": None, "api_gravity": None} | given
    return table, own.model_copy(update=given), warnings


def _properties(table: Table) -> tuple[dict[str, Any], list[str]]:
    """The keys of [cargo] stated around the table, and the names that only look like them."""
    stated: dict[str, Any] = {}
    unused = []
    for row in table.preamble + table.footer:
        cells = [cell for cell in row if cell]
        if separated := re.fullmatch(r"(.+?)[=:](.+)", ",".join(cells)):
            cells = [separated[1].strip(), separated[2].strip(" ,")]
        if len(cells) < 2:
            continue
        name, value = cells[1::-1] if name_key(cells[1]) in _PROPERTIES else cells[:2]
        key = name_key(name)
        if key in stated:
            raise InputError(f"{table.path}: {name} is stated twice. Keep one.")
        if key in _PROPERTIES:
            # No property is large enough to need a thousands separator.
            stated[key] = min(readings(value).values(), key=abs, default=value)
        elif re.match(r"\d", value) and (
            re.match("rvp|reid|dens|api|visc|mol", key) or suggest(key, _PROPERTIES)
        ):
            unused.append(name)
    return stated, unused


def amounts(table: Table) -> Amounts:
    """The one column of amounts, checked to hold no gap and nothing negative."""
    found = [key for key in _AMOUNT_COLUMNS if table.find(key)]
    if len(found) != 1:
        has = f"the columns {' and '.join(found)}" if found else f"only {', '.join(table.columns)}"
        raise InputError(
            f"{table.path}: it needs exactly one of the columns mole_fraction, mass_percent and "
            f"volume_percent, and has {has}."
        )
    basis, whole = _AMOUNT_COLUMNS[found[0]]
    values = checked(table, found[0], table.numbers(found[0]), -np.inf, np.inf, "Give a number, 0 for none")
    checked(table, found[0], values, 0, 1.02 * whole, _range_advice(whole))
    return Amounts(found[0], basis, whole, values / whole)


def _range_advice(whole: float) -> str:
    return (
        "It must be from 0 to 100" if whole > 1 else "It must be from 0 to 1; for percent, rename the column"
    )


def checked(
    table: Table, column: str, values: np.ndarray, low: float, high: float, advice: str, gaps: bool = False
) -> np.ndarray:
    wrong = ~((values >= low) & (values <= high)) & ~(gaps & np.isnan(values))
    if wrong.any():
        raise table.error(int(wrong.argmax()), column, advice)
    return values


def optional_column(table: Table, key: str, low: float, high: float) -> np.ndarray:
    """A quantity in the unit of its key, NaN where it is not given."""
    column, values = table.quantity_column(key), table.quantity(key)
    if column is None or values is None:
        return np.full(len(table), np.nan)
    return checked(
        table, column, values, low, high, f"It must be from {low:g} to {high:g} as {key}", gaps=True
    )


def rising_order(table: Table, column: str, kelvins: np.ndarray, fractions: np.ndarray) -> list[int]:
    """The rows from cold to hot, checked to be cumulative."""
    order = np.lexsort((fractions, kelvins)).tolist()
    for before, after in pairwise(order):
        if fractions[after] < fractions[before]:
            raise table.error(after, column, "It is less than at a lower temperature; a curve is cumulative")
    return order
