"""JSON that is no service's answer, but a square table or a list of legs. It is read as a CSV file is."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from ctvrp.io.roads.measures import OUTER_KEYS
from ctvrp.io.roads.services.document import at, list_at
from ctvrp.io.tables.grid import Grid, Row


def frame_grid(document: Any, source: str) -> Grid | None:
    """A DataFrame that was saved with orient="split"."""
    columns = list_at(document, "columns")
    index = list_at(document, "index")
    data = list_at(document, "data")
    if not columns or len(index) != len(data):
        return None
    rows = ([label, *list_at(row)] for label, row in zip(index, data, strict=True))
    return _grid([["", *columns], *rows], source)


def nested_grid(document: Any, spellings: Mapping[str, str], source: str) -> Grid | None:
    """An object such as {"A": {"B": 3}, "B": {"A": 4}}. The outer key is taken for the origin."""
    if not isinstance(document, dict) or len(document) < 2:
        return None
    if not all(isinstance(row, dict) and row.keys() & document.keys() for row in document.values()):
        return None
    rows = ([spellings[start], *(at(document, start, end) for end in document)] for start in document)
    return _grid([[OUTER_KEYS, *map(spellings.get, document)], *rows], source)


def records_grid(records: Sequence[Any], spellings: Mapping[str, str], source: str) -> Grid:
    """Records such as {"from": "A", "to": "B", "km": 3} are its rows."""
    legs = [record for record in records if isinstance(record, dict)]
    keys = list(dict.fromkeys(key for leg in legs for key in leg))
    return _grid([list(map(spellings.get, keys)), *(list(map(leg.get, keys)) for leg in legs)], source)


def _grid(rows: Iterable[Sequence[Any]], source: str) -> Grid:
    texts = (["" if cell is None else str(cell) for cell in row] for row in rows)
    return Grid.of(source, (Row(number, cells) for number, cells in enumerate(texts)), ",")
