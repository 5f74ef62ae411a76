"""The columns of service times and of windows, whose ends stand in two cells or in one."""

import re
from collections.abc import Callable

from ctvrp.errors import InputError
from ctvrp.io.drafts.clock import Time, Unit
from ctvrp.io.drafts.draft import Draft
from ctvrp.io.drafts.time_cells import parse_time_cell, time_unit_in
from ctvrp.io.places.header import adopt
from ctvrp.io.places.meanings import AMOUNT_WORDS
from ctvrp.io.places.window_cells import DATE, split_window
from ctvrp.io.tables.grid import Row
from ctvrp.io.tables.keys import header_key
from ctvrp.io.tables.table import Table
from ctvrp.io.tables.unused import Column, says_nothing, unused_columns
from ctvrp.io.text.messages import listed, quoted, warn

_UNIT = r"(?:in)?(?:mins?|minutes|s|secs?|seconds|h|hrs?|hours?)"
_WINDOW = (
    r"(?:(?:time|delivery|service|arrival|pickup)?(?:window|slot)|tw|time|delivery|deliver|available|arrive)"
)
_EVENT = r"(?:arrival|delivery|start|service|visit)?(?:time)?"
_HEADERS = {
    "service": r"(?:service|(?:un|off)loading|dwell)(?:time|duration)?s?|servicezeit|entladezeit|standzeit"
    rf"|(?:serving|(?:un|off)load|stop|handling|drop|dropoff|visit|onsite)(?:times?|duration|{_UNIT})"
    r"|timeonsite",
    "opens": rf"{_WINDOW}(?:start|open|opens|from|begin|early|earliest|after)(?:time)?"
    rf"|(?:earliest|ready){_EVENT}|open(?:s|ing)?(?:time|at|from)?|(?:start|from)time|notbefore"
    r"|offnet|ouverture|apertura",
    "closes": rf"{_WINDOW}(?:end|close|closes|to|until|late|latest|before|by)(?:time)?|(?:latest|due){_EVENT}"
    r"|clos(?:e|es|ing)(?:time|at)?|(?:end|to)time|duedate|dueby|deadline|openuntil|notafter"
    r"|schliesst|fermeture|cierre",
    "window": rf"{_WINDOW}s?|(?:open|opening|business|working|delivery|receiving)?(?:hours|times?)|open"
    r"|zeitfenster|offnungszeit(?:en)?|horaires?|horario|creneau",
}
_WITH_CLOCK = {"opens": r"start|from|begin|after|von|ab", "closes": r"end|to|until|till|before|by|bis"}
"""Headers that say too little, unless times of day stand below them."""
_PADDED = re.compile(r"0\d\.?[0-5]\d")
_NO_COLON = re.compile(r"(\d\d?)\.?([0-5]\d)")
_LONGEST_SERVICE = 4 * Unit.HOURS.seconds
_MIDNIGHT = Time(24 * Unit.HOURS.seconds, Unit.SECONDS, of_day=True)


def adopt_times(table: Table) -> None:
    """A column needs a fitting header, and times in most of its cells: "Due date" may hold mere dates."""
    columns = [column for column in unused_columns(table) if not column.says(AMOUNT_WORDS)]

    def headed(field: str) -> list[Column]:
        keys = ((column, header_key(column.header)) for column in columns)
        return [
            column
            for column, key in keys
            if column.index not in table.columns.values()
            and (
                re.fullmatch(f"(?:{_HEADERS[field]})(?:{_UNIT})?", key)
                or (re.fullmatch(_WITH_CLOCK.get(field, "$."), key) and column.holds_times())
            )
        ]

    adopt(table, "service", [column for column in headed("service") if _mostly(column, _is_time)])
    if "opens" not in table and "closes" not in table:
        adopt(table, "window", [column for column in headed("window") if _mostly(column, _is_window)])
    for end in ("opens", "closes") if "window" not in table else ():
        adopt(table, end, [column for column in headed(end) if _mostly(column, _is_time)])


def _mostly(column: Column, test: Callable[[str], bool]) -> bool:
    values = [value for value in column.values if split_window(value) != ("", "")][:1000]
    return 0 < len(values) <= 2 * sum(map(test, values))


def _is_time(text: str) -> bool:
    bare = DATE.sub("", text)
    try:
        time = parse_time_cell(bare, "", "", None, "," if "," in bare else ".", of_day=True)
    except InputError:
        return False
    return bare == text or time.amount > 0


def _is_window(text: str) -> bool:
    ends = split_window(DATE.sub("", text))
    return ends is not None and all(_is_time(end) for end in ends if end)


def read_times(table: Table, draft: Draft) -> None:
    """An empty cell is no service time, or leaves that end of the window open."""
    if "service" in table:
        draft.service_times = [_time(table, row, "service", table.text(row, "service")) for row in table.rows]
        for row, time in zip(table.rows, draft.service_times, strict=True):
            text = table.text(row, "service")
            if time and ":" in text and time.amount >= _LONGEST_SERVICE:
                warn(
                    f"{table.where(row, 'service')}: the service time {quoted(text)} was read as hours and "
                    "minutes; if it is minutes and seconds, add (mm:ss) to its header."
                )
                break
    if "window" in table and ("opens" in table or "closes" in table):
        raise InputError("--columns names a window and one of its ends; give either.")
    if any(field in table for field in ("window", "opens", "closes")):
        draft.opens, draft.closes = map(list, zip(*_windows(table), strict=True))
    for field in filter(table.__contains__, _HEADERS):
        draft.time_headers[field] = table.text(table.header, field)


def _windows(table: Table) -> list[tuple[Time | None, Time | None]]:
    fields = ("window", "window") if "window" in table else ("opens", "closes")
    _check_one_day(table, fields)
    texts = [_ends(table, row) for row in table.rows]
    if any(_PADDED.fullmatch(end) for ends in texts for end in ends):  # As 0830 or 08.30.
        texts = [[_with_colon(end) for end in ends] for ends in texts]
    times = [
        [_time(table, row, field, end) for field, end in zip(fields, ends, strict=True)]
        for row, ends in zip(table.rows, texts, strict=True)
    ]
    by_clock = any(time and time.of_day for pair in times for time in pair)
    windows = []
    for row, ends, (opens, closes) in zip(table.rows, texts, times, strict=True):
        for field, text, time in zip(fields, ends, (opens, closes), strict=True):
            if by_clock and time and time.amount and time.unit is None:
                raise InputError(
                    f"{table.where(row, field)}: {quoted(text)} stands among times of day; write it as one, "
                    "such as 09:30."
                )
        if by_clock and closes and not closes.amount:
            closes = _MIDNIGHT
        windows.append((opens, closes))
    return windows


def _with_colon(text: str) -> str:
    return f"{parts[1]}:{parts[2]}" if (parts := _NO_COLON.fullmatch(text)) else text


def _check_one_day(table: Table, fields: tuple[str, str]) -> None:
    days: dict[str, None] = {}
    for row in table.rows:
        for field in fields:
            days |= dict.fromkeys(DATE.findall(table.text(row, field)))
            if len(days) > 1:
                raise InputError(
                    f"{table.where(row, field)}: the windows fall on {listed(days)}, but a plan is for one "
                    "day; keep that day's rows, and write a time after midnight as 25:30."
                )


def _ends(table: Table, row: Row) -> list[str]:
    if "window" not in table:
        texts = (DATE.sub("", table.text(row, end)) or table.text(row, end) for end in ("opens", "closes"))
        return ["" if split_window(text) == ("", "") and text != "0" else text for text in texts]
    text = table.text(row, "window")
    ends = split_window(DATE.sub("", text))
    if ends is None:
        raise InputError(
            f"{table.where(row, 'window')}: {quoted(text)} is not one window; write it as 09:00-12:30, "
            "and keep one for each place."
        )
    return list(ends)


def _time(table: Table, row: Row, field: str, text: str) -> Time | None:
    if not text or (field == "service" and says_nothing(text)):
        return None
    header = table.text(table.header, field)
    unit = time_unit_in(header, table.where(table.header, field))
    what = f"{table.where(row, field)}: {table.title(field)}"
    return parse_time_cell(text, what, header, unit, table.mark(row, field), of_day=field != "service")
