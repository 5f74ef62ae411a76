"""Where to draw each node: at its coordinates, or else where its distances suggest."""

import math
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ctvrp.problem import Problem
from ctvrp.quantities.distances.source import Distances

Floats = NDArray[np.float64]

SCHEMATIC = "Schematic: positions are computed from the distances, and are not a map."

_LANDMARKS = 300
_ROUNDS = 150


class Layout(NamedTuple):
    """An (x, y) row for each node. A unit of x is `squeeze` times as long on the ground as a unit of y."""

    points: Floats
    kind: Literal["plane", "map", "schematic"]
    squeeze: float = 1.0


def lay_out(problem: Problem) -> Layout:
    places = problem.distances.places
    if places is None:
        return Layout(_schematic(problem), "schematic")
    points = np.array([point[:2] for point in places.points], dtype=float)
    if not places.geographic:
        return Layout(points, "plane")
    latitudes, longitudes = points.T
    around_depot = longitudes[0] + (longitudes - longitudes[0] + 180) % 360 - 180  # across 180° too
    middle = math.radians((latitudes.min() + latitudes.max()) / 2)
    return Layout(np.column_stack([around_depot, latitudes]), "map", max(math.cos(middle), 0.05))


def _schematic(problem: Problem) -> Floats:
    """Points whose distances come near the problem's: classical scaling, then stress majorisation.

    In a large problem only some landmarks are scaled, and the rest are placed by their distances to those.
    """
    landmarks = list(range(0, problem.n, math.ceil(problem.n / _LANDMARKS)))
    distances = _both_ways(problem.distances, landmarks)
    distances /= distances.max() or 1
    squares = distances[landmarks] ** 2
    means = squares.mean(axis=0)
    values, vectors = np.linalg.eigh((means + means[:, None] - squares - means.mean()) / 2)
    scales = [value**-0.5 if value > 1e-9 else 0.0 for value in values[:-3:-1]]
    points: Floats = (means - distances**2) @ (vectors[:, :-3:-1] * scales) / 2
    if len(landmarks) == problem.n:
        points = _relax(points, distances)
    return points * np.where(points[0] > 0, -1, 1)  # an eigenvector's sign is arbitrary


def _both_ways(roads: Distances, landmarks: list[int]) -> Floats:
    """From each node to each landmark, the shorter direction. A missing road is a detour, or else far."""
    table = roads.array()
    there, back = (np.where(part < 0, np.nan, part) for part in (table[:, landmarks], table[landmarks].T))
    shorter: Floats = np.fmin(there, back)
    if roads.complete:
        return shorter
    detours = shorter.copy()
    for column, via in enumerate(landmarks):
        np.fmin(detours, detours[:, column, None] + detours[via], out=detours)
    return np.where(np.isnan(shorter), np.nan_to_num(detours, nan=np.nanmax(detours)), shorter)


def _relax(points: Floats, distances: Floats) -> Floats:
    """Lower the squared error of the drawn distances (SMACOF). A nudge first parts coinciding points."""
    points = points + np.random.default_rng(0).normal(scale=1e-3, size=points.shape)
    for _ in range(_ROUNDS):
        x, y = points.T
        drawn = np.hypot(x[:, None] - x, y[:, None] - y)
        ratios = np.divide(distances, drawn, out=np.zeros_like(drawn), where=drawn > 0)
        points = (ratios.sum(axis=1)[:, None] * points - ratios @ points) / len(points)
    return points
