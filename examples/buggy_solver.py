"""A small exact CVRP solver with one planted bug, for `python -m verify.fuzz` to find.

    python -m verify.fuzz --solver 'python examples/buggy_solver.py {instance} {solution}'

With `--fixed` as a third argument it is right. It needs only the standard library, and reads just
as much of the VRPLIB format as the fuzzer writes for a plain CVRP. Of a depot's rules it knows `one-way`.
"""

import math
import sys


def read(path: str) -> tuple[list[list[int]], list[int], int, int]:
    """The distances, the demands, the capacity and the most vehicles that may be used."""
    with open(path) as file:
        lines = file.read().splitlines()
    keys = dict(line.split(" : ", 1) for line in lines if " : " in line)

    def section(name: str) -> list[list[int]]:
        first = lines.index(name) + 1
        return [list(map(int, line.split())) for line in lines[first : first + int(keys["DIMENSION"])]]

    demands = [demand for _, demand in section("DEMAND_SECTION")]
    return section("EDGE_WEIGHT_SECTION"), demands, int(keys["CAPACITY"]), int(keys["VEHICLES"])


def solve(path: str, fixed: bool) -> tuple[float, list[list[int]]]:
    """Depth-first search that extends the last route, or ends it and starts the next."""
    distance, demands, capacity, vehicles = read(path)
    best: tuple[float, list[list[int]]] = math.inf, []

    def search(routes: list[list[int]], cost: int, waiting: frozenset[int]) -> None:
        nonlocal best
        *closed, route = routes
        here = route[-1] if route else 0
        home = cost + distance[here][0]
        if not waiting and home < best[0]:
            best = home, routes
        # The bug: "we must get home anyway" holds only if no detour is shorter than the direct way.
        if (cost if fixed else home) >= best[0]:
            return
        room = capacity - sum(demands[stop] for stop in route)
        for stop in sorted(waiting):
            if demands[stop] <= room:
                search([*closed, [*route, stop]], cost + distance[here][stop], waiting - {stop})
        if route and waiting and len(routes) < vehicles:
            search([*routes, []], home, waiting)

    search([[]], 0, frozenset(range(1, len(demands))))
    return best


if __name__ == "__main__":
    cost, routes = solve(sys.argv[1], fixed="--fixed" in sys.argv[3:])
    with open(sys.argv[2], "w") as solution:
        for number, route in enumerate(routes, 1):
            print(f"Route #{number}:", *route, file=solution)
        print(f"Cost {cost}" if routes else "Infeasible", file=solution)
