"""Times as people write them: a bare number, a span with its unit, or a time of day."""

import re
from collections.abc import Iterable
from decimal import Decimal
from enum import StrEnum
from typing import NamedTuple

from ctvrp.errors import InputError
from ctvrp.io.text.messages import quoted
from ctvrp.io.text.notation import Mark, parse_amount


class Unit(StrEnum):
    HOURS = "h"
    MINUTES = "min"
    SECONDS = "s"

    @property
    def seconds(self) -> int:
        return {"h": 3600, "min": 60, "s": 1}[self]

    @property
    def plural(self) -> str:
        return self.name.lower()


DAY = 24 * Unit.HOURS.seconds


class Time(NamedTuple):
    """Without a `unit`, the amount is in that of the durations. A time `of_day` counts from midnight."""

    amount: int | Decimal
    unit: Unit | None = None
    of_day: bool = False


UNIT_WORDS = {
    **dict.fromkeys(("h", "hr", "hrs", "hour", "hours"), Unit.HOURS),
    **dict.fromkeys(("m", "mn", "min", "mins", "minute", "minutes"), Unit.MINUTES),
    **dict.fromkeys(("s", "sec", "secs", "second", "seconds"), Unit.SECONDS),
}
_CLOCK = re.compile(r"(\d{1,3})(?:(?::|\.(?=\d\d ?[ap]))([0-5]\d)(?::([0-5]\d))?)? ?(?:([ap])\.? ?m\.?)?")
_PART = re.compile(r"([\d.,]+) ?([a-z]+)\.? ?")
_MINUTES_UNNAMED = re.compile(r"\d+ ?h ?[0-5]\d")


def bare_amounts(*columns: Iterable[Time | None] | None) -> list[Decimal]:
    """Of the times that have no unit, those above zero."""
    times = (time for column in columns for time in column or ())
    return [Decimal(time.amount) for time in times if time and time.amount and time.unit is None]


def unit_named(word: str) -> Unit | None:
    return UNIT_WORDS.get(word.strip().lower())


def parse_time(
    text: str, what: str, mark: Mark | None = ".", of_day: bool = False, unit: Unit | None = None
) -> Time:
    """The time that `text` spells; `what` opens any message, and `unit` is that of a bare number.

    9:30 is a time of day if `of_day`, and else a span of nine and a half hours.

    >>> [int(parse_time(text, "x").amount) for text in ("12", "90s", "1 h 30 min", "1h30", "1:30")]
    [12, 90, 5400, 5400, 5400]
    >>> parse_time("2:30 pm", "x", of_day=True).amount / 3600
    14.5
    """
    spelled = " ".join(text[:200].lower().split())
    clock = _CLOCK.fullmatch(spelled)
    if clock and (clock[2] or clock[4]):
        hours, minutes, seconds = (int(part or 0) for part in clock.groups()[:3])
        if clock[4]:
            if not of_day or not 1 <= hours <= 12:
                raise _no_time(text, what, of_day)
            hours %= 12
            if clock[4] == "p":
                hours += 12
        return Time(3600 * hours + 60 * minutes + seconds, Unit.SECONDS, of_day)
    if _MINUTES_UNNAMED.fullmatch(spelled):
        spelled += "min"
    if parts := _parts(spelled):
        span = sum(parse_amount(number, what, mark) * named.seconds for number, named in parts)
        return Time(span, Unit.SECONDS, of_day and parts[0][1] is Unit.HOURS)
    if re.search(r"[^\W\d_e]|:", spelled):
        raise _no_time(text, what, of_day)
    return Time(parse_amount(text, what, mark), unit)


def _parts(spelled: str) -> list[tuple[str, Unit]]:
    """The numbers and their units, if that is all there is and the units go from large to small."""
    parts = [(number, UNIT_WORDS[word]) for number, word in _PART.findall(spelled) if word in UNIT_WORDS]
    sizes = [unit.seconds for _, unit in parts]
    whole = _PART.subn("", spelled) == ("", len(parts))
    return parts if whole and sizes == sorted(set(sizes), reverse=True) else []


def _no_time(text: str, what: str, of_day: bool) -> InputError:
    examples = "09:30 or 2:30 pm" if of_day else "8h, 10min or 90s"
    return InputError(f"{what} {quoted(text)} is not a time; write a number, or one such as {examples}.")
