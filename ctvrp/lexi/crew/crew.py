"""The client's side: handing out tasks, and taking in the answers."""

import time
import uuid
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import contextmanager
from itertools import count
from typing import NamedTuple

from ctvrp.errors import InputWarning
from ctvrp.jobs.executors import ClusterError, Executor, SchedulerLost, WorkerLost
from ctvrp.lexi import tuning
from ctvrp.lexi.budget import Budget, Stopped
from ctvrp.lexi.crew.messages import Answer, Plan, SearchSetup, Task
from ctvrp.lexi.crew.worker import work_on
from ctvrp.lexi.node.frontier import Frontier, OpenNode
from ctvrp.lexi.node.support import Crew, Recorder
from ctvrp.lexi.proof.incumbent import Incumbent
from ctvrp.lexi.records.entries import graft, packed_node
from ctvrp.lexi.records.shelf import Shelf
from ctvrp.lexi.settings import Settings
from ctvrp.problem import Problem

_MOST_LOSSES = 5
"""Once so many tasks in a row have lost their workers, the client goes on alone."""


def task_seconds(tasks: int) -> tuple[float, float]:
    """The lengths of a short and of a long task, while this many of its kind are under way.

    Many tasks answer less often, so that the client can keep up with them.
    """
    short = max(tuning.SHORT_TASK, tuning.ANSWER_SECONDS * tasks)
    return short, max(tuning.LONG_TASK, short)


class _Loan(NamedTuple):
    """A node that a worker has, and the frontier to which it belongs."""

    node: OpenNode
    frontier: Frontier
    since: float


class _Employment(NamedTuple):
    """The search that the workers serve. `credit` is told the work that they give to the primal heuristic."""

    search: SearchSetup
    incumbent: Incumbent
    credit: Callable[[float], None]


class Workers(Crew):
    """The workers of an executor. They may join, leave and die: a node that is lost is open again."""

    def __init__(
        self, executor: Executor, problem: Problem, budget: Budget, settings: Settings, recorder: Recorder
    ) -> None:
        self._executor: Executor | None = executor
        """None once the client goes on alone."""
        self._problem = problem
        self._budget = budget
        self._settings = settings
        self._recorder = recorder
        self._shelf = Shelf()
        self._employment: _Employment | None = None
        self._tasks: dict[Future[Answer | None], _Loan | None] = {}
        """The tasks under way. One has no loan if it seeks plans, or if its node was taken back."""
        self._seeds = count(1)
        self._losses = 0
        self._next_exchange = time.perf_counter() + tuning.SOLO_SECONDS

    @contextmanager
    def working_for(self, incumbent: Incumbent, credit: Callable[[float], None]) -> Iterator[None]:
        digest = self._problem.digest()
        search = SearchSetup(
            uuid.uuid4().hex, digest, incumbent.sought, self._settings, self._budget.memory_limit
        )
        self._employment = _Employment(search, incumbent, credit)
        try:
            with self._budget.giving_way_to(self._exchange_if_due):
                yield
        finally:  # answers that come later are of no use
            self._employment = None
            self._tasks = {}
            self.frontier = None
            self.busy = 0

    def wait(self) -> None:
        """Wait a moment for an answer. If no node comes of it, take back one whose worker is gone or late."""
        wait(self._tasks, tuning.WAIT_SECONDS, FIRST_COMPLETED)
        self.is_client_waiting = True
        try:
            self._budget.check()
        finally:
            self.is_client_waiting = False
        self._exchange(keeping_one=True)
        loans = [(future, loan) for future, loan in self._tasks.items() if loan is not None]
        for future, loan in loans:
            is_overdue = time.perf_counter() - loan.since > tuning.OVERDUE_SECONDS
            if loan.frontier is self.frontier and not loan.frontier and (is_overdue or not self.size):
                self._tasks[future] = None
                loan.frontier.take_back([loan.node])

    def _exchange_if_due(self) -> None:
        if time.perf_counter() >= self._next_exchange:
            self._exchange(keeping_one=False)

    def _exchange(self, keeping_one: bool) -> None:
        """Take in the answers that have come, and give each idle worker a task.

        `keeping_one` leaves a node for the client, which is not working on one.
        """
        if self._executor is None or self._employment is None:
            return
        try:
            self._executor.watch()
            self.size = self._executor.size()
            for future in [future for future in self._tasks if future.done()]:
                self._take_in(future, self._executor, self._employment)
            while len(self._tasks) < self.size:
                loan = self._borrow(keeping_one)
                if loan is None and not self._settings.heuristic:
                    break
                self._submit(loan, self._executor, self._employment)
        except SchedulerLost:
            self._go_on_alone("The Dask scheduler is gone.")
        except ClusterError as error:
            self._go_on_alone(str(error))
        self.busy = min(len(self._tasks), self.size)
        self._next_exchange = time.perf_counter() + tuning.EXCHANGE_EVERY

    # ---- Handing out

    def _borrow(self, keeping_one: bool) -> _Loan | None:
        """A node of the tree whose turn it is, if that has one to spare."""
        frontier = self.frontier
        kept = 1 if keeping_one else 0
        while frontier is not None and self._employment is not None and len(frontier) > kept:
            node = frontier.lend()
            if node is None:
                return None
            if node.branch.bound < self._employment.incumbent.cost:
                return _Loan(node, frontier, time.perf_counter())
            frontier.take_back([])  # a better plan has closed the node while it waited
            self._recorder.note(node.branch)
        return None

    def _submit(
        self, loan: _Loan | None, executor: Executor, employment: _Employment, with_problem: bool = False
    ) -> None:
        budget = self._budget
        seconds_left = budget.time_limit - budget.seconds
        short, long = task_seconds(self.size if loan is None else loan.frontier.lent)
        has_plenty = loan is not None and len(loan.frontier) > self.size
        task = Task(
            search=employment.search,
            seed=next(self._seeds),
            plan=Plan.of(employment.incumbent),
            total_work=budget.total_work,
            seconds_left=seconds_left,
            enough_seconds=long if has_plenty else short,
            most_seconds=min(short if loan is None else long, seconds_left / 2),
        )
        if loan is not None:
            task = task._replace(node=packed_node(loan.node), bound=loan.node.branch.bound)
        try:
            future = executor.submit(work_on, task, self._problem if with_problem else None)
        except ClusterError:
            self._reopen(loan)
            raise
        self._tasks[future] = loan

    # ---- Taking in

    def _take_in(self, future: Future[Answer | None], executor: Executor, employment: _Employment) -> None:
        loan = self._tasks.pop(future)
        try:
            answer = future.result()
        except (WorkerLost, MemoryError):
            self._reopen(loan)
            self._losses += 1
            if self._losses >= _MOST_LOSSES:
                raise ClusterError("The workers keep dying, perhaps for lack of memory.") from None
            return
        except ClusterError:
            self._reopen(loan)
            raise
        if answer is None:  # the worker lacks the problem
            self._submit(loan, executor, employment, with_problem=True)
            return
        self._losses = 0
        incumbent = employment.incumbent
        incumbent.offer(answer.plan.routes, answer.plan.types)
        if incumbent.cost > answer.plan.upper_bound:
            raise AssertionError("a worker's evidence rests on a plan that the client does not take")
        if loan is None:
            # An answer with entries is for a node that was taken back, and not the heuristic's work.
            employment.credit(0.0 if answer.entries else answer.work)
        elif answer.stopped is None:
            self._graft(loan, answer)
        else:
            self._reopen(loan)
            if answer.stopped != "time":
                raise Stopped(answer.stopped)

    def _graft(self, loan: _Loan, answer: Answer) -> None:
        grafted = graft(loan.node.branch, 0, answer.entries.__getitem__, self._shelf)
        for _, branch, open_node in reversed(grafted):
            self._recorder.note(branch, open_node)
        loan.frontier.take_back([node for _, _, node in grafted if node is not None], answer.work)
        self._budget.work_elsewhere += answer.work

    def _reopen(self, loan: _Loan | None) -> None:
        if loan is not None:
            loan.frontier.take_back([loan.node])

    def _go_on_alone(self, cause: str) -> None:
        for loan in self._tasks.values():
            self._reopen(loan)
        self._tasks = {}
        self._executor = None
        self.size = 0
        warnings.warn(f"{cause} The search goes on in this process alone.", InputWarning, stacklevel=2)
