"""`python server.py ROLE`: answer requests, a line of JSON each, with the CPU seconds that they took.

It runs under other Pythons and on other checkouts, so it imports only the standard library at the top, and
times a checkout through its public functions. A request's `problem` holds the keywords of `ctvrp.Problem`,
in integers. The line `{}` tells that the clock starts.
"""

import json
import os
import sys
import threading
import time
from collections.abc import Callable
from decimal import Decimal
from functools import cache
from pathlib import Path
from typing import Any

Message = dict[str, Any]
Work = Callable[[], Message]

TOY = {
    "distances": [[(i != j) * (3 + (i * j + i + j) * 3 % 13) for j in range(8)] for i in range(8)],
    "demands": [0, 3, 4, 5, 3, 4, 5, 2],
    "capacity": 11,
    "vehicles": 3,
    "fleet": "exact",
}
TOY_REQUEST = {"problem": TOY, "time_limit": 60, "memory_limit": 4, "certificate": "toy.json"}


def _problem(request: Message) -> Any:
    import ctvrp

    if points := request.get("points"):
        return ctvrp.Problem.from_coordinates(
            [list(map(Decimal, point)) for point in points], decimals=0, **request["problem"]
        )
    return ctvrp.Problem(**request["problem"])


def solve(request: Message) -> Work:
    import ctvrp

    if not Path(ctvrp.__file__).is_relative_to(os.environ["PYTHONPATH"]):
        raise ImportError(f"ctvrp comes from {ctvrp.__file__}, and not from the checkout")
    problem, trace = _problem(request), [(0.0, None, None)]
    if getattr(problem, "rules", None) or request.get("trace"):  # these need further kernels
        from ctvrp.solving import prepare

        prepare(problem)

    def note(result: Any) -> None:
        if (result.exact_cost, result.exact_bound) != trace[-1][1:]:
            trace.append((round(result.seconds, 2), result.exact_cost, result.exact_bound))

    def work() -> Message:
        result = ctvrp.solve(
            problem,
            request["time_limit"],
            memory_limit=request["memory_limit"],
            certificate=request["certificate"],
            progress=note if request.get("trace") else None,
        )
        keys = ("status", "routes", "exact_cost", "exact_bound", "detail", "stopped")
        return {key: getattr(result, key) for key in keys} | {"trace": trace[1:]}

    return work


def check(request: Message) -> Work:
    """`warm` is false if a loop had to be compiled or loaded on the clock."""
    from verify.certificate import accelerator, check_file

    problem, loops = _problem(request), accelerator.compiled()

    def loaded() -> int:
        return sum(len(getattr(loop, "signatures", ())) for loop in vars(loops).values())

    before = loaded()

    def work() -> Message:
        outcome = check_file(request["certificate"], problem, request["time_limit"])
        keys = ("verdict", "proves", "exact_cost", "exact_bound", "reason")
        return {key: getattr(outcome, key) for key in keys} | {"warm": loaded() == before}

    return work


def easy(request: Message) -> Work:
    """VRPSolverEasy as its authors model the CVRP and the VRPTW, with no cutoff, and built off the clock.

    Its own heuristic needs CPLEX. Its fleet is "at most", so with too few routes its optimum is only a bound.
    """
    from VRPSolverEasy.src import constants, solver

    problem, model = request["problem"], solver.Model()
    distances, vehicles = problem["distances"], problem["vehicles"]
    timed = "windows" in problem
    times = _easy_times(problem) if timed else [{}] * len(distances)
    fleet = {"capacity": problem["capacity"], "var_cost_dist": 1, "max_number": vehicles}
    model.add_vehicle_type(1, 0, 0, **fleet, **times[0])
    model.add_depot(0, **times[0])
    for j in range(1, len(distances)):
        model.add_customer(j, demand=problem["demands"][j], **times[j])
    for i in range(len(distances)):
        for j in range(i + 1, len(distances)):
            model.add_link(i, j, distance=distances[i][j], time=distances[i][j] * timed)
    above_any_plan = 2 * sum(map(max, distances))
    model.set_parameters(request["time_limit"], max(model.parameters.upper_bound, above_any_plan))

    def work() -> Message:
        model.solve()
        if model.status != constants.OPTIMAL_SOL_FOUND:
            return {"status": "unknown", "detail": model.message}
        cost = round(model.solution.value)
        routes = [route.point_ids[1:-1] for route in model.solution.routes]
        if problem["fleet"] == "exact" and len(routes) < vehicles:
            return {"status": "unknown", "exact_bound": cost, "detail": "its plan has too few routes"}
        return {"status": "optimal", "routes": routes, "exact_cost": cost, "exact_bound": cost}

    return work


def _easy_times(problem: Message) -> list[Message]:
    """The keywords of each point. VRPSolverEasy's window holds the whole service, and not just its start."""
    (start, end), *windows = problem["windows"]
    service, shift = problem["service_times"], problem["shift"]
    after_any_route = max(opens for opens, _ in problem["windows"]) + sum(service)
    after_any_route += sum(map(max, problem["distances"]))
    back = min(
        time for time in (end, None if shift is None else start + shift, after_any_route) if time is not None
    )
    return [{"tw_begin": start, "tw_end": back}] + [
        {"service_time": stay, "tw_begin": opens, "tw_end": back if closes is None else closes + stay}
        for (opens, closes), stay in zip(windows, service[1:], strict=True)
    ]


def pyvrp(request: Message) -> Work:
    """PyVRP with its default settings, and its model built off the clock."""
    import numpy as np
    import pyvrp as peer

    problem = request["problem"]
    distances: Any = np.array(problem["distances"])
    data = peer.ProblemData(
        locations=[peer.Location(0, 0) for _ in distances],
        clients=[peer.Client(at, delivery=[load]) for at, load in enumerate(problem["demands"]) if at],
        depots=[peer.Depot(0)],
        vehicle_types=[peer.VehicleType(problem["vehicles"], capacity=[problem["capacity"]])],
        distance_matrices=[distances],
        duration_matrices=[np.zeros_like(distances)],
    )

    def work() -> Message:
        end = time.process_time() + request["time_limit"]
        best = peer.solve(data, lambda _: time.process_time() > end, collect_stats=False).best
        if not best.is_feasible():
            return {"status": "unknown"}
        routes = [[stop.idx + 1 for stop in route if stop.is_client()] for route in best.routes()]
        return {"status": "feasible", "routes": routes, "exact_cost": best.distance()}

    return work


ROLES = {"pyvrp": pyvrp, "solve": solve, "cold": solve, "check": check, "easy": easy}


@cache
def rehearse(role: str) -> None:
    """Pay for imports and compilation on a toy."""
    if role in ("solve", "easy"):
        ROLES[role](TOY_REQUEST)()


def serve(role: str) -> None:
    answers = os.fdopen(os.dup(1), "w")
    os.dup2(2, 1)
    threading.Thread(target=_end_with_parent, args=(os.getppid(),), daemon=True).start()
    for line in sys.stdin:
        rehearse(role)
        work = ROLES[role](json.loads(line))
        print("{}", file=answers, flush=True)
        wall, cpu = time.monotonic(), time.process_time()
        answer = work()
        answer |= {"cpu_seconds": time.process_time() - cpu, "seconds": time.monotonic() - wall}
        print(json.dumps(answer), file=answers, flush=True)


def _end_with_parent(parent: int) -> None:
    while os.getppid() == parent:
        time.sleep(1)
    os._exit(1)


if __name__ == "__main__":
    serve(sys.argv[1])
