"""The columns that say which customers must be served, and what it costs to leave one out."""

import re

from ctvrp.errors import InputError
from ctvrp.io.drafts.draft import Amount, Draft
from ctvrp.io.places.header import adopt
from ctvrp.io.tables.grid import Row
from ctvrp.io.tables.headers import NO_WORDS, YES_WORDS
from ctvrp.io.tables.keys import header_key
from ctvrp.io.tables.table import Table
from ctvrp.io.tables.unused import Column, says_nothing, unused_columns
from ctvrp.io.text.decoding import fold
from ctvrp.io.text.messages import quoted

_REQUIRED = re.compile(
    r"(?:is|visit|delivery|stop)?(?:required|mandatory|compulsory|essential|must)"
    r"(?:(?:be)?(?:served?|visit(?:ed)?|deliver(?:y|ed)?)|go|customer|stop)?(?:today)?(?:yn|yesno|flag)?"
    r"|pflicht|obligatoire|obligatorio|verplicht"
)
_PRIZE = re.compile(
    r"(?:drop|skip|miss|unserved|customer|node)?(?:prizes?|penalty|penalties|rewards?)(?:cost|value)?"
    r"(?:(?:if|for|when)?(?:missed|unserved|skip(?:ped|ping)|dropp(?:ed|ing)|not(?:serv|visit)(?:ed|ing)))?"
)
_YES = {*YES_WORDS, "required", "mandatory", "must", "must serve", "t", "j", "-1", "checked", "√", "☒"}
_NO = {*NO_WORDS, "optional", "not required", "f", "unchecked"}


def adopt_rules(table: Table) -> None:
    """Under "Required" there may as well be amounts, and under "Penalty" words."""
    columns = unused_columns(table)
    adopt(table, "required", [c for c in columns if _REQUIRED.fullmatch(header_key(c.header)) and _marks(c)])
    adopt(table, "prize", [c for c in columns if _PRIZE.fullmatch(header_key(c.header)) and _numbers(c)])


def _marks(column: Column) -> bool:
    words = set(map(_word, column.values))
    return bool(words & (_YES | _NO)) and not any(word[:1].isdigit() for word in words - _YES)


def _word(cell: str) -> str:
    """Without a full stop, the zeros of a number's format, or the sign that makes a tick an emoji."""
    return re.sub(r"(?:(?<=1)[.,]0+|[.!\ufe0f])$", "", fold(cell))


def _numbers(column: Column) -> bool:
    """Not with a sign of money, since a prize is in the unit of distance."""
    return any(re.fullmatch(r"[-\d.,' ]+(?:e[-+]?\d+)?", value) for value in column.values)


def read_rules(table: Table, draft: Draft) -> None:
    """An empty cell is no, or 0."""
    if "required" in table:
        draft.required = [k for k, row in enumerate(table.rows) if is_marked(table, row, "required")]
    if "prize" in table:
        draft.prizes = [_prize(table, row) for row in table.rows]


def _prize(table: Table, row: Row) -> Amount:
    if says_nothing(table.text(row, "prize")):
        return 0
    return table.number(row, "prize") or 0


def says_yes(cell: str) -> bool:
    return _word(cell) in _YES


def is_marked(table: Table, row: Row, field: str) -> bool:
    """Whether a cell of yes or no says yes. An empty one says no."""
    text = table.text(row, field)
    if (word := _word(text)) in _YES or word in _NO or says_nothing(text):
        return word in _YES
    raise InputError(f"{table.where(row, field)}: {table.title(field)} is {quoted(text)}; write yes or no.")
