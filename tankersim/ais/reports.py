"""Turns the cells of any layout into one table of reports, without the marks for "not available".

A table of reports has the columns `COLUMNS`. `time` counts seconds since 1970 in UTC. A missing number is
NaN, but a missing `mmsi` or `imo` is 0. `name` and `destination` are categories.
"""

import math
import re
import unicodedata
import zlib
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from datetime import tzinfo
from functools import lru_cache
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from tankersim.core.errors import InputError
from tankersim.core.notices import Notice, note, warning
from tankersim.core.spelling import name_key
from tankersim.files.parser import DAMAGED as DAMAGED
from tankersim.files.reading import TableReading, UsedColumn, refuse_if_mostly_dropped

COLUMNS = (
    *("time", "latitude_deg", "longitude_deg", "speed_kn", "draught_m"),
    *("mmsi", "imo", "ship_type", "length_m", "beam_m", "name", "destination"),
)
# What a ship says of itself, in messages apart from its positions.
STATIC = ("draught_m", "imo", "ship_type", "length_m", "beam_m", "name", "destination")
IDENTITIES = ("mmsi", "imo", "ship_id")  # the columns of a file that tell its ships apart

# Twice a tanker's best speed (an assumption). It also excludes AIS's marks, 63 and 102.3.
FASTEST_KN = 30.0
TANKER = 80
# AIS has no codes for these kinds of tanker, so they get some among the tankers' 80 to 89.
GAS_CARRIER, TANK_BARGE, OTHER_LIQUIDS = 89.25, 89.5, 89.75
TUG_WITH_OIL = 89.125  # it reports for its barge, but gives its own draught
TUGS = (31, 32, 52, 56, 57)  # 57 is a tug with its barge in America, and pyais turns it into 56
_OTHER_TYPE = 99
# MarineCadastre's codes of 2015 to 2017, as copies of its table "Vessel Type Codes" give them.
_OLD_CODES = {1017: TANKER, 1023: TANK_BARGE, 1024: TANKER, 1025: TUGS[0]}
# What the words of a type mean. The first that fits is taken.
_TYPE_WORDS = (
    (re.compile(r"(^|_)(lng|lpg|gas|ethylene|co2)(_|$)"), GAS_CARRIER),
    (re.compile(r"(water|juice|wine|edible|vegetable|molasses|bunker).*tank"), OTHER_LIQUIDS),
    (re.compile(r"tank.*barge|barge.*tank|oil_barge"), TANK_BARGE),
    (re.compile(r"tank|crude|oil_products|oil_carrier|chemical|[uv]lcc|aframax|suezmax"), TANKER),
    (re.compile(r"(^|_)(tug|towing|pusher)"), TUGS[0]),
)
_LEAST_IMO = 1_000_000  # lower numbers were never given out
_MADE_UP_IMOS = {1_234_567, *range(1_111_111, 10_000_000, 1_111_111)}  # typed by ships that have none
_FIRST_LABEL = 10**9  # an MMSI has nine digits, so numbers of ten can stand for names
_DEEPEST_M = 25.5  # the top of AIS's scale
_LONGEST_M = 460
_WIDEST_M = 80
_TEXTS_REMEMBERED = 100_000  # each block of a large file names the same thousands of ships
_NO_LATITUDE = 91  # the mark for "not available"
_RAW_PER_DEGREE = 600_000
_LEAST_RAW_ANGLE = 18_100  # degrees and minutes run together, as in 12515, stay below this
_YEARS_1980_TO_2100 = (315_532_800, 4_102_444_800)
_UNKNOWN = {"", "unknown", "undefined", "not_available", "n_a", "na", "nan", "none", "null", "masked"}

NO_TIME = "without a usable time"
NO_POSITION = "without a position (empty, out of range, or marked as not available)"
NO_SHIP = "without an MMSI or IMO number"
REPEATED = "repeating the time of another"
JUMP = f"out of the ship's reach at {FASTEST_KN:g} kn"
_REMEDIES = {
    NO_POSITION: "Positions must be in degrees. Check that latitude and longitude are not swapped.",
    NO_SHIP: "If the ships have other labels, name that column as ship_id=HEADING.",
    NO_TIME: "Times must lie between 1980 and 2100.",
}


def zone_assumed(path: Path, clock: str) -> Notice:
    """The warning for a file whose times state no zone."""
    return warning(
        "zone_assumed",
        f"{path.name}: its times state no zone, and are taken as {clock}. Write them as 2025-08-01T06:00Z or "
        "2025-08-01T06:00-07:00, head their column time_utc, or give the zone.",
    )


@dataclass
class ReportNotes:
    """What reading and cleaning assumed, how each file was read, and how many reports were dropped."""

    assumed: list[Notice] = field(default_factory=list)
    dropped: Counter[str] = field(default_factory=Counter)
    read: list[TableReading] = field(default_factory=list)

    def warnings(self) -> list[Notice]:
        """All of it as notices. Repeats are usual where receivers overlap, and lose nothing."""
        notices = list(dict.fromkeys(self.assumed))
        if dropped := +self.dropped:
            counts = "; ".join(f"{count:,} {reason}" for reason, count in dropped.items())
            notice = note if set(dropped) == {REPEATED} else warning
            notices.append(notice("reports_dropped", f"Reports dropped: {counts}."))
        return notices


@dataclass
class FileTally:
    """What is learnt about one file while its blocks are read. It ends as a `TableReading`."""

    path: Path
    columns: tuple[UsedColumn, ...] = ()
    ignored: tuple[str, ...] = ()
    time_zone: str | None = "UTC"
    notices: list[Notice] = field(default_factory=list)
    rows: int = 0
    other_messages: int = 0  # sound, but about no ship, such as a base station's
    not_available: int = 0  # reports that say themselves that they have no position
    dropped: Counter[str] = field(default_factory=Counter)

    def drop_unread(self, cause: str, count: int = 1) -> None:
        """Count lines that never became reports."""
        self.rows += count
        self.dropped[cause] += count

    def has_notice(self, code: str) -> bool:
        return any(notice.code == code for notice in self.notices)

    def take_zone(self, zone: tzinfo | None) -> None:
        """Record that times without a zone are read in this one, or for want of one in UTC."""
        self.time_zone = str(zone or "UTC")
        if zone is None and not self.has_notice("zone_assumed"):
            self.notices.append(zone_assumed(self.path, "UTC"))

    def count(self, reports: pd.DataFrame, cells: pd.DataFrame, scales: "Scales") -> None:
        """Count a block of reports, made from these cells, and those of them that can be of no use."""
        self.rows += len(reports)
        has_numbers = any(name in cells for name in IDENTITIES)
        is_nameless = (reports["mmsi"] == 0) & (reports["imo"] == 0) & has_numbers
        has_place = reports["longitude_deg"].notna()
        unplaced = reports[~has_place & ~is_nameless]
        is_marked = cells["latitude_deg"] == _NO_LATITUDE * scales.per_degree
        self.not_available += int((is_marked & ~is_nameless).sum())
        self.dropped[NO_SHIP] += int(is_nameless.sum())
        self.dropped[NO_POSITION] += int((~is_static(unplaced)).sum())
        self.dropped[NO_TIME] += int((has_place & ~is_nameless & reports["time"].isna()).sum())

    def reading(self) -> TableReading:
        """The record of the whole file. One that is mostly of no use is refused, for the commonest cause."""
        dropped = +self.dropped
        reading = TableReading(str(self.path), self.columns, self.ignored, self.rows, dropped, self.time_zone)
        # A ship without a fix is no sign that the file was misread, as long as some reports can be used.
        excused = self.not_available if dropped.total() < self.rows else 0
        doubtful = dropped - Counter({NO_POSITION: excused})
        try:
            refuse_if_mostly_dropped(replace(reading, rows=self.rows - excused, dropped_by_cause=doubtful))
        except InputError as error:
            [(cause, _)] = doubtful.most_common(1)
            unreadable = [notice for notice in self.notices if notice.code == "cells_unreadable"]
            remedy = " ".join(unreadable) or _REMEDIES.get(cause, "")
            error.args = (f"{error} {remedy}".strip(),)
            raise
        return replace(reading, rows=self.rows + self.other_messages, dropped_by_cause=dict(dropped))


class Scales(NamedTuple):
    """How a file writes its numbers: the units in a degree, a knot and a metre of draught."""

    per_degree: float = 1
    per_knot: float = 1
    per_metre: float = 1
    beyond_180: bool = False


def find_scales(cells: pd.DataFrame, tally: FileTally) -> Scales:
    """Recognise the units of the radio messages, which some exports keep, and longitudes from 0 to 360."""
    latitude = np.abs(_numbers(cells, "latitude_deg"))
    longitude = np.abs(_numbers(cells, "longitude_deg"))
    speed = _numbers(cells, "speed_kn")
    speed = speed[~np.isin(speed, (63, 102, 1023))]  # marks for "not available"
    angles = np.concatenate([latitude, longitude])
    is_raw = _whole_and_above(angles, _LEAST_RAW_ANGLE)
    scales, found = Scales(), []
    if is_raw:
        scales = scales._replace(per_degree=_RAW_PER_DEGREE)
        found.append("positions in 1/600,000 degree")
    else:
        east = longitude[(latitude <= 90) & (longitude != 181)]
        beyond_180 = int(np.count_nonzero((east > 180) & (east <= 360)))
        scales = scales._replace(beyond_180=beyond_180 > 0.02 * len(east))
    if _whole_and_above(speed, 0 if is_raw else 40):
        scales = scales._replace(per_knot=10)
        found.append("speeds in tenths of a knot")
    if _whole_and_above(_numbers(cells, "draught_m"), _DEEPEST_M):
        scales = scales._replace(per_metre=10)
        found.append("draughts in tenths of a metre")
    if found:
        text = f"{tally.path.name}: by their size, it gives {' and '.join(found)}."
        tally.notices.append(warning("radio_units", text))
    tally.notices += _about_sizes(cells, scales, tally.path)
    return scales


def _about_sizes(cells: pd.DataFrame, scales: Scales, path: Path) -> Iterator[Notice]:
    """A warning for each size that is mostly beyond any ship's, as it is when given in feet."""
    for what, sizes_m, most_m in (
        ("lengths", _numbers(cells, "length_m"), _LONGEST_M),
        ("beams", _numbers(cells, "beam_m"), _WIDEST_M),
        ("draughts", _numbers(cells, "draught_m") / scales.per_metre, _DEEPEST_M),
    ):
        if np.count_nonzero(sizes_m > most_m) > np.count_nonzero(sizes_m > 0) / 2:
            text = f"most of its {what} are over {most_m:g} m, and are not used. If they are in feet"
            yield warning("unit_implausible", f"{path.name}: {text}, end the column's heading in (ft).")


def as_reports(cells: pd.DataFrame, scales: Scales) -> pd.DataFrame:
    """The reports in a table whose columns are any of `layouts.FIELDS`."""
    latitude = _numbers(cells, "latitude_deg") / scales.per_degree
    longitude = _numbers(cells, "longitude_deg") / scales.per_degree
    is_place = (np.abs(latitude) <= 90) & (np.abs(longitude) <= (360 if scales.beyond_180 else 180))
    is_place &= (latitude != 0) | (longitude != 0)  # what a receiver gives before its first fix
    longitude = np.where(np.abs(longitude) > 180, longitude - np.copysign(360, longitude), longitude)
    mmsi = _decoded(cells, "mmsi", ship_number, 0)
    if "ship_id" in cells:
        mmsi = _decoded(cells, "ship_id", _label_number, 0)
    reports = {
        "time": _within(_numbers(cells, "time"), *_YEARS_1980_TO_2100),
        # An infinite latitude marks a report whose position was given, but is none.
        "latitude_deg": np.where(is_place | np.isnan(latitude), latitude, np.inf),
        "longitude_deg": np.where(is_place, longitude, np.nan),
        "speed_kn": _within(_numbers(cells, "speed_kn") / scales.per_knot, 0, FASTEST_KN),
        "draught_m": _within(_numbers(cells, "draught_m") / scales.per_metre, 0.1, _DEEPEST_M - 0.05),
        "mmsi": mmsi.astype(np.int64),
        "imo": _decoded(cells, "imo", _imo_number, 0).astype(np.int64),
        "ship_type": _ship_types(cells),
        "length_m": _within(_size(cells, "length_m", "to_bow_m", "to_stern_m"), 5, _LONGEST_M),
        "beam_m": _within(_size(cells, "beam_m", "to_port_m", "to_starboard_m"), 2, _WIDEST_M),
        "name": _words(cells, "ship_id" if _is_named_by_label(cells) else "name"),
        "destination": _words(cells, "destination"),
    }
    return pd.DataFrame(reports, copy=False)


def is_static(reports: pd.DataFrame) -> pd.Series:
    """Which reports only say what the ship is. They have no position, and are no loss for that."""
    says = [reports[name] > 0 if name == "imo" else reports[name].notna() for name in STATIC]
    says_something = np.any([column.to_numpy() for column in says], axis=0)
    return reports["latitude_deg"].isna() & reports["speed_kn"].isna() & says_something


def joined(tables: Iterable[pd.DataFrame]) -> pd.DataFrame:
    """Several tables of reports as one."""
    return pd.concat(tables, ignore_index=True).astype({"name": "category", "destination": "category"})


def is_tanker(ship_type: Any) -> Any:
    """Whether a type's code, or each of an array, is that of a tanker."""
    return (ship_type >= TANKER) & (ship_type < TANKER + 10)


@lru_cache(maxsize=_TEXTS_REMEMBERED)
def ship_number(text: object) -> int:
    """An MMSI or IMO number however it is written; 0 for none.

    >>> [ship_number(text) for text in ("IMO9260847", "9260847.0", "9,260,847", "Unknown", "IMO0000000")]
    [9260847, 9260847, 9260847, 0, 0]
    """
    ungrouped = re.sub(r"[\s']|[.,](?=\d{3}\b)", "", str(text))
    found = re.fullmatch(r"(?i)(?:imo|mmsi)?:?(\d{1,10})(?:[.,]0*)?", ungrouped)
    return int(found[1]) if found else 0


def is_mmsi(number: float) -> bool:
    """Whether a ship's number can be an MMSI, and not one that stands for a file's own label."""
    return 1_000_000 <= number < _FIRST_LABEL


def stated_number(number: float | None) -> int | None:
    """A ship's number as its file gives it; None if it has none, or one that was made from its name."""
    return int(number) if number and number < _FIRST_LABEL else None


def _imo_number(text: str) -> int:
    number = ship_number(text)
    return 0 if number < _LEAST_IMO or number in _MADE_UP_IMOS else number


@lru_cache(maxsize=_TEXTS_REMEMBERED)
def _label_number(text: str) -> int:
    """A number for a ship that has only a label: the label itself, or else one that is made from it."""
    words = _plain_words(text).upper()
    return ship_number(text) or (_FIRST_LABEL + zlib.crc32(words.encode()) if words else 0)


def _is_named_by_label(cells: pd.DataFrame) -> bool:
    """Whether the ships have no names but their labels, and those are not numbers."""
    if "name" in cells or "ship_id" not in cells:
        return False
    return not any(map(ship_number, cells["ship_id"].unique()))


def _ship_types(cells: pd.DataFrame) -> np.ndarray:
    """Each report's type, refined by what other columns say of the ship or its cargo."""
    ship_type = _decoded(cells, "ship_type", _type_code)
    if "ship_subtype" in cells:
        subtype = _decoded(cells, "ship_subtype", _type_code)
        refines = np.isnan(ship_type) | (is_tanker(ship_type) & is_tanker(subtype))
        ship_type = np.where(refines, subtype, ship_type)
    cargo = _decoded(cells, "cargo_code", _type_code)
    ship_type = np.where(is_tanker(ship_type) & (cargo == GAS_CARRIER), GAS_CARRIER, ship_type)
    return np.where(np.isin(ship_type, TUGS) & is_tanker(cargo), TUG_WITH_OIL, ship_type)


@lru_cache(maxsize=_TEXTS_REMEMBERED)
def _type_code(text: str) -> float:
    """AIS's code for a type of ship, which a file may give in words.

    >>> [_type_code(text) for text in ("80.0", "Crude Oil Tanker", "Tug", "Sailing")]
    [80, 80, 31, 99]
    """
    if code := ship_number(re.sub(r"\.0+$", "", text)):  # 80.000 is no 80,000
        return _OLD_CODES.get(code, code)
    key = name_key(text)
    if key in _UNKNOWN or key.startswith(("not_available", "0")):
        return math.nan
    key = key.replace("gas_oil", "gasoil")
    return next((code for words, code in _TYPE_WORDS if words.search(key)), _OTHER_TYPE)


def _numbers(cells: pd.DataFrame, name: str) -> np.ndarray:
    return cells[name].to_numpy(float, na_value=np.nan) if name in cells else np.full(len(cells), np.nan)


def _within(values: np.ndarray, low: float, high: float) -> np.ndarray:
    return np.where((values >= low) & (values <= high), values, np.nan)


def _whole_and_above(values: np.ndarray, limit: float) -> bool:
    values = values[values > 0]
    return bool(len(values) and (values % 1 == 0).all() and np.quantile(values, 0.6) > limit)


def _size(cells: pd.DataFrame, whole: str, *parts: str) -> np.ndarray:
    given = _numbers(cells, whole)
    return np.where(given > 0, given, sum(_numbers(cells, part) for part in parts))


def _decoded(
    cells: pd.DataFrame, name: str, decode: Callable[[str], Any], missing: Any = math.nan
) -> np.ndarray:
    """A column of text, with each distinct cell decoded once."""
    if name not in cells:
        return np.full(len(cells), missing)
    texts = pd.Categorical(cells[name])
    return np.array([*(decode(str(text)) for text in texts.categories.tolist()), missing])[texts.codes]


@lru_cache(maxsize=_TEXTS_REMEMBERED)
def _plain_words(text: str) -> str:
    words = " ".join(unicodedata.normalize("NFKC", text).replace("@", " ").split())  # AIS pads with @
    return "" if name_key(words) in _UNKNOWN else words


def _words(cells: pd.DataFrame, name: str) -> pd.Categorical:
    numbers = {"": 0}  # a table without any word still needs a category

    def number(text: str) -> int:
        return numbers.setdefault(words, len(numbers)) if (words := _plain_words(text)) else -1

    codes = _decoded(cells, name, number, -1)
    return pd.Categorical.from_codes(codes, list(numbers))


Notes = ReportNotes  # its released name
