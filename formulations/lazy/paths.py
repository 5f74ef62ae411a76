"""Lazy rows against stops that follow each other in an order that is late, too long or too heavy.

They rest on `Vehicle.allows`, which assumes nothing of what comes before or after a path.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations, pairwise, product

from formulations.model.form import Form, Point
from formulations.model.linear import Row, combine, total
from formulations.model.scope import Scope
from formulations.model.vehicle import Arc, Vehicle

MAX_PATHS = 5_000
"""How many paths of a fractional point are tried at a time."""


@dataclass(frozen=True)
class Fork:
    """No route of a type comes from one of `before`, serves `stops` in a row, and goes on to one of `after`.

    So its arcs among these are no more than the visits to `stops`. If every plan serves all the stops, the
    `shortcuts` that skip ahead among them count too: a route that takes one has left out a stop.
    """

    vehicle: int
    before: tuple[int, ...]
    stops: tuple[int, ...]
    after: tuple[int, ...]
    shortcuts: bool

    def arcs(self) -> Iterator[Arc]:
        yield from product(self.before, self.stops[:1])
        yield from combinations(self.stops, 2) if self.shortcuts else pairwise(self.stops)
        yield from product(self.stops[-1:], self.after)

    def violation(self, point: Point) -> float:
        driven = sum(point.arcs[self.vehicle].get(arc, 0) for arc in self.arcs())
        return driven - sum(point.served.get(i, 0) for i in self.stops)

    def row(self, form: Form, name: str) -> Row:
        driven = [total(form.arcs[self.vehicle].get(arc, ())) for arc in self.arcs()]
        return Row(name, combine(driven + [total(form.visits[i], -1) for i in self.stops]), "<=", 0)


def fork_cut(
    scope: Scope, vehicle: Vehicle, path: Sequence[int], point: Point, arcs: Sequence[Arc] | None = None
) -> Fork:
    """The cut against a path of three or more nodes that the type does not allow.

    Its ends are widened by every one of `arcs` (by default, all) that fails too, those of the point first.
    """
    before = [path[0]]
    stops = tuple(path[1:-1])
    after = [path[-1]]
    if arcs is None:
        nodes = [0, *vehicle.servable]
        ends = (*product(nodes, stops[:1]), *product(stops[-1:], nodes))
        arcs = [arc for arc in ends if arc in vehicle.arcs]
    for i, j in sorted(arcs, key=lambda arc: -point.arcs[vehicle.index].get(arc, 0)):
        if i not in stops and i not in before and not any(vehicle.allows((i, *stops, k)) for k in after):
            before.append(i)
        if j not in stops and j not in after and not any(vehicle.allows((k, *stops, j)) for k in before):
            after.append(j)
    return Fork(vehicle.index, tuple(sorted(before)), stops, tuple(sorted(after)), shortcuts=not scope.spare)


def violated_forks(scope: Scope, vehicle: Vehicle, point: Point, least: float, most: int) -> list[Fork]:
    """Up to `most` cuts that a fractional point violates by more than `least`, the short ones first."""
    entering: dict[int, list[int]] = {i: [] for i in range(scope.nodes)}
    leaving: dict[int, list[int]] = {i: [] for i in entering}
    for i, j in point.arcs[vehicle.index]:
        leaving[i].append(j)
        entering[j].append(i)
    found = []
    queue: list[tuple[int, ...]] = [(i,) for i in point.served]
    for stops in queue:  # breadth first: the queue grows within the loop
        first = stops[0]
        last = stops[-1]
        befores = [i for i in entering[first] if i not in stops]
        afters = [j for j in leaving[last] if j not in stops]
        ends = [*product(befores, [first]), *product([last], afters)]
        widest = Fork(vehicle.index, tuple(befores), stops, tuple(afters), not scope.spare)
        if widest.violation(point) <= least:
            continue
        paths = [(i, *stops, j) for i, j in product(befores, afters)]
        scores = [
            (fork_cut(scope, vehicle, path, point, ends).violation(point), path)
            for path in paths
            if not vehicle.allows(path)
        ]
        violation, path = max(scores, default=(least, ()))
        if violation > least:
            found.append((violation / len(stops) ** 0.5, path))
        elif len(queue) < MAX_PATHS:
            queue += [(*stops, j) for j in afters if j and vehicle.allows((*stops, j))]
    return [fork_cut(scope, vehicle, path, point) for _, path in sorted(found, reverse=True)[:most]]
