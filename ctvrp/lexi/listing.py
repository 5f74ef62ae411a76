"""When to list the routes of a case, and within what gap."""

from dataclasses import replace

from ctvrp.lexi.labels import Completions
from ctvrp.lexi.narrowing import Labelled, alphabet_of, narrow
from ctvrp.lexi.proof import Branch
from ctvrp.lexi.run import Case, Run
from ctvrp.lexi.thinning import settle

_FIRST_GAP = 0.005
"""As a share of the bound."""
_SMALL = 10
"""A full listing that takes this many times fewer paths than the limit is not worth a trial."""
_GROWTH = 5
_TRIAL_SPLITS = 6


class Lister:
    """Lists with at most `most` partial paths, and does not try again at a gap that has overflowed."""

    def __init__(self, run: Run, most: int, forced: bool = False) -> None:
        self._run = run
        self._most = most if run.settings.listing or forced else 0
        self._too_wide = float("inf")
        self._cases = 0

    def closes(self, case: Case, labelled: Labelled, widening: bool = False) -> bool:
        """Narrow the case's edges; then list, thin and search, if the routes are few enough.

        With `widening`, every so often a wide gap is first tried in part, for a better plan.
        """
        run = self._run
        completions = None if run.closed(case.branch) else narrow(run, case, labelled)
        if completions is None:
            return True
        self._cases += 1
        if self._most and widening and self._cases.bit_count() == 1:
            if self._lists_all(case, labelled, completions, self._most // _SMALL):
                return True
            if self._widen(case, labelled, completions):
                return True
        gap = run.target - labelled.value(case)
        if not self._most or gap >= 0.85 * self._too_wide:
            return False
        if not (listed := self._lists_all(case, labelled, completions, self._most)):
            self._too_wide = gap
        return listed

    def _lists_all(self, case: Case, labelled: Labelled, completions: Completions, most: int) -> bool:
        alphabet = alphabet_of(self._run, case, labelled, completions, self._run.dearest, most)
        if alphabet is not None:
            settle(self._run, case, alphabet, labelled.prices)
        return alphabet is not None

    def _widen(self, case: Case, labelled: Labelled, completions: Completions) -> bool:
        """Search the routes of plans up to some cost below the target, and raise it while they are few.

        A round sees every plan up to that cost, so it is a proof only if it finds one of them.
        """
        run, value = self._run, labelled.value(case)
        gap = _FIRST_GAP * value if self._too_wide == float("inf") else 0.6 * self._too_wide
        while 0 < gap < 0.7 * min(run.dearest - value, self._too_wide):
            dearest = int(value + gap) + 1
            alphabet = alphabet_of(run, case, labelled, completions, dearest, self._most // 2)
            if alphabet is None:
                self._too_wide = 1.15 * gap
                return False
            trial = replace(case, branch=Branch(case.branch.bound, None if case.branch.steps is None else []))
            settle(run, trial, alphabet, labelled.prices, _TRIAL_SPLITS)
            if run.dearest <= dearest and trial.branch.least() >= run.target:
                case.branch.adopt(trial.branch)
                return True
            if alphabet.size * 4 * _GROWTH > self._most:
                self._too_wide = min(self._too_wide, 1.6 * gap)
                return False
            gap = max(1.5 * gap, dearest - value)
        return False
