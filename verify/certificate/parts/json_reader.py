"""Reading JSON strictly, and in such a way that a time limit can end it."""

import json
import re
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from verify.certificate.parts.basics import Alarm, raise_if_timed_out, require_well_formed
from verify.certificate.parts.problem import MAX_DIGITS

# How many characters of a file are decoded between two looks at the alarm.
PIECE = 1 << 16


class JsonReader:
    """Reads JSON whose numbers are integers, and whose objects hold no key twice.

    The standard decoder keeps all other threads waiting until it returns, so no time limit could end it.
    It is therefore shown only a PIECE of the text at a time. A list or an object that is longer is taken
    apart here, and the decoder gets its items.
    """

    SPACES = re.compile(r"[ \t\n\r]*")

    def __init__(self, data: bytes, alarm: Alarm) -> None:
        self.text = data.decode(json.detect_encoding(data), "surrogatepass")
        self.cursor = 0  # how far the text has been read
        self.alarm = alarm
        self.decoder = json.JSONDecoder(
            object_pairs_hook=self.as_object,
            parse_int=self.as_integer if self.has_long_number() else int,  # `int` is much quicker
            parse_float=self.as_integer,
            parse_constant=self.as_integer,
        )

    def has_long_number(self) -> bool:
        """Whether MAX_DIGITS digits stand in a row anywhere. If not, no integer needs its length checked.

        With every digit turned into 0, this is a search for one string. The pieces overlap, so that a
        number on the border between two is found too.
        """
        digits_to_zeros = bytes.maketrans(b"123456789", b"000000000")
        for start in range(0, len(self.text), PIECE):
            raise_if_timed_out(self.alarm)
            piece = self.text[start : start + PIECE + MAX_DIGITS].encode("ascii", "replace")
            if b"0" * MAX_DIGITS in piece.translate(digits_to_zeros):
                return True
        return False

    @staticmethod
    def as_integer(text: str) -> int:
        """Refuses fractions, NaN, infinities and numbers that are too long."""
        is_short_integer = text.lstrip("-").isdigit() and len(text) <= MAX_DIGITS
        complaint = f"{text[:20]} is not an integer of at most {MAX_DIGITS} characters"
        require_well_formed(is_short_integer, complaint)
        return int(text)

    @staticmethod
    def as_object(members: list[tuple[str, Any]]) -> dict[str, Any]:
        by_key = dict(members)
        require_well_formed(len(by_key) == len(members), "an object holds a key twice")
        return by_key

    def read_all(self) -> Any:
        """The one value that the text holds. Raises ValueError if it is not JSON."""
        value = self.read_value()
        if self.skip_spaces() != "":
            raise json.JSONDecodeError("Extra data", self.text, self.cursor)
        return value

    def read_value(self) -> Any:
        raise_if_timed_out(self.alarm)
        opening = self.skip_spaces()
        if opening not in ("[", "{"):
            value, end = self.decoder.raw_decode(self.text, self.cursor)
            self.cursor = end
            return value

        # If this fails, the value goes on beyond the piece, or has an error that we will meet again below.
        with suppress(json.JSONDecodeError):
            value, length = self.decoder.raw_decode(self.text[self.cursor : self.cursor + PIECE])
            self.cursor += length
            return value

        if opening == "[":
            return self.read_items("[", self.read_value, "]")
        return self.as_object(self.read_items("{", self.read_member, "}"))

    def read_items(self, opening: str, read_item: Callable[[], Any], closing: str) -> list[Any]:
        self.read_delimiter(opening)
        items: list[Any] = []
        while self.skip_spaces() != closing:
            if items:
                self.read_delimiter(",")
            items.append(read_item())
        self.read_delimiter(closing)
        return items

    def read_member(self) -> tuple[str, Any]:
        if self.skip_spaces() != '"':
            raise json.JSONDecodeError("Expecting a key in double quotes", self.text, self.cursor)
        key = self.read_value()
        self.read_delimiter(":")
        return key, self.read_value()

    def read_delimiter(self, delimiter: str) -> None:
        if self.skip_spaces() != delimiter:
            raise json.JSONDecodeError(f"Expecting '{delimiter}' delimiter", self.text, self.cursor)
        self.cursor += 1

    def skip_spaces(self) -> str:
        """Move past any spaces. Return the character after them, or "" at the end of the text."""
        spaces = self.SPACES.match(self.text, self.cursor)
        if spaces:
            self.cursor = spaces.end()
        return self.text[self.cursor : self.cursor + 1]
