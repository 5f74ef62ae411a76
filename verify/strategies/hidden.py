"""The hidden plan of a drawn problem, around which its rules are drawn.

Each limit is set at what the hidden plan needs, or a little off. That plan is seldom the cheapest, so the
problem keeps a plan and yet the rule binds. Figures are drawn for the nodes that are switched off too, so
that switching one off, as shrinking does, leaves the others as they are.
"""

from collections.abc import Callable
from decimal import Decimal
from itertools import pairwise
from typing import Any, NamedTuple

from hypothesis import strategies as st

from ctvrp.problem import Fleet, Problem
from ctvrp.quantities.numbers import MAX_DECIMALS, as_decimal
from ctvrp.rules import Rule
from verify.file_formats import FileFormat
from verify.strategies.features import Features
from verify.strategies.numbers import Figure, Scale, one_in, road_figures

Keywords = dict[str, Any]
Rows = list[list[int]]


class Sketch(NamedTuple):
    """A problem that has its depots but no other rule, and how it was drawn."""

    problem: Problem
    allowed: Features
    size: int
    slots: list[int]
    """Which of the `size` nodes are switched on."""
    shares: list[int]
    """The hidden plan serves the first customers, each on the route that this names."""
    length: Scale


class Route(NamedTuple):
    """Its stops, its vehicle's type, and that type's depots. An open route has no end."""

    stops: list[int]
    type: int
    start: int
    end: int | None

    @property
    def legs(self) -> list[tuple[int, int]]:
        return list(pairwise([self.start, *self.stops] + ([] if self.end is None else [self.end])))


class HiddenPlan:
    """The plan, and the parts of the problem that several rules draw on."""

    def __init__(self, draw: st.DrawFn, sketch: Sketch, rules: frozenset[Rule]) -> None:
        problem = sketch.problem
        self.draw = draw
        self.sketch = sketch
        self.rules = rules
        self.nodes = range(problem.n)
        self.depots = range(problem.depots)
        self.customers = problem.customers
        self.served = self.customers[: len(sketch.shares)]
        self.rows = problem.distances.with_decimals(sketch.length.decimals).matrix(0)
        self.missing: set[tuple[int, int]] = set()
        stops = self._stops()
        self.types = self._types()
        """For each vehicle type, the keywords that have been drawn so far."""
        first = self._any_of(len(self.types))
        self.routes = [self.route(each, (first + k) % len(self.types)) for k, each in enumerate(stops)]
        """The types take turns."""

    @property
    def in_own_format(self) -> bool:
        """Whether the problem may have what no standard file can say, such as durations of its own."""
        return self.sketch.allowed.file_format is FileFormat.CTVRP

    def route(self, stops: list[int], position: int) -> Route:
        vehicle = self.types[position]
        return Route(stops, position, vehicle["start"], None if vehicle["open"] else vehicle["end"])

    def routes_of(self, position: int) -> list[Route]:
        """Those that a type drives. It may drive none."""
        return [route for route in self.routes if route.type == position]

    def _stops(self) -> list[list[int]]:
        """A vehicle that sheds load first and gains it last is fullest at an end, so it fits on board."""
        problem = self.sketch.problem
        shares = dict(zip(self.served, self.sketch.shares, strict=True))
        deliveries, pickups, _, _ = problem.loads
        ranks = self.by_node(lambda: self.draw(st.integers(0, 3)))
        order = sorted(self.served, key=lambda node: ranks[node])
        if Rule.ON_BOARD in self.rules:
            order.sort(key=lambda node: pickups[node] - deliveries[node])
        routes = [[node for node in order if shares[node] == share] for share in sorted({*shares.values()})]
        while problem.fleet is Fleet.EXACT and len(routes) < min(problem.vehicles, len(shares)):
            routes.append([max(routes, key=len).pop()])
        return routes

    def _types(self) -> list[Keywords]:
        """Where each type starts and ends. A depot may be one that no type uses."""
        count = self.draw(st.sampled_from([2, 2, 2, 3, 3, 4])) if Rule.TYPES in self.rules else 1
        opened = self.some_of(count) if Rule.OPEN in self.rules else []
        types = []
        for position in range(count):
            start = self._any_of(len(self.depots))
            elsewhere = len(self.depots) > 1 and self.in_own_format and one_in(self.draw, 2)
            end = self._any_of(len(self.depots)) if elsewhere else start
            types.append({"start": start, "end": end, "open": position in opened})
        return types

    def _any_of(self, count: int) -> int:
        return self.draw(st.integers(0, count - 1)) if count > 1 else 0

    def some_of(self, count: int) -> list[int]:
        """One or more positions below `count`."""
        return [position for position in range(count) if not one_in(self.draw, 3)] or [0]

    def draw_too_tight(self) -> bool:
        """Whether a rule may forbid the hidden plan. Among many rules, each does so less often."""
        return self.sketch.allowed.infeasible and one_in(self.draw, 6 if len(self.rules) <= 8 else 14)

    def draw_extra_decimals(self, scale: Scale) -> int:
        """How many more decimals some figures have than the roads that they go with: 0, or seldom 1."""
        wanted = one_in(self.draw, 8)
        possible = self.sketch.allowed.fractional and scale.unit == 1 and scale.decimals < MAX_DECIMALS
        return 1 if wanted and possible else 0

    def by_node(self, figure: Callable[[], Figure]) -> list[Figure]:
        figures = [figure() for _ in range(self.sketch.size)]
        return [figures[slot] for slot in self.sketch.slots]

    def by_customer(self, figure: Callable[[], Any]) -> list[Any]:
        """By node, with 0 for each depot."""
        return [0 if node in self.depots else value for node, value in enumerate(self.by_node(figure))]

    def by_road(self, figure: Callable[[], Figure]) -> dict[tuple[int, int], Figure]:
        size = self.sketch.size
        node = {slot: node for node, slot in enumerate(self.sketch.slots)}
        next_figure = road_figures(self.draw, size, figure)
        figures = {(i, j): next_figure() for i in range(size) for j in range(size) if i != j}
        return {(node[i], node[j]): value for (i, j), value in figures.items() if i in node and j in node}

    def table(self, rows: Rows, decimals: int) -> list[list[Decimal | None]]:
        """The rows in the user's units, without the missing roads."""
        return [
            [None if (i, j) in self.missing else as_decimal(value, decimals) for j, value in enumerate(row)]
            for i, row in enumerate(rows)
        ]
