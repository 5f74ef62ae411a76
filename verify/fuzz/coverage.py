"""The kinds of problem that a campaign has met, read from the problems rather than from what was asked."""

from itertools import combinations

from ctvrp.problem import Fleet, Problem
from ctvrp.result import Result, Status
from verify.strategies import is_metric

_LARGE = 10**6


def kinds(problem: Problem, truth: Result) -> dict[str, bool]:
    """Whether a problem is of each kind. `truth` is the oracle's answer."""
    deliveries, pickups, capacity, load_decimals = problem.loads
    lengths = [problem.distances.between(i, j) for i, j in combinations(range(problem.n), 2)]
    route_loads = [sum(loads[i] for i in route) for route in truth.routes for loads in (deliveries, pickups)]
    return {
        "exact fleet": problem.fleet is Fleet.EXACT,
        "fleet of at most m": problem.fleet is Fleet.AT_MOST,
        "free fleet": problem.fleet is Fleet.FREE,
        "truncated (n0 < n)": problem.n0 < problem.n,
        "infeasible": truth.status is Status.INFEASIBLE,
        "several routes": len(truth.routes) > 1,
        "one-stop route": any(len(route) == 1 for route in truth.routes),
        "full vehicle": capacity in route_loads,
        "oversize customer": max(*deliveries, *pickups) > capacity,
        "zero demand": 0 in deliveries[1:],
        "pickups unlike deliveries": pickups != deliveries,
        "tied distances": len(set(lengths)) < len(lengths),
        "zero distance": 0 in lengths,
        "no triangle inequality": not is_metric(problem.distances),
        "fractional": problem.decimals > 0 or load_decimals > 0,
        "large numbers": max(*lengths, *deliveries, *pickups) >= _LARGE,
    }
