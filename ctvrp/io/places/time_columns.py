"""Which columns hold the service times and the windows, by their headers and their cells together."""

import re
from collections.abc import Callable
from functools import partial

from ctvrp.errors import InputError
from ctvrp.io.drafts.time_cells import parse_time_cell
from ctvrp.io.places.header import adopt
from ctvrp.io.places.window_cells import split_window, undated
from ctvrp.io.tables.headers import AMOUNT_WORDS
from ctvrp.io.tables.keys import header_key
from ctvrp.io.tables.table import Table
from ctvrp.io.tables.unused import Column, unused_columns

_UNIT = r"(?:(?:in)?(?:mins?|minutes|s|secs?|seconds|h|hrs?|hours?))"
_STOP = r"(?:at|per|on)(?:stop|site|customer|visit|drop)"
_SERVICE = re.compile(
    r"(?:avg|average|est|estimated|customer)?"
    r"(?:(?:service|servicing|(?:un|off)loading|dwell)(?:time|duration)?s?"
    rf"|(?:serving|(?:un|off)load|stop|handling|drop|dropoff|visit|onsite)(?:times?|duration|{_UNIT})"
    rf"|(?:time|{_UNIT})(?={_STOP})|servicezeit|entladezeit|standzeit|tempsdeservice|tiempodeservicio)"
    rf"{_UNIT}?(?:{_STOP})?{_UNIT}?"
)
_SETUP = re.compile(
    r"(?:setup|preparation|parking|checkin|signin)(?:times?|duration)?"
    rf"{_UNIT}?(?:(?:at|per)(?:place|location|address|site|stop))?{_UNIT}?"
    rf"|(?:time|{_UNIT})(?:once)?(?:at|per)(?:place|location|address){_UNIT}?|rustzeit{_UNIT}?"
)
_FINISH_BY = re.compile(
    r"(?:must)?(?:be)?(?:(?:finish(?:ed)?|done|completed?|unloaded|leave|end)(?:by|before)"
    rf"|latest(?:finish|end|completion|departure))(?:time)?{_UNIT}?"
)
_BY_AMOUNT = r"(?:per|each) (?!stop|site|customer|visit|drop)\w+"
_WINDOW = re.compile(
    r"(?:(?:time|delivery|service|arrival|pickup|preferred)*(?:window|slot)s?|tw|delivery|available|open"
    r"|(?:open|opening|business|working|delivery|receiving)?(?:hours|times?)"
    rf"|zeitfenster|offnungszeit(?:en)?|horaires?|horario|creneau){_UNIT}?"
)
_OF_TIME = r"time|window|slot|tw|zeitfenster|uhrzeit|heure|hora|jam"
_ASIDE = rf"(?:{_OF_TIME}|delivery|deliver|service|arrival|arrive|visit|available|customer|of|de|d|at)*"
_ENDS = {
    "opens": (
        r"opens|opening|openfrom|earliest(?:start)?|readytime|notbefore|offnet|ouverture|apertura",
        r"open|ready|start|begin|from|after|early",
        r"min|a|e|lb|von|ab|beginn|debut|inicio|desde|buka",
    ),
    "closes": (
        r"closes|closing|open(?:until|till|to)|latest(?:start)?|duedate|deadline|notafter"
        r"|schliesst|fermeture|cierre",
        r"close|due|dueby|end|finish|to|until|till|before|by|late",
        r"max|b|l|ub|bis|ende|fin|hasta|tutup",
    ),
}
"""Three patterns for each end. The plain words suffice. The loose ones need a word for time in the header, or
times of day in the cells. The faint ones need that, and a column for the other end too."""


def adopt_times(table: Table) -> None:
    """A column needs a fitting header, and times in most of its cells: "Due date" may hold mere dates."""

    def columns(test: Callable[[str], bool], fits: Callable[[Column], object]) -> list[Column]:
        return [c for c in unused if c.index not in table.columns.values() and fits(c) and _mostly(c, test)]

    unused = [column for column in unused_columns(table) if not column.says(AMOUNT_WORDS)]
    adopt(table, "service", columns(_is_time, _heads_service))
    adopt(table, "setup", columns(_is_time, _heads_setup))
    adopt(table, "finish by", columns(_is_time, lambda c: _FINISH_BY.fullmatch(header_key(c.header))))
    if "opens" not in table and "closes" not in table:
        adopt(table, "window", columns(is_window, lambda c: _WINDOW.fullmatch(header_key(c.header))))
    if "window" in table:
        return
    sure, maybe = (
        {end: columns(_is_time, partial(_heads, end=end, surely=surely)) for end in _ENDS}
        for surely in (True, False)
    )
    paired = all(end in table or sure[end] or len(maybe[end]) == 1 for end in _ENDS)
    for end in _ENDS:
        if sure[end] or paired:
            adopt(table, end, sure[end] or maybe[end])


def _heads_service(column: Column) -> bool:
    """Not "Service" above yes and no, nor a time for each unit of load."""
    key = header_key(column.header)
    marks = key == "service" and column.holds_marks()
    return bool(_SERVICE.fullmatch(key)) and not marks and not column.says(_BY_AMOUNT)


def _heads_setup(column: Column) -> bool:
    """A bare "Parking" may as well hold a fee or a count."""
    key = header_key(column.header)
    timed = key == "setup" or column.says(f"times?|duration|rustzeit|{_UNIT}") or not column.holds_figures()
    return bool(_SETUP.fullmatch(key)) and timed and not column.holds_marks()


def _heads(column: Column, end: str, surely: bool) -> bool:
    key = header_key(column.header)
    plain, loose, faint = (re.fullmatch(f"{_ASIDE}(?:{x}){_ASIDE}{_UNIT}?1?", key) for x in _ENDS[end])
    timed = re.search(_OF_TIME, key)
    clock = column.holds_times()
    if surely:
        return bool(plain or (loose and (timed or clock)))
    return bool((faint and (timed or clock)) or (loose and column.says("open|close|ready|due|early|late")))


def _mostly(column: Column, test: Callable[[str], bool]) -> bool:
    values = [value for value in sorted(column.values)[:1000] if split_window(value) != ("", "")]
    return 0 < len(values) <= 2 * sum(map(test, values))


def _is_time(text: str) -> bool:
    bare = undated(text)
    try:
        time = parse_time_cell(bare, "", "", None, "," if "," in bare else ".", of_day=True)
    except InputError:
        return False
    return bare == text or time.amount > 0


def is_window(text: str) -> bool:
    ends = split_window(undated(text))
    return ends is not None and all(_is_time(end) for end in ends if end)
