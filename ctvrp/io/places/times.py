"""The cells of service times and of windows, whose ends stand in two columns or in one."""

import itertools
import re

from ctvrp.errors import InputError
from ctvrp.io.drafts.clock import DAY, Time, Unit
from ctvrp.io.drafts.draft import Draft, TimeColumn
from ctvrp.io.drafts.time_cells import parse_time_cell, time_unit_in
from ctvrp.io.places.window_cells import DATE, ZONE, split_window, undated
from ctvrp.io.tables.grid import Row
from ctvrp.io.tables.table import Table
from ctvrp.io.tables.unused import says_nothing
from ctvrp.io.text.messages import doubt, listed, quoted

_SPANS = ("service", "setup", "shift")
_MOMENTS = ("window", "opens", "closes", "finish by")
_PADDED = re.compile(r"0\d\.?[0-5]\d")
_NO_COLON = re.compile(r"(\d\d?)\.?([0-5]\d)")
_LONGEST_SERVICE = 4 * Unit.HOURS.seconds
_MIDNIGHT = Time(DAY, Unit.SECONDS, of_day=True)


def read_times(table: Table, draft: Draft) -> None:
    """An empty cell is no service time, or leaves that end of the window open."""
    draft.service_times = read_spans(table, "service")
    draft.setup_times = read_spans(table, "setup")
    for row, time in zip(table.rows, draft.service_times or (), strict=False):
        text = table.text(row, "service")
        if time and ":" in text and time.amount >= _LONGEST_SERVICE:
            doubt(
                f"{table.where(row, 'service')}: the service time {quoted(text)} was read as hours and "
                "minutes; if it is minutes and seconds, add (mm:ss) to its header."
            )
            break
    if any(field in table for field in _MOMENTS):
        draft.opens, draft.closes, finish_by = read_windows(table)
        draft.finish_by = finish_by if "finish by" in table else None
    draft.time_headers |= time_headers(table)


def time_headers(table: Table) -> dict[str, str]:
    return {field: table.text(table.header, field) for field in (*_SPANS, *_MOMENTS) if field in table}


def read_spans(table: Table, field: str) -> TimeColumn:
    """The lengths of time in a field, if the table has it."""
    return (
        [_time(table, row, field, table.text(row, field)) for row in table.rows] if field in table else None
    )


def read_windows(table: Table) -> list[list[Time | None]]:
    """Three columns: when each row opens, when it closes, and by when it is to be finished."""
    if "window" in table and ("opens" in table or "closes" in table):
        raise InputError("--columns names a window and one of its ends; give either.")
    fields = ("window", "window", "finish by") if "window" in table else ("opens", "closes", "finish by")
    _check_one_day(table, fields)
    texts = [[*_ends(table, row), _end(table, row, "finish by")] for row in table.rows]
    if any(_PADDED.fullmatch(end) for ends in texts for end in ends):  # As 0830 or 08.30.
        texts = [[_with_colon(end) for end in ends] for ends in texts]
    times = [
        [_time(table, row, field, end) for field, end in zip(fields, ends, strict=True)]
        for row, ends in zip(table.rows, texts, strict=True)
    ]
    by_clock = any(time and time.of_day for moments in times for time in moments)
    opens, closes, finish_by = (list(column) for column in zip(*times, strict=True))
    if not by_clock:
        return [opens, closes, finish_by]
    for row, ends, moments in zip(table.rows, texts, times, strict=True):
        for field, text, time in zip(fields, ends, moments, strict=True):
            if time and time.amount and time.unit is None:
                raise InputError(
                    f"{table.where(row, field)}: {quoted(text)} stands among times of day; write it as one, "
                    "such as 09:30."
                )
    return [opens, _ending_at_midnight(closes), _ending_at_midnight(finish_by)]


def _ending_at_midnight(ends: list[Time | None]) -> list[Time | None]:
    """As an end, 00:00 is 24:00."""
    return [_MIDNIGHT if time and not time.amount else time for time in ends]


def _with_colon(text: str) -> str:
    return f"{parts[1]}:{parts[2]}" if (parts := _NO_COLON.fullmatch(text)) else text


def _check_one_day(table: Table, fields: tuple[str, ...]) -> None:
    for pattern, fault in (
        (DATE, "fall on {}, but a plan is for one day; keep one, and write 1:30 the next day as 25:30"),
        (ZONE, "are in the time zones {}; write them all in one"),
    ):
        seen: dict[str, None] = {}
        for row, field in itertools.product(table.rows, fields):
            if DATE.search(text := table.text(row, field)):
                seen |= dict.fromkeys(pattern.findall(text))
            if len(seen) > 1:
                raise InputError(f"{table.where(row, field)}: the windows {fault.format(listed(seen))}.")


def _end(table: Table, row: Row, field: str) -> str:
    text = undated(table.text(row, field)) or table.text(row, field)
    return "" if split_window(text) == ("", "") and text != "0" else text


def _ends(table: Table, row: Row) -> list[str]:
    if "window" not in table:
        return [_end(table, row, "opens"), _end(table, row, "closes")]
    text = table.text(row, "window")
    ends = split_window(undated(text))
    if ends is None:
        raise InputError(
            f"{table.where(row, 'window')}: {quoted(text)} is not one window; write it as 09:00-12:30, "
            "and keep one for each place."
        )
    return list(ends)


def _time(table: Table, row: Row, field: str, text: str) -> Time | None:
    if not text or (field in _SPANS and says_nothing(text)):
        return None
    header = table.text(table.header, field)
    unit = time_unit_in(header, table.where(table.header, field))
    what = f"{table.where(row, field)}: {table.title(field)}"
    return parse_time_cell(text, what, header, unit, table.mark(row, field), of_day=field not in _SPANS)
