"""Depots that another table lists. Each is a row of the orders that has no demand, or is given a row."""

from collections.abc import Mapping
from dataclasses import replace

from ctvrp.errors import InputError
from ctvrp.io.drafts.depot import looks_like_depots, marked_rows
from ctvrp.io.drafts.draft import Draft, Point
from ctvrp.io.drafts.options import Options
from ctvrp.io.places.names import insert_row
from ctvrp.io.places.positions import Axes, metric_of, point_in
from ctvrp.io.tables.keys import header_key, name_key
from ctvrp.io.tables.table import Table
from ctvrp.io.tables.unused import says_nothing
from ctvrp.io.text.account import used
from ctvrp.io.text.messages import doubt, listed, quoted


def place_depots(
    table: Table, draft: Draft, depots: Draft, only_named: bool, axes: Axes, options: Options
) -> dict[int, Point]:
    """Make them the draft's first depots, in their order. Returns the points of those that have one.

    The draft has its ids and names so far. The rows that are added come before those of the orders.
    """
    if axes.fields and depots.points and depots.metric.geographic != metric_of(axes, options).geographic:
        raise InputError(
            f"{depots.source}: the depots and the orders must both have latitudes and longitudes, or both x "
            "and y; head their columns alike."
        )
    idle = {k: _point(table, k, axes, options) for k in range(len(table.rows)) if _is_idle(table, k)}
    own_rows: dict[int, int] = {}
    for depot in range(len(depots.ids)):
        free = {k: point for k, point in idle.items() if k not in own_rows.values()}
        if (row := _own_row(table, draft, depots, depot, free, only_named)) is not None:
            own_rows[depot] = row
    points = {
        depot: _depot_point(table, draft, depots, depot, axes, options) for depot in range(len(depots.ids))
    }
    others = _other_depots(table, draft, set(idle) - set(own_rows.values()), depots.source)
    apart = [depot for depot in points if depot not in own_rows]
    for depot in reversed(apart):
        _insert(table, draft, depots, depot)
    rows = {depot: k for k, depot in enumerate(apart)}
    rows |= {depot: k + len(apart) for depot, k in own_rows.items()}
    depot_rows = [rows[depot] for depot in points] + [k + len(apart) for k in others]
    draft.depot = depot_rows[0]
    draft.other_depots = depot_rows[1:]
    draft.depot_apart = 0 in apart
    used("depot", f"{listed(quoted(draft.names[k]) for k in draft.depots)}, from {depots.source}")
    for depot in apart:
        if points[depot] is None and options.distances is None:
            raise InputError(
                f"{depots.source}: the depot {quoted(depots.names[depot])} has no position, and is no row of "
                f"{draft.source} without a demand; give it a row there, or coordinates in a table of depots."
            )
    return {rows[depot]: point for depot, point in points.items() if point is not None}


def _is_idle(table: Table, k: int) -> bool:
    loads = [field for field in table.columns if field.startswith(("demand", "pickup"))]
    return all(says_nothing(table.text(table.rows[k], field)) for field in loads)


def _point(table: Table, k: int, axes: Axes, options: Options) -> Point | None:
    row = table.rows[k]
    given = axes.fields and all(table.text(row, field) for field in axes.fields)
    return point_in(table, row, axes, options) if given else None


def _own_row(
    table: Table, draft: Draft, depots: Draft, depot: int, idle: Mapping[int, Point | None], only_named: bool
) -> int | None:
    """Which of the `idle` rows, those without a load, is this depot: one of its name, or at its position.

    A depot's number may be a customer's too, so a number counts only where the positions do not differ.
    `only_named` says that the depots have no table, and are known only by the vehicles' names for them.
    """
    name = name_key(depots.names[depot])
    point = depots.points[depot] if depots.points else None
    names = draft.names
    for k, own in idle.items():
        elsewhere = None not in (point, own) and own != point
        called_so = name == name_key(names[k]) or (only_named and name == name_key(str(draft.ids[k])))
        if called_so and name.isdecimal():
            if not elsewhere and ("demand" in table or only_named):
                return k
        elif called_so:
            if elsewhere:
                doubt(
                    f"{table.where(table.rows[k])}: {quoted(names[k])} lies elsewhere in {depots.source}, "
                    "and that position was used; make them agree."
                )
            return k
    at_the_spot = (k for k, own in idle.items() if point is not None and own == point)
    return next(at_the_spot, None) if "demand" in table else None


def _depot_point(
    table: Table, draft: Draft, depots: Draft, depot: int, axes: Axes, options: Options
) -> Point | None:
    """One without a position of its own lies at the place that it is named for."""
    if depots.points:
        return depots.points[depot]
    name = name_key(depots.names[depot])
    namesakes = [k for k, other in enumerate(draft.names) if name_key(other) == name and not name.isdecimal()]
    points = {_point(table, k, axes, options) for k in namesakes}
    return points.pop() if len(points) == 1 else None


def _other_depots(table: Table, draft: Draft, idle: set[int], listed_in: str) -> list[int]:
    """The further rows that are marked as depots. One that only looks like a depot is a customer."""
    # The loads are not read yet, and all that counts here is whether a row has any.
    draft = replace(draft, deliveries=[int(k not in idle) for k in range(len(table.rows))])
    marked = marked_rows(table, draft)
    if header_key(table.text(table.header, "depot")) == "depot" and _may_name_servers(table, marked):
        marked = []
    marked = [k for k in marked if k in idle]
    first = [0] if 0 in idle and "demand" in table else []
    if lookalikes := {*first, *looks_like_depots(draft)}.difference(marked):
        k = min(lookalikes)
        doubt(
            f"{table.where(table.rows[k])}: {quoted(draft.names[k])} is no depot of {listed_in}, so it "
            "counts as a customer; if it is a depot, give it the same name in both tables."
        )
    return marked


def _may_name_servers(table: Table, marked: list[int]) -> bool:
    """Whether a column "Depot" may say which depot serves each order, as with 1 and 2, and mark none."""
    return "demand" not in table or not all(_is_idle(table, k) for k in marked)


def _insert(table: Table, draft: Draft, depots: Draft, depot: int) -> None:
    """Where a customer has its number, it is called such as "depot 1", so that no table confuses the two."""
    node = depots.ids[depot]
    name = depots.names[depot]
    if name.isdecimal() and name_key(name) in map(name_key, draft.names):
        name = f"depot {name}"
    elif name_key(name) in map(name_key, draft.names):
        doubt(
            f"{table.grid.source}: {quoted(name)} is the name of a depot, but its row has a demand, and so "
            "counts as a customer; if it is the depot, clear its demand, and if not, name the two apart."
        )
    taken = {name_key(str(other)) for other in draft.ids}
    while name_key(str(node)) in taken:
        node = f"depot {node}"
    draft.labels = [name, *draft.names]
    draft.ids.insert(0, node)
    if draft.site_ids:
        draft.site_ids = [str(node), *draft.site_ids]
    insert_row(table, {})


def take_over_depots(table: Table, draft: Draft, depots: Draft) -> None:
    """Their hours and their details. What their own table leaves empty stays as the orders have it."""
    rows = draft.depots[: len(depots.ids)]
    if depots.opens and depots.closes:
        draft.opens = draft.opens or [None] * len(table.rows)
        draft.closes = draft.closes or [None] * len(table.rows)
        for k, opens, closes in zip(rows, depots.opens, depots.closes, strict=True):
            draft.opens[k] = opens or draft.opens[k]
            draft.closes[k] = closes or draft.closes[k]
        draft.time_headers |= {f"depots' {field}": header for field, header in depots.time_headers.items()}
    if depots.details:
        draft.details = draft.details or [{} for _ in table.rows]
        for k, details in zip(rows, depots.details, strict=True):
            draft.details[k] |= details
