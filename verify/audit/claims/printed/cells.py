"""The cells of a printed table, and what one of them holds: a figure, an instance's name, or nothing."""

import re
from decimal import Decimal
from typing import NamedTuple

from ctvrp.io.library.finding import ENDINGS
from ctvrp.io.tables.grid import Row
from verify.audit.claims.columns import whole_part

LINE_BREAK = "; "
"""What stands for a new line within a cell."""

_STARS = "*∗⋆★"
_FIGURE = re.compile(
    rf"(?P<macros>(?:\\[A-Za-z]+ ?)*)[{_STARS} ]*"
    r"(?:(?P<vehicles>\d{1,3}) ?/ ?(?=\d{3}))?"
    r"(?P<number>\d+(?:[.,]\d+|[ ']\d{3}(?!\d))*)"
    rf"(?P<rest> ?[{_STARS}^_†‡§¶²³¹±/;(\[\\].*)?"
)
_HARMLESS_REMARK = re.compile(r".*%.*|[\d.,]+ ?(?:ms|s|secs?|min|h)|opt(?:imal|imum|\.)?|", re.IGNORECASE)
"""A gap, a time, or the word that a star stands for."""
_NAME = re.compile(rf"(?P<name>[^\W\d][\w./\\-]*?)[{_STARS}^ ]*(?P<remark>(?<=\^)\w.*|[†‡§¶(\[].*)?")
_AS_HYPHENS = str.maketrans("‐‑–—−", "-----")


class PrintedTable(NamedTuple):
    """A table without its markup. A row's number is its line in the file.

    `cautions` are sentences on anything that may have spoiled the reading of all its figures.
    """

    rows: list[Row]
    caption: str = ""
    cautions: tuple[str, ...] = ()


class Figure(NamedTuple):
    """A number as it is spelled; the `vehicles` of a pair such as 10/828.94; and what else the cell says.

    Stars, gaps and times are no `remark`.
    """

    number: str
    vehicles: str = ""
    remark: str = ""

    @property
    def size(self) -> Decimal:
        """Its whole part, which serves to compare two columns."""
        return whole_part(self.number)


class Name(NamedTuple):
    """An instance, and what else its cell says."""

    instance: str
    remark: str = ""


def figure_in(cell: str) -> Figure | None:
    """None if the cell holds something else, such as a percentage, a time or a range.

    >>> figure_in("784^*"), figure_in("10/828.94 (0.3%)"), figure_in("12 s")
    (Figure(number='784', vehicles='', remark=''), Figure(number='828.94', vehicles='10', remark=''), None)
    >>> figure_in("790.5 ± 2.1").remark, figure_in("784^2").remark
    ('± 2.1', '2')
    """
    found = _FIGURE.fullmatch(cell) if len(cell) < 200 else None
    if found is None:
        return None
    pieces = (piece.strip() for piece in re.split(rf"[{_STARS}^;()\[\]]", found["rest"] or ""))
    remarks = [found["macros"].strip(), *(piece for piece in pieces if not _HARMLESS_REMARK.fullmatch(piece))]
    return Figure(found["number"], found["vehicles"] or "", " ".join(filter(None, remarks)))


def name_in(cell: str) -> Name | None:
    """One word that may name an instance, and any remark after it.

    >>> [tuple(name_in(cell)) for cell in ("A–n32–k5^*", "C101 (25)", "R101^a")], name_in("Set A")
    ([('A-n32-k5', ''), ('C101', '(25)'), ('R101', 'a')], None)
    """
    found = _NAME.fullmatch(re.sub("-+", "-", cell.translate(_AS_HYPHENS))) if len(cell) < 200 else None
    return None if found is None else Name(found["name"], found["remark"] or "")


def looks_like_instance(cell: str) -> bool:
    """Benchmarks have a digit in their names, and files an ending."""
    name = name_in(cell)
    return name is not None and (has_digit(name.instance) or name.instance.endswith(ENDINGS))


def has_no_result(cell: str) -> bool:
    """Whether it is empty, a dash, or words without a number, such as "n/a" or "time limit"."""
    return not has_digit(cell)


def has_digit(text: str) -> bool:
    return re.search(r"\d", text) is not None
