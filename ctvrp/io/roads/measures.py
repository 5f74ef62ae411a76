"""What a road table measures, distances or durations, and in which unit, as its header or title says."""

import itertools
import re
from collections.abc import Iterable
from enum import StrEnum
from pathlib import PurePath
from typing import NamedTuple

from ctvrp.io.drafts.clock import unit_named
from ctvrp.io.drafts.road_table import RoadTable
from ctvrp.io.drafts.weights import Weights
from ctvrp.io.roads.sites import Sites
from ctvrp.io.tables.keys import header_words, unit_words

DISTANCE_WORDS = r"\w*distance\w*|dist|distancias?|distanza|distanz\w*|entfernung\w*|strecke|afstand|jarak"
DURATION_WORDS = r"(?:travel|drive|driving|trip)?times?|durations?|\w*dauer|fahrzeit\w*|duree|duracion|tiempo"

OUTER_KEYS = "outer key"
"""The corner of a table that was made from nested objects."""

_LENGTHS = {"km": r"kms?|kilomet(?:er|re)s?", "mi": r"mi|miles|mileage", "m": r"m|met(?:er|re)s?"}
_TIMES = re.compile(r"mins?|minute[sn]|secs?|seconds|hrs?|hours")
_SPAN = re.compile(r"\d+:\d\d(?::\d\d)?|\d.*[\d ](?:mins?|minutes|h|hours?)", re.IGNORECASE)
_STAMP = re.compile(r"time\W*\d", re.IGNORECASE)
_TO_FIRST = re.compile(r"(?:to|dest\w*)\W+(?:from|orig\w*)\b", re.IGNORECASE)


class Kind(StrEnum):
    DISTANCE = "distance"
    DURATION = "duration"


class Measured(NamedTuple):
    """Distances or durations by site, their unit if it is known, and where in which table they stand."""

    weights: Weights
    sites: Sites
    unit: str | None
    table: RoadTable
    where: str
    unit_guessed: bool = False


def length_unit_in(heading: str) -> str | None:
    """One of m, km and mi, if the heading names just one.

    >>> [length_unit_in(text) for text in ("Distance (meters)", "dist_km", "M. Rao's roads")]
    ['m', 'km', None]
    """
    words = unit_words(heading)
    units = [unit for unit, names in _LENGTHS.items() if any(re.fullmatch(names, word) for word in words)]
    return units[0] if len(units) == 1 else None


def unit_in_name(source: str, kind: Kind) -> str | None:
    """The unit that a file's name suggests. A single letter counts only after a word for what it measures.

    >>> [str(unit_in_name(name, Kind.DURATION)) for name in ("a/day_seconds.csv", "time_h.csv", "team_h.csv")]
    ['s', 'h', 'None']
    """
    words = header_words(PurePath(source).stem)
    measure = DISTANCE_WORDS if kind is Kind.DISTANCE else DURATION_WORDS
    telling = [
        word
        for before, word in itertools.pairwise(("", *words))
        if (len(word) > 2 and not before.isdecimal()) or re.fullmatch(measure, before)
    ]
    if kind is Kind.DISTANCE:
        units = {length_unit_in(word) for word in telling}
    else:
        units = {unit_named(word) for word in telling if word not in ("second", "hour")}
    units.discard(None)
    return units.pop() if len(units) == 1 else None


def says_destinations_first(corner: str) -> bool:
    return _TO_FIRST.match(corner) is not None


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
        if distance and duration:
            return None
        if distance or duration:
            return Kind.DISTANCE if distance else Kind.DURATION
    return None
