"""Roads from the saved JSON of a routing service."""

from collections.abc import Sequence
from decimal import Decimal

from ctvrp.errors import InputError
from ctvrp.io.drafts.draft import Draft
from ctvrp.io.drafts.weights import NO_ROAD, UNREADABLE, Millionths, Weights
from ctvrp.io.roads.doubts import say_order
from ctvrp.io.roads.gaps import Pairs
from ctvrp.io.roads.measures import Kind, Measured
from ctvrp.io.roads.services.answer import Answer, Rows
from ctvrp.io.roads.services.document import parse_json
from ctvrp.io.roads.services.layouts import recognise
from ctvrp.io.roads.services.matching import match_places
from ctvrp.io.text.messages import listed, quoted, warn
from ctvrp.quantities.distances.metrics import Metric

_NULL = "null"


def read_answer(text: str, source: str, draft: Draft, needed: Kind) -> dict[Kind, Measured]:
    """For distances, all that it holds; for durations, those alone. It adds to `draft.notes`."""
    answer = recognise(parse_json(text, source), source, needed)
    tables = {kind: rows for kind, rows in answer.tables.items() if needed in (kind, Kind.DISTANCE)}
    if not tables:
        raise InputError(f"{source} holds no durations; ask the service for them, or give --speed.")
    size = len(tables[min(tables)])
    for kind, table in tables.items():
        if len(table) != size or not all(isinstance(row, list) and len(row) == size for row in table):
            raise InputError(
                f"{source}: the {kind}s are not {size:,} rows of {size:,} numbers; "
                "ask with all the places as origins and as destinations."
            )
    sites, matched = match_places(answer, size, draft, source)
    rows = matched or range(size)
    names = [draft.names[node] for node in sites.nodes]
    weights = {kind: _weights(table, rows, names, source, kind) for kind, table in tables.items()}
    if answer.service:
        draft.notes.append(f"{source} was read as an answer of {answer.service}.")
    if matched is None:
        say_order(weights[min(weights)], sites, draft, source)
    _warn_of_unrouted(list(weights.values()), names, source)
    _lend_points(answer, [rows[site] for site in sites.of_node], draft)
    return {kind: Measured(weights[kind], sites, answer.units.get(kind), source) for kind in weights}


def _weights(table: Rows, rows: Sequence[int], names: Sequence[str], source: str, kind: Kind) -> Weights:
    """Among these `rows`. It empties the table as it goes, since text takes more memory than numbers."""
    known = Millionths()
    read = {}
    known[_NULL] = NO_ROAD
    for start, at in enumerate(rows):
        if at in read:
            continue
        table[at][at] = "0"
        figures = list(map(table[at].__getitem__, rows))
        table[at] = []
        read[at] = known.each([x if type(x) is str else _NULL if x is None else "" for x in figures])
        if UNREADABLE in read[at]:
            end = read[at].index(UNREADABLE)
            raise InputError(
                f"{source}: the {kind} from {quoted(names[start])} to {quoted(names[end])} is "
                f"{quoted(figures[end] if isinstance(figures[end], str | bool) else '...')}; give a number "
                "that is not negative, or null for no route."
            )
    known.warn_if_rounded(source, kind)
    return [read[at].copy() for at in rows]


def _warn_of_unrouted(tables: Sequence[Weights], names: Sequence[str], source: str) -> None:
    pairs = Pairs(names)
    n = len(names)
    leaving = [0] * n
    arriving = [0] * n
    for i in range(n):
        for j in sorted(
            {j for table in tables if NO_ROAD in table[i] for j in range(n) if table[i][j] == NO_ROAD}
        ):
            pairs.add(i, j)
            leaving[i] = leaving[i] + 1
            arriving[j] = arriving[j] + 1
    if cut_off := [quoted(names[k]) for k in range(n) if n - 1 in (leaving[k], arriving[k])]:
        warn(
            f"{source}: the service found no route to or from {listed(cut_off)}, so no plan goes there; "
            f"check the coordinates or the address ({pairs.count:,} roads are missing in all)."
        )
    elif pairs.count:
        warn(f"{source}: the service found no route {pairs}, so no vehicle drives that way.")


def _lend_points(answer: Answer, rows: Sequence[int], draft: Draft) -> None:
    """Places without coordinates are drawn at their waypoints."""
    points = [point for row in rows if row < len(answer.waypoints) and (point := answer.waypoints[row])]
    if not draft.points and len(points) == len(rows):
        draft.points = [(Decimal(str(point.latitude)), Decimal(str(point.longitude))) for point in points]
        draft.metric = Metric.HAVERSINE
