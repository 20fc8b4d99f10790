"""Numbers as they are written in different countries."""

import math
import re
from collections.abc import Iterable

_EMPTY = frozenset(["", "-", "--", "—", "na", "n/a", "#n/a", "nan", "null", "none"])
_SIGNS = str.maketrans("−–－．，\xa0\u202f\u2009’", "---.,   '")
_EXPONENT = r"(?:[eE][-+]?\d+)?"
_GROUPED = r"[1-9]\d{0,2}(?:[%s]\d{3})+"
_WRITTEN_WITH = {
    ".": re.compile(rf"[-+]?(?:(?:\d+|{_GROUPED % ', '}|{_GROUPED % chr(39)})(?:\.\d*)?|\.\d+){_EXPONENT}"),
    ",": re.compile(rf"[-+]?(?:(?:\d+|{_GROUPED % '. '}|{_GROUPED % chr(39)})(?:,\d+)?|,\d+){_EXPONENT}"),
}
_GROUPING = {mark: re.compile(rf"[^-+\deE{mark}]") for mark in _WRITTEN_WITH}
_EITHER_WAY = re.compile(r"^[-+]?[1-9]\d{0,2}[.,]\d{3}$", re.MULTILINE)


class StoredNumber(str):
    """The text of a workbook's numeric cell, whose point is always a decimal point."""


class UnreadableCell(Exception):
    """Why a cell cannot be read. A `code` other than bad_cell marks a doubt about its whole column."""

    def __init__(self, problem: str, code: str = "bad_cell") -> None:
        super().__init__(problem)
        self.code = code


def is_empty(cell: str) -> bool:
    return cell.lower() in _EMPTY


def plain_numbers(cells: list[str]) -> list[float] | None:
    """Read a column quickly if it holds only numbers with decimal points; None otherwise."""
    joined = "\n".join(cells)
    if re.search(r"[^-+.\deE\n]", joined) or 0 < joined.count(".") == len(_EITHER_WAY.findall(joined)):
        return None
    try:
        values = [float(cell) if cell else math.nan for cell in cells]
    except ValueError:
        return None
    return None if math.inf in values or -math.inf in values else values


def readings(cell: str) -> dict[str, float]:
    """The cell's value under each decimal mark that fits it.

    >>> readings("1,234")
    {'.': 1234.0, ',': 1.234}
    """
    text = cell.translate(_SIGNS).removesuffix("%").rstrip()
    marks = "." if isinstance(cell, StoredNumber) else ".,"
    values = {
        mark: float(_GROUPING[mark].sub("", text).replace(",", "."))
        for mark in marks
        if _WRITTEN_WITH[mark].fullmatch(text)
    }
    return {mark: value for mark, value in values.items() if math.isfinite(value)}


def decimal_marks(cells: Iterable[str]) -> set[str]:
    """The decimal marks shown by the cells that can be read in only one way."""
    typed = {cell for cell in cells if ("," in cell or "." in cell) and not isinstance(cell, StoredNumber)}
    return {next(iter(found)) for found in map(readings, typed) if len(found) == 1}
