"""Numbers as people write them: either decimal mark, grouped digits, any script. Never a guess."""

import re
import unicodedata
from collections.abc import Callable, Collection, Iterable
from decimal import Decimal
from typing import Literal

from ctvrp.errors import InputError
from ctvrp.io.text.messages import quoted
from ctvrp.quantities.numbers import MAX_LOAD

Mark = Literal[".", ","]

_LONGEST = 100
_EXPONENT = r"(?:[eE][+-]?[0-9]{1,3})?"
_PLAIN = re.compile(rf"[+-]?(?:[0-9]+\.?[0-9]*|\.[0-9]+){_EXPONENT}")
_WITH_COMMA = re.compile(rf"[+-]?[0-9]*,[0-9]+{_EXPONENT}")
_EITHER = re.compile(r"[+-]?[1-9][0-9]{0,2}([.,])[0-9]{3}")
_GROUPED = re.compile(  # In threes, or in twos before the last three as in India.
    r"(?P<whole>[+-]?[1-9]"
    r"(?:[0-9]{0,2}(?P<group>[., '])(?:[0-9]{3}(?P=group))*|[0-9]?,(?:[0-9]{2},)+)[0-9]{3})"
    r"(?:(?P<mark>[.,])(?P<part>[0-9]+))?"
)
_BESIDE_GROUP: dict[str, Mark] = {".": ",", ",": "."}
_SIGNS = str.maketrans("−–－＋．，’\u066b", "---+.,'.")


def parse_number(text: str, what: str, mark: Mark | None = ".") -> Decimal:
    """The number that `text` spells, with the decimals that it shows; `what` opens any message.

    Only a spelling like 1,200 or 1.200 depends on `mark`, the decimal mark known to be in use. It is
    read if it has that mark, and else refused as ambiguous.

    >>> [str(parse_number(text, "x")) for text in ("12,50", "1 200", "1.200,5", "1.200")]
    ['12.50', '1200', '1200.5', '1.200']
    >>> parse_number("1,200", "row 7: demand")
    Traceback (most recent call last):
    ctvrp.errors.InputError: row 7: demand "1,200" is ambiguous; write 1200 or 1.2.
    """
    spelled = _in_ascii(text)
    either = _EITHER.fullmatch(spelled)
    if either and either[1] != mark:
        whole = spelled.replace(either[1], "")
        small = spelled.replace(",", ".").rstrip("0").rstrip(".")
        small += "0" if _EITHER.fullmatch(small) and mark != "." else ""
        raise InputError(f"{what} {quoted(text)} is ambiguous; write {whole} or {small}.")
    reading = _reading(spelled)
    if reading is None:
        raise InputError(f"{what} {quoted(text)} is not a number{_advice(spelled)}.")
    number = Decimal(reading[0])
    if number.copy_abs() > MAX_LOAD:
        raise InputError(f"{what} {quoted(text)} is beyond the limit of {MAX_LOAD:.0e}; use a larger unit.")
    return number


def parse_amount(text: str, what: str, mark: Mark | None = ".") -> Decimal:
    """As `parse_number`, for what cannot be negative."""
    number = parse_number(text, what, mark)
    if number < 0:
        raise InputError(f"{what} is {number}, but it cannot be negative.")
    return number.copy_abs()


def parse_whole(text: str, what: str, least: int = 0) -> int:
    """As `parse_number`, for a count or an id."""
    number = int(text) if len(text) < 16 and text.isdecimal() else parse_number(text, what)
    if number < least or number != int(number):
        raise InputError(f"{what} is {number}, but it must be a whole number of at least {least}.")
    return int(number)


def marks_shown(texts: Iterable[str]) -> set[Mark]:
    """The decimal marks that these spellings prove to be in use.

    >>> [marks_shown([text]) for text in ("12,5", "0,125", "1,250", "1,250.5", "1.250.000")]
    [{','}, {','}, set(), {'.'}, {','}]
    """
    spellings = (_in_ascii(text) for text in texts if "." in text or "," in text or not text.isascii())
    readings = (_reading(spelled) for spelled in spellings if not _EITHER.fullmatch(spelled))
    return {reading[1] for reading in readings if reading and reading[1]}


def settle_mark(
    texts: Collection[str], elsewhere: Callable[[], set[Mark]], usual: Mark | None
) -> tuple[Mark | None, str | None]:
    """The decimal mark that settles 1,200 or 1.200 among numbers of one kind, and a spelling left in doubt.

    Their own spellings count first, then those `elsewhere` in the file, then the format's `usual` mark.
    But whoever writes 950 without decimals writes no 1.200 for 1.2, so there only proof will do;
    a few integers among many such spellings, as for a depot, only leave a doubt.

    >>> [settle_mark(["1.200", other], set, ".")[0] for other in ("12.5", "12,5", "3.125", "950")]
    ['.', ',', '.', None]
    >>> settle_mark(["1.234", "950"], set, ".")
    ('.', '1.234')
    """
    either = _EITHER.fullmatch
    doubtful = {text for text in texts if either(text) or (not text.isascii() and either(_in_ascii(text)))}
    if not doubtful:
        return ".", None
    others = [text for text in texts if text not in doubtful]
    if own := marks_shown(others):
        return own.pop() if len(own) == 1 else None, None
    shown = elsewhere()
    mark = usual
    if shown:
        mark = min(shown) if len(shown) == 1 else None
    integers = [text for text in others if text.lstrip("+-−").isdecimal()]
    whole = sum(bool(text.strip("+-0")) for text in integers)
    padded = sum(_in_ascii(text).endswith("0") for text in doubtful)
    if (integers and padded == len(doubtful)) or (padded and 4 * whole >= len(doubtful)):
        return None, None
    if not whole:
        return mark, None
    if mark != ".":
        return None, None
    return ".", None if shown and not padded else min(doubtful)


def _in_ascii(text: str) -> str:
    if text.isascii():
        return text.strip()
    digits = (str(unicodedata.decimal(char, char)) for char in text[: 2 * _LONGEST].translate(_SIGNS))
    return " ".join("".join(digits).split())


def _reading(spelled: str) -> tuple[str, Mark | None] | None:
    """The spelling as `Decimal` takes it, and its decimal mark."""
    if len(spelled) > _LONGEST:
        return None
    if _PLAIN.fullmatch(spelled):
        return spelled, "." if "." in spelled else None
    if _WITH_COMMA.fullmatch(spelled):
        return spelled.replace(",", "."), ","
    grouped = _GROUPED.fullmatch(spelled)
    if grouped is None or grouped["mark"] == (grouped["group"] or ","):
        return None
    whole = re.sub("[., ']", "", grouped["whole"])
    if grouped["mark"] is None:
        return whole, _BESIDE_GROUP.get(grouped["group"] or ",")
    return f"{whole}.{grouped['part']}", "." if grouped["mark"] == "." else ","


def _advice(spelled: str) -> str:
    if spelled.startswith("="):
        return "; the formula has no saved value, so recalculate and save the workbook, or type the number"
    if re.match(r"\d{4}-\d\d-\d\d", spelled):
        return "; a spreadsheet may have turned it into a date"
    if re.fullmatch(r"[+-]?[\d.,]{1,30} ?[^\d\s.,;+-]{1,20}\.?", spelled):
        return "; remove the unit"
    return ""
