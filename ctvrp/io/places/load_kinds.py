"""Which column of the orders each capacity of the vehicles limits. They are matched by name and unit."""

from collections.abc import Callable, Collection, Sequence

from ctvrp.errors import InputError
from ctvrp.io.drafts.draft import Amount, Draft, Load
from ctvrp.io.places.loads import adopt_demand, load_columns
from ctvrp.io.places.meanings import PICKUP_WORDS
from ctvrp.io.tables.ignoring import flag_for, ignore_flag
from ctvrp.io.tables.keys import header_key
from ctvrp.io.tables.load_measures import Measure, measure_of
from ctvrp.io.tables.table import Table
from ctvrp.io.tables.unit_columns import join_columns_of_units
from ctvrp.io.tables.unused import Column, column_of, unused_columns
from ctvrp.io.text.messages import doubt, listed, quoted
from ctvrp.quantities.loads import MAX_KINDS, key_of_kind

Pairs = dict[int, Column]
"""The column of each capacity that has one, by the capacity's position."""


def says_what_is_carried(capacities: Sequence[str]) -> bool:
    """Whether the headers are more than one plain "Capacity"."""
    return len(capacities) > 1 or any(measure_of(header).kind for header in capacities)


def adopt_loads(table: Table, capacities: Sequence[str], chosen: Collection[str]) -> list[int]:
    """Give the table a demand for each capacity that limits one. Returns their positions, kind by kind."""
    join_columns_of_units(table, [column.index for column in _possible_loads(table)])
    columns = _possible_loads(table)
    own = columns[0] if "demand" in chosen and "demand" in table else None
    pairs = _by_measure(table, capacities, columns, own)
    pairs |= _by_elimination(table, capacities, [own] if own else columns, pairs, settled=own is not None)
    if not pairs:
        return _without_a_match(table, capacities, columns)
    if len(pairs) > MAX_KINDS:
        raise InputError(
            f"{table.where(table.header)}: the vehicles limit {len(pairs)} kinds of load, and at most "
            f"{MAX_KINDS} are supported; set those that never bind aside with --ignore."
        )
    if own is not None and own not in pairs.values():
        raise _unmatched(table, capacities, [own])
    order = sorted(pairs, key=lambda k: (pairs[k] is not own, _rank(pairs[k])))
    for kind, k in enumerate(order):
        table.columns[key_of_kind("demand", kind)] = pairs[k].index
    measures = [measure_of(pairs[k].header) for k in order]
    picked_up = measure_of(table.text(table.header, "pickup")).kind
    if len(order) > 1 or (picked_up and measures[0].kind not in ("", picked_up)):
        _adopt_pickups(table, measures, chosen)
    return order


def _possible_loads(table: Table) -> list[Column]:
    """The table's demand comes first, if it has one."""
    stated = [column_of(table, "demand")] if "demand" in table else []
    return [*stated, *load_columns(table)]


def _rank(column: Column) -> tuple[int, str]:
    """A plain demand, weight, volume and then the rest, so that the order of the columns changes nothing."""
    kinds = ("", "weight", "volume")
    kind = measure_of(column.header).kind
    return kinds.index(kind) if kind in kinds else len(kinds), column.words


def _by_measure(
    table: Table, capacities: Sequence[str], columns: Sequence[Column], own: Column | None
) -> Pairs:
    """First those that agree in all their words, and then those that measure the same."""
    tests: list[Callable[[Measure, Measure], object]] = [
        lambda one, other: (one.kind or one.qualifiers) and one.is_of_the_load(other),
        lambda one, other: one.kind and one.kind == other.kind,
    ]
    pairs: Pairs = {}
    for alike in tests:
        free = [column for column in columns if column not in pairs.values()]
        for k, capacity in enumerate(capacities):
            measure = measure_of(capacity)
            rivals = [column for column in free if alike(measure, measure_of(column.header))]
            if k in pairs or not rivals:
                continue
            if len(rivals) > 1 and own not in rivals:
                raise _several(table, capacity, rivals)
            column = own if own in rivals else rivals[0]
            if twins := [capacities[other] for other, taken in pairs.items() if taken is column]:
                raise _several_capacities(table, [*twins, capacity], column)
            pairs[k] = column
    return pairs


def _by_elimination(
    table: Table, capacities: Sequence[str], columns: Sequence[Column], pairs: Pairs, settled: bool
) -> Pairs:
    """A plain "Capacity" may limit any load that is left, and any capacity a plain "Demand"."""
    possible = [
        (k, column)
        for k, capacity in enumerate(capacities)
        for column in columns
        if k not in pairs
        and column not in pairs.values()
        and not (measure_of(capacity).kind and measure_of(column.header).kind)
    ]
    possible = [pair for pair in possible if header_key(pair[1].header) == "demand"] or possible
    if not possible:
        return {}
    k, column = possible[0]
    plain = not measure_of(capacities[k]).kind
    if len(possible) > 1 and pairs and not plain:
        return {}  # The columns are warned of as unused.
    if rivals := [other for each, other in possible if each == k and other is not column]:
        raise _several(table, capacities[k], [column, *rivals])
    if len(possible) > 1:
        raise _several_capacities(table, [capacities[each] for each, _ in possible], column)
    if pairs and not plain and not settled:
        doubt(
            f"{table.grid.source}: {column.title} was taken for the load that the vehicles' "
            f"{quoted(capacities[k])} limits; if it is, head them alike, and if not, give "
            f"{ignore_flag(table.header, [column.index])}."
        )
    return {k: column}


def _without_a_match(table: Table, capacities: Sequence[str], columns: Sequence[Column]) -> list[int]:
    """With no loads at all, one capacity counts the stops, as `--capacity` does."""
    if columns or len(capacities) > 1:
        raise _unmatched(table, capacities, columns)
    adopt_demand(table)
    return [0]


def _unmatched(table: Table, capacities: Sequence[str], columns: Sequence[Column]) -> InputError:
    have = listed(column.title for column in columns) or "no column of loads"
    return InputError(
        f"{table.where(table.header)}: the vehicles are limited by {listed(map(quoted, capacities))}, but "
        f'the orders have {have}; head each load as its capacity is, as "Weight (kg)" for "Capacity (kg)".'
    )


def _several(table: Table, capacity: str, rivals: Sequence[Column]) -> InputError:
    return InputError(
        f"{table.where(table.header)}: {listed(column.title for column in rivals)} could each be the load "
        f"that the vehicles' {quoted(capacity)} limits; choose with --columns demand=HEADER, or set some "
        f"aside, as with {ignore_flag(table.header, (column.index for column in rivals[1:]))}."
    )


def _several_capacities(table: Table, capacities: Sequence[str], column: Column) -> InputError:
    return InputError(
        f"{table.where(table.header)}: the vehicles' {listed(map(quoted, capacities))} could each limit "
        f"{column.title}; give its header a unit, or set some aside, as with {flag_for(capacities[1:])}."
    )


def _adopt_pickups(table: Table, measures: Sequence[Measure], chosen: Collection[str]) -> None:
    """Each is that of the delivery with its measure and unit. Any other is left unused, and so warned of."""
    if "pickup" not in chosen:
        table.columns.pop("pickup", None)
    columns = [c for c in unused_columns(table) if PICKUP_WORDS.search(header_key(c.header))]
    for kind, measure in enumerate(measures):
        fitting = [c for c in columns if c.holds_figures() and _same_load(measure_of(c.header), measure)]
        if len(fitting) == 1 and measures.count(measure) == 1:
            table.columns.setdefault(key_of_kind("pickup", kind), fitting[0].index)


def _same_load(pickup: Measure, delivery: Measure) -> bool:
    return pickup.is_of_the_load(delivery) and pickup.unit in ("", delivery.unit)


def read_loads(table: Table, draft: Draft) -> None:
    """An empty cell is 0. Once any kind has pickups, a kind without a column of them has none."""

    def amounts(field: str) -> list[Amount]:
        return [table.number(row, field) or 0 for row in table.rows]

    kinds = range(max(len(draft.capacity_columns), 1))
    picks_up = any(key_of_kind("pickup", kind) in table for kind in kinds)
    loads = [
        Load(amounts(key_of_kind("demand", kind)), amounts(key_of_kind("pickup", kind)) if picks_up else None)
        for kind in kinds
    ]
    draft.set_loads(loads)
    draft.load_headers = [table.text(table.header, key_of_kind("demand", kind)) for kind in kinds]


def refuse_empty_loads(table: Table, draft: Draft) -> None:
    """Only a depot's row may leave them empty."""
    fields = [field for field in table.columns if field.startswith(("demand", "pickup"))]
    depots = draft.depots
    for k, row in enumerate(table.rows):
        for field in fields:
            if k not in depots and not table.text(row, field):
                raise InputError(
                    f"{table.where(row, field)}: the {field.split()[0]} of {quoted(draft.names[k])} is "
                    "empty; write 0 if it has none, or remove the row."
                )
