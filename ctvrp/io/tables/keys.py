"""Headers and cells as they are compared."""

import functools
import itertools
import re
import unicodedata

from ctvrp.io.text.decoding import fold

_BRACKETS = re.compile(r"\([^()]*\)|\[[^][]*]")
_UNIT = re.compile(
    r"[\W_]+(?:in[\W_]+)?(?:kgs?|t|tons?|tonnes?|l|litres|liters|units|pcs|k?m|deg|degrees|dd)$"
)
_NO_UNIT = re.compile(
    r"\d* ?(?:km|mi|m) ?/ ?[hs]r?\b|\bper \w+|\d+ ?(?:km|m|mi|h|s|mins?|\w*(?:ur|te|le|nd)s)\b"
    r"|\b[hm]+:[ms:]+",
    re.IGNORECASE,
)
"""A speed, a quantity, or a format such as hh:mm."""


@functools.lru_cache(maxsize=4096)
def header_key(header: str) -> str:
    """A header as it is compared: without case, accents, spacing, punctuation or unit.

    >>> header_key(" Demand (kg) "), header_key("demand_kg"), header_key("Quantité"), header_key("X-Coord.")
    ('demand', 'demand', 'quantite', 'xcoord')
    """
    bare = _UNIT.sub("", _BRACKETS.sub("", fold(header[:100])).strip())
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", bare)))


def name_key(name: str) -> str:
    """A place's name or id as it is compared. A program may have written the id 7 as 7.0.

    >>> name_key("Old  MILL"), name_key("7.0"), name_key("7.10")
    ('old mill', '7', '7.10')
    """
    key = fold(name)
    whole, point, part = key.partition(".")
    return whole if point and whole.isdecimal() and part and not part.strip("0") else key


def word_keys(text: str) -> set[str]:
    """The words of a cell, each as `header_key` compares it.

    >>> sorted(word_keys("Dépôt 2 (North)"))
    ['depot', 'north']
    """
    return {header_key(word) for word in re.split(r"[\s_:()\d-]+", text[:100]) if word}


@functools.lru_cache(maxsize=4096)
def header_words(header: str) -> tuple[str, ...]:
    """All that a header says, with its unit and signs, however its words are joined.

    >>> header_words("mustServe"), header_words("Order #"), header_words("Dépôt_m3 ($)")
    (('must', 'serve'), ('order', '#'), ('depot', 'm', '3', '$'))
    """
    spaced = re.sub("(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})", " ", header[:100])
    bare = (
        c for c in unicodedata.normalize("NFKD", fold(spaced)) if not unicodedata.category(c).startswith("M")
    )
    return tuple(re.findall(r"[^\W\d_]+|\d+|[#%$€£₹¥]", "".join(bare)))


@functools.lru_cache(maxsize=4096)
def unit_words(text: str) -> frozenset[str]:
    """The words of a header or title that may be its unit. A short one must end a phrase or follow "in".

    >>> sorted(unit_words("Min time (s) at 40 km/h")), sorted(unit_words("dist_km"))
    (['s', 'time'], ['dist', 'km'])
    """
    found = set()
    for phrase in re.split(r"[][(),;]", _NO_UNIT.sub(",", text[:200])):
        words = header_words(phrase)
        found |= {word for word in words if len(word) > 3 or word in ("km", "kms")} - {"second", "hour"}
        found |= {*words[-1:], *(word for before, word in itertools.pairwise(words) if before == "in")}
    return frozenset(found - {"at"})
