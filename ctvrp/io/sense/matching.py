"""Signs that a table of roads was matched to the places wrongly."""

from collections.abc import Sequence

from ctvrp.io.drafts.options import Check
from ctvrp.io.drafts.road_table import Offset, RoadTable, names_a_location
from ctvrp.io.roads.measures import OUTER_KEYS, says_destinations_first
from ctvrp.io.roads.sites import match_flag, naming_columns, own_columns, whole_numbers
from ctvrp.io.sense.assembled import Assembled, about
from ctvrp.io.sense.lengths import correlation, misfit
from ctvrp.io.tables.headers import DEPOT_WORDS
from ctvrp.io.tables.keys import header_key, name_key
from ctvrp.io.text.messages import doubt, quoted
from ctvrp.quantities.distances.source import Distances

_CONFIRMING = 0.8
"""A correlation of roads with straight lines that no table in another order reaches."""
_FAR_KM = 0.5
"""A service moves each place to the nearest road. A yard or a drive is shorter than this."""
_OTHER_PLACE_KM = 0.2
"""Beyond what the service reports. A waypoint that was picked by its position may then be a neighbour's."""


def check_order(assembled: Assembled) -> None:
    """A table that was taken to follow the rows, where something suggests that it does not."""
    draft = assembled.draft
    for kind, table, figures in assembled.road_tables():
        if not table.by_order or assembled.options.match or misfit(assembled, kind, figures, by_order=True):
            continue
        taken = f"{table.source} was taken to follow the order of the places in {draft.source}"
        if _confirmed(assembled, table, figures):
            continue
        if table.labels and not whole_numbers(table.labels):
            row = min(len(table.labels), 2) - 1
            place = draft.names[sorted(set(table.first_rows))[row]]
            doubt(
                f"{taken}, as its own names fit no column there, so {quoted(table.labels[row])} counts as "
                f"{quoted(place)}; if that is right, give --match row-order, and if not, add a column with "
                "those names."
            )
        elif column := _numbering_column(assembled, table):
            doubt(
                f"{taken}, but {quoted(column)} numbers them in another order; "
                f"give {match_flag(column)} or --match row-order."
            )
        elif (depot := _depot_elsewhere(assembled)) is not None:
            number = sorted(set(table.first_rows)).index(table.first_rows[assembled.rows[depot]]) + 1
            which = "the depot" if assembled.problem.depots == 1 else assembled.name(depot)
            doubt(f"{taken}; check that {which} is number {number} in it, and give --match row-order.")


def _depot_elsewhere(assembled: Assembled) -> int | None:
    """Most tables begin with the depots. This is one that is not among the first rows of the places."""
    depots = range(assembled.problem.depots)
    if assembled.draft.depot_apart:
        return 0
    return next((depot for depot in depots if assembled.rows[depot] not in depots), None)


def _confirmed(assembled: Assembled, table: RoadTable, figures: Distances) -> bool:
    """By the coordinates: each place lies at its waypoint, or the roads go with the straight lines."""
    measured = [offset.measured for offset in table.offsets.values() if offset.measured is not None]
    if len(measured) >= len(table.first_rows) - 1 and max(measured, default=_FAR_KM) < _FAR_KM:
        return True
    return (correlation(assembled.legs(figures)) or 0) >= _CONFIRMING


def _numbering_column(assembled: Assembled, table: RoadTable) -> str | None:
    """One whose numbers could be the table's rows, and would be others. No two ids could share a row."""
    rows = sorted(set(table.first_rows))
    in_order = (list(range(len(rows))), list(range(1, len(rows) + 1)))
    for column, names in naming_columns(assembled.draft).items():
        numbers = whole_numbers([names[row] for row in rows])
        if not numbers or numbers in in_order:
            continue
        if names_a_location(column) and max(numbers) <= len(rows):
            return column
        if column in own_columns(assembled.draft) and sorted(numbers) in in_order:
            return column
    return None


def check_rival_columns(assembled: Assembled) -> None:
    """The table names the places by one column, and would by another too, which gives other roads."""
    columns = naming_columns(assembled.draft)
    for _, table, _ in assembled.road_tables():
        if assembled.options.match or table.matched_by not in columns:
            continue
        labels = set(map(name_key, table.labels))
        for column, names in columns.items():
            if _is_rival(column, names, columns[table.matched_by], labels):
                doubt(
                    f"{table.source} was matched to the places by {quoted(table.matched_by)}, but "
                    f"{quoted(column)} of {assembled.draft.source} fits it too, and gives other roads; "
                    f"choose with {match_flag(table.matched_by)} or {match_flag(column)}."
                )
                break


def _is_rival(column: str, names: Sequence[str], used: Sequence[str], labels: set[str]) -> bool:
    keys = list(map(name_key, names))
    known = [(key, name_key(other)) for key, other in zip(keys, used, strict=True) if key in labels]
    if all(key == other for key, other in known):
        return False
    return 2 * len(known) > len(keys) if names_a_location(column) else len(dict(known)) == len(keys)


def check_shared_places(assembled: Assembled) -> None:
    """Rows of one name are one place, unless their coordinates differ."""
    draft = assembled.draft
    points = draft.points
    if not points or assembled.options.match:
        return
    for _, table, _ in assembled.road_tables():
        apart = [row for row, first in enumerate(table.first_rows) if points[row] != points[first]]
        if apart:
            flag = match_flag(table.matched_by)
            doubt(
                f"{draft.source}: the rows named {quoted(draft.names[apart[0]])} differ in their "
                f"coordinates, but are one place in {table.source}; name them apart in both, "
                f"or if they are one, give {flag}."
            )


def check_depot(assembled: Assembled) -> None:
    """The first row of the orders passes for the depot, though only the road table may have the true one."""
    draft = assembled.draft
    if not draft.depot_guessed:
        return
    for _, table, _ in assembled.road_tables():
        own = set(map(name_key, naming_columns(draft).get(table.matched_by, table.labels)))
        others = (label for label in table.labels if name_key(label) not in own)
        if other := next((label for label in others if header_key(label) in DEPOT_WORDS), None):
            doubt(
                f"{draft.source}: {assembled.name(0)} was taken for the depot; "
                f"if that is {quoted(other)} of {table.source}, say so with --depot."
            )
            return


def check_direction(assembled: Assembled) -> None:
    """The rows may be the destinations, as under a corner such as "To \\ From"."""
    for _, table, figures in assembled.road_tables():
        if table.corner == OUTER_KEYS:
            finding = "each outer key was read as the origin, though pandas writes the columns there"
        elif says_destinations_first(table.corner):
            finding = f"each row was read as an origin, though the corner says {quoted(table.corner)}"
        else:
            continue
        if not figures.symmetric:
            advice = "if those are the destinations, transpose the table"
            assembled.doubt(Check.DIRECTION, f"{table.source}: {finding}; {advice}")


def check_waypoints(assembled: Assembled) -> None:
    """Places that a service moved far, or was not asked for."""
    for _, table, _ in assembled.road_tables():
        offsets = {
            node: table.offsets[row] for node, row in enumerate(assembled.rows) if row in table.offsets
        }
        limit = _FAR_KM if table.by_order else _OTHER_PLACE_KM
        strays = {node: offset.measured or 0 for node, offset in offsets.items() if _is_stray(offset, limit)}
        moved = {node: offset.reported or 0 for node, offset in offsets.items() if node not in strays}
        moved = {node: km for node, km in moved.items() if km > _FAR_KM}
        if strays:
            assembled.doubt(
                Check.MOVED,
                f"{table.source}: the service's waypoint is not at {_farthest(assembled, strays)}; "
                "check that it was asked for today's places, each with its longitude first",
            )
        if moved:
            assembled.doubt(
                Check.MOVED,
                f"{table.source}: to reach a road, the service moved {_farthest(assembled, moved)}, and its "
                "figures lack that way; check the coordinates, and that the service's map covers them",
            )


def _is_stray(offset: Offset, limit: float) -> bool:
    return offset.measured is not None and offset.measured - (offset.reported or 0) > limit


def _farthest(assembled: Assembled, km: dict[int, float]) -> str:
    nodes = sorted(km, key=km.__getitem__, reverse=True)
    up_to = "up to " if len(nodes) > 1 else ""
    return f"{assembled.names(nodes)} ({up_to}{about(km[nodes[0]])} km away)"
