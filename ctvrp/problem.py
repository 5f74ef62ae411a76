"""The capacitated truncated VRP as one validated, frozen value: all that engines share."""

from __future__ import annotations

import copy
import hashlib
import operator
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from enum import StrEnum
from fractions import Fraction
from itertools import chain
from numbers import Real
from typing import Any, TypeVar

from ctvrp.errors import InputError
from ctvrp.provenance import Provenance
from ctvrp.quantities.distances.matrix import Matrix
from ctvrp.quantities.distances.metrics import FINE_DECIMALS, Coordinates, Metric
from ctvrp.quantities.distances.source import Distances
from ctvrp.quantities.foreign import by_label, is_a, labels_of, square_rows
from ctvrp.quantities.loads import Loads, scale_loads, unscaled_load
from ctvrp.quantities.numbers import (
    MAX_DISTANCE,
    Given,
    Number,
    as_decimal,
    by_node,
    exact,
    scale_together,
    those_too_fine,
    unscale,
)
from ctvrp.quantities.times import Times, Window, scale_times
from ctvrp.rules import LoadRule, Rule, Serve

NodeId = int | str
Table = Iterable[Iterable[Number | None]]
Choice = TypeVar("Choice", bound=StrEnum)

_HELD_AS_GIVEN = (
    *("distances", "durations", "vehicles", "n0", "fleet", "name"),
    *("ids", "labels", "required", "serve", "load_rule"),
)
"""The constructor's arguments that are attributes too, with nothing lost."""


class Fleet(StrEnum):
    """How the number of vehicles binds the number of routes."""

    EXACT = "exact"
    AT_MOST = "at-most"
    FREE = "free"


@dataclass(frozen=True, init=False)
class Problem:
    """Serve exactly `n0` nodes, counting the depot, with `vehicles` non-empty routes of least length.

    Node 0 is the depot. Whatever goes by node has the depot's entry first. All times are plain numbers in one
    unit. The attributes that are named as the arguments are in the user's units. Engines and checkers compute
    with the exact integers in `distances`, `loads`, `exact_stock`, `exact_prizes` and `times`.

    Args:
        distances: A square table, in which `distances[i][j]` is from i to j. None or `math.inf` is a missing
            road. The labels of a DataFrame are the `ids`, and its first row is the depot's.
        demands: What is delivered to each node. A dict, or a Series beside a DataFrame, is matched by label.
        vehicles: The number of vehicles. A free fleet needs none.
        capacity: The limit on a route's demands, and on its pickups.
        n0: The number of nodes to serve, counting the depot. The default is all, which is the classic CVRP.
        pickups: What is picked up at each node. They equal the demands unless they are given.
        fleet: "exact" for exactly `vehicles` routes, "at-most", or "free" for any number.
        name: The problem's name, which is only for show.
        ids: What the instance file calls the nodes. The default counts from 0.
        labels: The nodes' names, which are only for show.
        required: The positions of the customers that every plan serves.
        stock: The most that all routes together deliver.
        prizes: What it costs to leave each node out.
        serve: "exact" for exactly `n0` nodes, "any" for any number up to that, or "most".
        load_rule: "totals" limits a route's deliveries and its pickups. "on-board" limits their mix too.
        durations: Driving times, in the forms of `distances`. The default is the distances themselves.
        service_times: The time spent at each node, or one time for every customer.
        windows: An (opens, closes) pair for each node. None leaves a window, or one end of it, open.
        shift: How long after the depot opens every vehicle is back.

    Raises:
        InputError: An argument is missing, malformed, negative or too large.

    Warns:
        InputWarning: Figures were rounded to 6 decimals.

    >>> problem = Problem([[0, 2, 3.5], [2, 0, 1], [3.5, 1, 0]], [0, 4, 5], vehicles=1, capacity=9)
    >>> problem.n0, problem.distances.between(0, 2), problem.decimals
    (3, 35, 1)
    """

    distances: Distances = field(repr=False)
    loads: Loads = field(repr=False)
    vehicles: int
    n0: int
    fleet: Fleet
    name: str = field(compare=False)
    ids: tuple[NodeId, ...] = field(repr=False, compare=False)
    labels: tuple[str, ...] = field(repr=False, compare=False)
    required: tuple[int, ...] = field(repr=False)
    exact_stock: int | None = field(repr=False)
    """In the unit of `loads`."""
    exact_prizes: tuple[int, ...] = field(repr=False)
    """By node, in the unit of `distances`; all 0 without prizes."""
    serve: Serve = field(repr=False)
    load_rule: LoadRule = field(repr=False)
    times: Times | None = field(repr=False)
    load_denominator: int = field(repr=False, compare=False)
    """Above 1 where `loads` stand for fractions with this denominator, such as thirds."""
    given: Given = field(repr=False, compare=False)
    """The loads, prizes and times that were rounded to 6 decimals, as they were given."""
    provenance: Provenance = field(repr=False, compare=False)
    """What was stated, guessed and skipped in reading the problem."""

    def __init__(
        self,
        distances: Distances | Table,
        demands: Iterable[Number],
        vehicles: int | None = None,
        capacity: Number | None = None,
        n0: int | None = None,
        *,
        pickups: Iterable[Number] | None = None,
        fleet: Fleet | str = Fleet.EXACT,
        name: str = "",
        ids: Sequence[NodeId] | None = None,
        labels: Sequence[str] | None = None,
        required: Iterable[int] | None = None,
        stock: Number | None = None,
        prizes: Iterable[Number] | None = None,
        serve: Serve | str = Serve.EXACT,
        load_rule: LoadRule | str = LoadRule.TOTALS,
        durations: Distances | Table | None = None,
        service_times: Iterable[Number] | Number | None = None,
        windows: Iterable[Window] | None = None,
        shift: Number | None = None,
    ) -> None:
        named = labels_of(distances)
        ids = named if ids is None else ids
        if not isinstance(distances, Distances):
            distances = Matrix.of(square_rows(distances, ids, "distance"), ids)
        n = len(distances)
        if n < 2:
            raise InputError("A problem needs a depot and at least one customer.")
        ids = tuple(range(n) if ids is None else ids)
        labels = tuple(map(str, ids if labels is None else labels))
        if len(set(ids)) != n or len(ids) != n or len(labels) != n:
            raise InputError(f"The {n} nodes need {n} different ids and {n} labels.")
        n0 = n if n0 is None else _whole(n0, "n0", least=2)
        if n0 > n:
            raise InputError(f"n0 is {n0}, but the instance has only {n} nodes, counting the depot.")
        fleet = _choice(Fleet, fleet, "The fleet")
        if vehicles is None and fleet != Fleet.FREE:
            raise InputError("The number of vehicles is missing; give it, or make the fleet free.")
        demands = by_label(demands, ids, "demands", bool(named))
        pickups = by_label(pickups, ids, "pickups", bool(named))
        prizes = by_label(prizes, ids, "prizes", bool(named))
        service_times = by_label(service_times, ids, "service times", bool(named))
        windows = by_label(windows, ids, "windows", bool(named))
        if named and (others := labels_of(durations)) and set(map(str, others)) != set(map(str, named)):
            raise InputError("The durations name other places than the distances; label them alike.")
        scaled = scale_loads(demands, pickups, capacity, stock, ids)
        distances, durations = _roads(distances.origin, durations, ids)
        given_prizes = [] if prizes is None else by_node(prizes, "prize", ids)
        exact_prizes, distances = _prizes(given_prizes, distances)
        load_rule = _choice(LoadRule, load_rule, "The load rule")
        times, given_times = scale_times(distances, durations, service_times, windows, shift, ids)
        values = {
            "distances": distances,
            "loads": scaled.loads,
            "vehicles": n0 - 1 if vehicles is None else _whole(vehicles, "The number of vehicles", least=1),
            "n0": n0,
            "fleet": fleet,
            "name": name,
            "ids": ids,
            "labels": labels,
            "required": _required(required, n),
            "exact_stock": scaled.stock,
            "exact_prizes": exact_prizes,
            "serve": _choice(Serve, serve, "How many to serve"),
            "load_rule": load_rule,
            "times": times,
            "load_denominator": scaled.denominator,
            "given": {**scaled.given, **those_too_fine(prizes=given_prizes), **given_times},
            "provenance": Provenance(load_rule_stated=load_rule is LoadRule.ON_BOARD),
        }
        for key, value in values.items():
            object.__setattr__(self, key, value)

    @classmethod
    def from_coordinates(
        cls,
        coordinates: Iterable[Iterable[Number]],
        demands: Iterable[Number],
        vehicles: int | None = None,
        capacity: Number | None = None,
        n0: int | None = None,
        *,
        metric: Metric | str = Metric.EUCLIDEAN,
        decimals: int | None = None,
        **keywords: Any,
    ) -> Problem:
        """A problem whose distances are computed from points.

        Args:
            coordinates: A point for each node, the depot's first.
            demands: As for the constructor.
            vehicles: As for the constructor.
            capacity: As for the constructor.
            n0: As for the constructor.
            metric: How two points give a distance. With "haversine" a point is (latitude, longitude), and
                distances are in km.
            decimals: Distances are rounded half up to so many. The benchmarks' EUC_2D is 0. By default they
                have 4, and an audit takes them to stand for unrounded ones.
            **keywords: The constructor's other arguments.

        Returns:
            The problem.

        Raises:
            InputError: An argument is missing, malformed or too large.

        >>> problem = Problem.from_coordinates([(0, 0), (3, 4), (1, 1)], [0, 4, 5], vehicles=1, capacity=9)
        >>> problem.distances.between(0, 2), problem.decimals
        (14142, 4)
        """
        frame: Any = coordinates
        rows = frame.to_numpy(dtype=object) if is_a(coordinates, "pandas.DataFrame") else coordinates
        try:
            points = [tuple(point) for point in rows]
        except TypeError:
            raise InputError("The coordinates must be a list with an (x, y) pair for each node.") from None
        if decimals is None:
            rounds_itself = metric in (Metric.FLOOR, Metric.CEILING)
            distances = Coordinates(points, metric, FINE_DECIMALS, approximate=not rounds_itself)
        else:
            distances = Coordinates(points, metric, decimals)
        return cls(distances, demands, vehicles, capacity, n0, **keywords)

    @property
    def n(self) -> int:
        """The number of nodes, counting the depot."""
        return len(self.ids)

    @property
    def decimals(self) -> int:
        """Exact costs are in units of 10 ** -decimals."""
        return self.distances.decimals

    @property
    def demands(self) -> tuple[int | float, ...]:
        return tuple(map(self._plain_load, self.loads.deliveries))

    @property
    def pickups(self) -> tuple[int | float, ...]:
        return tuple(map(self._plain_load, self.loads.pickups))

    @property
    def capacity(self) -> int | float:
        return self._plain_load(self.loads.capacity)

    @property
    def stock(self) -> int | float | None:
        return None if self.exact_stock is None else self._plain_load(self.exact_stock)

    @property
    def prizes(self) -> tuple[int | float, ...]:
        return tuple(unscale(value, self.decimals) for value in self.exact_prizes)

    @property
    def durations(self) -> Distances | None:
        """None where they are the distances."""
        return self.times.durations.origin if self.times and self.times.own_durations else None

    @property
    def service_times(self) -> tuple[int | float, ...] | None:
        return self._time_keywords(unscale).get("service_times")

    @property
    def windows(self) -> tuple[tuple[int | float, int | float | None], ...] | None:
        return self._time_keywords(unscale).get("windows")

    @property
    def shift(self) -> int | float | None:
        return self._time_keywords(unscale).get("shift")

    @property
    def rules(self) -> frozenset[Rule]:
        """The rules in force. With none, this is the paper's problem."""
        in_force = {
            Rule.ONE_WAY: not self.distances.symmetric,
            Rule.MISSING_ROADS: not self.distances.complete,
            Rule.REQUIRED: bool(self.required),
            Rule.STOCK: self.exact_stock is not None,
            Rule.PRIZES: any(self.exact_prizes),
            Rule.SERVE: self.serve is not Serve.EXACT,
            Rule.ON_BOARD: self.load_rule is LoadRule.ON_BOARD
            and self.loads.pickups != self.loads.deliveries,
            Rule.TIME: self.times is not None and self.times.limited,
        }
        return frozenset(rule for rule, holds in in_force.items() if holds)

    @property
    def served_counts(self) -> range:
        """The numbers of customers that a valid plan may serve. Under `most`, more beats cheaper."""
        return range(self.n0 - 1 if self.serve is Serve.EXACT else 1, self.n0)

    @property
    def route_counts(self) -> range:
        """The numbers of routes that a plan may have."""
        if self.fleet is Fleet.EXACT:
            return range(self.vehicles, self.vehicles + 1)
        most = self.n0 - 1 if self.fleet is Fleet.FREE else min(self.vehicles, self.n0 - 1)
        return range(1, most + 1)

    def replace(self, **changes: Any) -> Problem:
        """A copy with some of the constructor's arguments changed.

        Pickups that equal the demands follow new demands. What was guessed or rounded in the other
        arguments stays known as such.

        Args:
            **changes: Arguments of the constructor.

        Returns:
            The changed problem.

        Raises:
            InputError: The changes give no valid problem.
        """
        arguments = arguments_of(self)
        changed = Problem(**(arguments | changes))
        outdated = set(changes)
        if "windows" in changes:
            outdated |= {"opens", "closes"}
        if "demands" in changes and arguments["pickups"] is None:
            outdated.add("pickups")
        still_given = {key: figures for key, figures in self.given.items() if key not in outdated}
        return remembering(changed, self.provenance.after(changes.keys()), {**still_given, **changed.given})

    def _plain_load(self, value: int) -> int | float:
        if self.load_denominator == 1:
            return unscale(value, self.loads.decimals)
        return float(unscaled_load(value, self.loads.decimals, self.load_denominator))

    def _time_keywords(self, convert: Callable[[int, int], Number]) -> dict[str, Any]:
        """Those of `service_times`, `windows` and `shift` that say anything, in the user's unit."""
        if (times := self.times) is None:
            return {}

        def plain(value: int | None) -> Number | None:
            return None if value is None else convert(value, times.decimals)

        keywords: dict[str, Any] = {"shift": plain(times.shift)}
        if any(times.service):
            keywords["service_times"] = tuple(map(plain, times.service))
        if any(times.opens) or any(closes is not None for closes in times.closes):
            keywords["windows"] = tuple(zip(map(plain, times.opens), map(plain, times.closes), strict=True))
        return keywords

    def digest(self) -> str:
        """SHA-256 of all that decides the optimum, and of no name or id. It reads every distance."""
        counts = self.route_counts
        state = hashlib.sha256(
            repr((tuple(self.loads), counts[0], counts[-1], self.n0, self.decimals)).encode()
        )
        for part in chain(_row_by_row(self.distances), self._rule_figures()):
            state.update(repr(part).encode())
        return state.hexdigest()

    def _rule_figures(self) -> Iterator[object]:
        """What the digest takes of the rules in force."""
        for rule, figures in rule_figures(self).items():
            if rule is Rule.TIME and self.times is not None:
                yield str(rule), *figures
                yield from _row_by_row(self.times.durations)
            elif figures is not None:
                yield str(rule), figures


def _time_figures(problem: Problem) -> tuple[object, ...]:
    times = problem.times
    assert times is not None
    return list(times.service), list(times.opens), list(times.closes), times.shift, times.decimals


_RULE_FIGURES: dict[Rule, Callable[[Problem], Any]] = {
    Rule.ONE_WAY: lambda _: None,
    Rule.MISSING_ROADS: lambda _: None,
    Rule.REQUIRED: lambda problem: list(problem.required),
    Rule.STOCK: lambda problem: problem.exact_stock,
    Rule.PRIZES: lambda problem: list(problem.exact_prizes),
    Rule.SERVE: lambda problem: str(problem.serve),
    Rule.ON_BOARD: lambda _: True,
    Rule.TIME: _time_figures,
}
"""What each rule adds to a problem, beyond its distances and durations. Stored digests rest on it."""


def rule_figures(problem: Problem) -> dict[Rule, Any]:
    """Those of each rule in force, as plain data. Every digest of a problem takes its rules from here."""
    in_force = problem.rules
    return {rule: _RULE_FIGURES[rule](problem) for rule in Rule if rule in in_force}


def arguments_of(problem: Problem) -> dict[str, Any]:
    """The constructor's arguments that give an equal problem, with exact figures."""
    loads = problem.loads

    def amount(value: int) -> Decimal | Fraction:
        return unscaled_load(value, loads.decimals, problem.load_denominator)

    own_pickups = loads.pickups != loads.deliveries
    arguments: dict[str, Any] = {
        "demands": list(map(amount, loads.deliveries)),
        "pickups": list(map(amount, loads.pickups)) if own_pickups else None,
        "capacity": amount(loads.capacity),
        "stock": None if problem.exact_stock is None else amount(problem.exact_stock),
    }
    if any(problem.exact_prizes):
        arguments["prizes"] = [as_decimal(value, problem.decimals) for value in problem.exact_prizes]
    arguments |= {key: getattr(problem, key) for key in _HELD_AS_GIVEN}
    return arguments | problem._time_keywords(as_decimal)


def remembering(problem: Problem, provenance: Provenance, given: Given | None = None) -> Problem:
    """An equal problem with another record of how it was read and, unless `given` is None, rounded."""
    known = copy.copy(problem)
    object.__setattr__(known, "provenance", provenance)
    if given is not None:
        object.__setattr__(known, "given", given)
    return known


def _whole(value: object, what: str, least: int) -> int:
    number = None if isinstance(value, Real) and value < least else exact(value, what)
    if number is None or number < least or number != int(number):
        raise InputError(f"{what} is {value}, but it must be a whole number of at least {least}.")
    return int(number)


def _choice(kind: type[Choice], value: str, what: str) -> Choice:
    if not isinstance(value, str) or value not in tuple(kind):
        raise InputError(f'{what} is "{value}"; choose from {", ".join(kind)}.')
    return kind(value)


def _required(positions: Iterable[int] | None, n: int) -> tuple[int, ...]:
    try:
        listed = [] if positions is None else list(positions)
        required = sorted(set(map(operator.index, listed)))
    except TypeError:
        listed = [True]
    if any(isinstance(position, bool) for position in listed):
        raise InputError("The required customers must be a list of positions, such as [1, 4].")
    for position in required:
        if not 0 < position < n:
            raise InputError(f"Customer {position} is required, but customers count from 1 to {n - 1}.")
    return tuple(required)


def _roads(
    distances: Distances, durations: Distances | Table | None, ids: Sequence[NodeId]
) -> tuple[Distances, Distances | None]:
    """The distances and the durations. A road that is missing from the durations is missing."""
    if durations is not None and not isinstance(durations, Distances):
        durations = Matrix.of(square_rows(durations, ids, "duration"), ids, "duration")
    if durations is not None and len(durations) != len(ids):
        raise InputError(f"The durations have {len(durations)} rows for {len(ids)} nodes.")
    if durations is not None and not durations.complete:
        rows = (zip(*pair, strict=True) for pair in zip(distances.matrix(), durations.matrix(), strict=True))
        driven = tuple(tuple(None if time is None else length for length, time in row) for row in rows)
        distances = Matrix(driven, distances.decimals, distances.places, distances.unit, distances.error)
    return distances, durations


def _prizes(prizes: Sequence[int | Decimal], distances: Distances) -> tuple[tuple[int, ...], Distances]:
    """The prizes and the distances, in the one unit of costs."""
    if not prizes:
        return (0,) * len(distances), distances
    scaled, decimals = scale_together(prizes, "prizes", least=distances.decimals)
    finer = distances.with_decimals(decimals)
    if max(*scaled, finer.reach()) > MAX_DISTANCE:
        raise InputError(
            f"A prize or a distance is beyond the limit of {MAX_DISTANCE:.0e} once both are scaled to whole "
            "numbers; use a larger unit or fewer decimals."
        )
    return tuple(scaled), finer


def _row_by_row(distances: Distances) -> Iterator[list[int | None]]:
    """Each row; if they are symmetric, only up to the diagonal."""
    for i in range(len(distances)):
        yield [distances.get(i, j) for j in range(i if distances.symmetric else len(distances))]
