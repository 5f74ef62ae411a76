"""Estimates of the work that a tree still needs, from how it has grown so far."""

import math
from bisect import bisect_right

from ctvrp.lexi import tuning


class Outlook:
    """Is told how the tree stands after each visit. An estimate is infinite while it has no ground."""

    def __init__(self) -> None:
        self._history: list[tuple[float, float]] = []
        """After each visit: the tree's work, and the least value of an open node."""
        self._open_nodes = 0
        self._most_open_nodes = 0
        self._work_at_peak = 0.0
        """The tree's work when it last had its most open nodes."""

    @property
    def visits(self) -> int:
        """The number of visits on which the estimates rest."""
        return len(self._history)

    def note(self, work: float, least_value: float, open_nodes: int) -> None:
        self._history.append((work, least_value))
        self._open_nodes = open_nodes
        if open_nodes >= self._most_open_nodes:
            self._most_open_nodes = open_nodes
            self._work_at_peak = work

    def by_bound(self, work: float, cutoff: int) -> float:
        """The work that is left after this `work`, until the bound reaches the cutoff.

        The bound of a best-first search rises about in step with the logarithm of its work. So its rise over
        the last three quarters of the work is extrapolated.
        """
        earlier = bisect_right(self._history, (work / 4, math.inf)) - 1
        if earlier < 0:
            return math.inf
        work_then, value_then = self._history[earlier]
        _, value_now = self._history[-1]
        if value_now <= value_then:
            return math.inf
        doublings_so_far = math.log2(work / max(1.0, work_then))
        doublings_left = (cutoff - value_now) / (value_now - value_then) * doublings_so_far
        return work * (math.exp2(min(doublings_left, 100)) - 1)

    def by_open_nodes(self, work: float) -> float:
        """The work that is left after this `work`, if the open nodes dwindle as they have since their peak.

        Enumeration closes nodes whose bounds are far below the cutoff. So a tree can near its end while its
        bound hardly moves.
        """
        closed = self._most_open_nodes - self._open_nodes
        if closed <= tuning.DWINDLING * self._most_open_nodes:
            return math.inf
        return (work - self._work_at_peak) * self._open_nodes / closed
