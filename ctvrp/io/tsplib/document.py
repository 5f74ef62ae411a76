"""Split a TSPLIB file into its keys and sections, keeping line numbers."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from ctvrp.errors import InputError
from ctvrp.io.text.decoding import tidy
from ctvrp.io.text.limits import check_nodes
from ctvrp.io.text.messages import quoted, warn
from ctvrp.io.text.notation import parse_whole

_WORD_FIRST = re.compile(r"^[^\S\n]*(?![\d\s+.#-])(?!(?:inf|nan)\b).+", re.MULTILINE | re.IGNORECASE)
_SECTION = re.compile(r"([A-Z]\w*?(?:[ _]\w+?){0,4}[ _]SECTION)\b ?:? ?(.*)", re.IGNORECASE)
_KEY = re.compile(r"([A-Z][\w -]{0,60}?) ?[:=] ?(.*)", re.IGNORECASE)
_KEY_WITHOUT_COLON = re.compile(
    r"(NAME|COMMENT|TYPE|DIMENSION|CAPACITY|VEHICLES|DISTANCE|[A-Z]+_\w+|N0|FLEET|SCALE)(?: |$)(.*)",
    re.IGNORECASE,
)
_TELLTALE = re.compile(
    r"^[^\S\n]*(?:(?:NODE[ _]COORD|EDGE[ _]WEIGHT|DEMAND)[ _]SECTION[^\S\n]*(?::|$)"
    r"|DIMENSION[^\S\n]*:[^\S\n]*\d+[^\S\n]*$)",
    re.MULTILINE | re.IGNORECASE,
)
_SYNONYMS = {
    "NUM_VEHICLES": "VEHICLES",
    "NUMBER_OF_VEHICLES": "VEHICLES",
    "TRUCKS": "VEHICLES",
    "VEHICLE_CAPACITY": "CAPACITY",
    "NODE_COORDS_SECTION": "NODE_COORD_SECTION",
    "DEMANDS_SECTION": "DEMAND_SECTION",
    "TIME_WINDOWS_SECTION": "TIME_WINDOW_SECTION",
}


class Entry(NamedTuple):
    """A key's value or a section's body, and the line of its keyword."""

    line: int
    text: str

    def rows(self) -> Iterator[tuple[int, list[str]]]:
        """The line number and fields of each line that has any, without `#` remarks."""
        for number, line in enumerate(self.text.split("\n"), start=self.line):
            if fields := line.partition("#")[0].split():
                yield number, fields


@dataclass
class Document:
    """Keys and sections by their names in capitals."""

    source: str
    keys: dict[str, Entry] = field(default_factory=dict)
    sections: dict[str, Entry] = field(default_factory=dict)
    has_end: bool = False

    def value(self, key: str) -> str:
        return self.keys[key].text if key in self.keys else ""

    def word(self, key: str) -> str:
        """The value of a key that is one of a set of names, without any remark after it."""
        return _as_name(re.split("[(#]", self.value(key))[0].strip())

    def at(self, line: int) -> str:
        return f"{self.source}, line {line}"

    def where(self, name: str) -> str:
        """The place of a key or section, for a message."""
        entry = self.keys.get(name) or self.sections.get(name)
        return self.at(entry.line) if entry else self.source

    def whole(self, key: str, least: int) -> int | None:
        if key not in self.keys:
            return None
        return parse_whole(self.value(key), f"{self.where(key)}: {key}", least)


def looks_like_tsplib(text: str) -> bool:
    """Judge by content, since file endings vary."""
    return _TELLTALE.search(text[: 2**16]) is not None


def split(text: str, source: str) -> Document:
    r"""Find the keywords. A section runs to the next one, and its numbers are not looked at here.

    >>> document = split("name: tiny\nDEPOT_SECTION\n 1\n-1\nEOF", "tiny.vrp")
    >>> document.value("NAME"), list(document.sections["DEPOT_SECTION"].rows())
    ('tiny', [(3, ['1']), (4, ['-1'])])
    """
    document = Document(source)
    section: str | None = None
    number = 1
    position = 0
    for match in _WORD_FIRST.finditer(text):
        _add_body(document, section, number, text[position : match.start()])
        number += text.count("\n", position, match.start())
        position = match.end()
        line = tidy(match[0])
        if line.upper().rstrip(" .:") == "EOF":
            document.has_end = True
            _check_after_end(document, number, text[position:])
            return document
        section = _add_keyword(document, number, line, section)
    _add_body(document, section, number, text[position:])
    return document


def _add_keyword(document: Document, number: int, line: str, inside: str | None) -> str | None:
    """Record a line that begins with a word; return the section that it opens, if any."""
    where = document.at(number)
    if (opening := _SECTION.match(line[:200])) and not line.upper().startswith(("COMMENT", "NAME")):
        name = _as_name(opening[1])
        if name in document.sections:
            raise InputError(f"{where}: {name} appears a second time; keep one.")
        document.sections[name] = Entry(number, line[opening.start(2) :])
        return name
    if key := _KEY.match(line) or _KEY_WITHOUT_COLON.match(line):
        _add_key(document, _as_name(key[1]), Entry(number, key[2]))
    elif inside:
        raise InputError(f"{where}: {quoted(line)} is not a row of numbers, as {inside} needs.")
    elif document.keys or document.sections:  # Above the first key it is a title.
        raise InputError(f'{where}: {quoted(line)} is neither "KEY : value" nor the name of a section.')
    return None


def _add_key(document: Document, name: str, entry: Entry) -> None:
    value = entry.text if name in ("NAME", "COMMENT") else entry.text.partition("#")[0]
    value = value.strip().strip('"')
    earlier = document.keys.setdefault(name, Entry(entry.line, value))
    if name == "COMMENT" and earlier.line != entry.line:
        document.keys[name] = Entry(earlier.line, f"{earlier.text} {value}"[:10_000])
    elif earlier.text.casefold() != value.casefold():
        raise InputError(
            f"{document.at(entry.line)}: {name} is {quoted(value)} here "
            f"but {quoted(earlier.text)} on line {earlier.line}; keep one."
        )
    if name == "DIMENSION":
        check_nodes(document.whole(name, least=2) or 0, document.where(name))


def _add_body(document: Document, section: str | None, number: int, body: str) -> None:
    if section is not None:
        entry = document.sections[section]
        document.sections[section] = Entry(entry.line, entry.text + body)
        return
    stray = next(Entry(number, body).rows(), None)
    if stray and (document.keys or document.sections):  # Above the first key it is a title.
        line, fields = stray
        raise InputError(f"{document.at(line)}: {quoted(' '.join(fields))} is outside any section.")


def _check_after_end(document: Document, number: int, rest: str) -> None:
    first = next(Entry(number, rest).rows(), None)
    if first is None:
        return
    line, fields = first
    if re.search(r"_SECTION|^[ \t]*[A-Z][A-Z_0]+[ \t]*:", rest, re.MULTILINE):
        raise InputError(f"{document.at(line)}: the file goes on after EOF; move EOF or remove the rest.")
    warn(f"{document.at(line)}: {quoted(' '.join(fields))} and all else after EOF was ignored.")


def _as_name(text: str) -> str:
    name = re.sub("[ -]", "_", text.upper())
    return _SYNONYMS.get(name, name)
