"""`ctvrp info`: how an instance was read."""

from typing import Any

from ctvrp import console
from ctvrp.infeasibility import simple_reason
from ctvrp.io.reading import Instance, load
from ctvrp.problem import Fleet, Problem
from ctvrp.quantities.numbers import show, unscale
from ctvrp.report.display import counted, fleet_text, format_table, names, served_text
from ctvrp.report.summary import rule_lines
from ctvrp.rules import Rule
from ctvrp.terminal.flags import add_problem_flags, problem_keywords


def main(argv: list[str]) -> int:
    parser = console.Parser(
        prog="ctvrp info", description="Say how an instance was read, without solving it."
    )
    add_problem_flags(parser)
    console.add_common_flags(parser)
    args = parser.parse_args(argv)
    instance = load(args.instance, **problem_keywords(args))
    if args.json:
        console.print_json(_document(instance))
    else:
        first, *rest = _lines(instance)
        print(format_table(first, rest))
    return console.HOLDS


def _document(instance: Instance) -> dict[str, Any]:
    problem = instance.problem
    loads = instance.problem.loads
    return {
        "name": problem.name,
        "nodes": problem.n,
        "depot": problem.ids[0],
        "vehicles": problem.vehicles,
        "capacity": problem.capacity,
        "n0": problem.n0,
        "total_demand": unscale(sum(loads.deliveries), loads.decimals),
        "total_pickup": unscale(sum(loads.pickups), loads.decimals),
        "fleet": str(problem.fleet),
        "vehicles_guessed": instance.vehicles_guessed,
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
        "infeasible": simple_reason(problem),
        "path": instance.path,
        "notes": instance.notes,
    }


def _metric(problem: Problem) -> str:
    return str(getattr(problem.distances.origin, "metric", "explicit"))


def _lines(instance: Instance) -> list[tuple[str, str]]:
    problem = instance.problem
    loads = instance.problem.loads

    def amounts(column: tuple[int, ...]) -> str:
        total, least, most = (show(pick(column[1:]), loads.decimals) for pick in (sum, min, max))
        return f"{total} in all, from {least} to {most}"

    depot = str(problem.ids[0])
    label = problem.labels[0]
    guessed = instance.vehicles_guessed and problem.fleet is not Fleet.FREE
    unit = f", in {problem.distances.unit}" if problem.distances.unit else ""
    lines = [
        ("Name", problem.name),
        ("File", "none (built in or downloaded)" if instance.path is None else str(instance.path)),
        ("Nodes", f"{problem.n:,}, with the depot"),
        ("Depot", label if label == depot else f"{label} (id {depot})"),
        ("To serve", f"{served_text(problem)} (n0 = {problem.n0})"),
        ("Fleet", fleet_text(problem) + (" (their number is taken from the name)" if guessed else "")),
        ("Demands", amounts(loads.deliveries)),
        ("Pickups", "equal to the demands" if loads.pickups == loads.deliveries else amounts(loads.pickups)),
        ("Distances", f"{_metric(problem)}, {counted(problem.distances.origin.decimals, 'decimal')}{unit}"),
        *rule_lines(problem),
    ]
    oversize = [i for i in range(problem.n) if max(loads.deliveries[i], loads.pickups[i]) > loads.capacity]
    if oversize:
        lines.append(("Too large", names(problem, oversize, 20)))
    if reason := simple_reason(problem):
        lines.append(("Infeasible", reason))
    return lines + [("Note", remark) for remark in instance.notes]
