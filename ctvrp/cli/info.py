"""`ctvrp info`: how an instance was read."""

from collections.abc import Iterator
from dataclasses import asdict
from typing import Any

from ctvrp import console
from ctvrp.infeasibility import simple_reason
from ctvrp.io.reading import read
from ctvrp.problem import Fleet, Problem
from ctvrp.quantities.numbers import is_endless, show, unscale
from ctvrp.quantities.vehicles import VehicleType
from ctvrp.report.display import counted, format_table
from ctvrp.report.how_read import how_read_document, how_read_sentences, how_read_text
from ctvrp.report.setting import rule_lines
from ctvrp.report.vehicles import type_lines
from ctvrp.report.wording import fleet_text, names, of_kind, served_text
from ctvrp.routes.journey import deliveries_to, pickups_at
from ctvrp.rules import Rule
from ctvrp.terminal.flags import add_problem_flags, problem_keywords


def main(argv: list[str]) -> int:
    parser = console.Parser(
        prog="ctvrp info", description="Say how an instance was read, without solving it."
    )
    add_problem_flags(parser)
    console.add_common_flags(parser)
    args = parser.parse_args(argv)
    problem = read(args.instance, **problem_keywords(args))
    if args.json:
        console.print_json(_document(problem))
    else:
        first, *rest = _lines(problem)  # the table has no header, so its first line stands in
        print(format_table(first, rest), how_read_text(problem.provenance), sep="\n\n")
    return console.HOLDS


def _document(problem: Problem) -> dict[str, Any]:
    return {
        "name": problem.name,
        "nodes": problem.n,
        "depot": problem.ids[0],
        "vehicles": problem.vehicles,
        "capacity": problem.capacity,
        "n0": problem.n0,
        "total_demand": _total(problem, deliveries_to(problem, problem.customers)),
        "total_pickup": _total(problem, pickups_at(problem, problem.customers)),
        "fleet": str(problem.fleet),
        "vehicles_guessed": problem.provenance.vehicles_guessed,
        "metric": _metric(problem),
        "decimals": problem.decimals,
        "rules": [str(rule) for rule in Rule if rule in problem.rules],
        "required": [problem.ids[node] for node in problem.required],
        "stock": problem.stock,
        "total_prize": unscale(sum(problem.exact_prizes), problem.decimals),
        "serve": str(problem.serve),
        "load_rule": str(problem.load_rule),
        "shift": problem.shift,
        "distance_unit": problem.distances.unit,
        "time_unit": problem.times.durations.unit if problem.times else None,
        "depots": list(problem.ids[: problem.depots]),
        "vehicle_types": [_type_document(problem, vehicle) for vehicle in problem.vehicle_types],
        "departure": str(problem.departure),
        "fewest_vehicles": problem.fewest_vehicles,
        "infeasible": simple_reason(problem),
        "path": problem.provenance.path,
        "notes": how_read_sentences(problem.provenance),
        "how_read": how_read_document(problem.provenance.readings),
    }


def _total(problem: Problem, amounts: tuple[int, ...]) -> Any:
    """A figure, or with several kinds of load a list, as for the capacity."""
    figures = [
        unscale(amount, load.decimals) for load, amount in zip(problem.load_kinds, amounts, strict=True)
    ]
    return figures if len(figures) > 1 else figures[0]


def _type_document(problem: Problem, vehicle: VehicleType) -> dict[str, Any]:
    """The keywords of a `VehicleType`, with ids in place of positions and null for no limit."""
    shift = problem.shift if vehicle.shift is None else vehicle.shift
    return asdict(vehicle) | {
        "count": None if problem.fleet is Fleet.FREE else vehicle.count,
        "start": problem.ids[vehicle.start],
        "end": None if vehicle.end is None else problem.ids[vehicle.end],
        "allowed": None if vehicle.allowed is None else [problem.ids[node] for node in vehicle.allowed],
        "shift": None if is_endless(shift) else shift,
    }


def _metric(problem: Problem) -> str:
    return str(getattr(problem.distances.origin, "metric", "explicit"))


def _lines(problem: Problem) -> list[tuple[str, str]]:
    depots = "depot" if problem.depots == 1 else "depots"
    guessed = problem.provenance.vehicles_guessed and problem.fleet is not Fleet.FREE
    unit = f", in {problem.distances.unit}" if problem.distances.unit else ""
    lines = [
        ("Name", problem.name),
        ("File", str(problem.provenance.path or "none (built in or downloaded)")),
        ("Nodes", f"{problem.n:,}, with the {depots}"),
        (depots.capitalize(), ", ".join(_place(problem, depot) for depot in range(problem.depots))),
        ("To serve", f"{served_text(problem)} (n0 = {problem.n0})"),
        ("Fleet", fleet_text(problem) + (" (their number is taken from the name)" if guessed else "")),
        *type_lines(problem),
        *_load_lines(problem),
        ("Distances", f"{_metric(problem)}, {counted(problem.distances.origin.decimals, 'decimal')}{unit}"),
        *rule_lines(problem),
    ]
    oversize = [node for node in problem.customers if _fits_no_vehicle(problem, node)]
    if oversize:
        lines.append(("Too large", names(problem, oversize, 20)))
    if reason := simple_reason(problem):
        lines.append(("Infeasible", reason))
    return lines


def _place(problem: Problem, node: int) -> str:
    label = problem.labels[node]
    return label if label == str(problem.ids[node]) else f"{label} (id {problem.ids[node]})"


def _load_lines(problem: Problem) -> Iterator[tuple[str, str]]:
    def amounts(column: tuple[int, ...], decimals: int) -> str:
        of_customers = column[problem.depots :]
        total = show(sum(of_customers), decimals)
        least = show(min(of_customers), decimals)
        most = show(max(of_customers), decimals)
        return f"{total} in all, from {least} to {most}"

    for kind, load in enumerate(problem.load_kinds):
        yield f"Demands{of_kind(problem, kind)}", amounts(load.deliveries, load.decimals)
        same = load.pickups == load.deliveries
        pickups = "equal to the demands" if same else amounts(load.pickups, load.decimals)
        yield f"Pickups{of_kind(problem, kind)}", pickups


def _fits_no_vehicle(problem: Problem, node: int) -> bool:
    sizes = [max(load.deliveries[node], load.pickups[node]) for load in problem.load_kinds]
    return all(
        any(size > room for size, room in zip(sizes, vehicle.capacities, strict=True))
        for vehicle in problem.exact_types
    )
