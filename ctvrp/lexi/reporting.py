"""What happens a few times a second beside the search: reports of progress, and commits to a checkpoint."""

import math
import time
from collections.abc import Callable
from dataclasses import replace

from ctvrp.lexi import tuning
from ctvrp.lexi.budget import Budget
from ctvrp.lexi.node.support import Crew
from ctvrp.lexi.records.checkpoint import Checkpoint
from ctvrp.result import Progress, Result, TreeStatus

_THOUSAND_NODES = 0.003
"""About the seconds that finding the bound takes, for each thousand nodes of the tree."""


class Reporter:
    """Hands the search's best plan and bound, which `result` gives, to those who want them."""

    def __init__(
        self,
        result: Callable[[], Result],
        budget: Budget,
        crew: Crew,
        progress: Progress | None,
        checkpoint: Checkpoint | None,
    ) -> None:
        self._result = result
        self._budget = budget
        self._crew = crew
        self._progress = progress
        self._checkpoint = checkpoint
        self._work_at_start = budget.total_work
        self._next_report = 0.0

    def report(self) -> None:
        """Do what is due. The bound of a large tree takes a while to find, so it is reported less often."""
        if self._checkpoint is not None and self._checkpoint.is_due:
            self.commit()
        now = time.perf_counter()
        if self._progress is not None and now >= self._next_report:
            frontier = self._crew.frontier
            thousands = 0 if frontier is None else (len(frontier) + frontier.outlook.visits) // 1000
            self._next_report = now + thousands * _THOUSAND_NODES / tuning.REPORT_SHARE
            result = self._result()
            self._progress(replace(result, tree=self._status(result)))

    def commit(self) -> None:
        """Bring the checkpoint up to date, if there is one."""
        if self._checkpoint is not None:
            self._checkpoint.commit(self._result(), self._budget.total_work)

    def _status(self, result: Result) -> TreeStatus:
        crew = self._crew
        frontier = crew.frontier
        in_hand = 0 if crew.is_client_waiting else 1
        others = 0 if frontier is None else len(frontier) + frontier.lent
        return TreeStatus(in_hand + others, in_hand + crew.busy, 1 + crew.size, self._seconds_left(result))

    def _seconds_left(self, result: Result) -> float | None:
        frontier = self._crew.frontier
        if frontier is None or not result.exact_bound or not result:
            return None
        outlook = frontier.outlook
        if outlook.visits < tuning.LEAST_VISITS:
            return None
        by_bound = outlook.by_bound(frontier.work, result.exact_cost or 0)
        work_left = min(by_bound, outlook.by_open_nodes(frontier.work))
        work_per_second = (self._budget.total_work - self._work_at_start) / self._budget.seconds
        seconds = work_left / work_per_second
        return max(seconds, 0.0) if math.isfinite(seconds) else None
