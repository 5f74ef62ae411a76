"""The rules in exact integers, against which solutions of the rounded model are checked."""

from collections.abc import Sequence
from itertools import accumulate, pairwise

from ctvrp.problem import Problem
from ctvrp.quantities.times import Times
from ctvrp.rules import LoadRule


def fits(problem: Problem, stops: Sequence[int]) -> bool:
    deliveries, pickups, capacity, _ = problem.loads
    return max(sum(deliveries[i] for i in stops), sum(pickups[i] for i in stops)) <= capacity


def overloads_on_the_way(problem: Problem, route: Sequence[int]) -> bool:
    deliveries, pickups, capacity, _ = problem.loads
    loads = accumulate((pickups[i] - deliveries[i] for i in route), initial=sum(deliveries[i] for i in route))
    return problem.load_rule is LoadRule.ON_BOARD and max(loads) > capacity


def exceeds_stock(problem: Problem, served: Sequence[int]) -> bool:
    stock = problem.exact_stock
    return stock is not None and sum(problem.loads.deliveries[i] for i in served) > stock


def closing_times(times: Times) -> list[int | None]:
    """By node. The depot's is the end of the shift, if that comes first."""
    ends = [times.closes[0], None if times.shift is None else times.opens[0] + times.shift]
    return [min((end for end in ends if end is not None), default=None), *times.closes[1:]]


def late_path(problem: Problem, route: Sequence[int]) -> tuple[int, ...]:
    """The way from the depot to the first node that the route reaches late; () if there is none."""
    if (times := problem.times) is None:
        return ()
    path, closes, clock = (0, *route, 0), closing_times(times), times.opens[0]
    for driven, (i, j) in enumerate(pairwise(path), start=1):
        clock = max(clock + times.service[i] + times.durations.between(i, j), times.opens[j])
        if (closing := closes[j]) is not None and clock > closing:
            return path[: driven + 1]
    return ()
