"""Dates and times as they are written in different countries."""

import re
import unicodedata
from collections.abc import Callable
from datetime import date, timedelta, timezone
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

if TYPE_CHECKING:
    import pandas as pd

_MONTH_NAMES = (
    "january janvier januar enero",
    "february fevrier februar febrero",
    "march mars marz mrz marzo",
    "april avril abril",
    "may mai mayo",
    "june juin juni junio",
    "july juillet juli julio",
    "august aout agosto",
    "september septembre septiembre",
    "october octobre oktober octubre",
    "november novembre noviembre",
    "december decembre dezember diciembre",
)
# Hours ahead of UTC: on the clock, and in the zone's standard time. CST and AST are North America's.
_STANDARD = {"n": -3.5, "a": -4, "e": -5, "c": -6, "m": -7, "p": -8, "ak": -9, "h": -10}
_ZONES: dict[str, tuple[float, float]] = {
    **{f"{zone}st": (hours, hours) for zone, hours in _STANDARD.items()},
    **{f"{zone}dt": (hours + 1, hours) for zone, hours in _STANDARD.items()},
    **dict.fromkeys(("z", "utc", "gmt"), (0, 0)),
    **{"bst": (1, 0), "cet": (1, 1), "cest": (2, 1), "eet": (2, 2), "eest": (3, 2)},
}
_WEEKDAY = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)(?:[a-z]{0,3}day|s|rs?)?\.?,? +")
_STAMP = re.compile(
    r"(?P<day>.+?)(?:(?:t|,? +(?:at +|- +)?|_)"
    r"(?P<clock>\d\d?(?::\d| ?h| ?[ap]\.?m|\.\d\d\b).*|(?<=t)\d{2,6}.*))?"
)
_COMPACT = re.compile(r"(?P<day>(?:19|20)\d{6})[: ]?(?P<clock>\d{2,6}z?)?")
_CLOCK = re.compile(
    r"(\d\d?)(?:(?:[:.]| ?h ?)?(\d\d)(?:[:.]?(\d\d(?:[.,]\d+)?))?| ?h)? *(?:([ap])\.? ?m\.?)? *"
    r"\(?([a-z]{1,4})?(?:([-+])(\d\d?):?(\d\d)?)?\)?"
)
_EPOCH = date(1970, 1, 1).toordinal()
_SPREADSHEET_EPOCH = date(1899, 12, 30).toordinal()
_NOT_A_DATE = "It is not a date. Write it as 2024-07-31 or 2024-07-31 14:00"


class _Clock(NamedTuple):
    seconds: float
    offset_h: float | None = None
    standard_offset_h: float | None = None


def parse_times(
    cells: list[str], day_first: bool | None, error: Callable[[int, str], Exception], as_written: bool
) -> "pd.DatetimeIndex":
    """The cells as times. With zones, they come in the standard time that the zones imply."""
    import pandas as pd

    parts = [_split(cell) for cell in cells]
    day_texts, clock_texts = [day for day, _ in parts], [clock for _, clock in parts]
    days = _days(day_texts, day_first, error)
    clocks = {text: _clock(text) for text in dict.fromkeys(clock_texts)}
    if as_written:
        clocks = {text: clock and _Clock(clock.seconds) for text, clock in clocks.items()}
    valid = {text: clock for text, clock in clocks.items() if clock}
    for text, clock in clocks.items():
        if clock is None:
            problem = "Its time of day or zone cannot be read. Write it as 14:00 or 14:00-05:00"
            raise error(clock_texts.index(text), problem)
        if (clock.offset_h is None) != (valid[clock_texts[0]].offset_h is None):
            raise error(clock_texts.index(text), "Some times state their zone and some do not")
    after_midnight = {text: round(c.seconds - 3600 * (c.offset_h or 0)) for text, c in valid.items()}
    seconds = np.array([days[day] + after_midnight[clock] for day, clock in parts], dtype="int64")
    index = pd.DatetimeIndex(seconds.astype("datetime64[s]")).as_unit("ns")
    zones = [clock.standard_offset_h for clock in valid.values() if clock.standard_offset_h is not None]
    return index.tz_localize("UTC").tz_convert(timezone(timedelta(hours=min(zones)))) if zones else index


def _split(cell: str) -> tuple[str, str]:
    text = cell.lower()
    if text[13:14] == ":" and text[10] in " t" and text[4] == "-":
        return text[:10], text[11:]
    text = _WEEKDAY.sub("", " ".join(text.split()))
    if serial := re.fullmatch(r"([1-7]\d{4})(?:[.,](\d+))?", text):  # a spreadsheet's count of days
        minutes = round(float(f"0.{serial[2] or 0}") * 1440)
        return date.fromordinal(
            _SPREADSHEET_EPOCH + int(serial[1])
        ).isoformat(), f"{minutes // 60}:{minutes % 60:02}"
    found = _COMPACT.fullmatch(text) or _STAMP.fullmatch(text)
    return (found["day"], found["clock"] or "") if found else ("", "")


def _clock(text: str) -> _Clock | None:
    found = _CLOCK.fullmatch(text or "0")
    if not found:
        return None
    hour, minute, second = (float((part or "0").replace(",", ".")) for part in found.groups()[:3])
    half, zone, sign, offset_hours, offset_minutes = found.groups()[3:]
    if half:
        if hour > 12:
            return None
        hour = hour % 12 + 12 * (half == "p")
    seconds = 3600 * hour + 60 * minute + second
    if minute >= 60 or second >= 60 or seconds > 86_400:
        return None
    if sign:
        offset = int(f"{sign}1") * (int(offset_hours) + int(offset_minutes or 0) / 60)
        return _Clock(seconds, offset, offset) if abs(offset) <= 14 else None
    if zone in (None, "lst"):
        return _Clock(seconds)
    return _Clock(seconds, *_ZONES[zone]) if zone in _ZONES else None


def _days(texts: list[str], day_first: bool | None, error: Callable[[int, str], Exception]) -> dict[str, int]:
    """Seconds from 1970 to each date. One order of day and month must fit the whole column."""
    both = {text: _readings(text) for text in dict.fromkeys(texts)}
    for text, pair in both.items():
        if not any(pair):
            raise error(texts.index(text), _NOT_A_DATE)
    _refuse_leading_short_year(both, texts, error)
    only_day_first = next((text for text, pair in both.items() if not pair[False]), None)
    only_month_first = next((text for text, pair in both.items() if not pair[True]), None)
    if day_first is None and only_day_first and only_month_first:
        problem = f"It has the month first, but '{only_day_first}' has the day first"
        raise error(texts.index(only_month_first), problem)
    if day_first is None:
        unclear = [text for text, pair in both.items() if pair[False] != pair[True]]
        dotted = all("." in text for text in unclear)  # wherever dates have dots, the day leads
        if not (only_day_first or only_month_first or dotted):
            month_leads, day_leads = both[unclear[0]]
            raise error(
                texts.index(unclear[0]),
                f"It is ambiguous: {day_leads} with the day first, {month_leads} with the month first. "
                "Write the year first, or set day_first",
            )
        day_first = not only_month_first
    days = {}
    for text, pair in both.items():
        if not (day := pair[day_first]):
            raise error(
                texts.index(text), f"It is not a date with the {'day' if day_first else 'month'} first"
            )
        days[text] = (day.toordinal() - _EPOCH) * 86_400
    return days


def _refuse_leading_short_year(
    both: dict[str, tuple[date | None, date | None]], texts: list[str], error: Callable[[int, str], Exception]
) -> None:
    """24/07/01, 24/07/02 are two days of 2024 sooner than 24 July of two years."""
    fields = [re.fullmatch(r"(\d\d)[-/.](\d\d)[-/.](\d\d)", text) for text in both]
    year_first = [day for f in fields if f and (day := _date(f[1], f[2], f[3]))]
    year_last = [day for pair in both.values() if (day := pair[True] or pair[False])]
    if len(year_first) == len(both) > 1 and max(year_first) - min(year_first) < max(year_last) - min(
        year_last
    ):
        raise error(0, "It is ambiguous: the year could be first or last. Write the year with four digits")


def _readings(text: str) -> tuple[date | None, date | None]:
    """The date with the month first and with the day first; the same where the order is plain."""
    plain = re.sub(r"[\u0300-\u036f]", "", unicodedata.normalize("NFKD", text))
    fields = re.findall(r"\d+|[a-z]+", re.sub(r"(?<=\d)(?:st|nd|rd|th|er)\b|\b(?:of|de)\b", " ", plain))
    if len(fields) == 1 and len(text) == 8:
        fields = [text[:4], text[4:6], text[6:]]
    digits = [field for field in fields if field.isdigit()]
    day = None
    if len(digits) == len(fields) - 1:
        month = _month(next(field for field in fields if not field.isdigit()))
        digits.sort(key=lambda field: len(field) == 4)
        if len(digits) == 2 or [len(field) for field in digits] == [4]:
            day = _date(digits[-1], month, digits[0] if len(digits) == 2 else "1")
    elif len(digits) == len(fields) == 3:
        first, second, third = digits
        if len(first) != 4:
            return _date(third, first, second), _date(third, second, first)
        day = _date(first, second, third)
    elif len(digits) == len(fields) == 2 and not re.search("[.,]", text):
        month, year = sorted(digits, key=len)
        day = _date(year, month, "1") if len(year) == 4 else None
    return day, day


def _month(word: str) -> str:
    months = [n for n, names in enumerate(_MONTH_NAMES, 1) if any(m.startswith(word) for m in names.split())]
    return str(months[0]) if len(months) == 1 and len(word) >= 3 else "0"


def _date(year: str, month: str, day: str) -> date | None:
    try:
        century = 0 if len(year) != 2 else 1900 if int(year) >= 69 else 2000  # POSIX's pivot
        found = date(century + int(year), int(month), int(day))
    except (ValueError, OverflowError):
        return None
    return found if 1800 <= found.year <= 2200 else None
