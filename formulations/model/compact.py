"""Rows that do the work of all the lazy ones, for a solver that gets the model only once."""

from collections.abc import Sequence
from itertools import permutations

from formulations.model.form import Form
from formulations.model.linear import Terms, combine, total
from formulations.model.scope import Arc, load_kinds
from formulations.model.timetable import Timetable

Arcs = dict[Arc, list[int]]
"""The variables that sum to 1 if an arc is driven."""


def add_flows(form: Form) -> None:
    """Extend the form's model so that its solutions are exactly the plans.

    Each driven edge has a direction, and goods flow along it from the depot. One token for each served
    customer rules out subtours (11), which loads and times of 0 would not. If the form lacks (8) and (10),
    the loads flow too.
    """
    problem, scope = form.problem, form.scope
    arcs = form.arcs if scope.directed else _add_directions(form)
    _add_flow(form, arcs, "tokens", [0] + [1] * (problem.n - 1), problem.n0 - 1)
    if scope.on_board:
        _limit_load_on_board(form, arcs)
    elif not form.holds_capacity:
        for kind, amounts in load_kinds(problem).items():
            _add_flow(form, arcs, kind, amounts, min(problem.loads.capacity, sum(amounts)))
    if scope.timetable is not None:
        _keep_time(form, arcs, scope.timetable)


def put_number_served_first(form: Form) -> int:
    """Charge more for each customer short of n0 - 1 than any plan costs. Returns that power of ten."""
    problem, model = form.problem, form.model
    longest = [max(length or 0 for length in row) for row in form.scope.roads]
    costliest = longest[0] * model.variables[form.routes].upper + sum(longest[1:]) + sum(problem.exact_prizes)
    charge: int = 10 ** len(str(costliest))
    shortfall = model.variable("shortfall", upper=problem.n0 - 1, cost=charge)
    served = [y for visits in form.visits.values() for y in visits]
    model.require("serve_most", total([*served, shortfall]), "==", problem.n0 - 1)
    return charge


def _add_directions(form: Form) -> Arcs:
    model, nodes = form.model, range(form.problem.n)
    arcs = {(i, j): model.variable(f"arc_{i}_{j}") for i, j in permutations(nodes, 2)}
    for (i, j), driven in form.edges.items():
        model.require(f"orient_{i}_{j}", total((arcs[i, j], arcs[j, i])) | total(driven, -1), "==", 0)
    for j, visits in form.visits.items():
        model.require(f"enter_{j}", total(arcs[i, j] for i in nodes if i != j) | total(visits, -1), "==", 0)
    return {arc: [index] for arc, index in arcs.items()}


def _add_flow(form: Form, arcs: Arcs, kind: str, amounts: Sequence[int], capacity: int) -> dict[Arc, int]:
    """An arc carries at most `capacity`, and a served customer keeps its amount."""
    model, nodes = form.model, range(form.problem.n)
    flow = {(i, j): model.variable(f"{kind}_{i}_{j}", upper=capacity, integer=False) for i, j in arcs if j}
    for (i, j), carried in flow.items():
        model.require(f"carry_{kind}_{i}_{j}", {carried: 1} | total(arcs[i, j], -capacity), "<=", 0)
    for j, visits in form.visits.items():
        arriving = total(flow[i, j] for i in nodes if (i, j) in flow)
        leaving = total((flow[j, i] for i in nodes if (j, i) in flow), -1)
        model.require(f"keep_{kind}_{j}", arriving | leaving | total(visits, -amounts[j]), "==", 0)
    return flow


def _limit_load_on_board(form: Form, arcs: Arcs) -> None:
    """Pickups flow from the depot against the direction of driving, and share each arc with deliveries."""
    deliveries, pickups, capacity, _ = form.problem.loads
    capacity = min(capacity, sum(deliveries) + sum(pickups))
    left = _add_flow(form, arcs, "deliveries", deliveries, capacity)
    taken = _add_flow(form, {(j, i): arcs[i, j] for i, j in arcs}, "pickups", pickups, capacity)
    for (i, j), driven in arcs.items():
        if i and j:
            on_board = total((left[i, j], taken[j, i]))
            form.model.require(f"on_board_{i}_{j}", on_board | total(driven, -capacity), "<=", 0)


def _keep_time(form: Form, arcs: Arcs, timetable: Timetable) -> None:
    """start[i, j] is when service starts at i if the vehicle drives on to j, and else 0."""
    model, earliest, latest, legs = form.model, timetable.earliest, timetable.latest, timetable.legs
    arrival_less_start: dict[int, list[Terms]] = {j: [] for j in range(form.problem.n)}
    for (i, j), driven in arcs.items():
        arrival_less_start[j].append(total(driven, legs[i][j]))
        if i:
            last = min(latest[i], latest[j] - legs[i][j])
            start = model.variable(f"start_{i}_{j}", upper=last, integer=False)
            model.require(f"opens_{i}_{j}", {start: -1} | total(driven, earliest[i]), "<=", 0)
            model.require(f"closes_{i}_{j}", {start: 1} | total(driven, -last), "<=", 0)
            arrival_less_start[i].append({start: -1})
            arrival_less_start[j].append({start: 1})
    for j in form.customers:
        if terms := combine(arrival_less_start[j]):
            model.require(f"arrive_{j}", terms, "<=", 0)
