"""From the entries of a matrix file to a `Matrix`, at a cost in step with their number."""

import itertools
import math
from collections.abc import Callable, Sequence
from decimal import ROUND_HALF_UP, Context, Decimal

from ctvrp.distances.matrix import Matrix
from ctvrp.distances.metrics import Coordinates
from ctvrp.errors import InputError
from ctvrp.io.text.messages import printable, warn
from ctvrp.io.text.notation import Mark, parse_amount
from ctvrp.numbers import MAX_DECIMALS, MAX_DISTANCE, show

Weights = list[list[int]]
"""A square table of distances in millionths, with zeros on its diagonal. It may be asymmetric."""

UNREADABLE = -1
SYMMETRIZE: dict[str, Callable[[int, int], int]] = {
    "mean": lambda there, back: (there + back + 1) // 2,
    "max": max,
    "min": min,
}

_REMEMBERED = 2**18
_WIDE = Context(prec=120, rounding=ROUND_HALF_UP)


class Millionths(dict[str, int]):
    """Look up a spelling to get its value in millionths, or `UNREADABLE` if it is no distance.

    >>> [Millionths()[text] for text in ("2", "0.25", "1e-3", "-4", "far")]
    [2000000, 250000, 1000, -1, -1]
    """

    def __init__(self, mark: Mark | None = ".") -> None:
        self.mark = mark
        self.rounded = False

    def __missing__(self, text: str) -> int:
        whole, point, part = text.partition(".")
        digits = whole + part
        plain = digits.isdecimal() and len(whole) < 15 and len(part) <= MAX_DECIMALS
        if plain and (self.mark == "." or not point):
            value = int(digits + "0" * (MAX_DECIMALS - len(part)))
        else:
            value = self._unusual(text)
        if len(self) < _REMEMBERED:
            self[text] = value
        return value

    def _unusual(self, text: str) -> int:
        try:
            scaled = parse_amount(text, "", self.mark).scaleb(MAX_DECIMALS, _WIDE)
        except InputError:
            return UNREADABLE
        value = int(scaled.to_integral_value(context=_WIDE))
        self.rounded |= value != scaled
        return value

    def warn_if_rounded(self, source: str) -> None:
        if self.rounded:
            warn(f"{source}: the distances were rounded to {MAX_DECIMALS} decimals.")


def to_matrix(
    weights: Weights,
    order: Sequence[int],
    names: Sequence[str],
    source: str,
    symmetrize: str | None = None,
    places: Coordinates | None = None,
) -> Matrix:
    """The symmetric matrix of the nodes in `order`, scaled by the least power of ten that will do."""
    lower = [row[:i] for i, row in enumerate(weights)]
    upper = [[above[i] for above in weights[:i]] for i in range(len(weights))]
    if lower != upper:
        if symmetrize is None:
            raise InputError(_asymmetry(weights, names, source))
        lower = _joined(lower, upper, symmetrize, source)
    del upper
    common = math.gcd(*(math.gcd(*row) for row in lower))
    decimals = next(k for k in range(MAX_DECIMALS + 1) if common % 10 ** (MAX_DECIMALS - k) == 0)
    unit = 10 ** (MAX_DECIMALS - decimals)
    longest = max(itertools.chain.from_iterable(lower), default=0) // unit
    if longest > MAX_DISTANCE:
        raise InputError(
            f"{source}: the distance {show(longest, decimals)} is beyond the limit of {MAX_DISTANCE:.0e} "
            "once scaled to a whole number; use a larger unit or fewer decimals."
        )
    rows = mirrored([[entry // unit for entry in row] for row in lower])
    return Matrix(tuple(tuple(map(rows[i].__getitem__, order)) for i in order), decimals, places)


def _joined(lower: Weights, upper: Weights, how: str, source: str) -> Weights:
    """Zeros that fill the unused half of a table would halve every mean, and be every minimum."""
    pairs = one_way = odd = 0
    for there, back in zip(*map(itertools.chain.from_iterable, (lower, upper)), strict=True):
        pairs += bool(there or back)
        one_way += bool(there) != bool(back)
        odd += (there + back) % 2
    if how != "max" and one_way:
        half = f"{source}: {one_way:,} of the distances are 0 in one direction only"
        if one_way == pairs:
            raise InputError(f"{half}, as if half the table were not filled in; give --symmetrize max.")
        warn(f"{half}; if 0 stands for unknown, give --symmetrize max.")
    if how == "mean" and odd:
        warn(f"{source}: the mean distances were rounded to {MAX_DECIMALS} decimals.")
    return [list(map(SYMMETRIZE[how], *rows)) for rows in zip(lower, upper, strict=True)]


def mirrored(lower: list[list[int]]) -> list[list[int]]:
    """The square table that has these rows to the left of its zero diagonal.

    >>> mirrored([[], [5], [6, 7]])
    [[0, 5, 6], [5, 0, 7], [6, 7, 0]]
    """
    return [[*row, 0, *(below[i] for below in lower[i + 1 :])] for i, row in enumerate(lower)]


def _asymmetry(weights: Weights, names: Sequence[str], source: str) -> str:
    def pair(i: int, j: int) -> str:
        a, b = printable(names[i]), printable(names[j])
        return f"{a} to {b} is {_shown(weights[i][j])}, {b} to {a} is {_shown(weights[j][i])}"

    first = worst = (0, 0)
    widest = 0
    for i, j in itertools.combinations(range(len(weights)), 2):
        gap = abs(weights[i][j] - weights[j][i])
        if gap > widest:
            first, worst, widest = first if widest else (i, j), (i, j), gap
    pairs = pair(*worst) if first == worst else f"{pair(*first)}; at worst, {pair(*worst)}"
    return (
        f"{source}: the distances are asymmetric ({pairs}); mend them or give --symmetrize mean, max or min."
    )


def _shown(millionths: int) -> str:
    return f"{Decimal(millionths).scaleb(-MAX_DECIMALS, _WIDE).normalize(_WIDE):f}"
