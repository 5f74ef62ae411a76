"""What the routing samples of OR-Tools print: "Route for vehicle 0:", and then "0 Load(0) -> 4 ..."."""

import re
from collections import Counter
from decimal import Decimal

from ctvrp.errors import InputError
from ctvrp.io.plans.figures import figures_in_text
from ctvrp.io.plans.fleet import likely_types, vehicle_order
from ctvrp.io.plans.numbering import by_rows, choose_reading, readings
from ctvrp.io.plans.route_lines import ARROW
from ctvrp.io.plans.solvers.printout import FIGURE, Printout, last_solution, line_of, node_number, printout_of
from ctvrp.io.plans.trips import trips_of
from ctvrp.io.text.account import used
from ctvrp.io.text.messages import quoted
from ctvrp.problem import Problem
from ctvrp.report.display import counted
from ctvrp.rules import Rule

_HEADING = re.compile(r"\bRoute\s{1,9}for\s{1,9}vehicle\s{1,9}([^:\n]{1,60}):", re.IGNORECASE)
_PREFIX = r"[IWEF]\d{4} [^]\n]{1,80}\] "
"""The samples in C++ print through a log."""
_REMARK = re.compile(
    r"[^\W\d]\w{0,30}:?\s{0,9}\([^()]{0,80}\)|\([^()]{0,80}\)|(?<!\w)(?!node)[^\W\d]\w{0,30}:\[?[\d.;,]{1,40}\]?",
    re.IGNORECASE,
)
"""What may follow a node: Load(3), Time(0,5), its name in brackets, or Load:3."""
_AROUND_A_NODE = re.compile(r"\bnode\b|[\[\]:]", re.IGNORECASE)
_TOTAL = re.compile(rf"Total distance of all routes ?: ?{FIGURE}", re.IGNORECASE)
_DISTANCE = re.compile(rf"Distance of the route ?: ?{FIGURE}", re.IGNORECASE)
_NARROWEST_TERMINAL = 40


def parse_ortools(text: str, source: str, problem: Problem, numbering: str | None) -> Printout | None:
    """None if the text is no such printout. Its objective may hold penalties, so the distance goes first."""
    headings = list(_HEADING.finditer(text))
    if not headings:
        return None
    headings = headings[last_solution([heading[1] for heading in headings], source) :]
    ends = [*(heading.start() for heading in headings[1:]), len(text)]
    blocks = [text[heading.end() : end] for heading, end in zip(headings, ends, strict=True)]
    wheres = [line_of(heading, source) for heading in headings]
    width = _wrapped_at(text)
    walks = [_walk(block, width, where) for block, where in zip(blocks, wheres, strict=True)]
    depots = _depots(problem, walks, wheres)
    if _end_at_a_dummy(problem, walks):
        walks = [walk[:-1] or walk for walk in walks]
    places = _places(problem, {node for walk in walks for node in walk}, depots, numbering, source)
    trips = [trips_of(problem, map(places.__getitem__, walk)) for walk in walks]
    used("plan: routes", f"{source}, as OR-Tools prints them")
    driving = [heading[1].strip() for heading, own in zip(headings, trips, strict=True) for _ in own]
    likely = likely_types(vehicle_order(problem), driving, firsts=(0, 1))
    plan = printout_of(problem, [trip for own in trips for trip in own])._replace(likely_types=likely)
    if (length := _length(blocks)) is not None:
        return plan._replace(length=length)
    remarks = "\n".join("" if re.search(rf"{ARROW}|\(", line) else line for line in text.split("\n"))
    return plan._replace(figures=figures_in_text(remarks, source))


def _wrapped_at(text: str) -> int | None:
    """The width of a terminal that broke the long lines wherever they reached its edge, if one did."""
    widths = Counter(len(line) for line in text.split("\n") if "->" in line)
    widest = max(widths, default=0)
    return widest if widest >= _NARROWEST_TERMINAL and widths[widest] > 1 else None


def _walk(block: str, width: int | None, where: str) -> list[int]:
    """The nodes up to the first line that is something else. Arrows or line breaks part them."""
    lines = re.sub(_PREFIX, "", block).split("\n")
    route = ""
    for k, line in enumerate(lines):
        wrapped = bool(route) and not route.endswith("\n")
        if _is_prose(line) and not (wrapped and ": " not in line):
            if not route.strip():
                continue
            if stray := next((other for other in lines[k:] if other.count("->") > 1), None):
                raise InputError(
                    f"{where}: {quoted(stray.strip())} stands apart from its route; move it there."
                )
            break
        route += line if len(line) == width else f"{line}\n"
    bare = _AROUND_A_NODE.sub(" ", _REMARK.sub(" ", route))
    words = [word.strip() for word in re.split(rf"{ARROW}|\n", bare) if word.strip()]
    return [node_number(word, where) for word in words or [""]]


def _is_prose(line: str) -> bool:
    """Such as "Load of the route: 15", and not the "Load(15)" of a node on the line above."""
    words = _AROUND_A_NODE.sub("", _REMARK.sub("", line))
    return "->" not in line and (
        any(map(str.isalpha, words)) or re.match(r"\s*[^\W\d][^:]*\): ", line) is not None
    )


def _depots(problem: Problem, walks: list[list[int]], wheres: list[str]) -> set[int]:
    """The nodes at which routes start and, unless they are open, end."""
    open_routes = Rule.OPEN in problem.rules
    depots: set[int] = set()
    for walk, where in zip(walks, wheres, strict=True):
        depots |= {walk[0]} if open_routes else {walk[0], walk[-1]}
        if len(depots) > problem.depots or (len(walk) < 2 and not open_routes):
            has = counted(problem.depots, "depot") + ("" if open_routes else " and no open routes (--open)")
            raise InputError(
                f"{where}: the route runs from node {walk[0]} to node {walk[-1]}, but the instance has "
                f"{has}; print each node with IndexToNode."
            )
        if not depots.isdisjoint(walk[1:-1]):
            raise InputError(f"{where}: several trips a vehicle are not supported.")
    return depots


def _end_at_a_dummy(problem: Problem, walks: list[list[int]]) -> bool:
    """OR-Tools models open routes with one more node, at which all of them end."""
    last = walks[0][-1]
    if Rule.OPEN not in problem.rules or any(walk[-1] != last for walk in walks):
        return False
    if len(walks) == 1 and walks[0][0] != 0:  # The nodes may count from 1, and then node n is a customer.
        return last > problem.n and last not in problem.ids
    return last >= problem.n


def _places(
    problem: Problem, nodes: set[int], depots: set[int], numbering: str | None, source: str
) -> dict[int, int]:
    """OR-Tools counts the rows of its matrix from 0, but a program may print ids, or add 1."""
    options = {
        name: reading
        for name, reading in readings(problem, nodes).items()
        if all(0 <= reading[depot] < problem.depots for depot in depots)
    }
    if problem.depots > 1:
        if len(depots) == problem.depots and (not options or numbering == "with-depot"):
            options["with-depot"] = by_rows(nodes, depots)
        options.pop("from-1", None)
        return options.get(numbering or "") or choose_reading(problem, options, f"{source}: the nodes")
    (depot,) = depots
    rows = by_rows(nodes, depots)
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
