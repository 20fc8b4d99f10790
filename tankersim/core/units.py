"""Unit suffixes of keys and columns: `height_ft` is another spelling of `height_m`."""

import re
from functools import cache, lru_cache
from typing import Any, NamedTuple

from tankersim.core.constants import ATMOSPHERE, DAY, GRAVITY, HOUR, ZERO_CELSIUS
from tankersim.core.spelling import name_key

FOOT = 0.3048
INCH = 0.0254
POUND = 0.45359237
GALLON = 231 * INCH**3
BARREL = 42 * GALLON
PSI = POUND * GRAVITY / INCH**2
BTU = 1055.05585262
SHORT_TON = 2000 * POUND
KNOT = 1852 / HOUR
RANKINE = 5 / 9
MG_L_PER_KG_M3 = 1000.0


class Unit(NamedTuple):
    """In SI, a value is `value * scale + offset`."""

    scale: float
    offset: float = 0.0


def _scales(**scales: float) -> dict[str, Unit]:
    return {name: Unit(scale) for name, scale in scales.items()}


_VOLUMES = {"m3": 1.0, "l": 1e-3, "kl": 1.0, "bbl": BARREL, "gal": GALLON, "ft3": FOOT**3}
_MASSES = {"kg": 1.0, "t": 1e3, "tonnes": 1e3, "lb": POUND, "short_ton": SHORT_TON}


def _rates(amounts: dict[str, float]) -> dict[str, Unit]:
    periods = {"yr": 365 * DAY, "day": DAY, "h": HOUR}
    return {f"{a}_{p}": Unit(amounts[a] / periods[p]) for a in amounts for p in periods}


_TEMPERATURE = {
    "c": Unit(1.0, ZERO_CELSIUS),
    "f": Unit(RANKINE, 459.67 * RANKINE),
    "k": Unit(1.0),
    "r": Unit(RANKINE),
}
_TEMPERATURE_DIFFERENCE = _scales(k=1, c=1, f=RANKINE)
_FAMILIES = [
    _TEMPERATURE,
    _scales(m=1, cm=1e-2, mm=1e-3, um=1e-6, ft=FOOT, **{"in": INCH}),
    _scales(m2=1, cm2=1e-4, mm2=1e-6, ft2=FOOT**2, in2=INCH**2),
    _scales(**_VOLUMES),
    _scales(**_MASSES),
    _rates(_VOLUMES) | _scales(m3_min=1 / 60, ft3_min=FOOT**3 / 60),
    _rates(_MASSES),
    _scales(s=1, min=60, h=HOUR, hours=HOUR, days=DAY),
    _scales(pa=1, hpa=1e2, kpa=1e3, mbar=1e2, bar=1e5, bara=1e5, atm=ATMOSPHERE, psi=PSI, psia=PSI),
    _scales(pag=1, kpag=1e3, mbarg=1e2, barg=1e5, psig=PSI, mmwg=GRAVITY, inwg=1e3 * INCH * GRAVITY),
    _scales(m_s=1, km_h=1e3 / HOUR, kn=KNOT, knots=KNOT, mph=5280 * FOOT / HOUR),
    _scales(kg_m3=1, kg_l=1e3, g_cm3=1e3, lb_gal=POUND / GALLON, lb_ft3=POUND / FOOT**3),
    _scales(pa_s=1, mpa_s=1e-3, cp=1e-3),
    _scales(m2_s=1, cm2_s=1e-4, cst=1e-6),
    _scales(kg_mol=1, g_mol=1e-3),
    _scales(k_h=1 / HOUR, k_day=1 / DAY),
    _scales(
        w_m2=1,
        kwh_m2_day=1e3 * HOUR / DAY,
        mj_m2_day=1e6 / DAY,
        mj_m2_h=1e6 / HOUR,
        kj_m2_day=1e3 / DAY,
        btu_ft2_day=BTU / FOOT**2 / DAY,
    ),
]
_FAMILY_OF = {suffix: family for family in _FAMILIES for suffix in family}
# Compound units that end like a simple one, and have no other spelling.
_COMPOUND = ("w_m_k", "w_m2_k", "j_kg_k", "j_m3_k", "per_k", "mg_l", "kg_t", "m3_m3", "scf_bbl", "l_m2_h")
_SUFFIXES = sorted([*_FAMILY_OF, *_COMPOUND], key=len, reverse=True)
# How units are written out, word by word.
_WORDS = {
    "c": "degc celsius centigrade oc",
    "f": "degf fahrenheit",
    "k": "degk kelvin",
    "m": "metre metres meter meters",
    "ft": "foot feet",
    "m3": "cbm",
    "l": "litre litres liter liters",
    "bbl": "bbls barrel barrels",
    "gal": "gallon gallons",
    "t": "tonne",
    "lb": "lbs pound pounds",
    "s": "sec second seconds",
    "min": "minute minutes",
    "h": "hr hrs hour",
    "day": "d",
    "yr": "year",
    "kn": "kt kts knot",
    "ft3_min": "cfm",
    "km_h": "kph kmh",
    "mbar": "mb millibar millibars",
    "percent": "pct",
}
_WORD_FOR = {word: suffix for suffix, words in _WORDS.items() for word in words.split()}
_SHARES = re.compile(r"((wt|mass|vol|mol|mole|lv)_)?(percent|fraction)(_[a-z]+){0,2}|ppm[wv]?|tenths|oktas?")


@lru_cache(maxsize=4096)
def unit_key(text: str) -> str | None:
    """The suffix for a unit as people write it; None if it is no known unit.

    >>> [unit_key(text) for text in ("°C", "degree_C", "W m-2", "m/s", "Barrels", "wt %", "Halifax")]
    ['c', 'c', 'w_m2', 'm_s', 'bbl', 'wt_percent', None]
    """
    text = re.sub(r"(?<=[a-zA-Z])(?:\*\*|\^)?(?:[-−⁻][1¹]|[-−⁻]?([23²³]))", r"\1", text)
    words = [_WORD_FOR.get(word, word) for word in name_key(text).split("_") if word != "per"]
    if words[:1] in (["deg"], ["degree"], ["degrees"]):
        words = words[1:] if words[1:] in (["c"], ["f"], ["k"], ["r"]) else ["deg"]
    key = "days" if words == ["day"] else "_".join(words)
    return key if key in _SUFFIXES or key == "deg" or _SHARES.fullmatch(key) else None


def _between(value: Any, source: Unit, target: Unit) -> Any:
    if source == target:
        return value
    return (value * source.scale + source.offset - target.offset) / target.scale


def convert(value: Any, source: str, target: str) -> Any:
    """A number or array in another unit of the same kind.

    >>> round(convert(212, "f", "c"), 9)
    100.0
    """
    family = _FAMILY_OF[target]
    return _between(value, family[source], family[target])


class Spelling(NamedTuple):
    """How a value typed under another unit becomes the key's own."""

    typed: Unit
    own: Unit

    def convert(self, value: Any) -> Any:
        return _between(value, self.typed, self.own)


@cache
def spellings(key: str) -> dict[str, Spelling]:
    """Every accepted spelling of a key, itself included.

    Temperatures are named in `_c` or `_f`; a key that ends in `_k` is a temperature difference.

    >>> spellings("height_m")["height_ft"].convert(10)
    3.048
    """
    suffix = next((s for s in _SUFFIXES if f"_{key}".endswith(f"_{s}")), "")
    if suffix not in _FAMILY_OF:
        return {key: Spelling(Unit(1.0), Unit(1.0))}
    family = _TEMPERATURE_DIFFERENCE if suffix == "k" else _FAMILY_OF[suffix]
    stem = key.removesuffix(suffix)
    if stem.endswith("_per_"):  # a price per kg is a thousandth of that per tonne
        family = {name: Unit(1 / unit.scale) for name, unit in family.items()}
    return {stem + name: Spelling(unit, family[suffix]) for name, unit in family.items()}
