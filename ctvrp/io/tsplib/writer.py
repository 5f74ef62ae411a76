"""Write a problem as a VRPLIB file."""

from collections.abc import Iterable

from ctvrp.distances.metrics import Coordinates
from ctvrp.distances.source import Distances
from ctvrp.io.drafts.edge_types import type_name
from ctvrp.io.text.messages import printable
from ctvrp.numbers import show
from ctvrp.problem import Problem


def format_vrplib(problem: Problem, comment: str = "") -> str:
    """Text that reads back as the same problem.

    The nodes are numbered from 1, the depot first, which is what other programs expect. FLEET and N0
    are this project's keys. Pickups, where they differ from the demands, go in BACKHAUL_SECTION.
    """
    loads = problem.loads
    distance_keys, distance_section = _distances(problem.distances)
    keys = {
        "NAME": printable(problem.name) or "unnamed",
        "COMMENT": printable(comment) or None,
        "TYPE": "CVRP" if loads.pickups == loads.deliveries else "VRPSPD",
        "DIMENSION": problem.n,
        "VEHICLES": problem.vehicles,
        "FLEET": problem.fleet,
        "N0": problem.n0 if problem.n0 < problem.n else None,
        "CAPACITY": show(loads.capacity, loads.decimals),
        **distance_keys,
    }
    lines = [f"{key} : {value}" for key, value in keys.items() if value is not None]
    lines += distance_section
    lines += _section("DEMAND_SECTION", (show(amount, loads.decimals) for amount in loads.deliveries))
    if loads.pickups != loads.deliveries:
        lines += _section("BACKHAUL_SECTION", (show(amount, loads.decimals) for amount in loads.pickups))
    return "\n".join([*lines, "DEPOT_SECTION", "1", "-1", "EOF", ""])


def _distances(distances: Distances) -> tuple[dict[str, str], list[str]]:
    if isinstance(distances, Coordinates):
        name = type_name(distances.metric, len(distances.written[0]), distances.decimals)
        if name is not None:
            scaled = distances.decimals or distances.metric == "haversine"
            keys = {"EDGE_WEIGHT_TYPE": name} | ({"SCALE": str(10**distances.decimals)} if scaled else {})
            points = (
                " ".join(f"{x:f}" if x.adjusted() > -30 else str(x) for x in p) for p in distances.written
            )
            return keys, _section("NODE_COORD_SECTION", points)
    rows = [" ".join(show(entry, distances.decimals) for entry in row) for row in distances.matrix(0)]
    return {"EDGE_WEIGHT_TYPE": "EXPLICIT", "EDGE_WEIGHT_FORMAT": "FULL_MATRIX"}, [
        "EDGE_WEIGHT_SECTION",
        *rows,
    ]


def _section(name: str, rows: Iterable[str]) -> list[str]:
    return [name, *(f"{node} {row}" for node, row in enumerate(rows, start=1))]
