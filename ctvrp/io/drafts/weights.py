"""From the entries of a matrix file to a `Matrix`, at a cost in step with their number."""

import itertools
import math
import re
from collections.abc import Callable, Sequence
from decimal import ROUND_HALF_UP, Context
from fractions import Fraction
from typing import TypeVar

from ctvrp.errors import InputError
from ctvrp.io.text.messages import current_remarks, doubt, warn
from ctvrp.io.text.notation import Mark, parse_amount
from ctvrp.quantities.distances.matrix import Matrix
from ctvrp.quantities.distances.metrics import Coordinates
from ctvrp.quantities.numbers import MAX_DECIMALS, MAX_DISTANCE, ROUNDING_ERROR, show

Weights = list[list[int]]
"""A square table in millionths, with zeros on its diagonal. It may be asymmetric, and hold `NO_ROAD`."""

Entry = TypeVar("Entry")

UNREADABLE = -1
NO_ROAD = -3 * 10**MAX_DECIMALS
"""A whole number of units, so that it asks for no decimals."""
SYMMETRIZE: dict[str, Callable[[int, int], int]] = {
    "mean": lambda there, back: (there + back + 1) // 2,
    "max": max,
    "min": min,
}

_REMEMBERED = 2**18
_EVERYDAY = {
    mark: re.compile(rf"(?>[0-9]{{1,8}}(?:(?:{sure}[.,](?![0-9]{{3}}\b))[0-9]{{1,30}})?(?:\n|\Z))+")
    for mark, sure in ((".", r"\.|"), (",", ",|"), (None, ""))
}
"""Numbers, one a line, by the mark in use. Cut to 7 decimals they have 15 digits, which a float keeps.

Each line is an atomic group. A possessive quantifier would not do: Python 3.11.2 matches those wrongly.
"""
_BEYOND_SEVEN = re.compile(r"(?<=\.[0-9]{7})[0-9]+")
_SEVENTH = re.compile(r"\.[0-9]{7}")
_TOO_FINE = re.compile(r"\.[0-9]{6}0*[1-9]")
_WIDE = Context(prec=120, rounding=ROUND_HALF_UP)


class Verbatim(Weights):
    """Weights that this project wrote: their decimals are kept, and no zero in them is in doubt."""

    def __init__(self, rows: Weights, decimals: int) -> None:
        super().__init__(rows)
        self.decimals = decimals


class Millionths(dict[str, int]):
    """Look up a spelling to get its value in millionths, or `UNREADABLE` if it is no distance.

    >>> [Millionths()[text] for text in ("2", "0.25", "1e-3", "-4", "far")]
    [2000000, 250000, 1000, -1, -1]
    """

    def __init__(self, mark: Mark | None = ".") -> None:
        self.mark = mark
        self.rounded = False

    def __missing__(self, text: str) -> int:
        value = self._exactly(text)
        if len(self) < _REMEMBERED:
            self[text] = value
        return value

    def each(self, texts: Sequence[str]) -> list[int]:
        """The same for a row of spellings at once, which is several times quicker.

        >>> Millionths().each(["2", "0,25", "0.00000049", "0.0000005", "1e-3", "far"])
        [2000000, 250000, 0, 1, 1000, -1]
        """
        is_everyday = _EVERYDAY[self.mark].fullmatch
        if is_everyday(lines := "\n".join(texts)) and lines.count("\n") < len(texts) and texts[-1]:
            return self._through_floats(lines)
        everyday = [text not in self and "\n" not in text and is_everyday(text) for text in texts]
        quick = iter(self._through_floats("\n".join(itertools.compress(texts, everyday))))
        return [next(quick) if usual else self[text] for text, usual in zip(texts, everyday, strict=True)]

    def _through_floats(self, lines: str) -> list[int]:
        lines = lines.replace(",", ".")
        if _SEVENTH.search(lines):
            self.rounded |= _TOO_FINE.search(lines) is not None
            lines = _BEYOND_SEVEN.sub("", lines)
        return [(int(x * 1e7 + 0.5) + 5) // 10 for x in map(float, lines.split())]

    def _exactly(self, text: str) -> int:
        try:
            scaled = parse_amount(text, "", self.mark).scaleb(MAX_DECIMALS, _WIDE)
        except InputError:
            return UNREADABLE
        value = int(scaled.to_integral_value(context=_WIDE))
        self.rounded |= value != scaled
        return value

    def warn_if_rounded(self, source: str, what: str = "distance") -> None:
        if self.rounded:
            current_remarks().rounded.add(what)
            warn(f"{source}: the {what}s were rounded to {MAX_DECIMALS} decimals.")


def to_matrix(
    weights: Weights,
    order: Sequence[int],
    source: str,
    symmetrize: str | None = None,
    places: Coordinates | None = None,
    unit: str | None = None,
    what: str = "distance",
) -> Matrix:
    """The matrix of the nodes in `order`, scaled by the least power of ten that will do."""
    lower = [row[:i] for i, row in enumerate(weights)]
    upper = [list(column[:i]) for i, column in enumerate(zip(*weights, strict=True))]
    symmetric = lower == upper
    least = weights.decimals if isinstance(weights, Verbatim) else None
    error = ROUNDING_ERROR if what in current_remarks().rounded else Fraction(0)
    if not symmetric and symmetrize is None and least is None:
        _refuse_half_table(lower, upper, source, what)
    elif not symmetric and symmetrize:
        lower, rounded = _joined(lower, upper, symmetrize, source)
        symmetric = True
        if rounded:
            error += ROUNDING_ERROR
    del upper
    given = lower if symmetric else weights
    common = math.gcd(*(math.gcd(*row) for row in given))
    decimals = next(k for k in range(least or 0, MAX_DECIMALS + 1) if common % 10 ** (MAX_DECIMALS - k) == 0)
    step = 10 ** (MAX_DECIMALS - decimals)
    longest = max(itertools.chain.from_iterable(given), default=0) // step
    if longest > MAX_DISTANCE:
        raise InputError(
            f"{source}: the {what} {show(longest, decimals)} is beyond the limit of {MAX_DISTANCE:.0e} "
            "once scaled to a whole number; use a larger unit or fewer decimals."
        )
    rows = [[None if entry == NO_ROAD else entry // step for entry in row] for row in given]
    square = mirrored(rows) if symmetric else rows
    ordered = tuple(tuple(map(square[i].__getitem__, order)) for i in order)
    return Matrix(ordered, decimals, places, unit, error)


def _refuse_half_table(lower: Weights, upper: Weights, source: str, what: str) -> None:
    """A triangle that is padded with zeros is no table of one-way roads."""
    if len(lower) > 2 and not all(any(map(any, half)) for half in (lower, upper)):
        advice = "give --symmetrize max" if what == "distance" else "fill it in"
        raise InputError(
            f"{source}: the {what}s are asymmetric, and all 0 on one side of the diagonal, "
            f"as if half the table were not filled in; {advice}."
        )


def _joined(lower: Weights, upper: Weights, how: str, source: str) -> tuple[Weights, bool]:
    """One distance for both directions, and whether any had to be rounded.

    Zeros that fill the unused half of a table would halve every mean, and be every minimum.
    """
    pairs = one_way = odd = 0
    for there, back in zip(*map(itertools.chain.from_iterable, (lower, upper)), strict=True):
        if NO_ROAD not in (there, back):
            pairs += bool(there or back)
            one_way += bool(there) != bool(back)
            odd += (there + back) % 2
    if how != "max" and one_way:
        half = f"{source}: {one_way:,} of the distances are 0 in one direction only"
        if one_way == pairs:
            raise InputError(f"{half}, as if half the table were not filled in; give --symmetrize max.")
        doubt(f"{half}; if 0 stands for unknown, give --symmetrize max.")
    rounded = how == "mean" and odd > 0
    if rounded:
        warn(f"{source}: the mean distances were rounded to {MAX_DECIMALS} decimals.")

    def join(there: int, back: int) -> int:
        if NO_ROAD in (there, back):  # It is longer than any road.
            return max(there, back) if how == "min" else NO_ROAD
        return SYMMETRIZE[how](there, back)

    return [list(map(join, *rows)) for rows in zip(lower, upper, strict=True)], rounded


def mirrored(lower: list[list[Entry]]) -> list[list[Entry | int]]:
    """The square table that has these rows to the left of its zero diagonal.

    >>> mirrored([[], [5], [6, 7]])
    [[0, 5, 6], [5, 0, 7], [6, 7, 0]]
    """
    return [[*row, 0, *(below[i] for below in lower[i + 1 :])] for i, row in enumerate(lower)]
