"""For each method of a table: how often it reaches the optimum, and its mean gap."""

from collections import Counter
from collections.abc import Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from verify.audit.entry import Entry
from verify.audit.judging.gaps import Gap

HEADER = ("method", "figures", "optimal", "not optimal", "impossible", "open", "mean gap")


class MethodSummary(NamedTuple):
    """`open` counts the undecided and the unread. The `mean_gap` is certain, and is over so many `gaps`."""

    method: str
    figures: int
    optimal: int
    not_optimal: int
    impossible: int
    open: int
    mean_gap: Gap
    gaps: int

    def cells(self) -> list[object]:
        """One for each of the `HEADER`."""
        among = f" (of {self.gaps})" if 0 < self.gaps < self.figures else ""
        counts = [self.figures, self.optimal, self.not_optimal, self.impossible, self.open]
        return [self.method, *counts, f"{self.mean_gap}{among}"]

    def as_json(self) -> dict[str, Any]:
        return self._asdict() | {"mean_gap": [None if end is None else float(end) for end in self.mean_gap]}


def summaries(entries: Sequence[Entry]) -> list[MethodSummary]:
    """In the order of the table. There are none where the claims do not come from a table of methods."""
    by_method: dict[str, list[Entry]] = {}
    for entry in entries:
        if entry.claim.method:
            by_method.setdefault(entry.claim.method, []).append(entry)
    return [_summary(method, own) for method, own in by_method.items()]


def _summary(method: str, entries: Sequence[Entry]) -> MethodSummary:
    standings = Counter(entry.standing for entry in entries)
    undecided = standings["open"] + standings["not read"]
    not_optimal = len(entries) - standings["optimal"] - standings["impossible"] - undecided
    gaps = [entry.certain_gap for entry in entries if _is_in_mean(entry) and _farthest(entry) is not None]
    mean = Gap(_mean([gap.least for gap in gaps]), _mean([gap.most for gap in gaps]))
    return MethodSummary(
        method,
        len(entries),
        standings["optimal"],
        not_optimal,
        standings["impossible"],
        undecided,
        mean,
        len(gaps),
    )


def _is_in_mean(entry: Entry) -> bool:
    """An impossible figure would flatter the mean, and one that is in doubt may be about another problem."""
    has_doubts = entry.is_doubted or bool(entry.case and entry.case.doubts)
    return entry.standing == "optimal" or not (entry.standing == "impossible" or has_doubts)


def _farthest(entry: Entry) -> Fraction | None:
    """The limit on how far the figure is from the optimum. A score lies below it, and a cost above."""
    return entry.certain_gap.least if entry.is_score else entry.certain_gap.most


def _mean(ends: Sequence[Fraction | None]) -> Fraction | None:
    known = [end for end in ends if end is not None]
    return sum(known, Fraction(0)) / len(ends) if ends and len(known) == len(ends) else None
