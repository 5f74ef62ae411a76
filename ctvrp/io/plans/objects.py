"""A plan that is a Python object, ours or another library's."""

from collections.abc import Iterable, Mapping, Set
from decimal import Decimal
from typing import Any, NamedTuple

from ctvrp.errors import InputError
from ctvrp.io.plans.fleet import stated_types, types_by_number, vehicle_order
from ctvrp.io.plans.models.arc_list import are_arcs, family_of, plan_of_arcs
from ctvrp.io.plans.models.arcs import walks_along
from ctvrp.io.plans.names import Names
from ctvrp.io.plans.sheet.reader import parse_sheet
from ctvrp.io.plans.solvers.printout import Printout, printout_of
from ctvrp.io.plans.solvers.vroom import is_vroom, parse_vroom
from ctvrp.io.plans.trips import Trip, trips_of
from ctvrp.io.tables.frames import grid_of
from ctvrp.io.text.messages import quoted
from ctvrp.problem import Problem
from ctvrp.quantities.foreign import is_a
from ctvrp.quantities.numbers import as_decimal, exact
from ctvrp.result import Result, Routes

Plan = Iterable[Iterable[int]] | Result | Any
"""Routes, arcs, a result, or an object of PyVRP, vrplib, pandas or networkx."""

_NO_PLAN = (
    "The plan must be a list of routes, each a list of positions, such as [[1, 3], [2]]; "
    "or a Result, or PyVRP's Solution."
)


class Unpacked(NamedTuple):
    """Routes of positions, which need not be valid, and the cost that the object states."""

    routes: Routes
    cost: Decimal | None = None
    vehicle_types: tuple[int, ...] | None = None
    """One for each route, or None if the plan names none."""
    subtours: Routes = ()
    """Cycles of customers that touch no depot, as a solution of a 0-1 model may have."""


def unpack(problem: Problem, plan: Plan) -> Unpacked:
    """What `plan` says. Anything in it that routes cannot express is refused by name."""
    if isinstance(plan, Unpacked):
        return plan
    if isinstance(plan, Result):
        cost = None if plan.exact_cost is None else as_decimal(plan.exact_cost, plan.decimals)
        return Unpacked(plan.routes, cost, plan.vehicle_types)
    if is_a(plan, "pyvrp.Result") or is_a(plan, "pyvrp.Solution"):
        found = _of_pyvrp(problem, getattr(plan, "best", plan))
    elif is_a(plan, "networkx.Graph"):
        found = _of_graph(problem, plan)
    elif is_a(plan, "pandas.DataFrame"):
        found = parse_sheet([grid_of(plan, "The plan's DataFrame")], problem)
    elif _holds_arcs(problem, plan):
        found = plan_of_arcs(problem, family_of(plan), "with-depot", "The plan")
    elif isinstance(plan, Mapping):
        found = _of_mapping(problem, plan)
    else:
        found = _listed(problem, plan)
    return Unpacked(found.routes, found.cost, found.vehicle_types, found.subtours)


def _holds_arcs(problem: Problem, plan: Any) -> bool:
    """Tuples as the keys of a dict are arcs. In a list or a set they could be routes, which list no depot."""
    if not isinstance(plan, Mapping | Set | list) or not plan:
        return False
    if not all(isinstance(arc, tuple) and len(arc) in (2, 3) for arc in plan):
        return False
    if isinstance(plan, Mapping):
        return True
    arcs = [tuple(map(str, arc)) for arc in plan]
    names = [label for label in problem.labels[: problem.depots] if not label.isdigit()]
    depots = {*map(str, range(problem.depots)), *names}
    return are_arcs(arcs) and any(node in depots for arc in arcs for node in arc)


def _listed(problem: Problem, routes: Any) -> Printout:
    """Numbers are positions, and text is names. Digits as text could be either, and are refused."""
    try:
        given = list(routes)
        plan = [list(route) for route in given]
    except TypeError:
        raise InputError(_NO_PLAN) from None
    if any(isinstance(route, str) for route in given):
        raise InputError(_NO_PLAN)
    stops = [stop for route in plan for stop in route]
    if all(isinstance(stop, str) for stop in stops) and not all(stop.isdigit() for stop in stops):
        names = Names(problem)
        walks = ([names.position(stop, f"Route {k}") for stop in route] for k, route in enumerate(plan, 1))
        return printout_of(problem, [trip for walk in walks for trip in trips_of(problem, walk)])
    if not all(hasattr(stop, "__index__") for stop in stops):
        raise InputError(_NO_PLAN)
    return Printout(tuple(tuple(map(int, route)) for route in plan))


def _of_mapping(problem: Problem, document: Mapping[Any, Any]) -> Printout:
    """vrplib's solution counts customers as we do. The document of `Result.as_json` holds ids."""
    if is_vroom(document):
        return parse_vroom(document, "The plan", problem, None)
    if "routes" not in document:
        raise InputError('The plan is a dict without "routes"; give the routes themselves, as a list.')
    stated = document.get("cost")
    cost = None if stated is None else Decimal(exact(stated, "The plan's cost"))
    if "unserved" in document:
        names = Names(problem)
        ways = document["routes"]
        walks = ([names.position(str(stop), "The plan", by_id=True) for stop in way] for way in ways)
        plan = printout_of(problem, [trip for walk in walks for trip in trips_of(problem, walk)])
    else:
        plan = _listed(problem, document["routes"])
    if (types := document.get("vehicle_types")) is not None:
        return plan._replace(
            cost=cost, vehicle_types=stated_types(problem, types, len(plan.routes), "The plan")
        )
    return _by_vehicle(problem, plan, document.get("vehicle types"))._replace(cost=cost)


def _by_vehicle(problem: Problem, plan: Printout, types_line: object) -> Printout:
    """vrplib keeps the empty routes of a `.sol` file that has a line for each vehicle, and our last line."""
    driven = tuple(filter(None, plan.routes))
    if types_line is not None:
        return Printout(driven, vehicle_types=stated_types(problem, types_line, len(driven), "The plan"))
    if len(problem.exact_types) == 1 or driven == plan.routes:
        return plan
    numbers = [number for number, route in enumerate(plan.routes) if route]
    return Printout(driven, vehicle_types=types_by_number(vehicle_order(problem), numbers, 0))


def _of_pyvrp(problem: Problem, solution: Any) -> Printout:
    """From PyVRP 0.14 on, clients count from 0. Before, a visit is a location, and the depots come first."""
    routes = solution.routes()
    if any(hasattr(route, "num_trips") and route.num_trips() > 1 for route in routes):
        raise InputError("PyVRP's solution has several trips a vehicle, which is not supported.")
    advice = "make the problem with ctvrp.read from the same ProblemData"
    if not hasattr(solution, "unplanned"):
        stops = [tuple(route.visits()) for route in routes]
    elif solution.num_shipments():
        raise InputError("PyVRP's solution has shipments between customers, which is not supported.")
    else:
        clients = solution.num_clients() + sum(stop.is_client() for stop in solution.unplanned())
        if clients != len(problem.customers):
            raise InputError(
                f"PyVRP's solution is for {clients} clients, and the problem has {len(problem.customers)}; "
                f"{advice}."
            )
        stops = [tuple(stop.idx + problem.depots for stop in route if stop.is_client()) for route in routes]
    types = len(problem.exact_types)
    trips = []
    for route, own in zip(routes, stops, strict=True):
        vehicle_type = route.vehicle_type() if types > 1 else 0  # types that are all alike were made one
        if max(route.start_depot(), route.end_depot()) >= problem.depots or vehicle_type >= types:
            raise InputError(
                f"PyVRP's solution uses depots or vehicle types that the problem lacks; {advice}."
            )
        trips.append(Trip(own, route.start_depot(), route.end_depot(), vehicle_type))
    return printout_of(problem, trips)


def _of_graph(problem: Problem, graph: Any) -> Printout:
    """The edges are the driven legs between ids. Without directions, a lone edge is there and back."""
    names = Names(problem)
    source = "The plan's graph"
    legs = [
        (names.position(str(tail), source, by_id=True), names.position(str(head), source, by_id=True))
        for tail, head in graph.edges()
    ]
    walks = walks_along(problem, legs, source, graph.is_directed())
    if walks.subtours:
        stranded = min(walks.subtours[0])
        raise InputError(
            f"{source} is no set of routes: {quoted(problem.labels[stranded])} cannot be reached from a "
            "depot, as it lies on a subtour, which (11) forbids."
        )
    return printout_of(problem, walks.trips)
