"""The traits of a problem, each with the ways to take it out that leave the rest much as it is."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

from ctvrp.errors import InputError
from ctvrp.problem import Fleet, Problem
from ctvrp.problem.arguments import arguments_of
from ctvrp.quantities.distances.matrix import Matrix
from ctvrp.quantities.distances.metrics import Coordinates
from ctvrp.quantities.numbers import as_decimal
from ctvrp.rules import Rule
from verify.fuzz.reductions import without
from verify.strategies.numbers import take_shortcuts

Edit = Callable[[Problem], Problem]


class Trait(NamedTuple):
    """`kind` is its name in `coverage.kinds`, or else a test. The `words` complete "only with"."""

    kind: str | Callable[[Problem], bool]
    words: str
    edits: Sequence[Edit]

    def holds(self, problem: Problem, kinds: Mapping[str, bool]) -> bool:
        return kinds.get(self.kind, False) if isinstance(self.kind, str) else self.kind(problem)

    def removals(self, problem: Problem) -> Iterator[Problem]:
        for edit in self.edits:
            try:
                yield edit(problem)
            except InputError:  # the edit does not apply, or its numbers have grown too large
                continue


# Loads


def _with_loads(problem: Problem, amount: Callable[[int], int], limit: Callable[[int], int]) -> Problem:
    """With each customer's exact amounts changed, and each capacity and stock."""
    kinds = problem.load_kinds

    def joined(figures: Sequence[int | None]) -> Any:
        plain = [
            None if x is None else as_decimal(x, kind.decimals)
            for x, kind in zip(figures, kinds, strict=True)
        ]
        return plain if len(kinds) > 1 else plain[0]

    def by_node(columns: Sequence[Sequence[int]]) -> list[Any]:
        rows = enumerate(zip(*columns, strict=True))
        return [joined(row if node < problem.depots else list(map(amount, row))) for node, row in rows]

    changes = {
        "demands": by_node([kind.deliveries for kind in kinds]),
        "pickups": by_node([kind.pickups for kind in kinds]),
    }
    if Rule.STOCK in problem.rules:
        changes["stock"] = joined([None if kind.stock is None else limit(kind.stock) for kind in kinds])
    capacities = [joined(list(map(limit, vehicle.capacities))) for vehicle in problem.exact_types]
    if not problem.types_given:
        return problem.replace(**changes, capacity=capacities[0])
    types = zip(arguments_of(problem)["vehicle_types"], capacities, strict=True)
    return problem.replace(**changes, vehicle_types=[replace(each, capacity=room) for each, room in types])


def _least_demands(problem: Problem) -> Problem:
    """In a finer unit, a zero becomes 1. All of those together weigh less than one old unit."""
    n = problem.n
    return _with_loads(problem, lambda amount: n * amount or 1, lambda limit: n * limit + n - 1)


def _unit_demands(problem: Problem) -> Problem:
    """A zero becomes 1, and full vehicles may stay full."""
    return _with_loads(problem, lambda amount: amount or 1, lambda limit: limit)


def _half_a_unit_spare(problem: Problem) -> Problem:
    return _with_loads(problem, lambda amount: 2 * amount, lambda limit: 2 * limit + 1)


def _room_for_all(problem: Problem) -> Problem:
    everything = sum(sum(kind.deliveries) + sum(kind.pickups) for kind in problem.load_kinds)
    return _with_loads(problem, lambda amount: amount, lambda limit: limit + everything)


def _pickups_as_deliveries(problem: Problem) -> Problem:
    return problem.replace(pickups=None)


# Distances


def _with_roads(problem: Problem, length: Callable[[int, int, int], int]) -> Problem:
    """With a new length for each road, from its two ends and its old one. The durations stay."""
    table = problem.distances.origin
    if isinstance(table, Coordinates):
        raise InputError("A solver that was promised coordinates gets no matrix.")
    rows = tuple(
        tuple(old if old is None or i == j else length(i, j, old) for j, old in enumerate(row))
        for i, row in enumerate(table.matrix())
    )
    keeps_durations = Rule.TIME in problem.rules and problem.durations is None
    durations = table if keeps_durations else problem.durations
    return problem.replace(distances=Matrix(rows, table.decimals), durations=durations)


def _least_distances(problem: Problem) -> Problem:
    return _with_roads(problem, lambda i, j, old: 2 * problem.n * old or 1)


def _points_apart(problem: Problem) -> Problem:
    """Each point moves to the right until it is alone."""
    points = problem.distances.origin
    if not isinstance(points, Coordinates):
        return _with_roads(problem, lambda i, j, old: old or 1)
    moved: list[tuple[Any, ...]] = []
    for x, *others in points.written:
        while (x, *others) in moved:
            x += 1
        moved.append((x, *others))
    return problem.replace(distances=Coordinates(moved, points.metric, points.decimals))


def _ties_broken(problem: Problem, sign: int) -> Problem:
    """Each road gets an amount of its own, which is too small to reorder two plans of different cost."""
    n = problem.n
    return _with_roads(problem, lambda i, j, old: 4 * n**3 * old + n**2 + sign * (n * min(i, j) + max(i, j)))


def _shortcuts_taken(problem: Problem) -> Problem:
    far = problem.distances.origin.reach() * problem.n
    rows = problem.distances.origin.matrix(far)
    take_shortcuts(rows)
    return _with_roads(problem, lambda i, j, _: rows[i][j])


def _all_roads_longer(problem: Problem) -> Problem:
    return _with_roads(problem, lambda i, j, old: old + problem.distances.origin.reach())


# Times


def _customers_open_late(problem: Problem) -> bool:
    return Rule.TIME in problem.rules and any(opens for opens, _ in (problem.windows or ())[problem.depots :])


def _opening_at_once(problem: Problem, depots: bool) -> Problem:
    """With the windows of the depots, or else those of the customers, open from time 0."""
    nodes = range(problem.depots) if depots else problem.customers
    windows = enumerate(arguments_of(problem).get("windows") or ())
    opened = [(0 if node in nodes else opens, closes) for node, (opens, closes) in windows]
    return problem.replace(windows=opened)


def _changing(**changes: Any) -> list[Edit]:
    return [partial(Problem.replace, **changes)]


TRAITS = (
    Trait("zero demand", "a zero demand", [_least_demands, _unit_demands]),
    Trait("full vehicle", "a vehicle that is exactly full", [_half_a_unit_spare]),
    Trait("several routes", "an optimum of several routes", [_room_for_all]),
    Trait("oversize customer", "a customer who fits no vehicle", [_room_for_all]),
    Trait("infeasible", "a problem that has no plan", [_room_for_all, *_changing(fleet=Fleet.FREE)]),
    Trait("pickups unlike deliveries", "pickups unlike the deliveries", [_pickups_as_deliveries]),
    Trait("zero distance", "a zero distance", [_least_distances, _points_apart]),
    Trait("tied distances", "tied distances", [partial(_ties_broken, sign=sign) for sign in (1, -1)]),
    Trait(
        "no triangle inequality",
        "distances that break the triangle inequality",
        [_shortcuts_taken, _all_roads_longer],
    ),
    Trait("exact fleet", "an exact fleet", _changing(fleet=Fleet.AT_MOST)),
    Trait("truncated (n0 < n)", "customers who are left out", [lambda each: each.replace(n0=each.n)]),
    Trait(
        _customers_open_late, "a window that opens after time 0", [partial(_opening_at_once, depots=False)]
    ),
    Trait("depot opens late", "a depot that opens after time 0", [partial(_opening_at_once, depots=True)]),
    Trait("service times", "service times", [lambda each: each.replace(service_times=[0] * each.n)]),
    Trait("shift", "a shift", _changing(shift=None)),
    Trait("durations unlike distances", "durations unlike the distances", _changing(durations=None)),
    *(Trait(f"rule {rule}", rule.phrase, [partial(without, rule=rule)]) for rule in Rule),
)
