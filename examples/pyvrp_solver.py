"""PyVRP as a heuristic engine: a function for Python, and a program for `--solver`.

    python -m verify.fuzz --engines examples.pyvrp_solver:solve --heuristic
    python -m verify.fuzz --solver 'python examples/pyvrp_solver.py {instance} {solution}' --heuristic
    python -m verify.crosscheck --instance E-n13-k4 --fleet at-most --heuristic \\
        --engines lexi,cbc,examples.pyvrp_solver:solve
"""

import sys
from pathlib import Path

import pyvrp
from pyvrp.stop import MaxRuntime, MultipleCriteria, NoImprovement

import ctvrp
from ctvrp import Fleet, InputError, Problem, Result, Status
from ctvrp.result import Progress
from ctvrp.rules import Rule, refuse_rules

RULES = {Rule.ONE_WAY}
"""The depot's rules that this model states."""


def solve(problem: Problem, *, time_limit: float = 60, progress: Progress | None = None) -> Result:
    """PyVRP serves everyone and may leave vehicles idle, so other problems are refused."""
    refuse_rules(problem.rules - RULES, "This model for PyVRP")
    if problem.n0 < problem.n or problem.fleet is Fleet.EXACT:
        raise InputError("PyVRP serves every customer and may leave vehicles idle; use --fleet at-most.")
    deliveries, pickups, capacity, _ = problem.loads  # exact integers, as are the distances
    model = pyvrp.Model()
    places = [model.add_location(x=0, y=0) for _ in range(problem.n)]
    model.add_depot(places[0])
    # Two kinds of load, because PyVRP's own pickups would also bound the load between stops.
    model.add_vehicle_type(problem.route_counts[-1], capacity=[capacity, capacity])
    for node in range(1, problem.n):
        model.add_client(places[node], delivery=[deliveries[node], pickups[node]])
    for start, row in zip(places, problem.distances.matrix(), strict=True):
        for end, distance in zip(places, row, strict=True):
            model.add_edge(start, end, distance=distance)

    stop = MultipleCriteria([NoImprovement(20 * problem.n), MaxRuntime(time_limit)])
    best = model.solve(stop, seed=0, display=False).best
    if not best.is_feasible():
        return Result(Status.UNKNOWN)
    routes = tuple(tuple(stop.idx + 1 for stop in route if stop.is_client()) for route in best.routes())
    return Result(Status.FEASIBLE, routes, exact_cost=best.distance(), decimals=problem.decimals)


solve.supported_rules = RULES  # type: ignore[attr-defined]


def main(instance: str, solution: str) -> None:
    result = solve(ctvrp.read(instance))
    lines = [f"Route #{k}: {' '.join(map(str, route))}" for k, route in enumerate(result.routes, 1)]
    lines.append(f"Cost {result.cost}" if result.routes else "Status: unknown")
    Path(solution).write_text("\n".join(lines) + "\n")


if __name__ == "__main__":
    main(*sys.argv[1:])
