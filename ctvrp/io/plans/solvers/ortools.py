"""What the routing samples of OR-Tools print: "Route for vehicle 0:", and then "0 Load(0) -> 4 ..."."""

import re
from decimal import Decimal

from ctvrp.errors import InputError
from ctvrp.io.plans.figures import figures_in_text
from ctvrp.io.plans.names import between_depots
from ctvrp.io.plans.numbering import by_rows, choose_reading, readings
from ctvrp.io.plans.solvers.printout import FIGURE, Printout, last_solution, line_of, node_number
from ctvrp.problem import Problem

_HEADING = re.compile(r"\bRoute for vehicle ([^:\n]{1,60}):", re.IGNORECASE)
_PREFIX = r"[IWEF]\d{4} [^]\n]{1,80}\] "
"""The samples in C++ print through a log."""
_REMARK = re.compile(r"[^\W\d]\w{0,30} ?\([^()]{0,80}\)|\([^()]{0,80}\)|[^\W\d]\w{0,30}:\[?[\d.;,]{1,40}\]?")
"""What may follow a node: Load(3), Time(0,5), its name in brackets, or Load:3."""
_TOTAL = re.compile(rf"Total distance of all routes ?: ?{FIGURE}", re.IGNORECASE)
_DISTANCE = re.compile(rf"Distance of the route ?: ?{FIGURE}", re.IGNORECASE)


def parse_ortools(text: str, source: str, problem: Problem, numbering: str | None) -> Printout | None:
    """None if the text is no such printout. Its objective may hold penalties, so the distance goes first."""
    headings = list(_HEADING.finditer(text))
    if not headings:
        return None
    headings = headings[last_solution([heading[1] for heading in headings], source) :]
    ends = [*(heading.start() for heading in headings[1:]), len(text)]
    blocks = [text[heading.end() : end] for heading, end in zip(headings, ends, strict=True)]
    walks = [_walk(block, line_of(heading, source)) for heading, block in zip(headings, blocks, strict=True)]
    depot = walks[0][0]
    for heading, walk in zip(headings, walks, strict=True):
        if len(walk) < 2 or (walk[0], walk[-1]) != (depot, depot):
            raise InputError(
                f"{line_of(heading, source)}: the route runs from node {walk[0]} to node {walk[-1]}, and "
                "open routes and several depots are not supported; print each node with IndexToNode."
            )
        if depot in walk[1:-1]:
            raise InputError(f"{line_of(heading, source)}: several trips a vehicle are not supported.")
    places = _places(problem, {node for walk in walks for node in walk}, depot, numbering, source)
    routes = between_depots(map(places.__getitem__, walk) for walk in walks)
    if (length := _length(blocks)) is not None:
        return Printout(routes, length)
    remarks = "\n".join("" if "->" in line else line for line in text.split("\n"))
    return Printout(routes, figures=figures_in_text(remarks, source))


def _walk(block: str, where: str) -> list[int]:
    """The first line that is not empty, with those that an arrow joins to it."""
    first, *others = [line for line in re.sub(_PREFIX, "", block).split("\n") if line.strip()] or [""]
    lines = [first]
    for line in others:
        if not lines[-1].rstrip().endswith("->") and not line.lstrip().startswith("->"):
            break
        lines.append(line)
    return [node_number(_REMARK.sub("", stop).strip(), where) for stop in " ".join(lines).split("->")]


def _places(
    problem: Problem, nodes: set[int], depot: int, numbering: str | None, source: str
) -> dict[int, int]:
    """OR-Tools counts the rows of its matrix from 0, but a program may print ids, or add 1."""
    rows = by_rows(nodes, depot)
    options = {name: each for name, each in readings(problem, nodes).items() if each[depot] == 0}
    numbers = [node for node in problem.ids if isinstance(node, int)]
    depot_may_be_there = len(numbers) < problem.n or depot in (0, sorted(numbers).index(numbers[0]))
    if depot_may_be_there or numbering == "with-depot":
        options["with-depot"] = rows
    if numbering in options:
        return options[numbering]
    if depot == 0 and max(nodes) >= problem.n and "ids" not in options:
        return rows  # The check names the nodes that the instance lacks.
    return choose_reading(problem, options, f"{source}: the nodes")


def _length(blocks: list[str]) -> Decimal | None:
    if total := _TOTAL.search(blocks[-1]):
        return Decimal(total[1])
    each = [Decimal(found[1]) for block in blocks if (found := _DISTANCE.search(block))]
    return sum(each, Decimal(0)) if len(each) == len(blocks) else None
