"""The pairs for which a road table gives no distance, or one that may stand for none."""

import re
from collections.abc import Sequence

from ctvrp.errors import InputError
from ctvrp.io.drafts.weights import Weights
from ctvrp.io.text.messages import listed, quoted, warn

ABSENT = -2

_MOST_NAMED = 3
_NO_ROAD = re.compile(r"\+?(?:inf|infinity|∞)", re.IGNORECASE)


def refuse_missing_road(text: str, where: str) -> None:
    if _NO_ROAD.fullmatch(text):
        raise InputError(
            f"{where}: {quoted(text)} marks a missing road, which is not supported; "
            "give the length of the way round."
        )


def fill_gaps(weights: Weights, names: Sequence[str], source: str) -> None:
    """Take each absent distance from the other direction.

    A triangle, or a table that gives every pair once, means just that. Elsewhere a gap may mean no road.
    """
    gaps: list[str] = []
    count = above = 0
    for i, distances in enumerate(weights):
        distances[i] = 0
        for j in (j for j, value in enumerate(distances) if value == ABSENT):
            if weights[j][i] == ABSENT:
                raise InputError(
                    f"{source}: there is no distance between {quoted(names[i])} and {quoted(names[j])}."
                )
            distances[j] = weights[j][i]
            count, above = count + 1, above + (i < j)
            if len(gaps) < _MOST_NAMED:
                gaps.append(f"from {quoted(names[i])} to {quoted(names[j])}")
    pairs = len(weights) * (len(weights) - 1) // 2
    triangle = above in (0, count) and 2 * count > pairs
    if 0 < count < pairs and not triangle:
        more = [f"for {count - len(gaps):,} more pairs"] * (count > len(gaps))
        warn(
            f"{source}: there is no distance {listed(gaps + more)}, so the other direction was taken; "
            "fill each gap (inf marks a missing road, which is not supported)."
        )


def warn_of_zeros(weights: Weights, names: Sequence[str], source: str) -> None:
    """Two places with no distance between them are one, and so are about as far from any third."""
    for i, here in enumerate(weights):
        j = here.index(0)
        if j < i and weights[j][i] == 0:
            apart = max((abs(a - b) for a, b in zip(here, weights[j], strict=True) if a and b), default=0)
            if 10 * apart > max(here):
                warn(
                    f"{source}: the distance between {quoted(names[j])} and {quoted(names[i])} is 0, though "
                    "their other distances differ; if 0 stands for unknown or for no road, give the length."
                )
                return
