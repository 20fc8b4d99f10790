"""Which legacy code page a file is in. Digits and ASCII names read the same in all of them."""

import math
import re
from itertools import pairwise
from pathlib import Path

from tankersim.errors import InputError

# What Excel writes as "CSV", "CSV (MS-DOS)" and "CSV (Macintosh)" in Western locales.
_WESTERN = ("cp1252", "cp850", "mac_roman")
_WESTERN_CHARACTERS = frozenset("àâäáãåæçèéêëíîïñóôöõøœùúûüßÉÎÖÜØ°²³µ±‡–—’“”€\xa0")
# Name, the bytes of an everyday character (the first level of the national standard), and how many there are.
_IDEOGRAPHIC = {
    "gbk": ("Chinese", rb"[\xa1-\xa3\xb0-\xd7][\xa1-\xfe]", 3755),
    "cp950": ("traditional Chinese", rb"[\xa1-\xc6].", 5401),
    "cp932": ("Japanese", rb"[\x81-\x83\x88-\x98].", 2965),
    "cp949": ("Korean", rb"[\xa1-\xa3\xb0-\xc8][\xa1-\xfe]", 2350),
}
_ALPHABETIC = {"cp1251": "[А-яЁёЄєІіЇї]", "cp1253": "[Ά-ώ]"}
_LETTERS = 32
# Assumed: how much less likely a rare character is than an everyday one, and the odds that settle the matter.
_RARE = math.log(300)
_DECISIVE = math.log(20)


def code_page(content: bytes, path: Path) -> str:
    """The likeliest one. A file that two scripts fit about equally well is refused."""
    lines = content[:100_000].rpartition(b"\n")[0] if len(content) > 100_000 else content
    sample = re.sub(rb"([\x80-\xff])\1{3,}", b"", lines)  # a rule of dashes is no word
    if re.search(rb"[\x80-\xff]{4}", sample) and (page := _other_script(sample, path)):
        return page
    unusual = bytes(byte for byte in sample if byte > 127)
    return max(
        _WESTERN,
        key=lambda page: sum(c in _WESTERN_CHARACTERS for c in unusual.decode(page, errors="replace")),
    )


def _other_script(sample: bytes, path: Path) -> str | None:
    words = b" ".join(dict.fromkeys(re.findall(rb"(?:[\x80-\xff][\x40-\x7e]?)+", sample)))
    surprises = {page: _ideographic_surprise(words, page) for page in _IDEOGRAPHIC}
    alphabets = {page: _alphabetic_surprise(words, page) for page in _ALPHABETIC}
    alphabet = min(alphabets, key=alphabets.__getitem__)
    surprises[alphabet] = alphabets[alphabet]
    best, second, *_ = sorted(surprises, key=surprises.__getitem__)
    if math.isinf(surprises[best]):
        return None
    if surprises[second] - surprises[best] < _DECISIVE:
        names = (
            _IDEOGRAPHIC[page][0] if page in _IDEOGRAPHIC else "Cyrillic or Greek" for page in (best, second)
        )
        raise InputError(
            f"{path}: its encoding is unclear; the text could be {', or '.join(names)}. "
            'Save it as UTF-8 (in Excel, "CSV UTF-8").'
        )
    if best != alphabet:
        return best
    from charset_normalizer import from_bytes  # the two alphabets share their bytes, so letter counts decide

    lines = b"\n".join(line for line in sample.splitlines() if not line.isascii())
    found = from_bytes(lines, cp_isolation=list(_ALPHABETIC)).best()
    return found.encoding if found else alphabet


def _ideographic_surprise(words: bytes, page: str) -> float:
    """Minus the logarithm of the chance that text in this code page has these bytes."""
    _, everyday, count = _IDEOGRAPHIC[page]
    try:
        characters = [character.encode(page) for character in words.decode(page) if character != " "]
    except UnicodeError:
        return math.inf
    return sum(
        math.log(_LETTERS) if code.isascii() else math.log(count) + _RARE * (not re.fullmatch(everyday, code))
        for code in characters
    )


def _alphabetic_surprise(words: bytes, page: str) -> float:
    try:
        text = words.decode(page)
    except UnicodeError:
        return math.inf
    letters = text.replace(" ", "")
    rare = len(re.sub(f"{_ALPHABETIC[page]}|[ -~°№«»–—]", "", letters))
    rare += sum(first.islower() and second.isupper() for first, second in pairwise(text))
    return len(letters) * math.log(_LETTERS) + rare * _RARE
