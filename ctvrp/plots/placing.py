"""Putting each label beside its node, clear of other labels and nodes, and if it can of the routes."""

import numpy as np
from numpy.typing import NDArray

from ctvrp.plots.layout import Floats

_SIDES = np.array(
    [(1, 0), (-1, 0), (0, 1), (0, -1), (1, 1), (-1, 1), (1, -1), (-1, -1)]
    + [(across, up) for across in (0.6, -0.6) for up in (1, -1)]
)
_PASSES = 4
_NODE_RADIUS = 3.5


def place_labels(nodes: Floats, sizes: Floats, gaps: Floats, legs: Floats, frame: Floats) -> Floats:
    """The offset from each node to the centre of its label, or NaN where there is no room. All is in points.

    `sizes` are the labels' widths and heights, `gaps` their distances from the nodes, `legs` pairs of
    ends, and `frame` two corners. Each label in turn takes the side on which it covers least. Then, while any
    overlap, the one that overlaps most is dropped. The first label, the depot's, always stays.
    """
    straight = np.trunc(_SIDES)
    reach = gaps[:, None, None] * straight / np.hypot(*straight.T)[:, None]
    offsets = reach + _SIDES * sizes[:, None] / 2
    centres = nodes[:, None] + offsets
    halves = sizes / 2
    nuisance = _nuisance(nodes, centres, halves, legs, frame)
    everyone = np.arange(len(nodes))
    chosen = nuisance.argmin(axis=1)
    kept = np.isfinite(nuisance[everyone, chosen])

    def clashes(node: int) -> NDArray[np.int64]:
        rest = kept & (everyone != node)
        return _touching(centres[node], centres[everyone, chosen][rest], halves[node] + halves[rest] + 1)

    def move(node: int) -> int:
        counts = clashes(node)
        chosen[node] = (nuisance[node] + 500 * counts).argmin()
        return int(counts[chosen[node]])

    crowded = list(everyone[kept])
    for _ in range(_PASSES):
        overlaps = {node: move(node) for node in crowded}
    while overlaps := {node: count for node in overlaps if node and (count := move(node))}:
        kept[worst := max(overlaps, key=lambda node: (overlaps[node], sizes[node, 0]))] = False
        del overlaps[worst]
    return np.where(kept[:, None], offsets[everyone, chosen], np.nan)


def _nuisance(nodes: Floats, centres: Floats, halves: Floats, legs: Floats, frame: Floats) -> Floats:
    """What each label covers on each side, other labels aside. It is endless on a node or off the frame."""
    ink = np.concatenate([np.empty((0, 2)), *map(_dots, legs)])
    nuisance = np.zeros(centres.shape[:2]) + 0.1 * np.arange(len(_SIDES))
    for node, (places, half) in enumerate(zip(centres, halves, strict=True)):
        others = np.delete(nodes, node, axis=0)
        nuisance[node] += 4 * _touching(places, others, half + 3 * _NODE_RADIUS)  # whose label is it?
        nuisance[node] += 1.5 * _touching(places, ink, half + 1).clip(max=100)
        barred = ((places - half < frame[0]) | (places + half > frame[1])).any(axis=1)
        barred |= _touching(places, others, half + _NODE_RADIUS) > 0
        nuisance[node, barred] += np.inf if node else 200
    return nuisance


def _dots(leg: Floats) -> Floats:
    """The leg as dots, two points apart."""
    return np.linspace(leg[0], leg[1], int(np.hypot(*(leg[1] - leg[0])) / 2) + 2)


def _touching(places: Floats, things: Floats, reach: Floats) -> NDArray[np.int64]:
    """For each place, how many things lie within `reach` of it, both across and up."""
    counts: NDArray[np.int64] = (abs(places[:, None] - things) < reach).all(axis=2).sum(axis=1)
    return counts
