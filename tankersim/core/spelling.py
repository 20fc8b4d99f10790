"""Compares names as people type them: whatever their case, accents and punctuation."""

import re
import unicodedata
from functools import lru_cache

_WORD = re.compile(r"[^\W_]+")


@lru_cache(maxsize=4096)
def name_key(name: str) -> str:
    """Reduce a name to lower-case words joined by underscores, so that its spellings compare equal.

    Parameters
    ----------
    name : str
        A heading, key or label as typed.

    Returns
    -------
    str
        The name without case, accents and punctuation. A percent sign becomes the word.

    Examples
    --------
    >>> name_key(" Volume (m³) "), name_key("Montréal"), name_key("Mass %")
    ('volume_m3', 'montreal', 'mass_percent')
    """
    letters = unicodedata.normalize("NFKD", name.replace("º", "°").replace("%", " percent ")).casefold()
    if not letters.isascii():
        letters = "".join(c for c in letters if not unicodedata.combining(c))
    return "_".join(_WORD.findall(letters))
