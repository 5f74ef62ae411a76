"""When to enumerate the routes of a node, and within what gap."""

from dataclasses import replace

from ctvrp.lexi import tuning
from ctvrp.lexi.pricing.labels import Completions
from ctvrp.lexi.state.proof import Branch
from ctvrp.lexi.tree.arc_elimination import Labelled, alphabet_of, eliminate_arcs
from ctvrp.lexi.tree.pool import close_pool
from ctvrp.lexi.tree.run import Node, Run


class Enumerator:
    """Enumerates with at most `most` partial paths, and does not try again at a gap that has overflowed."""

    def __init__(self, run: Run, most: int, forced: bool = False) -> None:
        self._run = run
        self._most = most if run.settings.enumeration or forced else 0
        self._too_wide = float("inf")
        self._nodes = 0

    def closes(self, node: Node, labelled: Labelled, widening: bool = False) -> bool:
        """Eliminate arcs; then enumerate the routes and close their pool, if they are few enough.

        With `widening`, every so often a wide gap is first tried in part, for a better plan.
        """
        run = self._run
        completions = None if run.closed(node.branch) else eliminate_arcs(run, node, labelled)
        if completions is None:
            return True
        self._nodes += 1
        if self._most and widening and self._nodes.bit_count() == 1:
            if self._enumerates(node, labelled, completions, self._most // tuning.SMALL_ENUMERATION):
                return True
            if self._widen(node, labelled, completions):
                return True
        gap = run.target - labelled.value(node)
        if not self._most or gap >= tuning.RETRY_GAP * self._too_wide:
            return False
        if not (enumerated := self._enumerates(node, labelled, completions, self._most)):
            self._too_wide = gap
        return enumerated

    def _enumerates(self, node: Node, labelled: Labelled, completions: Completions, most: int) -> bool:
        alphabet = alphabet_of(self._run, node, labelled, completions, self._run.cutoff, most)
        if alphabet is not None:
            close_pool(self._run, node, alphabet, labelled.duals)
        return alphabet is not None

    def _widen(self, node: Node, labelled: Labelled, completions: Completions) -> bool:
        """Search the routes of plans up to some cost below the target, and raise it while they are few.

        A round sees every plan up to that cost, so it is a proof only if it finds one of them.
        """
        run, value = self._run, labelled.value(node)
        first, most = self._too_wide == float("inf"), self._most // tuning.TRIAL_PATHS_DIVISOR
        gap = tuning.FIRST_TRIAL_GAP * value if first else tuning.NEXT_TRIAL_GAP * self._too_wide
        while 0 < gap < tuning.WIDEST_TRIAL * min(run.cutoff - value, self._too_wide):
            cutoff = int(value + gap) + 1
            alphabet = alphabet_of(run, node, labelled, completions, cutoff, most)
            if alphabet is None:
                self._too_wide = tuning.TRIAL_OVERFLOW * gap
                return False
            trial = replace(node, branch=Branch(node.branch.bound, None if node.branch.steps is None else []))
            close_pool(run, trial, alphabet, labelled.duals, tuning.TRIAL_BRANCHINGS)
            if run.cutoff <= cutoff and trial.branch.least() >= run.target:
                node.branch.adopt(trial.branch)
                return True
            if alphabet.size * tuning.TRIAL_PATHS_PER_ROUTE > self._most:
                self._too_wide = min(self._too_wide, tuning.FORESEEN_OVERFLOW * gap)
                return False
            gap = max(tuning.TRIAL_GAP_GROWTH * gap, cutoff - value)
        return False
