"""Totals of load, stops, distance and time that exceed what the fleet has, whichever customers it serves."""

from collections.abc import Collection, Iterator, Sequence
from itertools import accumulate
from typing import NamedTuple

from ctvrp.infeasibility.obstacles import Obstacles
from ctvrp.infeasibility.roads import ENDLESS, MOST_NODES, driving_times, road_lengths
from ctvrp.problem import Problem
from ctvrp.report.display import counted
from ctvrp.report.units import duration_text, length_text, overrun
from ctvrp.report.wording import amount_text, names, of_kind, type_name
from ctvrp.routes.journey import earliest_departure, latest_end

_MOST_GROUPS = 200
"""Customers are grouped by the types that can serve them. So many groups are tried, fewest types first."""


class _Column(NamedTuple):
    """The demands or the pickups of one kind of load, by node."""

    word: str
    kind: int
    amounts: Sequence[int]


class _Room(NamedTuple):
    """A limit of each vehicle, such as its capacity, summed over the largest that one plan can use."""

    vehicles: int
    total: int
    best_only: bool
    """Whether vehicles that have less were left out."""

    def of_fleet(self, one_does: str, several_do: str) -> str:
        """Such as "2 vehicles carry"."""
        verb = one_does if self.vehicles == 1 else several_do
        return f"{counted(self.vehicles, 'vehicle')} {verb}{' at most' if self.best_only else ''}"


def excess(problem: Problem, fewest: int) -> str | None:
    """The first total that is too large for every plan that serves at least `fewest` customers."""
    for test in (_too_much, _too_crowded, _beyond_stock):
        for column in _columns(problem):
            if reason := test(problem, column, _smallest(problem, column.amounts, fewest)):
                return reason
    return _too_many_stops(problem, fewest) or _too_long(problem, fewest) or _too_far(problem, fewest)


def excess_of_some_types(problem: Problem, obstacles: Obstacles) -> str | None:
    """The reason, if customers who must be served are too much for the only types that can serve them."""
    everyone = problem.served_counts[0] == len(problem.customers)
    serving = {
        node: frozenset(k for k, barred in obstacles.items() if node not in barred)
        for node in (problem.customers if everyone else problem.required)
    }
    groups = sorted(set(serving.values()), key=lambda types: (len(types), sorted(types)))
    for types in groups[:_MOST_GROUPS]:
        if not 0 < len(types) < len(obstacles):
            continue
        nodes = [node for node, own in serving.items() if own <= types]
        if shortage := _shortage(problem, nodes, types):
            who = " and ".join(type_name(problem, k) for k in sorted(types))
            return f"only {who} can serve {names(problem, nodes, 5)}, {shortage}"
    return None


def _shortage(problem: Problem, nodes: list[int], types: Collection[int]) -> str | None:
    for column in _columns(problem):
        room = _room(problem, problem.load_kinds[column.kind].capacities, types)
        needed = sum(column.amounts[node] for node in nodes)
        if room is not None and needed > room.total:
            total = _amount(problem, column, needed)
            return f"whose {column.word}s total {total}; {_carry(problem, column, room)}"
    room = _room(problem, [vehicle.max_stops for vehicle in problem.exact_types], types)
    if room is not None and len(nodes) > room.total:
        return f"and {room.of_fleet('makes', 'make')} {counted(room.total, 'stop')}"
    return None


def _columns(problem: Problem) -> Iterator[_Column]:
    for kind, load in enumerate(problem.load_kinds):
        yield _Column("demand", kind, load.deliveries)
        yield _Column("pickup", kind, load.pickups)


def _room(
    problem: Problem, limits: Sequence[int | None], types: Collection[int] | None = None
) -> _Room | None:
    """`limits` go by type, and only `types` count. None if one of their vehicles has no limit."""
    each: list[int] = []
    for k, (limit, counts) in enumerate(zip(limits, problem.type_counts, strict=True)):
        if counts[-1] and (types is None or k in types):
            if limit is None:
                return None
            each += [limit] * counts[-1]
    best = sorted(each, reverse=True)[: problem.route_counts[-1]]
    best_only = len(best) < len(each) and min(each) < max(each)
    return _Room(len(best), sum(best), best_only)


def _smallest(problem: Problem, column: Sequence[int], count: int) -> list[int]:
    """The amounts of the required customers and the smallest of the others, `count` in all, sorted."""
    required = set(problem.required)
    others = sorted(column[node] for node in problem.customers if node not in required)
    return sorted([column[node] for node in required] + others[: count - len(required)])


def _amount(problem: Problem, column: _Column, amount: int) -> str:
    return amount_text(problem, amount, column.kind) + of_kind(problem, column.kind)


def _carry(problem: Problem, column: _Column, room: _Room) -> str:
    return f"{room.of_fleet('carries', 'carry')} {amount_text(problem, room.total, column.kind)}"


def _total(problem: Problem, column: _Column, smallest: list[int]) -> str:
    count = len(smallest)
    required = len(problem.required)
    if count == len(problem.customers):
        which = f"the {count:,} {column.word}s"
    elif not required:
        which = f"the {count:,} smallest {column.word}s"
    else:
        others = f" and the {count - required:,} smallest of the others" if count > required else ""
        which = f"the {column.word}s of the {counted(required, 'required customer')}{others}"
    return f"{which} total {_amount(problem, column, sum(smallest))}"


def _too_much(problem: Problem, column: _Column, smallest: list[int]) -> str | None:
    """Even the smallest amounts are more than the whole fleet carries."""
    room = _room(problem, problem.load_kinds[column.kind].capacities)
    if room is None or sum(smallest) <= room.total:
        return None
    return f"{_total(problem, column, smallest)}; {_carry(problem, column, room)}"


def _too_crowded(problem: Problem, column: _Column, smallest: list[int]) -> str | None:
    """By the pigeonhole principle one vehicle takes several of the largest amounts, and they do not fit.

    Any choice of customers is, rank by rank, at least as large as `smallest`, so it fails too.
    """
    vehicles = problem.route_counts[-1]
    by_type = zip(problem.load_kinds[column.kind].capacities, problem.type_counts, strict=True)
    capacities = {capacity for capacity, counts in by_type if counts[-1]}
    totals = [0, *accumulate(smallest)]
    for sharing, large in enumerate(range(vehicles + 1, len(smallest) + 1, vehicles), start=2):
        first = len(smallest) - large
        load = totals[first + sharing] - totals[first]
        if load > max(capacities):
            shared = amount_text(problem, load, column.kind)
            room = amount_text(problem, max(capacities), column.kind)
            size = _amount(problem, column, smallest[first])
            return (
                f"{large:,} of the customers served have a {column.word} of {size} or more, so with "
                f"{counted(vehicles, 'vehicle')} one must take {sharing:,} of them, at least {shared}; "
                f"{'it' if len(capacities) == 1 else 'the largest'} carries {room}"
            )
    return None


def _beyond_stock(problem: Problem, column: _Column, smallest: list[int]) -> str | None:
    stock = problem.load_kinds[column.kind].stock
    if column.word != "demand" or stock is None or sum(smallest) <= stock:
        return None
    return f"{_total(problem, column, smallest)}; the stock is {amount_text(problem, stock, column.kind)}"


def _too_many_stops(problem: Problem, fewest: int) -> str | None:
    room = _room(problem, [vehicle.max_stops for vehicle in problem.exact_types])
    if room is None or fewest <= room.total:
        return None
    stops = f"{room.of_fleet('makes', 'make')} {counted(room.total, 'stop')}"
    return f"the plan must serve {counted(fewest, 'customer')}; {stops}"


def _too_long(problem: Problem, fewest: int) -> str | None:
    """Each stop takes its service and at least the quickest road to it, and the fleet has less time."""
    times = problem.times
    if times is None or problem.n > MOST_NODES:
        return None
    room = _room(problem, [_longest_day(problem, k) for k in range(len(problem.exact_types))])
    if room is None:
        return None
    quickest = [0 if road == ENDLESS else int(road) for road in driving_times(problem).min(axis=0)]
    least_times = [road + service for road, service in zip(quickest, times.service, strict=True)]
    needed = sum(_smallest(problem, least_times, fewest))
    if needed <= room.total:
        return None
    taken, available = overrun(duration_text, problem, needed, room.total)
    return (
        f"driving to {counted(fewest, 'customer')} and serving them takes at least {taken}; "
        f"{room.of_fleet('has', 'have')} {available}"
    )


def _longest_day(problem: Problem, vehicle_type: int) -> int | None:
    end = latest_end(problem, vehicle_type)
    shift = problem.exact_types[vehicle_type].shift
    if end is None:
        return shift
    hours = max(end - earliest_departure(problem, vehicle_type), 0)
    return hours if shift is None else min(hours, shift)


def _too_far(problem: Problem, fewest: int) -> str | None:
    """Each stop takes at least the shortest road to it, and the fleet may drive less."""
    room = _room(problem, [vehicle.max_distance for vehicle in problem.exact_types])
    if room is None or problem.n > MOST_NODES:
        return None
    shortest = [0 if road == ENDLESS else int(road) for road in road_lengths(problem).min(axis=0)]
    needed = sum(_smallest(problem, shortest, fewest))
    if needed <= room.total:
        return None
    return (
        f"the roads to {counted(fewest, 'customer')} are at least {length_text(problem, needed)} long; "
        f"{room.of_fleet('may drive', 'may drive')} {length_text(problem, room.total)}"
    )
