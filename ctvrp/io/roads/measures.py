"""What a road table measures, distances or durations, and in which unit, as its header or title says."""

import re
from collections.abc import Iterable
from enum import StrEnum
from typing import NamedTuple

from ctvrp.io.drafts.weights import Weights
from ctvrp.io.roads.sites import Sites
from ctvrp.io.tables.keys import header_words, unit_words

DISTANCE_WORDS = r"\w*distance\w*|dist|distancias?|distanza|distanz\w*|entfernung\w*|strecke|afstand|jarak"
DURATION_WORDS = r"(?:travel|drive|driving|trip)?times?|durations?|\w*dauer|fahrzeit\w*|duree|duracion|tiempo"

_LENGTHS = {"km": r"kms?|kilomet(?:er|re)s?", "mi": r"mi|miles|mileage", "m": r"m|met(?:er|re)s?"}
_TIMES = re.compile(r"mins?|minute[sn]|secs?|seconds|hrs?|hours")
_SPAN = re.compile(r"\d+:\d\d(?::\d\d)?|\d.*[\d ](?:mins?|minutes|h|hours?)", re.IGNORECASE)
_STAMP = re.compile(r"time\W*\d", re.IGNORECASE)


class Kind(StrEnum):
    DISTANCE = "distance"
    DURATION = "duration"


class Measured(NamedTuple):
    """Distances or durations by site, their unit if it is stated, and their file or sheet."""

    weights: Weights
    sites: Sites
    unit: str | None
    source: str


def length_unit_in(heading: str) -> str | None:
    """One of m, km and mi, if the heading names just one.

    >>> [length_unit_in(text) for text in ("Distance (meters)", "dist_km", "M. Rao's roads")]
    ['m', 'km', None]
    """
    words = unit_words(heading)
    units = [unit for unit, names in _LENGTHS.items() if any(re.fullmatch(names, word) for word in words)]
    return units[0] if len(units) == 1 else None


def kind_of_cells(cells: Iterable[str]) -> Kind | None:
    """Durations, if they are written as 0:25 or 25 min."""
    return Kind.DURATION if any(map(_SPAN.fullmatch, cells)) else None


def kind_in(heading: str) -> Kind | None:
    """A unit counts before a word, as tables of minutes are often called distance matrices.

    >>> [str(kind_in(text)) for text in ("Distance matrix (min)", "Time (m)", "Road km", "Time 10:30")]
    ['duration', 'duration', 'distance', 'None']
    """
    words = header_words(heading)
    length = length_unit_in(heading)
    says_distance = any(re.fullmatch(DISTANCE_WORDS, word) for word in words)
    says_duration = any(re.fullmatch(DURATION_WORDS, word) for word in words) and not _STAMP.search(heading)
    for distance, duration in (
        (length in ("km", "mi"), any(map(_TIMES.fullmatch, unit_words(heading)))),
        (says_distance, says_duration),
        (length == "m", False),
    ):
        if distance or duration:
            return None if distance and duration else Kind.DISTANCE if distance else Kind.DURATION
    return None
