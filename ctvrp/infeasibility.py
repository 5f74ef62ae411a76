"""Why a problem has no plan, where a line of arithmetic shows it. No verdict rests on this."""

from collections.abc import Callable
from itertools import accumulate

from ctvrp.display import counted, plain
from ctvrp.numbers import as_decimal
from ctvrp.problem import Problem


def simple_reason(problem: Problem) -> str | None:
    """A reason why `problem` is infeasible, as a clause; None if there is no simple one, or none at all.

    >>> simple_reason(Problem([[0] * 4] * 4, [0, 900, 800, 700], vehicles=1, capacity=1000, n0=3))
    'the 2 smallest demands total 1,500; 1 vehicle carries 1,000'
    """
    loads, wanted = problem.loads, problem.n0 - 1

    def amount(value: int) -> str:
        return f"{as_decimal(value, loads.decimals):,f}"

    if problem.route_counts[0] > wanted:
        return (
            f"each of the {problem.vehicles:,} vehicles must serve a customer, "
            f"but the plan serves only {wanted:,}"
        )
    if reason := _too_large(problem, amount):
        return reason
    for test in (_too_much, _too_crowded):
        for kind, column in (("demand", loads.deliveries), ("pickup", loads.pickups)):
            if reason := test(problem, kind, sorted(column[1:])[:wanted], amount):
                return reason
    return None


def _too_large(problem: Problem, amount: Callable[[int], str]) -> str | None:
    """Too few customers fit a vehicle even alone."""
    deliveries, pickups, capacity, _ = problem.loads
    oversize = [node for node in range(problem.n) if max(deliveries[node], pickups[node]) > capacity]
    if problem.n - len(oversize) >= problem.n0:
        return None
    node = oversize[0]
    kind, size = ("demand", deliveries[node]) if deliveries[node] > capacity else ("pickup", pickups[node])
    example = f"customer {plain(problem.labels[node])} has a {kind} of {amount(size)}"
    if problem.n0 == problem.n:
        return f"{example}; a vehicle carries {amount(capacity)}"
    return (
        f"the plan must serve {counted(problem.n0 - 1, 'customer')}, but only "
        f"{problem.n - 1 - len(oversize):,} can fit a vehicle of capacity {amount(capacity)} ({example})"
    )


def _too_much(problem: Problem, kind: str, smallest: list[int], amount: Callable[[int], str]) -> str | None:
    """Even the smallest amounts are more than the whole fleet carries."""
    vehicles = problem.route_counts[-1]
    room = vehicles * problem.loads.capacity
    if sum(smallest) <= room:
        return None
    which = "" if problem.n0 == problem.n else "smallest "
    return (
        f"the {len(smallest):,} {which}{kind}s total {amount(sum(smallest))}; "
        f"{counted(vehicles, 'vehicle')} {'carries' if vehicles == 1 else 'carry'} {amount(room)}"
    )


def _too_crowded(
    problem: Problem, kind: str, smallest: list[int], amount: Callable[[int], str]
) -> str | None:
    """Of the largest amounts some vehicle must take several, and they do not fit together.

    Any choice of customers is, rank by rank, at least as large as `smallest`, so it fails too.
    """
    vehicles, capacity = problem.route_counts[-1], problem.loads.capacity
    totals = [0, *accumulate(smallest)]
    for sharing, large in enumerate(range(vehicles + 1, len(smallest) + 1, vehicles), start=2):
        first = len(smallest) - large
        load = totals[first + sharing] - totals[first]
        if load > capacity:
            return (
                f"{large:,} of the customers served have a {kind} of {amount(smallest[first])} or more, so "
                f"with {counted(vehicles, 'vehicle')} one must take {sharing:,} of them, at least "
                f"{amount(load)}; it carries {amount(capacity)}"
            )
    return None
