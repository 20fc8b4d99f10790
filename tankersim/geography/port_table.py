"""The bundled table of ports. `scripts/build_ports` makes it, and its first lines credit its sources."""

import csv
import gzip
from functools import cache
from operator import itemgetter
from pathlib import Path
from typing import Literal, NamedTuple, cast

from tankersim.core.spelling import name_key
from tankersim.geography.sphere import LatLon, position_text

TABLE = Path(__file__).with_name("ports.csv.gz")

PortKind = Literal["main", "minor", "town"]

_ABBREVIATIONS = {"saint": "st", "sainte": "ste", "harbor": "harbour", "fort": "ft", "mount": "mt"}


class Port(NamedTuple):
    """A port or a terminal. `locode` is its UN/LOCODE, or empty."""

    name: str
    locode: str
    country: str
    latitude_deg: float
    longitude_deg: float

    @property
    def position(self) -> LatLon:
        return self.latitude_deg, self.longitude_deg

    def __str__(self) -> str:
        return f"{self.name}, {self.country} ({_code_and_position(self)})"


class PortEntry(NamedTuple):
    """A row of the table: a port, and what tells it from others of its name.

    Attributes
    ----------
    port : Port
    country_code, state, state_name : str
        Such as US, TX and Texas. The state is empty in most countries.
    other_names : tuple of str
    population : int
        Of its town, or 0 if that is not known.
    trade : int
        With how many countries it is known to trade.
    kind : str
        `main` for searoute's ports, the added terminals and the seaports of large towns. `minor` for
        UN/LOCODE's other ports. `town` for a place by the lanes that is not listed as a port.
    """

    port: Port
    country_code: str
    state: str
    state_name: str
    other_names: tuple[str, ...]
    population: int
    trade: int
    kind: PortKind

    @property
    def is_main(self) -> bool:
        return self.kind == "main"

    @property
    def label(self) -> str:
        """Its name in full, such as "Portland, OR, United States"."""
        return ", ".join(filter(None, [self.port.name, self.state, self.port.country]))

    def __str__(self) -> str:
        return f"{self.label} ({_code_and_position(self.port)})"

    def cells(self) -> list[object]:
        """The row as the file has it, in the order of `COLUMNS`."""
        place = [self.country_code, self.state, self.state_name]
        return [
            *self.port,
            *place,
            "|".join(self.other_names),
            self.population,
            self.trade,
            self.kind,
        ]


COLUMNS = (*Port._fields, *PortEntry._fields[1:])


def _code_and_position(port: Port) -> str:
    return ", ".join(filter(None, [port.locode, position_text(*port.position)]))


def port_key(name: str) -> str:
    """Reduce a port's name so that its spellings compare equal.

    >>> port_key("Port of St. John's") == port_key("saint johns")
    True
    """
    words = name_key(name).removeprefix("port_of_").split("_")
    return "".join(_ABBREVIATIONS.get(word, word) for word in words)


@cache
def port_entries() -> tuple[PortEntry, ...]:
    """Every row: the terminals, then the main ports from the best connected, then the others."""
    with gzip.open(TABLE, "rt", encoding="utf-8", newline="") as lines:
        rows = csv.reader(line for line in lines if not line.startswith("#"))
        in_order = itemgetter(*map(next(rows).index, COLUMNS))
        return tuple(map(_entry, map(in_order, rows)))


def _entry(cells: tuple[str, ...]) -> PortEntry:
    """The reverse of `PortEntry.cells`."""
    name, locode, country, north, east, country_code, state, state_name, others, people, trade, kind = cells
    port = Port(name, locode, country, float(north), float(east))
    other_names = tuple(filter(None, others.split("|")))
    return PortEntry(
        port, country_code, state, state_name, other_names, int(people), int(trade), cast(PortKind, kind)
    )
