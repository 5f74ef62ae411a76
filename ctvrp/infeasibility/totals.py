"""Sums that even the least demanding choice of customers makes too large: of loads, of stock and of time."""

from collections.abc import Sequence
from itertools import accumulate

from ctvrp.infeasibility.roads import ENDLESS, MOST_NODES, driving_times
from ctvrp.problem import Problem
from ctvrp.report.display import amount_text, counted
from ctvrp.report.units import duration_text, overrun
from ctvrp.routes.journey import deadline


def excess(problem: Problem, fewest: int) -> str | None:
    """The first such sum, for plans that serve at least `fewest` customers."""
    loads = problem.loads
    for test in (_too_much, _too_crowded):
        for kind, column in (("demand", loads.deliveries), ("pickup", loads.pickups)):
            if reason := test(problem, kind, _smallest(problem, column, fewest)):
                return reason
    return _beyond_stock(problem, _smallest(problem, loads.deliveries, fewest)) or _too_long(problem, fewest)


def _smallest(problem: Problem, column: Sequence[int], count: int) -> list[int]:
    """The amounts of the required customers and the smallest of the others, `count` in all, sorted."""
    required = set(problem.required)
    others = sorted(amount for node, amount in enumerate(column) if node and node not in required)
    return sorted([column[node] for node in required] + others[: count - len(required)])


def _total(problem: Problem, kind: str, smallest: list[int]) -> str:
    count = len(smallest)
    required = len(problem.required)
    if count == problem.n - 1:
        which = f"the {count:,} {kind}s"
    elif not required:
        which = f"the {count:,} smallest {kind}s"
    else:
        others = f" and the {count - required:,} smallest of the others" * (count > required)
        which = f"the {kind}s of the {counted(required, 'required customer')}{others}"
    return f"{which} total {amount_text(problem, sum(smallest))}"


def _too_much(problem: Problem, kind: str, smallest: list[int]) -> str | None:
    """Even the smallest amounts are more than the whole fleet carries."""
    vehicles = problem.route_counts[-1]
    room = vehicles * problem.loads.capacity
    if sum(smallest) <= room:
        return None
    fleet = f"{counted(vehicles, 'vehicle')} {'carries' if vehicles == 1 else 'carry'}"
    return f"{_total(problem, kind, smallest)}; {fleet} {amount_text(problem, room)}"


def _too_crowded(problem: Problem, kind: str, smallest: list[int]) -> str | None:
    """Of the largest amounts some vehicle must take several, and they do not fit together.

    Any choice of customers is, rank by rank, at least as large as `smallest`, so it fails too.
    """
    vehicles = problem.route_counts[-1]
    capacity = problem.loads.capacity
    totals = [0, *accumulate(smallest)]
    for sharing, large in enumerate(range(vehicles + 1, len(smallest) + 1, vehicles), start=2):
        first = len(smallest) - large
        load = totals[first + sharing] - totals[first]
        if load > capacity:
            size, shared, room = (amount_text(problem, x) for x in (smallest[first], load, capacity))
            return (
                f"{large:,} of the customers served have a {kind} of {size} or more, so with "
                f"{counted(vehicles, 'vehicle')} one must take {sharing:,} of them, at least {shared}; "
                f"it carries {room}"
            )
    return None


def _beyond_stock(problem: Problem, smallest: list[int]) -> str | None:
    if problem.exact_stock is None or sum(smallest) <= problem.exact_stock:
        return None
    return f"{_total(problem, 'demand', smallest)}; the stock is {amount_text(problem, problem.exact_stock)}"


def _too_long(problem: Problem, fewest: int) -> str | None:
    """Each stop takes its service and at least the quickest road to it, and the fleet has less time."""
    if (times := problem.times) is None or (end := deadline(times, 0)) is None or problem.n > MOST_NODES:
        return None
    quickest = [0 if road == ENDLESS else int(road) for road in driving_times(problem).min(axis=0)]
    least_times = [road + service for road, service in zip(quickest, times.service, strict=True)]
    vehicles = problem.route_counts[-1]
    day = end - times.opens[0]
    needed = sum(_smallest(problem, least_times, fewest))
    if needed <= vehicles * day:
        return None
    taken, available = overrun(duration_text, problem, needed, vehicles * day)
    return (
        f"driving to {counted(fewest, 'customer')} and serving them takes at least {taken}; "
        f"{counted(vehicles, 'vehicle')} {'has' if vehicles == 1 else 'have'} {available}"
    )
