"""Flow rows that do the work of all the lazy ones, for a solver that gets the model only once."""

from collections.abc import Sequence
from itertools import permutations

from formulations.model.form import Form, load_kinds
from formulations.model.linear import total


def add_flows(form: Form) -> None:
    """Extend the form's model so that its solutions are exactly the plans.

    Each driven edge gets a direction, and goods flow along it from the depot. One token for each
    served customer rules out subtours (11). If the form lacks (8) and (10), the loads flow too.
    """
    problem = form.problem
    arcs = _add_directions(form)
    _add_flow(form, arcs, "tokens", [0] + [1] * (problem.n - 1), problem.n0 - 1)
    if not form.holds_capacity:
        for kind, amounts in load_kinds(problem).items():
            _add_flow(form, arcs, kind, amounts, min(problem.loads.capacity, sum(amounts)))


def _add_directions(form: Form) -> dict[tuple[int, int], int]:
    model, nodes = form.model, range(form.problem.n)
    arcs = {(i, j): model.variable(f"arc_{i}_{j}") for i, j in permutations(nodes, 2)}
    for (i, j), driven in form.edges.items():
        model.require(f"orient_{i}_{j}", total((arcs[i, j], arcs[j, i])) | total(driven, -1), "==", 0)
    for j, visits in form.visits.items():
        model.require(f"enter_{j}", total(arcs[i, j] for i in nodes if i != j) | total(visits, -1), "==", 0)
    return arcs


def _add_flow(
    form: Form, arcs: dict[tuple[int, int], int], kind: str, amounts: Sequence[int], capacity: int
) -> None:
    """An arc carries at most `capacity`, and a served customer keeps its amount."""
    model = form.model
    flow = {(i, j): model.variable(f"{kind}_{i}_{j}", upper=capacity, integer=False) for i, j in arcs if j}
    for (i, j), carried in flow.items():
        model.require(f"carry_{kind}_{i}_{j}", {carried: 1, arcs[i, j]: -capacity}, "<=", 0)
    for j, visits in form.visits.items():
        arriving = total(flow[i, j] for i in range(form.problem.n) if i != j)
        leaving = total((flow[j, i] for i in form.customers if i != j), -1)
        model.require(f"keep_{kind}_{j}", arriving | leaving | total(visits, -amounts[j]), "==", 0)
