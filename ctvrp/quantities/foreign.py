"""Other libraries' objects, told by the name of their type, so that none of those libraries is imported."""

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from ctvrp.errors import InputError


def is_a(value: object, kind: str) -> bool:
    """Whether `value` is of the type that a package exports under this name, or of a subtype.

    >>> from collections import OrderedDict
    >>> is_a(OrderedDict(), "collections.OrderedDict"), is_a({}, "pandas.DataFrame")
    (True, False)
    """
    return any(f"{base.__module__.partition('.')[0]}.{base.__name__}" == kind for base in type(value).__mro__)


def values_of(array: Any) -> list[Any]:
    """An array or a Series as lists. A float32 counts as the digits that it prints, without binary noise.

    >>> import numpy as np
    >>> values_of(np.array([0.1, 2.7], dtype=np.float32))
    [0.1, 2.7]
    """
    plain = array.to_numpy() if hasattr(array, "to_numpy") else array
    if plain.dtype.kind == "f" and plain.dtype.itemsize < 8:
        array = plain.astype(str).astype(float)
    values: list[Any] = array.tolist()
    return values


def rows_of(frame: Any) -> list[list[Any]]:
    """A DataFrame's cells, each column as `values_of` gives it. An empty cell is None."""
    columns = [values_of(column) for _, column in frame.items()]
    return [
        [None if empty else column[k] for column, empty in zip(columns, empties, strict=True)]
        for k, empties in enumerate(frame.isna().to_numpy().tolist())
    ]


def labels_of(table: object) -> list[int | str] | None:
    """The names beside a DataFrame's rows or else above its columns, unless they only count from 0."""
    frame: Any = table
    if not is_a(table, "pandas.DataFrame"):
        return None
    axis = frame.columns if _only_counts(frame.index) else frame.index
    if _only_counts(frame.index) and _order(axis, range(len(axis))) is not None:
        return None
    return [label if type(label) is int else str(label) for label in axis.tolist()]


def labelled_otherwise(table: object, labels: Sequence[object] | None) -> bool:
    """Whether a table has labels that are not these, in any order. False if either has none."""
    own = labels_of(table)
    if not own or not labels:
        return False
    return set(map(str, own)) != set(map(str, labels))


def square_rows(table: Any, ids: Sequence[object] | None, what: str) -> Any:
    """A square DataFrame as rows, in the order of `ids` if it names them. Other tables are left alone."""
    if not is_a(table, "pandas.DataFrame"):
        return table
    height, width = table.shape
    if height != width:
        raise InputError(
            f"The {what}s have {height} rows and {width} columns, but must be square; "
            "make a column of names the index, as with set_index."
        )
    labels = labels_of(table) or range(height)
    if len(set(map(str, labels))) < height:
        raise InputError(f"The {what}s name a place twice; give each row and each column its own name.")
    wanted: Sequence[object] = labels
    if ids is not None and labels_of(table) and _order(labels, ids):
        wanted = ids

    def order_along(axis: Any) -> list[int] | None:
        """An axis that only counts from 0 is taken to be in the order of the other."""
        order = _order(axis, wanted)
        return _order(labels, wanted) if order is None and _only_counts(axis) else order

    down = order_along(table.index)
    across = order_along(table.columns)
    if down is None or across is None:
        raise InputError(f"The {what}s have other names above their columns than beside their rows.")
    cells = rows_of(table)
    for start, i in zip(wanted, down, strict=True):
        for end, j in zip(wanted, across, strict=True):
            if cells[i][j] is None and start != end:
                raise InputError(
                    f"The {what} from {start} to {end} is empty; fill it in, or write {math.inf} for a "
                    "missing road, as with fillna(math.inf)."
                )
    return [[0 if cells[i][j] is None else cells[i][j] for j in across] for i in down]


def by_label(values: Any, ids: Sequence[object], what: str, labelled: bool) -> Any:
    """A mapping's values in the order of `ids`, and a Series's too if the distances are `labelled`."""
    series = is_a(values, "pandas.Series")
    if series and not labelled:
        return values_of(values)
    if not series and not isinstance(values, Mapping):
        return values
    keys = values.index if series else list(values)
    entries = values_of(values) if series else list(values.values())
    if (order := _order(keys, ids)) is not None:
        return [entries[k] for k in order]
    if series and _only_counts(keys):
        return entries
    raise InputError(f"The {what} are labelled otherwise than the nodes; give one for each, or a plain list.")


def _only_counts(axis: Iterable[object]) -> bool:
    """Whether the labels are just 0, 1, 2 and so on."""
    return all(str(label) == str(k) for k, label in enumerate(axis))


def _order(labels: Iterable[object], wanted: Sequence[object]) -> list[int] | None:
    """Where each of `wanted` is among the labels, if they are the same. A CSV file makes 7 into "7"."""
    texts = list(map(str, labels))
    if sorted(texts) != sorted(map(str, wanted)):
        return None
    places = {text: k for k, text in enumerate(texts)}
    return [places[str(label)] for label in wanted]
