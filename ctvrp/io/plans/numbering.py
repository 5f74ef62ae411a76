"""The ways in which plan files number their stops."""

import argparse
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import NamedTuple

from ctvrp.errors import InputError
from ctvrp.io.plans.trips import Trip, possible_types, trips_of, types_of
from ctvrp.io.text.messages import listed
from ctvrp.problem import NodeId, Problem
from ctvrp.result import Routes

STANDARD = "sol"
FROM_1 = "from-1"
NUMBERINGS = {
    STANDARD: "customers counted from 1 in file order",
    "with-depot": "customers counted from 1, with the depot included as 0",
    "from-0": "customers counted from 0",
    "ids": "the node ids of the instance file",
    "nodes-from-1": "nodes counted from 1, the depot being 1",
    FROM_1: "customers counted from 1 where there are several depots, with any depot as 0",
}
"""With several depots, "sol" and "with-depot" count the nodes from 0, the depots first, as PyVRP does."""

Reading = dict[int, int]
"""The position that each number of a file stands for."""


class Placed(NamedTuple):
    """Routes of positions, a type for each or None, and the ids among the stops that the problem lacks."""

    routes: Routes
    vehicle_types: tuple[int, ...] | None
    strangers: list[NodeId]


def add_numbering_flag(parser: argparse.ArgumentParser) -> None:
    meanings = "; ".join(f"{name}: {meaning}" for name, meaning in NUMBERINGS.items())
    parser.add_argument(
        "--numbering",
        choices=list(NUMBERINGS),
        metavar="NAME",
        help=f"how a plan numbers its stops (default: the one in which it is whole). {meanings}",
    )


def positions(
    problem: Problem, routes: Iterable[Sequence[NodeId]], numbering: str
) -> tuple[Routes, list[NodeId]]:
    """The routes as positions in the problem, and the ids among the stops that it does not have.

    Where the numbering has a number for the depot, a route ends at each visit to one.

    >>> problem = Problem([[0, 1, 1], [1, 0, 1], [1, 1, 0]], [0, 1, 1], 2, 1, ids=[7, 8, 9])
    >>> positions(problem, [[7, 9, 7, 8, 5, 7]], "ids")
    (((2,), (1,)), [5])
    """
    trips, strangers = _trips(problem, list(routes), numbering, None)
    return tuple(trip.stops for trip in trips), strangers


def place(
    problem: Problem, routes: Sequence[Sequence[NodeId]], numbering: str, vehicle_types: Sequence[int] | None
) -> Placed:
    """As `positions`, with the types that are given or that the depots among the stops imply."""
    trips, strangers = _trips(problem, routes, numbering, vehicle_types)
    return Placed(tuple(trip.stops for trip in trips), types_of(problem, trips), strangers)


def _trips(
    problem: Problem, routes: Sequence[Sequence[NodeId]], numbering: str, vehicle_types: Sequence[int] | None
) -> tuple[list[Trip], list[NodeId]]:
    strangers: list[NodeId] = []
    if numbering == "ids":
        known = {str(node): position for position, node in enumerate(problem.ids)}
        strangers = list(dict.fromkeys(stop for route in routes for stop in route if str(stop) not in known))
        walks = [[known[str(stop)] for stop in route if str(stop) in known] for route in routes]
    else:
        walks = [[_position(problem, int(stop), numbering) for stop in route] for route in routes]
    types: Sequence[int | None] = [None] * len(walks) if vehicle_types is None else vehicle_types
    trips = []
    for walk, vehicle_type in zip(walks, types, strict=True):
        if numbering == STANDARD:
            trips.append(Trip(tuple(walk), vehicle_type=vehicle_type))
        elif numbering == FROM_1:  # its 0 does not say which depot
            trips += (Trip(trip.stops, vehicle_type=vehicle_type) for trip in trips_of(problem, walk))
        else:
            trips += trips_of(problem, walk, vehicle_type)
    return trips, strangers


def _position(problem: Problem, number: int, numbering: str) -> int:
    """In any numbering but that of ids."""
    if numbering == "from-0":
        return number + problem.depots
    if numbering == FROM_1:
        return number + problem.depots - 1 if number > 0 else number
    return number - 1 if numbering == "nodes-from-1" else number


def whole_numberings(problem: Problem, routes: Sequence[Sequence[NodeId]], usual: str) -> list[str]:
    """The numberings in which the routes visit enough customers, each once, and nothing else.

    The `usual` one comes first, and of those that mean the same plan only one is listed.

    >>> problem = Problem([[0, 1, 1], [1, 0, 1], [1, 1, 0]], [0, 1, 1], 2, 1, ids=[7, 8, 9])
    >>> whole_numberings(problem, [[0, 1, 0], [0, 2, 0]], STANDARD)
    ['with-depot']
    """
    plans: dict[Routes, str] = {}
    for name in _candidates(routes, usual):
        if not _faults(problem, routes, name):
            plans.setdefault(positions(problem, routes, name)[0], name)
    return list(plans.values())


def nearest_numbering(problem: Problem, routes: Sequence[Sequence[NodeId]], usual: str) -> str:
    """For routes that are whole in none: the one in which their faults are fewest."""
    return min(_candidates(routes, usual), key=lambda name: _faults(problem, routes, name))


def _candidates(routes: Sequence[Sequence[NodeId]], usual: str) -> list[str]:
    if not all(isinstance(stop, int) for route in routes for stop in route):
        return ["ids"]
    return [usual, *(name for name in NUMBERINGS if name != usual)]


def _faults(problem: Problem, routes: Sequence[Sequence[NodeId]], numbering: str) -> int:
    """The stops that are no customers or are repeated, and the customers that are lacking or too many.

    Depots between which no vehicle drives count too.
    """
    trips, strangers = _trips(problem, routes, numbering, None)
    stops = [node for trip in trips for node in trip.stops]
    undriven = sum(not possible_types(problem, trip) for trip in trips)
    served = len({node for node in stops if node in problem.customers})
    counts = problem.served_counts
    miscount = max(counts[0] - served, served - counts[-1], 0)
    return len(strangers) + len(stops) - served + miscount + undriven


def readings(problem: Problem, numbers: Collection[int]) -> dict[str, Reading]:
    """What the numbers mean in each numbering, but for `ids` if the instance lacks one of them."""
    known = {str(node): position for position, node in enumerate(problem.ids)}
    found = {
        name: {number: _position(problem, number, name) for number in numbers}
        for name in NUMBERINGS
        if name != "ids"
    }
    if all(str(number) in known for number in numbers):
        return {"ids": {number: known[str(number)] for number in numbers}} | found
    return found


def by_rows(numbers: Iterable[int], depots: Collection[int]) -> Reading:
    """For the rows of a matrix, counted from 0, in which the depots need not be the first.

    >>> by_rows([0, 1, 2, 3], depots=[2])
    {0: 1, 1: 2, 2: 0, 3: 3}
    """
    first = {depot: position for position, depot in enumerate(sorted(depots))}
    return {number: first.get(number, number + sum(number < depot for depot in depots)) for number in numbers}


def choose_reading(problem: Problem, options: Mapping[str, Reading], what: str) -> Reading:
    """The one meaning under which every number is a node. With several, or none, it asks."""
    fitting: dict[str, Reading] = {}
    for name, reading in options.items():
        if all(0 <= node < problem.n for node in reading.values()) and reading not in fitting.values():
            fitting[name] = reading
    if len(fitting) == 1:
        return fitting.popitem()[1]
    if not fitting:
        raise fits_no_numbering(what)
    meanings = (NUMBERINGS[name] for name in fitting)
    flags = (f"--numbering {name}" for name in fitting)
    raise InputError(f"{what} may be {', or '.join(meanings)}; give {listed(flags, 'or')}.")


def fits_no_numbering(what: str) -> InputError:
    return InputError(f"{what} are not those of this instance in any numbering; is the plan for another?")
