"""A problem beside the draft and the flags from which it was made, with what several checks ask of them."""

import itertools
import math
import statistics
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from ctvrp.io.drafts.clock import Unit
from ctvrp.io.drafts.draft import TIMES, Draft
from ctvrp.io.drafts.options import Check, Options
from ctvrp.io.drafts.road_table import RoadTable
from ctvrp.io.tables.grid import Grid
from ctvrp.io.text.messages import doubt, listed, quoted
from ctvrp.problem import Problem
from ctvrp.quantities.distances.metrics import EARTH_RADIUS, Coordinates
from ctvrp.quantities.distances.source import Distances, Places

Point = tuple[float, ...]

_SAMPLE = 40
"""Nodes. All pairs of so many are compared, and each further node with a few of them."""
_PARTNERS = 4


class Leg(NamedTuple):
    """A road's figure in the user's unit, and the straight line between its ends, in km on the globe."""

    start: int
    end: int
    figure: float
    line: float


@dataclass(frozen=True)
class Assembled:
    problem: Problem
    draft: Draft
    options: Options

    @cached_property
    def rows(self) -> list[int]:
        """The draft's row of each node."""
        row_of = {node: row for row, node in enumerate(self.draft.ids)}
        return [row_of[node] for node in self.problem.ids]

    def name(self, node: int) -> str:
        return quoted(self.problem.labels[node])

    def names(self, nodes: Iterable[int]) -> str:
        return listed(map(self.name, nodes))

    def source_of(self, kind: str) -> str:
        """The file that gave the figures of this kind, "distance" or "duration"."""
        table = self.draft.road_tables.get(kind)
        return table.source if table else self.draft.source

    def road_tables(self) -> Iterator[tuple[str, RoadTable, Distances]]:
        """Each table that was matched to the places, once, with its kind and its figures."""
        of_distances = self.draft.road_tables.get("distance")
        of_durations = self.draft.road_tables.get("duration")
        if of_distances:
            yield "distance", of_distances, self.problem.distances.origin
        if of_durations and of_durations != of_distances and self.problem.durations is not None:
            yield "duration", of_durations, self.problem.durations

    def doubt(self, check: Check, finding: str) -> None:
        """Say it, unless the user accepts this check."""
        if check not in self.options.accept:
            doubt(f"{finding}, or give --accept {check}.")

    @property
    def has_road_distances(self) -> bool:
        """Whether the distances are a table's, and neither computed nor driving times."""
        distances = self.problem.distances.origin
        of_time = distances.unit in tuple(Unit) or self.draft.durations_as_distances
        return not isinstance(distances, Coordinates) and not of_time

    @property
    def distance_unit(self) -> str | None:
        """That which is stated, or in which a speed takes the distances."""
        at_speed = "km" if self.options.speed else None
        return self.draft.distance_unit or self.problem.distances.unit or at_speed

    @property
    def distance_unit_guessed(self) -> bool:
        known = self.draft.distance_unit or self.problem.distances.unit
        return self.draft.distance_unit_guessed or (bool(self.options.speed) and not known)

    @cached_property
    def has_clock(self) -> bool:
        """Whether times are in hours and minutes. An array's or a graph's may all be in some other unit."""
        draft = self.draft
        with_unit = any(time and time.unit for time in (*draft.times_in(TIMES), draft.shift))
        in_memory = isinstance(self.options.durations or self.options.distances, Grid)
        return draft.duration_unit is not None and (
            with_unit or not (in_memory and draft.duration_unit_guessed)
        )

    @cached_property
    def on_globe(self) -> bool:
        return self._places.geographic if self._places else any(self.draft.on_globe or ())

    @property
    def _places(self) -> Places | None:
        return None if self.draft.points_lent else self.problem.distances.places

    @cached_property
    def _points(self) -> list[Point | None]:
        if self._places:
            return list(self._places.points)
        known = self.draft.on_globe
        return [known[row] for row in self.rows] if known else []

    def pairs(self) -> Iterator[tuple[int, int]]:
        """A sample of ordered pairs of nodes. With a road table, every node starts and ends some."""
        n = self.problem.n
        step = -(-n // _SAMPLE)
        sample = range(0, n, step)
        yield from itertools.permutations(sample, 2)
        if not self.draft.road_tables:
            return
        for node in range(n):
            if node in sample:
                continue
            for partner in sample[node % 2 :: len(sample) // _PARTNERS]:
                yield node, partner
                yield partner, node

    def legs(self, table: Distances) -> list[Leg]:
        """A sample of its roads between places that lie apart. There are none without coordinates."""
        points = self._points
        if not points:
            return []
        measure = _great_circle if self.on_globe else math.dist
        legs = []
        for i, j in self.pairs():
            start = points[i]
            end = points[j]
            if start and end and start != end and (figure := table.get(i, j)):
                legs.append(Leg(i, j, figure / 10**table.decimals, measure(start, end)))
        return [leg for leg in legs if leg.line]

    def typical(self, table: Distances) -> float:
        """The median of its figures above 0, in the user's unit; else 0."""
        figures = [figure for i, j in self.pairs() if (figure := table.get(i, j))]
        return statistics.median(figures or [0]) / int(10**table.decimals)


def per_line(legs: list[Leg]) -> float:
    """The usual figure for each unit of straight line. Short legs, whose detours vary most, are left out."""
    longer = sorted(legs, key=lambda leg: leg.line)[len(legs) // 2 :]
    return statistics.median(leg.figure / leg.line for leg in longer)


def about(figure: float) -> str:
    """A figure as a message gives it.

    >>> about(0.6667), about(2.44), about(16000.0)
    ('0.67', '2.4', '16,000')
    """
    return f"{figure:,.0f}" if figure >= 10 else f"{figure:.2g}"


def _great_circle(start: Point, end: Point) -> float:
    north, east = (math.radians(b - a) for a, b in zip(start, end, strict=True))
    narrowing = math.cos(math.radians(start[0])) * math.cos(math.radians(end[0]))
    haversine = math.sin(north / 2) ** 2 + narrowing * math.sin(east / 2) ** 2
    return 2 * float(EARTH_RADIUS) * math.asin(math.sqrt(min(1, max(0, haversine))))
