"""Splitting the plans by their fleet: how many routes the types drive, each counted with a whole weight.

The relaxation may pay for a part of a vehicle. Where vehicles have fixed costs, that is most of its gap.
"""

import math
from collections.abc import Iterator

from formulations.model.scope import Scope
from formulations.routes.cuts import FleetLimit, Mix
from formulations.routes.master import Master

Weights = tuple[int, ...]


def fleet_split(master: Master, target: int, least_saving: float, deadline: float) -> list[FleetLimit]:
    """Two cases that cut off the last solution, the cheaper first.

    There are none unless the fractional vehicles save more than `least_saving` in fixed costs. The choice is
    by strong branching: each candidate is tried on the routes that the relaxation has, without pricing.
    """
    scope = master.form.scope
    mix = master.mix
    fractional: dict[Weights, float] = {}
    saving = 0.0
    for weights in dict.fromkeys(_candidates(scope)):
        routes = _weighted_routes(mix, weights)
        if (distance := abs(routes - round(routes))) > 0.01:
            fractional[weights] = routes
            typed = zip(scope.vehicles, weights, strict=True)
            saving = max(saving, distance * max(vehicle.fixed_cost / w for vehicle, w in typed if w))
    if saving <= max(least_saving, 0):
        return []
    trial = master.restarted(master.routes, master.cuts, master.scale)

    def rise(case: FleetLimit) -> float:
        return min(trial.objective_with(case, deadline), target) - master.objective

    best: list[FleetLimit] = []
    best_score = -math.inf
    for weights, routes in fractional.items():
        rises = {case: rise(case) for case in cases_of(weights, math.floor(routes))}
        if (score := math.prod(rises.values())) > best_score:
            best_score = score
            best = sorted(rises, key=rises.__getitem__)
    return best


def cases_of(weights: Weights, routes: int) -> tuple[FleetLimit, FleetLimit]:
    """The weighted routes are at most so many, or more."""
    return FleetLimit(weights, routes), FleetLimit(tuple(-weight for weight in weights), -routes - 1)


def _weighted_routes(mix: Mix, weights: Weights) -> float:
    return sum(share * weights[route.vehicle] for route, share in mix.items())


def _candidates(scope: Scope) -> Iterator[Weights]:
    """For each type: itself, the types that cost at least as much, and the fleet's capacity in its units."""
    capacities = scope.loads[0].capacities
    for vehicle, unit in zip(scope.vehicles, capacities, strict=True):
        yield tuple(int(other is vehicle) for other in scope.vehicles)
        yield tuple(int(other.fixed_cost >= vehicle.fixed_cost) for other in scope.vehicles)
        if 0 < max(capacities) < 100 * unit:
            yield tuple(round(capacity / unit) for capacity in capacities)
