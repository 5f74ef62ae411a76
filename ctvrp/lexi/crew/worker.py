"""The work on one task. It depends only on the problem and the task: all that a worker keeps is a cache."""

import threading
import time

from ctvrp.lexi import tuning
from ctvrp.lexi.budget import Budget, Stopped
from ctvrp.lexi.crew.messages import Answer, Plan, Task
from ctvrp.lexi.large.phases import pace_for
from ctvrp.lexi.network.building import networks_of
from ctvrp.lexi.node.context import Context
from ctvrp.lexi.node.enumeration import early_enumerator
from ctvrp.lexi.node.frontier import OpenNode
from ctvrp.lexi.node.node import Node
from ctvrp.lexi.proof.branch import Branch
from ctvrp.lexi.proof.incumbent import Incumbent
from ctvrp.lexi.records.entries import Entry, PackedNode, entries_of
from ctvrp.lexi.records.packing import unpack
from ctvrp.lexi.tree.tree import Tree
from ctvrp.lexi.tree.visit import Visitor
from ctvrp.problem import Problem

_KEPT_PROBLEMS = 4
_problems: dict[str, Problem] = {}
"""The last few that this process was sent, by their digests."""
_of_this_thread = threading.local()
"""Has the `_Worker` of the thread's last task. A Dask worker may have several threads."""


def work_on(task: Task, problem: Problem | None = None) -> Answer | None:
    """Do a task. The problem is sent only to a process that lacks it, which says so by answering None."""
    digest = task.search.digest
    if problem is not None:
        _keep_problem(digest, problem)
    worker: _Worker | None = getattr(_of_this_thread, "worker", None)
    if worker is None or worker.search != task.search:
        problem = _problems.get(digest)
        if problem is None:
            return None
        worker = _Worker(problem, task)
        _of_this_thread.worker = worker
    return worker.answer(task)


def _keep_problem(digest: str, problem: Problem) -> None:
    """Keep this problem, and drop the oldest ones beyond `_KEPT_PROBLEMS`."""
    oldest_first = list(_problems)
    excess = max(0, len(oldest_first) + 1 - _KEPT_PROBLEMS)
    for old in oldest_first[:excess]:
        _problems.pop(old, None)  # another thread may have dropped it already
    _problems[digest] = problem


class _Worker:
    """The tools of one search, and what they have learnt: pseudo-costs, overflows and good routes."""

    def __init__(self, problem: Problem, first: Task) -> None:
        search = first.search
        least_served, most_served, least_routes, most_routes = search.sought
        networks = networks_of(problem).serving(least_served, most_served)
        incumbent = Incumbent(networks, range(least_routes, most_routes + 1))
        budget = Budget(first.seconds_left, search.memory)
        budget.headroom = tuning.HEADROOM_BYTES * networks.arcs.size
        pace = pace_for(incumbent, budget, search.settings, lower_bound=lambda: 0, seed=first.seed)
        self.search = search
        self._context = Context(incumbent, budget, search.settings, pace)
        self._visitor = Visitor(self._context, early_enumerator(self._context))

    def answer(self, task: Task) -> Answer:
        context = self._context
        budget = context.budget
        incumbent = context.incumbent
        incumbent.offer(task.plan.routes, task.plan.types)
        incumbent.cost = min(incumbent.cost, task.plan.upper_bound)
        budget.work_elsewhere = max(0.0, task.total_work - budget.work)
        work_before = budget.work
        try:
            if task.node is None:
                work = self._seek_plans(task.most_seconds)
                return Answer(Plan.of(incumbent), work, [])
            entries = self._grow(task, task.node)
        except Stopped as stop:
            return Answer(Plan.of(incumbent), 0.0, [], stop.limit)
        return Answer(Plan.of(incumbent), budget.work - work_before, entries)

    def _seek_plans(self, seconds: float) -> float:
        """Run the primal heuristic, and return its work."""
        pace = self._context.pace
        end = time.perf_counter() + seconds
        work = 0.0
        while not work or time.perf_counter() < end:
            pace.give(tuning.PLAN_TURN)
            work += tuning.PLAN_TURN
        return work

    def _grow(self, task: Task, packed: PackedNode) -> list[Entry]:
        """Grow the tree below a node, for at least one step."""
        began = time.perf_counter()
        root = Branch(task.bound, [] if self.search.settings.certify else None)
        node = OpenNode(root, unpack(packed.node, Node), packed.value, packed.depth, packed.has_pool)
        tree = Tree(self._context, [node], self._visitor.visit)
        while not tree.is_done:
            tree.advance()
            seconds = time.perf_counter() - began
            if seconds >= task.most_seconds:
                break
            if seconds >= task.enough_seconds and len(tree.open_nodes()) > 1:
                break
        return entries_of(root, tree.open_nodes())
