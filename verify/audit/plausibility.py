"""Doubting a column that was only guessed to hold costs, if its figures are unlike the optima.

It may hold bounds, times or counts under a header that is not understood, or the results of another problem.
"""

from collections.abc import Sequence

from verify.audit.entry import Entry
from verify.audit.judging.withdrawal import withdrawn

_FAR = 2
"""A figure that is off by more than this factor is hardly a cost of this problem."""
_FAR_OFF = "The figure is so far from a plan's cost that it may be something else"
_MOSTLY_ODD = "Most figures of this column are impossible or far off, so it may hold something else"


def withdraw_implausible(entries: Sequence[Entry]) -> None:
    """Take back the refutations that rest on such a guess alone, and mark the figures as doubted."""
    columns: dict[str | None, list[Entry]] = {}
    for entry in entries:
        if entry.claim.column_guessed and entry.claim.plan is None:
            columns.setdefault(entry.claim.method, []).append(entry)
    for column in columns.values():
        comparable = [entry for entry in column if entry.finding.exact_cost is not None or _is_odd(entry)]
        mostly_odd = 2 * sum(map(_is_odd, comparable)) > len(comparable)
        for entry in comparable:
            if _is_far(entry):
                _doubt(entry, _FAR_OFF)
            elif mostly_odd and entry.finding.verdict != "confirmed":
                _doubt(entry, _MOSTLY_ODD)


def _is_odd(entry: Entry) -> bool:
    """Whether it is far off, or better than the optimum, even if it is undecided for another reason."""
    if entry.standing == "impossible" or _is_far(entry):
        return True
    if entry.finding.verdict != "undecided" or entry.optimum is None or entry.claimed is None:
        return False
    if entry.is_score:
        return entry.claimed > entry.optimum
    return entry.claimed < entry.optimum


def _is_far(entry: Entry) -> bool:
    best = entry.figure(entry.finding.exact_cost)
    if best is None or entry.claimed is None or entry.finding.verdict == "confirmed":
        return False
    return max(best, entry.claimed) > _FAR * min(best, entry.claimed)


def _doubt(entry: Entry, why: str) -> None:
    entry.is_doubted = True
    if entry.finding.verdict == "refuted":
        entry.finding = withdrawn(entry.finding, f"{why}; name the column with --methods to insist.")
