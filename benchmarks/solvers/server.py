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
from itertools import combinations, pairwise, permutations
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

    keywords = dict(request["problem"])
    if "vehicle_types" in keywords:
        keywords["vehicle_types"] = [ctvrp.VehicleType(**fields) for fields in keywords["vehicle_types"]]
    if points := request.get("points"):
        exact_points = [list(map(Decimal, point)) for point in points]
        return ctvrp.Problem.from_coordinates(exact_points, decimals=0, **keywords)
    return ctvrp.Problem(**keywords)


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
        keys = ("status", "routes", "exact_cost", "exact_bound", "detail", "stopped", "vehicle_types")
        return {key: getattr(result, key) for key in keys if hasattr(result, key)} | {"trace": trace[1:]}

    return work


def check(request: Message) -> Work:
    """`warm` is false if a loop had to be compiled or loaded on the clock."""
    from verify.certificate import accelerator, check_file

    problem = _problem(request)
    loops = accelerator.compiled()
    accelerator.warm_up()

    def loaded() -> int:
        return sum(len(getattr(loop, "signatures", ())) for loop in vars(loops).values())

    before = loaded()

    def work() -> Message:
        outcome = check_file(request["certificate"], problem, request["time_limit"])
        keys = ("verdict", "proves", "exact_cost", "exact_bound", "reason")
        return {key: getattr(outcome, key) for key in keys} | {"warm": loaded() == before}

    return work


def easy(request: Message) -> Work:
    """VRPSolverEasy as its authors model these problems, with no cutoff, and built off the clock.

    Its own heuristic needs CPLEX. Its fleet is "at most", so with too few routes its optimum is only a bound.
    It computes in floats, so a fleet is given to it in the instance's own units, and its plan is priced here.
    """
    from VRPSolverEasy.src import constants, solver

    problem = request["problem"]
    model = solver.Model()
    distances = problem["distances"]
    plain = {"count": problem.get("vehicles"), "capacity": problem.get("capacity"), "allowed": None}
    plain |= {"start": 0, "end": 0, "fixed_cost": 0, "cost_per_distance": 1}
    types = problem.get("vehicle_types", [plain])
    length_unit, cost_unit = (10**k for k in request["decimals"]) if "vehicle_types" in problem else (1, 1)
    timed = "windows" in problem
    points = _easy_times(problem) if timed else [{}] * len(distances)
    times = [{key: time / length_unit for key, time in point.items()} for point in points]
    for k, vehicle in enumerate(types, start=1):
        model.add_vehicle_type(
            k,
            vehicle["start"],
            -1 if vehicle["end"] is None else vehicle["end"],
            capacity=vehicle["capacity"],
            fixed_cost=vehicle["fixed_cost"] / cost_unit,
            var_cost_dist=vehicle["cost_per_distance"] * length_unit / cost_unit,
            max_number=len(distances) if vehicle["count"] is None else vehicle["count"],
            **times[vehicle["start"]],
        )
    for j in range(len(distances)):
        barred = [
            k for k, kind in enumerate(types, 1) if kind["allowed"] is not None and j not in kind["allowed"]
        ]
        if j < problem.get("depots", 1):
            model.add_depot(j, **times[j])
        else:
            model.add_customer(j, demand=problem["demands"][j], incompatible_vehicles=barred, **times[j])
    one_way = distances != [list(column) for column in zip(*distances, strict=True)]
    for i, j in (permutations if one_way else combinations)(range(len(distances)), 2):
        if max(i, j) >= problem.get("depots", 1):
            length = distances[i][j] / length_unit
            model.add_link(i, j, is_directed=one_way, distance=length, time=length if timed else 0)
    above_any_plan = 2 * sum(map(max, distances)) * max(vehicle["cost_per_distance"] for vehicle in types)
    above_any_plan += len(distances) * max(vehicle["fixed_cost"] for vehicle in types)
    model.set_parameters(
        request["time_limit"], max(model.parameters.upper_bound, above_any_plan // cost_unit + 1)
    )

    def work() -> Message:
        model.solve()
        if model.status != constants.OPTIMAL_SOL_FOUND:
            return {"status": "unknown", "detail": model.message}
        driven = [route.vehicle_type_id - 1 for route in model.solution.routes]
        routes = [
            [j for j in route.point_ids if j >= problem.get("depots", 1)] for route in model.solution.routes
        ]
        cost = sum(_price(distances, types[k], route) for k, route in zip(driven, routes, strict=True))
        if problem["fleet"] == "exact" and len(routes) < types[0]["count"]:
            return {"status": "unknown", "exact_bound": cost, "detail": "its plan has too few routes"}
        plan = {"routes": routes, "vehicle_types": driven}
        return {"status": "optimal", "exact_cost": cost, "exact_bound": cost} | plan

    return work


def _price(distances: list[list[int]], vehicle: Message, route: list[int]) -> int:
    path = [vehicle["start"], *route, *([] if vehicle["end"] is None else [vehicle["end"]])]
    length = sum(distances[i][j] for i, j in pairwise(path))
    return int(vehicle["fixed_cost"] + vehicle["cost_per_distance"] * length)


def _easy_times(problem: Message) -> list[Message]:
    """The keywords of each point. VRPSolverEasy's window holds the whole service, and not just its start."""
    depots = problem.get("depots", 1)
    windows = problem["windows"]
    service = problem["service_times"]
    shift = problem["shift"]
    after_any_route = max(opens for opens, _ in windows) + sum(service) + sum(map(max, problem["distances"]))
    points = []
    for start, end in windows[:depots]:
        ends = (end, None if shift is None else start + shift, after_any_route)
        points.append({"tw_begin": start, "tw_end": min(time for time in ends if time is not None)})
    back = max(point["tw_end"] for point in points)
    return points + [
        {"service_time": stay, "tw_begin": opens, "tw_end": back if closes is None else closes + stay}
        for (opens, closes), stay in zip(windows[depots:], service[depots:], strict=True)
    ]


def pyvrp(request: Message) -> Work:
    """PyVRP with its default settings, and its model built off the clock."""
    import pyvrp as peer

    from benchmarks.pyvrp_model import Model

    model = Model(_problem(request), load_scale=10 ** request["decimals"][1])

    def work() -> Message:
        end = time.process_time() + request["time_limit"]
        best = peer.solve(model.data, lambda _: time.process_time() > end, collect_stats=False).best
        if (plan := model.plan(best)) is None:
            return {"status": "unknown"}
        return {
            "status": "feasible",
            "routes": plan[0],
            "vehicle_types": plan[1],
            "exact_cost": model.cost(best),
        }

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
