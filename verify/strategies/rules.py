"""A depot's rules, laid over a drawn problem.

Each limit is set at what the hidden plan needs, or a little off. That plan is seldom the cheapest, so the
problem keeps a plan and yet the rule binds. Figures are drawn for the nodes that are switched off too, so
that switching one off, as shrinking does, leaves the others as they are.
"""

from collections.abc import Callable, Iterator
from decimal import Decimal
from itertools import pairwise
from typing import Any, NamedTuple

from hypothesis import strategies as st

from ctvrp.problem import Fleet, Problem
from ctvrp.quantities.numbers import MAX_DECIMALS, MAX_DISTANCE, as_decimal
from ctvrp.rules import LoadRule, Rule, Serve
from verify.rule_names import named_rules
from verify.strategies.features import Features
from verify.strategies.numbers import Figure, Scale, draw_scale, one_in, road_figures, take_shortcuts

Keywords = dict[str, Any]
Rows = list[list[int]]


class Sketch(NamedTuple):
    """A problem without rules, and how it was drawn."""

    problem: Problem
    allowed: Features
    size: int
    slots: list[int]
    """Which of the `size` nodes are switched on."""
    shares: list[int]
    """The hidden plan serves the first customers, each on the route that this names."""
    length: Scale


def draw_mix(draw: st.DrawFn, allowed: Features) -> frozenset[Rule]:
    """One or more of the rules that are allowed: now few, now nearly all."""
    rules = named_rules(allowed.rules)
    if not rules:
        return frozenset()
    eighths = draw(st.sampled_from([1, 3, 4, 6]))
    spare = draw(st.sampled_from(rules))
    return frozenset([rule for rule in rules if draw(st.integers(1, 8)) > 8 - eighths] or [spare])


def with_rules(draw: st.DrawFn, sketch: Sketch, rules: frozenset[Rule]) -> Problem:
    return _Drawing(draw, sketch, rules).problem()


class _Drawing:
    def __init__(self, draw: st.DrawFn, sketch: Sketch, rules: frozenset[Rule]) -> None:
        self.draw = draw
        self.sketch = sketch
        self.rules = rules
        self.nodes = range(sketch.problem.n)
        self.served = range(1, len(sketch.shares) + 1)
        self.routes = self._hidden_routes()
        self.rows = sketch.problem.distances.with_decimals(sketch.length.decimals).matrix(0)
        self.missing: set[tuple[int, int]] = set()

    def problem(self) -> Problem:
        parts = {
            Rule.ONE_WAY: self._one_way,
            Rule.MISSING_ROADS: self._missing_roads,
            Rule.REQUIRED: self._required,
            Rule.STOCK: self._stock,
            Rule.PRIZES: self._prizes,
            Rule.SERVE: self._serve,
            Rule.ON_BOARD: lambda: {"load_rule": LoadRule.ON_BOARD},
            Rule.TIME: self._time,
        }
        keywords: Keywords = {}
        for rule in Rule:
            keywords |= parts[rule]() if rule in self.rules else {}
        return self.sketch.problem.replace(**keywords)

    def _hidden_routes(self) -> list[list[int]]:
        """A vehicle that sheds load first and gains it last is fullest at an end, so it fits on board."""
        problem = self.sketch.problem
        shares = self.sketch.shares
        deliveries, pickups, _, _ = problem.loads
        ranks = self._by_node(lambda: self.draw(st.integers(0, 3)))
        order = sorted(self.served, key=lambda node: ranks[node])
        if Rule.ON_BOARD in self.rules:
            order.sort(key=lambda node: pickups[node] - deliveries[node])
        routes = [[node for node in order if shares[node - 1] == share] for share in sorted(set(shares))]
        while problem.fleet is Fleet.EXACT and len(routes) < min(problem.vehicles, len(shares)):
            routes.append([max(routes, key=len).pop()])
        return routes

    def _one_way(self) -> Keywords:
        """All roads differ by direction, or just a few."""
        times = self.draw(st.sampled_from([4, 1, 1]))
        others = self._by_road(lambda: (one_in(self.draw, times), self.sketch.length.draw(self.draw)))
        for (i, j), (differs, length) in others.items():
            self.rows[i][j] = length if differs and i < j else self.rows[i][j]
        if not self.sketch.allowed.non_metric:
            take_shortcuts(self.rows)
        return {"distances": self._table(self.rows, self.sketch.length.decimals)}

    def _missing_roads(self) -> Keywords:
        times = self.draw(st.sampled_from([6, 3, 2]))
        spared = (
            set() if self._squeezed() else {leg for route in self.routes for leg in pairwise([0, *route, 0])}
        )
        closed = self._by_road(lambda: one_in(self.draw, times))
        self.missing = {road for road in closed if closed[road]} - spared
        if Rule.ONE_WAY not in self.rules:
            self.missing = {(i, j) for i, j in self.missing if i < j and (j, i) not in spared}
            self.missing |= {(j, i) for i, j in self.missing}
        return {"distances": self._table(self.rows, self.sketch.length.decimals)}

    def _required(self) -> Keywords:
        among = self.nodes[1:] if self._squeezed() else self.served
        chosen = self._by_node(lambda: one_in(self.draw, 3))
        return {"required": [node for node in among if chosen[node]] or [among[-1]]}

    def _stock(self) -> Keywords:
        deliveries, _, _, decimals = self.sketch.problem.loads
        spare = -1 if self._squeezed() else self.draw(st.sampled_from([0, 0, 0, 1, 2]))
        return {"stock": as_decimal(max(0, sum(deliveries[node] for node in self.served) + spare), decimals)}

    def _prizes(self) -> Keywords:
        """About as much as a detour, so that some customers pay and some do not."""
        length = self.sketch.length._replace(least=0)
        finer = self._finer(self.sketch.length)
        factor = self.draw(st.sampled_from([1, 2, 3])) * (7 if finer else 1)
        prizes = self._by_node(lambda: as_decimal(factor * length.draw(self.draw), length.decimals + finer))
        return {"prizes": [0, *prizes[1:]]}

    def _serve(self) -> Keywords:
        """There is often leave to serve more than the hidden plan does."""
        problem = self.sketch.problem
        more = self.draw(st.sampled_from([problem.n, problem.n, 1, 0]))
        n0 = min(problem.n, problem.n0 + more) if self.sketch.allowed.truncated else problem.n
        return {"serve": self.draw(st.sampled_from([Serve.ANY, Serve.MOST])), "n0": n0}

    def _time(self) -> Keywords:
        scale = self.sketch.length
        rows = self.rows
        keywords = Keywords()
        if one_in(self.draw, 2):
            scale, rows = self._durations()
            keywords["durations"] = self._table(rows, scale.decimals)
        if self._finer(scale):
            scale = scale._replace(decimals=scale.decimals + 1)
            rows = [[10 * time for time in row] for row in rows]
        return keywords | self._timetable(scale._replace(least=0), rows)

    def _durations(self) -> tuple[Scale, Rows]:
        """They have nothing to do with the distances, and may differ by direction where those do not."""
        allowed = self.sketch.allowed
        scale = draw_scale(self.draw, allowed, allowed.zero_distances, (9, 2, 30))
        directed = one_in(self.draw, 2)
        times = self._by_road(lambda: scale.draw(self.draw))
        rows = [
            [times.get((i, j) if directed or i < j else (j, i), 0) for j in self.nodes] for i in self.nodes
        ]
        if not allowed.non_metric:
            take_shortcuts(rows)
        return scale, rows

    def _timetable(self, scale: Scale, rows: Rows) -> Keywords:
        """Service times, windows and a shift that the hidden plan just keeps."""
        draw = self.draw
        limits = draw(
            st.sampled_from(
                [
                    "shift",
                    "windows",
                    "closing",
                    "windows",
                    "windows closing",
                    "windows shift",
                    "windows closing shift",
                ]
            )
        )
        unloading = one_in(draw, 2)
        squeezed = self._squeezed()
        play = draw(st.sampled_from([0, 1, 1, 3]))

        def leeway() -> int:
            kind = draw(st.integers(0, 3))
            spare = scale.draw(draw)
            return (0, -squeezed, min(spare, 1), play * spare)[kind]

        service = [0, *self._by_node(lambda: scale.draw(draw) // 2 if unloading else 0)[1:]]
        opens: list[int] = [scale.draw(draw) if one_in(draw, 2) else 0] + [0] * len(self.nodes[1:])
        closes: list[int | None] = [None] * len(self.nodes)
        windows = self._by_node(
            lambda: (draw(st.integers(0, 3)), scale.draw(draw), one_in(draw, 4), leeway())
        )
        back = 0
        for route in self._all_routes():
            clock = opens[0]
            for before, node in pairwise([0, *route]):
                clock += service[before] + rows[before][node]
                kind, offset, endless, spare = windows[node]
                if "windows" in limits:
                    opens[node] = min(MAX_DISTANCE, (0, max(0, clock - offset), clock, clock + offset)[kind])
                    clock = max(clock, opens[node])
                    closes[node] = None if endless else max(opens[node], clock + spare)
            if route[0] in self.served:
                back = max(back, clock + service[route[-1]] + rows[route[-1]][0])
        closes[0] = max(opens[0], back + leeway()) if "closing" in limits else None
        shift = max(0, back - opens[0] + leeway()) if "shift" in limits else None

        def plain(time: int | None) -> Decimal | None:
            return None if time is None or time > MAX_DISTANCE else as_decimal(time, scale.decimals)

        pairs = list(zip(map(plain, opens), map(plain, closes), strict=True))
        return {"service_times": list(map(plain, service)), "windows": pairs, "shift": plain(shift)}

    def _all_routes(self) -> Iterator[list[int]]:
        """The hidden routes, and one through all whom they leave out, which may be back too late."""
        yield from self.routes
        if others := [node for node in self.nodes[1:] if node not in self.served]:
            yield others

    def _squeezed(self) -> bool:
        """Whether a rule may forbid the hidden plan."""
        return self.sketch.allowed.infeasible and one_in(self.draw, 6)

    def _finer(self, scale: Scale) -> bool:
        """Whether figures have one more decimal than the roads that they go with."""
        wanted = one_in(self.draw, 8)
        return wanted and self.sketch.allowed.fractional and scale.unit == 1 and scale.decimals < MAX_DECIMALS

    def _by_node(self, figure: Callable[[], Figure]) -> list[Figure]:
        figures = [figure() for _ in range(self.sketch.size)]
        return [figures[slot] for slot in self.sketch.slots]

    def _by_road(self, figure: Callable[[], Figure]) -> dict[tuple[int, int], Figure]:
        size = self.sketch.size
        node = {slot: node for node, slot in enumerate(self.sketch.slots)}
        next_figure = road_figures(self.draw, size, figure)
        figures = {(i, j): next_figure() for i in range(size) for j in range(size) if i != j}
        return {(node[i], node[j]): value for (i, j), value in figures.items() if i in node and j in node}

    def _table(self, rows: Rows, decimals: int) -> list[list[Decimal | None]]:
        return [
            [None if (i, j) in self.missing else as_decimal(value, decimals) for j, value in enumerate(row)]
            for i, row in enumerate(rows)
        ]
