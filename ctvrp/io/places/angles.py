"""Latitudes and longitudes as maps print them: with a hemisphere, or in degrees, minutes and seconds."""

import re
from decimal import Decimal

from ctvrp.errors import InputError
from ctvrp.io.text.messages import quoted

_PART = r"(\d{1,3}(?:[.,]\d{1,20})?)"
_SECONDS = "[\"″”]|['′’]{2}"
_ANGLE = re.compile(
    rf"([-+−NSEW]?) ?{_PART} ?(?:[°º˚] ?(?:{_PART} ?['′’] ?(?:{_PART} ?(?:{_SECONDS})? ?)?)?)?([NSEW]?)",
    re.IGNORECASE,
)
_SIDES = {"latitude": "NS", "longitude": "EW"}


def parse_angle(text: str, axis: str, what: str) -> Decimal | None:
    """Degrees of "latitude" or "longitude", or None if `text` is not so written; `what` opens any message.

    >>> parse_angle("17°22′30″ S", "latitude", ""), parse_angle("E 78,5°", "longitude", "")
    (Decimal('-17.375'), Decimal('78.5'))
    """
    match = _ANGLE.fullmatch(text)
    if match is None:
        return None
    before, *written, after = match.groups()
    side = (before + after).upper()
    if side not in ("", "+", "-", "−", *_SIDES[axis]):
        raise InputError(f"{what} {quoted(text)} needs one sign, or one of {' and '.join(_SIDES[axis])}.")
    parts = [Decimal(part.replace(",", ".")) for part in written if part]
    if any(part >= 60 for part in parts[1:]) or any(part % 1 for part in parts[:-1]):
        raise InputError(f"{what} {quoted(text)} is not in degrees, minutes and seconds.")
    degrees = sum((part * 60 ** (2 - k) for k, part in enumerate(parts)), Decimal(0)) / 3600
    return -degrees if side in ("-", "−", "S", "W") else degrees
