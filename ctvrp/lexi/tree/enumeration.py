"""When to enumerate the routes of a node, and within what gap."""

import math
from dataclasses import replace

import numpy as np

from ctvrp.lexi import tuning
from ctvrp.lexi.arrays import stack
from ctvrp.lexi.node.arc_elimination import Labelled
from ctvrp.lexi.node.context import Node, Run
from ctvrp.lexi.proof.duals import round_duals
from ctvrp.lexi.tree.pool import settle
from ctvrp.lexi.words.alphabet import Alphabet, price_letters
from ctvrp.lexi.words.enumeration import Overflow, enumerate_routes


class Enumerator:
    """Allows `paths` partial paths, plus `per_work` for each unit of work so far. Overflows teach it."""

    def __init__(self, run: Run, paths: float, per_work: float = 0) -> None:
        self._run = run
        self._paths = paths
        self._per_work = per_work
        self._failed_gap = math.inf
        self._failed_most = 0
        self.foreseen = 0.0
        """The gap and the limit of the last overflow, and about how many paths it would have taken."""
        self._trial_gap = 0.0
        self._trial_work = 0.0

    def worth_trying(self, gap: float) -> bool:
        share = max(gap, 0) / self._failed_gap
        most = self._most()
        changed = share < tuning.RETRY_GAP or most > tuning.RETRY_PATHS * self._failed_most
        return self._paths > 0 and changed and self.foreseen * min(share, 100) ** tuning.PATH_POWER < most

    def promising(self, gap: float) -> bool:
        """Whether the last overflow was mild enough to tell that this gap should fit."""
        return self.foreseen < tuning.MILD_OVERFLOW * self._most() and self.worth_trying(gap)

    def overflowed(self, gap: float, paths: float = 0) -> None:
        self._failed_gap = max(gap, 1e-9)
        self._failed_most = self._most()
        self.foreseen = paths

    def closes(self, node: Node, labelled: Labelled) -> bool:
        """After arc elimination: enumerate the routes and settle the pool, if they are few enough."""
        run = self._run
        if run.closed(node.branch):
            return True
        gap = run.target - labelled.value
        if not self.worth_trying(gap):
            return False
        try:
            alphabet = self._alphabet(node, labelled, run.cutoff, self._most())[0]
        except Overflow as overflow:
            self.overflowed(gap, overflow.paths)
            return False
        settle(run, node, alphabet, labelled.duals)
        return True

    def trial_due(self, node: Node, strong: bool) -> bool:
        """Trials wait for `strong` cuts and a long run, unless the incumbent seems poor."""
        allowed = self._trial_allowance(node)
        ripe = self._poor(node) or (strong and allowed >= tuning.LEAST_TRIAL_WORK)
        return self._paths > 0 and ripe and allowed >= 2 * self._trial_work

    def _poor(self, node: Node) -> bool:
        return self._run.target - node.master.value > self._run.gap(node.master, tuning.POOR_PLAN)

    def _trial_allowance(self, node: Node) -> float:
        least = tuning.TRIAL_WORK * node.edges.size * self._poor(node)
        return max(tuning.TRIAL_SHARE * self._run.budget.work, least)

    def closes_in_part(self, node: Node, labelled: Labelled) -> bool:
        """Seek a better plan among the routes of least reduced cost and those that the primal heuristic met.

        That sees every plan up to some cost, so it is a proof only if it finds one of them.
        """
        run = self._run
        start = self._run.budget.work
        allowed = self._trial_allowance(node)
        target = run.target
        alphabet, cutoff = self._nearest(node, labelled, int(min(self._most(), tuning.TRIAL_PATHS * allowed)))
        master = node.master
        trial = replace(node, branch=node.branch.sequel())
        duals = round_duals(
            run.network, node.fleets, master.rows, master.duals, master.ceiling, enumerated=True
        )
        met = run.met_routes(tuning.RECOMBINED_ROUTES * len(node.edges))
        settle(run, trial, price_letters(stack(alphabet.paths, met), duals, run.budget), None, allowed / 2)
        self._trial_work += (run.budget.work - start) * (tuning.FAILED_TRIAL if run.target == target else 1)
        if run.cutoff <= cutoff and trial.branch.least() >= run.target:
            node.branch.adopt(trial.branch)
            return True
        return run.closed(node.branch)

    def _nearest(self, node: Node, labelled: Labelled, most: int) -> tuple[Alphabet, int]:
        """The routes of all plans up to the highest cost that this many paths allow; and that cost."""
        gap = self._run.cutoff - labelled.value
        found = Alphabet(np.zeros((0, 1), np.uint16), np.zeros(0, np.int64)), -1
        first = tuning.FIRST_TRIAL_GAP * self._run.gap(node.master, tuning.PRICING_GAP)
        part = min(0.8 * gap, self._trial_gap or first)
        for _ in range(tuning.TRIAL_ATTEMPTS):
            cutoff = min(self._run.cutoff, int(labelled.value + part))
            try:
                alphabet, paths = self._alphabet(node, labelled, cutoff, most)
            except Overflow:
                if found[1] >= 0:
                    break
                part /= 2
                continue
            found = (alphabet, cutoff)
            self._trial_gap = part
            if 4 * paths > most or part >= gap:
                break
            part = min(gap, part * min(2.0, (most / 2 / paths) ** (1 / tuning.PATH_POWER)))
        return found

    def _most(self) -> int:
        budget = self._run.budget
        fitting = tuning.PATH_MEMORY * budget.memory / tuning.BYTES_PER_PATH
        return 2 + int(min(self._paths + self._per_work * budget.work, tuning.MOST_PATHS, fitting))

    def _alphabet(self, node: Node, labelled: Labelled, cutoff: int, most: int) -> tuple[Alphabet, int]:
        run = self._run
        (duals, _, layout, least) = labelled
        limits = run.limits(node.fleets)
        room = least + duals.slack(least, cutoff)
        graph = run.labeller.graph
        labels = run.labeller.labels
        return enumerate_routes(
            run.network, limits, graph, layout, labels, node.edges, duals.rows, room, most, run.budget
        )
