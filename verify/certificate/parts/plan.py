"""The plan that a certificate holds is checked against every rule, and its cost is computed anew."""

from itertools import pairwise

from verify.certificate.parts.basics import require
from verify.certificate.parts.problem import Problem

# The customers of each route in their order, without the depot.
Plan = list[list[int]]


def require_feasible(problem: Problem, plan: Plan) -> None:
    right_routes = len(plan) in problem.route_counts and all(len(route) > 0 for route in plan)
    require(right_routes, "the plan has the wrong number of routes, or an empty one")

    stops = [node for route in plan for node in route]
    served = problem.require_customers(stops)
    require(len(served) == len(stops), "the plan serves a customer twice")
    require(len(stops) in problem.served_counts, "the plan serves the wrong number of customers")
    require(problem.required <= served, "the plan leaves out a required customer")

    delivered = sum(problem.deliveries[i] for i in stops)
    require(delivered <= problem.stock, "the plan delivers more than the stock")
    require(None not in leg_lengths(problem, plan), "the plan drives a missing road")

    for route in plan:
        loads = loads_along(problem, route)
        require(max(loads[0], loads[-1]) <= problem.capacity, "the plan overloads a vehicle")
        if problem.on_board:
            require(max(loads) <= problem.capacity, "the plan has too much on board")
        if problem.clock is not None:
            require(problem.clock.is_on_time(route), "the plan is late")


def loads_along(problem: Problem, route: list[int]) -> list[int]:
    """The load on each leg. The first is all the deliveries, and the last is all the pickups."""
    loads = [sum(problem.deliveries[i] for i in route)]
    for i in route:
        loads.append(loads[-1] - problem.deliveries[i] + problem.pickups[i])
    return loads


def leg_lengths(problem: Problem, plan: Plan) -> list[int | None]:
    """The length of each leg, or None for a missing road. An empty route has no legs."""
    legs = [leg for route in plan for leg in pairwise([0, *route, 0])]
    return [problem.distances[i][j] for i, j in legs if i != j]


def plan_cost(problem: Problem, plan: Plan) -> int:
    """The plan's length, plus the prizes of the nodes that it leaves unserved."""
    length = sum(leg for leg in leg_lengths(problem, plan) if leg is not None)
    served = {node for route in plan for node in route}
    forgone = sum(prize for i, prize in enumerate(problem.prizes) if i not in served)
    return length + forgone
