"""Putting each label beside its node, clear of the other labels, the nodes and the routes."""

import numpy as np
from numpy.typing import NDArray

from ctvrp.plots.layout import Floats

_SIDES = np.array([(1, 0), (-1, 0), (0, 1), (0, -1), (1, 1), (-1, 1), (1, -1), (-1, -1)], dtype=float)
_PASSES = 3
_NODE_RADIUS = 4.0


def place_labels(nodes: Floats, sizes: Floats, gaps: Floats, legs: Floats, frame: Floats) -> Floats:
    """The offset from each node to the centre of its label. All lengths are in points.

    `sizes` are the labels' widths and heights, `gaps` their distances from the nodes, `legs` pairs of
    ends, and `frame` two corners. Each label in turn takes the side on which it covers least.
    """
    reach = gaps[:, None, None] * _SIDES / np.hypot(*_SIDES.T)[:, None]
    offsets = reach + _SIDES * sizes[:, None] / 2
    centres, halves = nodes[:, None] + offsets, sizes / 2
    ink = np.concatenate([np.empty((0, 2)), *map(_dots, legs)])
    fixed = np.zeros(offsets.shape[:2]) + 0.1 * np.arange(len(_SIDES))
    for node, (places, half) in enumerate(zip(centres, halves, strict=True)):
        others = np.delete(nodes, node, axis=0)
        fixed[node] += 40 * _touching(places, others, half + _NODE_RADIUS)
        fixed[node] += 4 * _touching(places, others, half + 2.5 * _NODE_RADIUS)  # whose label is it?
        fixed[node] += 1.5 * _touching(places, ink, half + 1)
        fixed[node] += 60 * ((places - half < frame[0]) | (places + half > frame[1])).any(axis=1)
    everyone, chosen = np.arange(len(nodes)), fixed.argmin(axis=1)
    for node in np.tile(everyone, _PASSES):
        rest = everyone != node
        clashes = _touching(centres[node], centres[everyone, chosen][rest], halves[node] + halves[rest] + 1)
        chosen[node] = (fixed[node] + 80 * clashes).argmin()
    best: Floats = offsets[everyone, chosen]
    return best


def _dots(leg: Floats) -> Floats:
    """The leg as dots, two points apart."""
    return np.linspace(leg[0], leg[1], int(np.hypot(*(leg[1] - leg[0])) / 2) + 2)


def _touching(places: Floats, things: Floats, reach: Floats) -> NDArray[np.int64]:
    """For each place, how many things lie within `reach` of it, both across and up."""
    counts: NDArray[np.int64] = (abs(places[:, None] - things) < reach).all(axis=2).sum(axis=1)
    return counts
