"""A list with a row a leg: which of its columns holds the distance."""

from ctvrp.errors import InputError
from ctvrp.io.tables.grid import Grid
from ctvrp.io.tables.headers import COST_WORDS, LEG_FIELDS
from ctvrp.io.tables.ignoring import Ignored, ignore_flag
from ctvrp.io.tables.keys import header_key
from ctvrp.io.tables.table import MissingColumn, Table, find_table
from ctvrp.io.tables.unused import Column, unused_columns, warn_of_unused
from ctvrp.io.text.messages import listed

_DISTANCE = r"\w*distance\w*|dist|distancia|distanza|distanz|entfernung|strecke|afstand|jarak"
_LENGTH = r"length|kms?|kilomet(?:er|re)s?|mi|miles?|mileage|met(?:er|re)s?|m"
_COST = r"costs?|price|fare|tolls?|rate|per"
_TIME = r"\w*time|durations?|mins?|minutes|s|secs?|seconds|h|hrs?|hours|speed"
_ACCESS = r"status|closed|blocked|one ?way|direction|allowed|access|units?|mode"
_LABEL = r"id|no|nr|#|index|rank|name|code|notes?|x|y|lat|latitude|lon|lng|longitude|unnamed \d+"


def find_legs(grid: Grid, ignore: Ignored) -> Table | None:
    """The grid as a list of from, to and distance, if it has such a header."""
    ends = {end: LEG_FIELDS[end] for end in ("from", "to")}
    try:
        legs = find_table([grid], ends, required=ends, choosable=False, ignore=ignore)
    except MissingColumn:
        return None
    distance = _distance_column(legs)
    if distance is None:
        return None
    legs.columns["distance"] = distance
    return legs


def _distance_column(legs: Table) -> int | None:
    """A header that says "distance" goes before a cost. Between a cost and a mere unit, the user chooses."""
    settled = {*legs.columns.values(), *legs.ignored}
    heads = [Column(k, cell, ()) for k, cell in enumerate(legs.header.cells) if k not in settled]
    plain = [head for head in heads if header_key(head.header) == "distance"]
    costs = [head for head in heads if header_key(head.header) in COST_WORDS]
    known = plain or [
        head for head in heads if header_key(head.header) in LEG_FIELDS["distance"] and head not in costs
    ]
    if not known and (worded := [h for h in heads if h.says(f"{_DISTANCE}|{_LENGTH}") and not h.says(_COST)]):
        figures = {column.index for column in unused_columns(legs) if column.holds_figures()}
        known = [head for head in worded if head.index in figures and not head.says(_TIME)]
    candidates = known if any(head.says(_DISTANCE) for head in known) else known + costs
    if len(candidates) > 1:
        candidates.sort(key=lambda head: head.index)
        raise InputError(
            f"{legs.where(legs.header)}: {listed(head.title for head in candidates)} could each be the "
            "distance; rename or remove one, or set it aside, as with "
            f"{ignore_flag(legs.header, (head.index for head in candidates[1:]))}."
        )
    return candidates[0].index if candidates else None


def warn_of_columns(legs: Table) -> None:
    """Costs, times and labels beside the distance are no rivals, and the note of the columns names them."""
    read = legs.title("distance")
    lengths, others = [], []
    for column in unused_columns(legs):
        if column.says(f"{_COST}|{_TIME}") or (not column.header and column.counts_rows()):
            continue
        unlabelled = (column.holds_figures() or column.holds_marks()) and not column.says(_LABEL)
        if column.says(f"{_DISTANCE}|{_LENGTH}") and column.holds_figures():
            lengths.append(column)
        elif unlabelled or (column.says(_ACCESS) and len(column.values) > 1):
            others.append(column)
    if lengths:
        warn_of_unused(legs, lengths, f"and the {read} was used (to use another, set that one aside)")
    if others:
        warn_of_unused(legs, others, f"so every leg can be driven, and counts with its {read}")
