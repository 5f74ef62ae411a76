"""Why a problem has no plan, in a planner's words. No verdict rests on this."""

from ctvrp.infeasibility.obstacles import barred_customers, unservable
from ctvrp.infeasibility.totals import excess
from ctvrp.problem import Problem
from ctvrp.report.display import counted, names

__all__ = ["simple_reason", "unservable"]


def simple_reason(problem: Problem) -> str | None:
    """A reason why `problem` is infeasible, as a clause; None if there is no simple one, or none at all.

    >>> simple_reason(Problem([[0] * 4] * 4, [0, 900, 800, 700], vehicles=1, capacity=1000, n0=3))
    'the 2 smallest demands total 1,500; 1 vehicle carries 1,000'
    """
    most = problem.n0 - 1
    routes = problem.route_counts[0]
    required = problem.required
    if routes > most:
        return f"each of the {routes:,} vehicles must serve a customer, but the plan serves only {most:,}"
    if len(required) > most:
        return (
            f"{counted(len(required), 'customer')} must be served ({names(problem, required, 5)}), "
            f"but the plan serves only {most:,}"
        )
    fewest = max(problem.served_counts[0], routes, len(required))
    return barred_customers(problem, fewest) or excess(problem, fewest)
