"""By how much our rounding can move a cost."""

from collections.abc import Sequence
from fractions import Fraction

from ctvrp.problem import Problem
from ctvrp.quantities.numbers import ROUNDING_ERROR
from ctvrp.routes.leeway.legs import Route, Types, driven_by, legs_of


def cost_error(problem: Problem, arcs: int) -> Fraction:
    """The most by which our rounding moves the cost of any plan with so many arcs, in scaled units."""
    distances = problem.distances
    highest_rate = max(vehicle.rate for vehicle in problem.exact_types)
    error = arcs * highest_rate * distances.error * int(10**distances.decimals)
    longest = arcs * (Fraction(distances.reach(), 10**distances.decimals) + distances.error)
    return error + _error_of_prices(problem, min(arcs, problem.route_counts[-1]), longest)


def plan_error(problem: Problem, routes: Sequence[Route], types: Types, arc_error: Fraction) -> Fraction:
    """The same for one plan, if each distance is off by at most `arc_error` in the user's unit."""
    unit = int(10**problem.distances.decimals)
    driven = list(driven_by(routes, types))
    error = Fraction(0)
    length = Fraction(0)
    for route, position in driven:
        vehicle = problem.exact_types[position]
        legs = legs_of(vehicle, route)
        error += len(legs) * vehicle.rate * arc_error * unit
        if "cost_per_distance" in problem.given:
            length += Fraction(sum(problem.distances.between(*leg) for leg in legs), unit)
            length += len(legs) * max(arc_error, problem.distances.error)
    return error + _error_of_prices(problem, len(driven), length)


def _error_of_prices(problem: Problem, routes: int, length: Fraction) -> Fraction:
    """The error of the prizes, the fixed costs and the rates, for so many routes and at most this length."""
    times_paid: dict[str, int | Fraction] = {
        "prizes": len(problem.customers) - problem.served_counts[0],
        "fixed_cost": routes,
        "cost_per_distance": length,
    }
    paid = sum(Fraction(times) for key, times in times_paid.items() if key in problem.given)
    return paid * ROUNDING_ERROR * int(10**problem.decimals)
