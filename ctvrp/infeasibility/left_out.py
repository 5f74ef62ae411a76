"""Why a plan leaves each of its unserved customers out, in a planner's words."""

from collections import Counter
from collections.abc import Sequence
from itertools import pairwise

from ctvrp.infeasibility.obstacles import unservable
from ctvrp.problem import Problem
from ctvrp.report.display import counted
from ctvrp.report.units import cost_text
from ctvrp.report.wording import amount_text, of_kind
from ctvrp.routes.breaches import Limit, breaches
from ctvrp.routes.journey import Route, deliveries_to, path_of, route_cost
from ctvrp.rules import Serve

_MOST_WORK = 300_000
"""The trials for all customers together evaluate at most so many stops, which takes a second or two."""
_IN_ANY_ORDER: set[Limit] = {"allowed", "stops", "deliveries", "pickups"}
"""A route breaks these limits wherever in it the customer goes."""
_HINDRANCES: dict[Limit, str] = {
    "allowed": "may not serve it",
    "stops": "would have too many stops",
    "deliveries": "would be overloaded",
    "pickups": "would be overloaded",
    "on board": "would be overloaded",
    "road": "would lack a road",
    "distance": "would drive too far",
    "departure": "could not leave in time",
    "window": "would miss a window",
    "hours": "would be back too late",
    "shift": "would work too long",
}


def why_left(problem: Problem, routes: Sequence[Route], vehicle_types: Sequence[int]) -> dict[int, str]:
    """A clause for each unserved customer. It is about this plan, unless it says that no plan can serve it.

    >>> problem = Problem([[0, 2, 3], [2, 0, 1], [3, 1, 0]], [0, 4, 6], 1, 9, serve="most")
    >>> why_left(problem, [[1]], [0])
    {2: 'no vehicle can add it: 1 would be overloaded'}
    """
    served = {node for route in routes for node in route}
    left = [node for node in problem.customers if node not in served]
    barred = unservable(problem) if left else {}
    delivered = deliveries_to(problem, served)
    trials = _Trials(problem, routes, vehicle_types)
    reasons = {}
    for node in left:
        if node in barred:
            reasons[node] = f"no plan can serve it, as {barred[node]}"
        elif len(served) >= problem.served_counts[-1]:
            reasons[node] = f"the plan already serves the {counted(len(served), 'customer')} asked for"
        else:
            reasons[node] = _beyond_stock(problem, node, delivered) or trials.why_not_added(node)
    return reasons


def _beyond_stock(problem: Problem, node: int, delivered: Sequence[int]) -> str | None:
    for kind, (load, used) in enumerate(zip(problem.load_kinds, delivered, strict=True)):
        if load.stock is not None and used + load.deliveries[node] > load.stock:
            wanted = amount_text(problem, load.deliveries[node], kind) + of_kind(problem, kind)
            rest = amount_text(problem, load.stock - used, kind)
            return f"it needs {wanted}, and the stock has {rest} left"
    return None


class _Trials:
    """Tries a customer at each place of each route, and on each type that has a vehicle to spare."""

    def __init__(self, problem: Problem, routes: Sequence[Route], vehicle_types: Sequence[int]) -> None:
        self._problem = problem
        self._work = 0
        driving = Counter(vehicle_types)
        spare = [k for k, counts in enumerate(problem.type_counts) if driving[k] < counts[-1]]
        self._vehicles: list[tuple[Route, int]] = list(zip(routes, vehicle_types, strict=True))
        self._vehicles += [((), k) for k in spare]

    def why_not_added(self, node: int) -> str:
        problem = self._problem
        hindered: Counter[str] = Counter()
        extra_costs = []
        for route, vehicle_type in self._vehicles:
            if self._work > _MOST_WORK:
                return "the search found no better plan that serves it"
            outcome = self._try(node, route, vehicle_type)
            if isinstance(outcome, str):
                hindered[outcome] += 1
            else:
                extra_costs.append(outcome)
        if not extra_costs:
            counts = ", ".join(f"{vehicles:,} {why}" for why, vehicles in hindered.most_common())
            return f"no vehicle can add it: {counts}"
        extra = min(extra_costs)
        prize = problem.exact_prizes[node]
        if problem.serve is Serve.MOST or extra < prize:
            return "it could still be added, so this plan is not the best"
        adding = f"adding it would cost {cost_text(problem, extra)}"
        if not prize:
            return f"{adding}, for no prize"
        return f"{adding}, and its prize is {cost_text(problem, prize)}"

    def _try(self, node: int, route: Route, vehicle_type: int) -> int | str:
        """The least extra cost, or else what hinders the shortest detour."""
        problem = self._problem
        hindrances = []
        for at in self._places(node, route, vehicle_type):
            longer = [*route[:at], node, *route[at:]]
            self._work += len(longer)
            breach = next(breaches(problem, longer, vehicle_type), None)
            if breach is None:
                before = route_cost(problem, route, vehicle_type) if route else 0
                return route_cost(problem, longer, vehicle_type) - before
            hindrances.append(_HINDRANCES[breach.limit])
            if breach.limit in _IN_ANY_ORDER:
                break
        return hindrances[0]

    def _places(self, node: int, route: Route, vehicle_type: int) -> list[int]:
        """Where in the route it could go, the shortest detour first."""
        road = self._problem.distances.get
        path = path_of(self._problem, route, vehicle_type)
        detours = [
            (road(before, node) or 0) + (road(node, after) or 0) - (road(before, after) or 0)
            for before, after in pairwise(path)
        ]
        if len(detours) == len(route):  # The route is open.
            detours.append(road(path[-1], node) or 0)
        self._work += len(detours) // 4  # a detour is quicker to evaluate than a stop
        return sorted(range(len(detours)), key=detours.__getitem__)
