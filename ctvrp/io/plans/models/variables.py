"""The values of a model's variables, such as x[0,3] or x_0_3_1, and the plan that they stand for."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal

from ctvrp.errors import InputError
from ctvrp.io.plans.fleet import likely_types, vehicle_order
from ctvrp.io.plans.models.arcs import Arc, NoRoutes, Walks, walks_of
from ctvrp.io.plans.numbering import FROM_1
from ctvrp.io.plans.solvers.printout import Printout, printout_of
from ctvrp.io.text.account import harmless, used
from ctvrp.io.text.messages import listed, quoted
from ctvrp.problem import Problem

Family = list[tuple[tuple[str, ...], Decimal]]
"""The indexes and the value of each variable of one name."""

_NAME = re.compile(r"([^\W\d_]+(?:_[^\W\d_]+)*?)_?([\[(].*[\])]|[#_]?\d+(?:[#_,.]\d+)+|(?:_[^\W_]+){2,3})")
_LIKELY_NAMES = re.compile(r"x|(?:arc|edge|leg|drive|travel|route|use)[ds]?", re.IGNORECASE)
_TOLERANCE = Decimal("1e-4")
"""How far from a whole number a solver may leave an integer variable. Gurobi's default is 1e-5."""


def split_name(name: str) -> tuple[str, tuple[str, ...]] | None:
    """A variable's family and its two or three indexes, as the modelling languages write them.

    >>> [split_name(name) for name in ("x[0,3]", "x_(0,_3,_1)", "x(0_3)", "use_arc_0_3", "u[3]")]
    [('x', ('0', '3')), ('x', ('0', '3', '1')), ('x', ('0', '3')), ('use_arc', ('0', '3')), None]
    """
    numbered = re.fullmatch(r"([^\W\d][^\d\[(#]*?)[#_]?(\d+(?:[#_,.]\d+)+)", name)
    parts = numbered or _NAME.fullmatch(name)
    if parts is None:
        return None
    inner = parts[2].strip("[]()_")
    between = r",|\]\[|\)\(" if re.search(r",|\]\[|\)\(", inner) else "[#_.]"
    indexes = tuple(index.strip("_ '\"") for index in re.split(between, inner))
    return (parts[1], indexes) if len(indexes) in (2, 3) and all(indexes) else None


def plan_of_values(
    problem: Problem, values: Mapping[str, Decimal], numbering: str | None, source: str
) -> Printout:
    """The plan of the first family of variables that are driven arcs, the likeliest names first."""
    families: defaultdict[tuple[str, int], Family] = defaultdict(list)
    for name, value in values.items():
        if parts := split_name(name):
            families[parts[0], len(parts[1])].append((parts[1], value))
    if not families and 0 not in problem.served_counts:
        raise InputError(
            f"{source}: no variable is named after two nodes, as x[0,3] or x_0_3 is; name the arcs so."
        )
    # The model that ctvrp exports is known by its variables m and y.
    exported = "m" in values and any(re.fullmatch(r"y_\d+(_\d+)?", name) for name in values)
    if exported and numbering is None:  # our own model has one node 0 for all depots
        numbering = FROM_1
    failures: list[NoRoutes] = []
    for key in sorted(families, key=lambda key: (key[0] != "x", not _LIKELY_NAMES.fullmatch(key[0]))):
        family = families[key]
        if failures and all(value <= _TOLERANCE for _, value in family):
            continue  # Unused variables would pass for a plan without routes, and hide the failure.
        try:
            plan = plan_of_family(problem, family, numbering, f"{source}, variable {key[0]}", exported)
        except NoRoutes as failure:
            failures.append(failure)
            continue
        if others := sorted({name for name, _ in families} - {key[0]}):
            harmless(f"{source}, the variables {listed(others)}")
        return plan
    if failures:
        raise failures[0]
    return Printout(())


def plan_of_family(
    problem: Problem, family: Family, numbering: str | None, source: str, exported: bool = False
) -> Printout:
    """A third index is the vehicle's, and may stand last or first."""
    driven = [indexes for indexes, value in family for _ in range(_times_driven(indexes, value, source))]
    failures = []
    for arcs in _arrangements(driven):
        try:
            walks = walks_of(problem, arcs, numbering, source)
        except NoRoutes as failure:
            failures.append(failure)
            continue
        if walks.subtours and not walks.trips:
            raise NoRoutes(
                f"{source}: no arc touches a depot, so there are only subtours, which (11) forbids."
            )
        used("plan: routes", f"{source}, as arcs; numbering: {walks.numbering}", guessed=numbering is None)
        plan = printout_of(problem, walks.trips)._replace(subtours=walks.subtours)
        return plan._replace(likely_types=_types_by_vehicle(problem, walks, exported))
    raise failures[0]


def _times_driven(indexes: tuple[str, ...], value: Decimal, source: str) -> int:
    """An edge to a route's only stop is driven twice."""
    if not -1 < value < 3 or abs(value - round(value)) > _TOLERANCE or not 0 <= round(value) <= 2:
        raise NoRoutes(
            f"{source} is {value} at {quoted(', '.join(indexes))}, and a plan drives an arc or does not; "
            "is this the solution of a relaxation?"
        )
    return round(value)


def _arrangements(driven: Sequence[tuple[str, ...]]) -> Iterator[list[Arc]]:
    yield [Arc(*indexes) for indexes in driven]
    if driven and all(len(indexes) == 3 for indexes in driven):
        yield [Arc(tail, head, vehicle) for vehicle, tail, head in driven]


def _types_by_vehicle(problem: Problem, walks: Walks, exported: bool) -> tuple[tuple[int, ...], ...]:
    """What the vehicles' numbers mean if they count from 1, and if they count from 0."""
    if len(problem.exact_types) == 1:
        return ()
    order = vehicle_order(problem)
    if exported:
        most_served = problem.served_counts[-1]
        order = [
            k for k, counts in enumerate(problem.type_counts) for _ in range(min(counts[-1], most_served))
        ]
    return likely_types(order, walks.vehicles, firsts=(1, 0))
