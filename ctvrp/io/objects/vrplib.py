"""The dict of `vrplib.read_instance`. It is read as the file was, with the same refusals."""

from collections.abc import Iterable, Iterator, Mapping, Sized
from typing import Any

from ctvrp.errors import InputError
from ctvrp.io.drafts.draft import Draft
from ctvrp.io.drafts.options import Options
from ctvrp.io.text.account import used
from ctvrp.io.text.messages import printable, quoted
from ctvrp.io.tsplib.document import Document, split
from ctvrp.io.tsplib.reader import parse_document
from ctvrp.problem import Fleet

_SOURCE = "The vrplib instance"
_SOLOMON = {"name", "vehicles", "capacity", "node_coord", "demand", "time_window", "service_time"}
_SQUARE = ("edge_weight", "duration")
_FLOAT_NOISE = 1e-14


class _Unlined(Document):
    """Its lines are of no file."""

    def at(self, line: int) -> str:
        return self.source


def parse_dict(instance: Mapping[Any, Any], options: Options) -> Draft:
    """The distances follow the instance's own rule, unless its `edge_weight` was given or changed."""
    entries = {str(key).lower(): value for key, value in instance.items() if value is not None}
    if "routes" in entries:
        raise InputError(f"{_SOURCE} is a solution; give that to check_plan, and read its instance here.")
    solomon = entries.keys() - {"edge_weight"} == _SOLOMON
    computed = "edge_weight" in entries and _is_computed(entries, solomon)
    if "edge_weight" in entries and not computed:
        entries |= {"edge_weight_type": "EXPLICIT", "edge_weight_format": "FULL_MATRIX"}
    else:
        entries.pop("edge_weight", None)
        if solomon:
            entries |= {"edge_weight_type": "FLOOR_2D", "scale": 10}
    _check_durations(entries)
    lines = [line for key, value in entries.items() for line in _lines(key, value, 0 if solomon else 1)]
    document = split("\n".join([*lines, "EOF"]), _SOURCE)
    draft = parse_document(_Unlined(**vars(document)), options)
    if computed and options.distances is None and options.decimals is None and options.metric is None:
        _say_rounding(entries)
    if solomon:
        draft.usual_fleet = Fleet.FREE
        draft.times_may_be_idle = False
    return draft


def _check_durations(entries: Mapping[str, Any]) -> None:
    """vrplib takes the first number of each row for a node's id, and drops it."""
    rows = entries.get("duration")
    if isinstance(rows, Sized) and isinstance(rows, Iterable):
        widths = {len(row) if isinstance(row, Sized) else 1 for row in rows}
        if widths == {len(rows) - 1}:
            raise InputError(
                f"{_SOURCE} lacks the first column of its DURATION_SECTION, which vrplib took for the nodes' "
                "ids; give the file itself."
            )


def _say_rounding(entries: Mapping[str, Any]) -> None:
    """vrplib leaves EUC_2D unrounded, multiplies EXACT_2D by 1,000, and knows no SCALE."""
    kind = entries["edge_weight_type"]
    if kind in ("EUC_2D", "EXACT_2D") or "scale" in entries:
        source = (
            f"{kind} as in the file, which edge_weight does not follow; to use that, give it as distances"
        )
        used("metric", source, guessed=True)


def _is_computed(entries: Mapping[str, Any], solomon: bool) -> bool:
    """Whether the matrix is what vrplib works out from the coordinates. It leaves EUC_2D unrounded."""
    import numpy as np

    rules: dict[str, Any] = {
        "EUC_2D": lambda exact: exact,
        "FLOOR_2D": np.floor,
        "CEIL_2D": np.ceil,
        "EXACT_2D": lambda exact: np.round(1000 * exact),
    }
    rule = rules.get("EUC_2D" if solomon else str(entries.get("edge_weight_type")))
    try:
        points, given = (np.asarray(entries[key], dtype=float) for key in ("node_coord", "edge_weight"))
    except (KeyError, TypeError, ValueError):
        return False
    if rule is None or points.ndim != 2 or given.shape != (len(points), len(points)):
        return False
    # vrplib subtracts squares, so it loses this much of a squared distance, and may give NaN for 0.
    noise = _FLOAT_NOISE * max(1.0, float((points**2).sum(axis=1).max()))
    for point, row in zip(points, np.where(np.isnan(given), 0, given), strict=True):
        squares = ((points - point) ** 2).sum(axis=1)
        least = rule(np.sqrt(np.maximum(squares - noise, 0)))
        most = rule(np.sqrt(squares + noise))
        if (row < least - 1e-6).any() or (row > most + 1e-6).any():
            return False
    return True


def _lines(key: str, value: Any, first: int) -> Iterator[str]:
    """vrplib leaves out the id that begins each row, and counts depots from 0."""
    name = printable(key).upper()
    value = value.tolist() if hasattr(value, "tolist") else value
    if key == "depot":
        depots = list(value) if isinstance(value, Iterable) else [value]
        if not all(isinstance(depot, int) for depot in depots):
            raise InputError(f"{_SOURCE}: the depot is {quoted(value)}; give its position, counted from 0.")
        yield from ("DEPOT_SECTION", *(str(depot + first) for depot in depots))
    elif isinstance(value, Mapping):
        raise InputError(f"{_SOURCE}: {quoted(key)} is a dict; give a list with an entry for each node.")
    elif isinstance(value, str) or not isinstance(value, Iterable):
        yield f"{name} : {printable(value)}"
    else:
        yield f"{name.removesuffix('_SECTION')}_SECTION"
        for node, row in enumerate(value, start=first):
            fields = row if isinstance(row, Iterable) and not isinstance(row, str) else [row]
            yield printable(" ".join(map(_spelled, fields if key in _SQUARE else (node, *fields))))


def _spelled(value: object) -> str:
    """One inf makes floats of a whole table, and those must not count as decimals."""
    return str(int(value)) if isinstance(value, float) and value.is_integer() else str(value)
