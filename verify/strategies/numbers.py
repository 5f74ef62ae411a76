"""Drawing numbers that tie, that shrink well, and that are the same in every process."""

from collections.abc import Callable
from itertools import product
from random import Random
from typing import NamedTuple, TypeVar

from hypothesis import strategies as st

from verify.strategies.features import Features

SMALL_NODES = 16
"""Up to this size, which is the oracle's, each road's figure is drawn by itself, and routes may be long."""
_STOCK_OF_FIGURES = 100
_LARGE = (10**6, 10**9, 10**12)

Figure = TypeVar("Figure")


class Scale(NamedTuple):
    """Numbers from `least` to `most`; with a `unit`, that many units and a little more, for near ties."""

    least: int
    most: int
    unit: int
    decimals: int

    def draw(self, draw: st.DrawFn) -> int:
        value = draw(st.integers(self.least, min(self.most, 99)))
        if self.most > 99:
            # Hypothesis mixes numbers from 100 up out of whatever source files are loaded into its
            # draws. Two small draws keep the problems of a seed the same in every process.
            value += 100 * draw(st.integers(0, self.most // 100))
        return value * self.unit + draw(st.integers(0, 3)) if self.unit > 1 else value


def one_in(draw: st.DrawFn, times: int) -> bool:
    """Seldom true, and shrinks to false."""
    return draw(st.integers(1, times)) == times


def road_figures(draw: st.DrawFn, size: int, figure: Callable[[], Figure]) -> Callable[[], Figure]:
    """A source of one `figure` for each road among `size` nodes.

    Hypothesis allows an example a few thousand draws, and a larger problem has too many roads for that. Its
    figures are therefore dealt, by a drawn seed, from a stock of drawn ones.
    """
    if size <= SMALL_NODES:
        return figure
    stock = [figure() for _ in range(_STOCK_OF_FIGURES)]
    dealer = Random(draw(st.integers(0, 99)))
    return lambda: dealer.choice(stock)


def draw_scale(draw: st.DrawFn, allowed: Features, zero: bool, ranges: tuple[int, ...]) -> Scale:
    most = draw(st.sampled_from(ranges))
    least = 0 if zero and one_in(draw, 3) else 1
    unit = draw(st.sampled_from(_LARGE)) if allowed.large and one_in(draw, 10) else 1
    decimals = draw(st.sampled_from([1, 2, 4, 6])) if allowed.fractional and one_in(draw, 6) else 0
    return Scale(least, most if unit == 1 else min(most, 9), unit, decimals)


def take_shortcuts(rows: list[list[int]]) -> None:
    """Shorten the entries until the triangle inequality holds."""
    for via, i, j in product(range(len(rows)), repeat=3):
        rows[i][j] = min(rows[i][j], rows[i][via] + rows[via][j])
