"""Cordeau's layout: one depot, several depots or site dependencies, each with or without time windows."""

from collections.abc import Sequence
from typing import NamedTuple

from ctvrp.errors import InputError
from ctvrp.io.drafts.clock import Time
from ctvrp.io.drafts.draft import Draft
from ctvrp.io.families.lines import Head, Line, Lines, are_counts, new_id
from ctvrp.io.text.account import used
from ctvrp.io.text.messages import quoted
from ctvrp.problem import Fleet
from ctvrp.quantities.numbers import MAX_DECIMALS
from ctvrp.quantities.vehicles import VehicleType
from ctvrp.rules import Departure

_PLAIN = 0
_PERIODIC = 1
_DEPOTS = 2
_SITES = 3
_WINDOWS = 4
"""A file's type is one of the first four, with this added where it has windows."""

_NODE = "number, x, y, service time, demand, frequency, number of choices"


class _Node(NamedTuple):
    """Each of the `choices` has one bit set, for a depot or a type. The first of those is the highest bit."""

    line: Line
    choices: set[int]


def looks_like_cordeau(head: Head) -> bool:
    return len(head) > 1 and are_counts(head[0], 4) and len(head[1]) == 2 and int(head[0][0]) < 2 * _WINDOWS


def parse_cordeau(lines: Lines) -> Draft:
    """The counts, a line for each depot or type, and the nodes. Several depots come last, and one first."""
    first = lines.take("the first line")
    has_windows, kind = divmod(first.whole(0, "type"), _WINDOWS)
    vehicles = first.whole(1, "number of vehicles", least=1)
    customers = first.count_of_nodes(2, "number of customers")
    count = first.count_of_nodes(3, "number of depots or types")
    if kind == _PERIODIC or (kind == _PLAIN and count > 1):
        raise InputError(f"{first.where}: visits over several days (periodic routing) are not supported.")
    limits = [lines.take(f"limit {k + 1} of {count}", "greatest duration, capacity") for k in range(count)]
    n = customers + (count if kind == _DEPOTS else 1)
    nodes = [_node(lines, f"node {k + 1} of {n}", bool(has_windows)) for k in range(n)]
    depots = list(range(customers, n)) if kind == _DEPOTS else [0]
    _check_choices(nodes, count)
    seen: dict[int, Line] = {}
    draft = Draft(
        lines.source,
        [new_id(node.line, seen) for node in nodes],
        [node.line.amount(4, "demand") for node in nodes],
        depots[0],
        other_depots=depots[1:],
        points=[node.line.point(1) for node in nodes],
        decimals=MAX_DECIMALS,
        decimals_are_ours=True,
        usual_fleet=Fleet.AT_MOST,
    )
    draft.vehicle_types = [
        VehicleType(
            count=vehicles,
            capacity=line.amount(1, "capacity"),
            start=depots[k] if kind == _DEPOTS else 0,
            allowed=_allowed(nodes, depots, 1 << (count - 1 - k)),
            shift=line.amount(0, "greatest duration") or None,
        )
        for k, line in enumerate(limits)
    ]
    used(
        "vehicles", f"{vehicles} {'at each depot' if kind == _DEPOTS else 'of each type'}, with its capacity"
    )
    _add_times(draft, [node.line for node in nodes], bool(has_windows))
    return draft


def _node(lines: Lines, what: str, has_windows: bool) -> _Node:
    line = lines.take(what, _NODE, or_more=True)
    count = line.whole(6, "number of choices")
    if len(line.fields) != 7 + count + 2 * has_windows:
        then = f"{count} choices and a window" if has_windows else f"{count} choices"
        raise InputError(
            f"{line.where}: {what} should hold {_NODE}, and then {then}, "
            f"but it is {quoted(' '.join(line.fields))}."
        )
    if line.whole(5, "frequency") > 1:
        raise InputError(f"{line.where}: several visits to a customer (periodic routing) are not supported.")
    return _Node(line, {line.whole(7 + k, "choice") for k in range(count)})


def _check_choices(nodes: Sequence[_Node], count: int) -> None:
    """Any other number would be no depot's and no type's, and so forbid what it was meant to allow."""
    for node in nodes:
        for choice in sorted(node.choices):
            if choice.bit_count() != 1 or choice.bit_length() > count:
                raise InputError(
                    f"{node.line.where}: the choice {choice} stands for no depot or type; the last has 1, "
                    "the one before it 2, the one before that 4, and so on."
                )


def _allowed(nodes: Sequence[_Node], depots: Sequence[int], bit: int) -> list[int]:
    """A customer that lists no choice has them all."""
    open_to_it = (k for k, node in enumerate(nodes) if bit in node.choices or not node.choices)
    return sorted(set(open_to_it) - set(depots))


def _add_times(draft: Draft, lines: Sequence[Line], has_windows: bool) -> None:
    services = [line.amount(3, "service time") for line in lines]
    if any(services):
        draft.service_times = list(map(Time, services))
        used("service", "the fourth number of each node")
    if has_windows:
        used("window", "the last two numbers of each node")
        draft.opens = [Time(line.amount(-2, "earliest time")) for line in lines]
        draft.closes = [Time(line.amount(-1, "latest time")) for line in lines]
    if any(vehicle.shift for vehicle in draft.vehicle_types):
        draft.departure = Departure.FREE
        draft.share_shift()
        used("shift", "the greatest duration, which counts driving, service and waiting")
        used("departure", "free, as the greatest duration means")
