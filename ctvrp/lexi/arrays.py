"""Array types, and the few operations on bits and random numbers that kernels share."""

from collections.abc import Callable
from itertools import groupby
from typing import Any, NamedTuple, cast

import numpy as np
from numba import types
from numba.extending import intrinsic
from numpy.typing import NDArray

from ctvrp.jit import helper

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]
Marks = NDArray[np.int8]
"""The part that each node has in a cut or branching decision: `OUTSIDE`, `INSIDE` and so on."""
Shorts = NDArray[np.int16]
Paths = NDArray[np.uint16]
"""A route a row: its customers in order, then zeros. Every row ends in at least one zero."""

TINY = 1e-6
"""In an LP's solution, a smaller amount, flow or visit counts as 0."""
NEVER = 1 << 62
"""More than any reduced cost. Adding one such cost to it still fits 64 bits."""

int64 = cast(Callable[[Any], int], np.int64)
"""numba compiles a helper anew for each type of integer, and each literal, that it is called with."""


class Routes(NamedTuple):
    """A table of routes, and the vehicle type of each."""

    paths: Paths
    types: Ints

    @property
    def size(self) -> int:
        return len(self.types)

    def take(self, which: Ints | Flags | slice) -> "Routes":
        return Routes(self.paths[which], self.types[which])

    def join(self, other: "Routes") -> "Routes":
        return Routes(stack(self.paths, other.paths), np.concatenate((self.types, other.types)))

    def on(self, edges: Flags) -> Flags:
        """Which of them drive only these edges, which go by type."""
        allowed = edges.copy()
        allowed[:, 0, 0] = True
        paths = self.paths
        onward = allowed[self.types[:, None], paths[:, :-1], paths[:, 1:]]
        return np.asarray(allowed[self.types, 0, paths[:, 0]] & onward.all(axis=1))


@intrinsic  # type: ignore[untyped-decorator]
def lowest_bit(context: Any, word: Any) -> Any:
    """The position of the lowest one in a 64-bit word; 64 if it has none."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.cttz(args[0], context.get_constant(types.boolean, False))

    return types.int64(types.int64), generate


@helper
def draw(state: Ints) -> float:
    """The next random number in [0, 1), from a linear congruential generator whose state is `state[0]`."""
    state[0] = (state[0] * 25214903917 + 11) & ((1 << 48) - 1)
    return float(state[0] >> 17) / 2147483648.0


@helper
def has_bit(words: Ints, node: int) -> bool:
    """Whether a set of nodes, held as 64-bit words, has this one."""
    return bool(words[node >> 6] >> (node & 63) & 1)


def as_words(members: Flags) -> Ints:
    """Sets of nodes, one a row, as 64-bit words."""
    words = -(-members.shape[1] // 64)
    padded = np.zeros((len(members), 64 * words), np.bool_)
    padded[:, : members.shape[1]] = members
    return np.packbits(padded, axis=1, bitorder="little").view("<i8").astype(np.int64)


def stack(first: Paths, second: Paths) -> Paths:
    """Two tables of paths as one."""
    both = np.zeros((len(first) + len(second), max(first.shape[1], second.shape[1])), np.uint16)
    both[: len(first), : first.shape[1]] = first
    both[len(first) :, : second.shape[1]] = second
    return both


def as_paths(routes: list[list[int]]) -> Paths:
    """Routes as a table."""
    paths = np.zeros((len(routes), max(map(len, routes), default=0) + 1), np.uint16)
    for path, route in zip(paths, routes, strict=True):
        path[: len(route)] = route
    return paths


def as_routes(paths: Paths) -> list[list[int]]:
    """A table of paths as lists of customers."""
    return [[node for node in path if node] for path in paths.tolist()]


def of_type(paths: Paths, vehicle: int = 0) -> Routes:
    """Routes that are all of one type."""
    return Routes(paths, np.full(len(paths), vehicle, np.int64))


def split_tour(tour: np.ndarray) -> list[list[int]]:
    """The routes that stand between zeros."""
    return [list(stops) for driving, stops in groupby(tour.tolist(), bool) if driving]
