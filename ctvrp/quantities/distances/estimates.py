"""All the distances between points at once, in floats, with a mark on each that floats cannot settle."""

from typing import Literal

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Rounding = Literal["half up", "up", "down"]

_ERROR = 1e-13
"""As a share of the greatest coordinate or of the radius: a hundred times what the floats below can lose."""


def in_space(points: Floats, order: float) -> tuple[Floats, float]:
    """The lengths in the norm of this order (1, 2 or infinity), and by how much one may be off."""
    lengths = np.zeros((len(points), len(points)))
    for axis in points.T:
        gaps = np.abs(axis - axis[:, None])
        if order == np.inf:
            np.maximum(lengths, gaps, out=lengths)
        else:
            lengths += gaps**order
    return np.sqrt(lengths) if order == 2 else lengths, _ERROR * float(np.abs(points).max())


def on_sphere(radians: Floats, radius: float) -> tuple[Floats, float]:
    """The same for great circles. Two chords give an angle that is as accurate near 0 as near pi."""
    latitude, longitude = radians.T
    points = np.cos(latitude) * np.cos(longitude), np.cos(latitude) * np.sin(longitude), np.sin(latitude)
    apart, across = (np.sqrt(sum((axis + sign * axis[:, None]) ** 2 for axis in points)) for sign in (-1, 1))
    return 2 * radius * np.arctan2(apart, across), _ERROR * radius


def rounded(lengths: Floats, error: float, rounding: Rounding) -> tuple[NDArray[np.int64], list[list[int]]]:
    """The whole numbers, and the pairs (i, j) with j < i whose rounding the error could change."""
    shifted = lengths + 0.5 if rounding == "half up" else lengths
    doubtful = np.tril(np.abs(shifted - np.rint(shifted)) <= error, -1)
    whole = np.ceil(shifted) if rounding == "up" else np.floor(shifted)
    return whole.astype(np.int64), np.argwhere(doubtful).tolist()
