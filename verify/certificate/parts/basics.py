"""What all parts share: the two ways to refuse a file, and the alarm that ends a check."""

from operator import itemgetter
from typing import Any

# A list or an array that holds one number. Another thread sets it to 1 when the time is up.
Alarm = Any

# For work that has no time limit.
NO_ALARM = (0,)

# Returns an alarm's number. Compiled code replaces this with an atomic read: the compiler would move a plain
# read out of a loop, which would then never see the alarm.
read_alarm = itemgetter(0)


class Malformed(Exception):
    """The file is no certificate of a known version."""


class Rejected(Exception):
    """The file is a certificate, but does not prove its claim."""


def require_well_formed(condition: object, otherwise: str) -> None:
    if not condition:
        raise Malformed(otherwise)


def require(condition: object, otherwise: str) -> None:
    if not condition:
        raise Rejected(otherwise)


def raise_if_timed_out(alarm: Alarm) -> None:
    if read_alarm(alarm):
        raise TimeoutError


def divide_up(dividend: int, divisor: int) -> int:
    """The quotient, rounded up."""
    return -(-dividend // divisor)
