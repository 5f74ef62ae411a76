"""The pairs for which a road table gives no figure."""

import itertools
import re
from collections.abc import Iterator, Sequence

from ctvrp.errors import InputError
from ctvrp.io.drafts.options import Check, Options
from ctvrp.io.drafts.weights import NO_ROAD, Weights
from ctvrp.io.roads.measures import Kind
from ctvrp.io.text.messages import doubt, listed, quoted, suggestion

ABSENT = -2

_MOST_NAMED = 3
_NO_ROAD = re.compile(r"\+?(?:inf|infinity|∞)|no[ _]?(?:road|route)|unreachable|zero_results", re.IGNORECASE)
_GAP = re.compile(r"[-–—]+|#?n/?a|nan|null|none", re.IGNORECASE)


def marks_no_road(text: str) -> bool:
    return _NO_ROAD.fullmatch(text) is not None


def marks_gap(text: str) -> bool:
    """As programs write an empty cell."""
    return _GAP.fullmatch(text) is not None


class Pairs:
    """A count of pairs of places, and the first few for a message."""

    def __init__(self, names: Sequence[str]) -> None:
        self.count = 0
        self._names = names
        self._first: list[str] = []

    def add(self, i: int, j: int, both_ways: bool = False) -> None:
        self.count += 1
        if len(self._first) < _MOST_NAMED:
            form = "between {} and {}" if both_ways else "from {} to {}"
            self._first.append(form.format(quoted(self._names[i]), quoted(self._names[j])))

    def __str__(self) -> str:
        more = self.count - len(self._first)
        if not more:
            return listed(self._first)
        return listed([*self._first, f"for {more:,} more {'pairs' if more > 1 else 'pair'}"])


def settle_gaps(
    weights: Weights,
    names: Sequence[str],
    source: str,
    kind: Kind,
    options: Options,
    strangers: Sequence[str],
) -> None:
    """Take a gap from the other direction, unless directions differ: then, or with neither, it is no road.

    A triangle, or a table that gives every pair once, means just that, and gets no warning.
    `strangers` are the table's other places, of which one may be a misspelling.
    """
    for i, row in enumerate(weights):
        row[i] = 0
    if not any(ABSENT in row for row in weights):
        return
    mirror = bool(options.symmetrize) or all(a == b or ABSENT in (a, b) for _, _, a, b in _both_ways(weights))
    filled = Pairs(names)
    missing = Pairs(names)
    given = 0  # Pairs with a figure in some direction.
    above = 0  # Gaps above the diagonal that have a figure below it.
    for i, j, there, back in _both_ways(weights):
        if there == back == ABSENT:
            weights[i][j] = weights[j][i] = NO_ROAD
            missing.add(i, j, both_ways=True)
            continue
        given += 1
        if there == ABSENT:
            above += 1
        if ABSENT in (there, back):
            start, end = (i, j) if there == ABSENT else (j, i)
            if mirror:
                weights[start][end] = weights[end][start]
                filled.add(start, end)
            else:
                weights[start][end] = NO_ROAD
                missing.add(start, end)
    if not given:
        raise InputError(f"{source}: there is no {kind} between any two of the places.")
    if Check.GAPS in options.accept:
        return
    hint = _misspelling(strangers, names)
    once = filled.count == given or (above in (0, filled.count) and 2 * filled.count > given)
    if filled.count and not once:
        doubt(
            f"{source}: there is no {kind} {filled}, so the other direction was taken{hint}; "
            "fill each gap (inf marks a missing road), or give --accept gaps."
        )
    if missing.count:
        both = ", while a pair given once counts both ways" if filled.count and once else ""
        doubt(
            f"{source}: there is no {kind} {missing}, so no vehicle drives straight from the one to the "
            f"other{both}{hint}; fill each gap, write inf for a missing road, or give --accept gaps."
        )


def _misspelling(strangers: Sequence[str], names: Sequence[str]) -> str:
    for stranger in strangers[:_MOST_NAMED]:
        if near := suggestion(stranger, names):
            return f", and {quoted(stranger)} is none of the places{near}"
    return ""


def _both_ways(weights: Weights) -> Iterator[tuple[int, int, int, int]]:
    for i, j in itertools.combinations(range(len(weights)), 2):
        yield i, j, weights[i][j], weights[j][i]
