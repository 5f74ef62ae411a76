"""Reading the instances and plans that claims name."""

import functools
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from ctvrp.errors import InputError, strictly
from ctvrp.io.library.download import DownloadError
from ctvrp.io.library.examples import EXAMPLES
from ctvrp.io.library.finding import locate_sized
from ctvrp.io.plans.submission import read_submission
from ctvrp.io.reading import one_size, read
from ctvrp.io.text.messages import printable, quoted, warn
from ctvrp.problem import Fleet, Problem
from ctvrp.quantities.numbers import as_decimal
from verify.audit.claims.case import Case
from verify.audit.claims.claim import Claim
from verify.audit.claims.meaning import case_of

_REMEMBERED = 256
"""How many problems are kept, so that claims about one instance need not read it again."""
_SIZE_STEP = 5
"""The published sizes of Solomon's instances are multiples of this, so 26 counts the depot."""


class Reader:
    """Reads the files that claims name, and makes a case of each claim.

    An instance is read once for neighbouring claims. After one download fails, no other is tried.
    """

    def __init__(self, numbering: str | None, as_read: bool = False) -> None:
        self._as_read = as_read
        self._numbering = numbering
        self._offline: str | None = None
        self._locate = functools.cache(locate_sized)
        self._load = functools.lru_cache(_REMEMBERED)(self._read)

    def compared(self, claim: Claim) -> Claim:
        """The claim with its row's K, Q and size as keywords, unless they only repeat the instance's."""
        if claim.error is not None:
            raise InputError(claim.error)
        with strictly(claim.keywords.get("strict")):
            return self._with_named_size(self._with_size(self._with_printed(claim)))

    def _with_printed(self, claim: Claim) -> Claim:
        """Use a K or Q that differs from the instance, with a warning. Drop one that only repeats it."""
        keywords = dict(claim.keywords)
        notes = list(claim.notes)
        doubts = list(claim.doubts)
        for key, printed in claim.printed.items():
            others = {
                name: value for name, value in {**claim.keywords, **claim.printed}.items() if name != key
            }
            try:
                problem = self._problem(claim.instance, others)
            except InputError:  # the instance lacks it; any other fault is met again
                keywords[key] = printed
                continue
            if len(problem.exact_types) > 1:
                if printed not in _figures_of_types(problem, key):
                    doubts.append(
                        f"The row's {key} of {printed} is that of no vehicle type, and was skipped."
                    )
                continue
            loads = problem.loads
            own = problem.vehicles if key == "vehicles" else as_decimal(loads.capacity, loads.decimals)
            if printed != own and not (key == "vehicles" and problem.fleet is Fleet.FREE):
                keywords[key] = printed
                what = "fleet" if key == "vehicles" else key
                fact = f"table's {what} of {printed} is used, and differs from the instance's {own}."
                notes.append(f"The {fact}")
                warn(f"{claim.where} ({printable(claim.instance)}): the {fact}")
        return replace(claim, keywords=keywords, printed={}, notes=tuple(notes), doubts=tuple(doubts))

    def _with_size(self, claim: Claim) -> Claim:
        """A row whose size is at odds with its instance is about another problem."""
        if claim.size is None:
            return claim
        count, header, may_count_depot = claim.size
        problem = self._problem(claim.instance, claim.keywords)
        if count in (problem.n, len(problem.customers)):
            return claim
        already_cut = "first_customers" in problem.provenance.keywords
        if problem.provenance.cut_to_size and count < problem.n and not already_cut:
            if may_count_depot and count % _SIZE_STEP == 1 and count > 1:
                count -= 1
            note = f"The row's {quoted(header)} was read as the first {count} customers of the instance."
            return _cut(claim, count, note)
        if count in (problem.n0, problem.served_counts[-1]):
            return claim
        doubt = (
            f"The row's {quoted(header)} is {count}, but the instance has {len(problem.customers)} "
            'customers, so the row may be about another problem; a column "n0" or "first customers" says '
            "which."
        )
        return replace(claim, doubts=(*claim.doubts, doubt))

    def _with_named_size(self, claim: Claim) -> Claim:
        """R101.25.sol is about the first 25 customers, unless its plan has more stops than those need."""
        count = claim.named_size
        if count is None or claim.plan is None or "first_customers" in claim.keywords:
            return claim
        problem = self._problem(claim.instance, claim.keywords)
        if not problem.provenance.cut_to_size or not 0 < count < len(problem.customers):
            return claim
        plan = read_submission(claim.plan, problem, self._numbering)
        if len({stop for route in plan.routes for stop in route}) > count + 1:
            return claim
        return _cut(claim, count, f"The plan's name was read as the first {count} customers of the instance.")

    def case(self, claim: Claim) -> Case:
        """Of a claim that has been `compared`."""
        problem = self._problem(claim.instance, claim.keywords)
        plan = None if claim.plan is None else read_submission(claim.plan, problem, self._numbering)
        return case_of(claim, problem, plan, self._as_read)

    def source(self, claim: Claim) -> Path | None:
        """The instance's file; None for one that is built in or downloaded."""
        return self._problem(claim.instance, claim.keywords).provenance.path

    def _problem(self, name: str, given: Mapping[str, Any]) -> Problem:
        keywords = dict(given)
        if isinstance(keywords.get("columns"), dict):
            keywords["columns"] = ",".join(map("=".join, keywords["columns"].items()))
        found, named_size = self._locate(name, keywords.get("library"))
        keywords["first_customers"] = one_size(name, named_size, keywords.get("first_customers"))
        return self._load(found, **keywords)

    def _read(self, found: Path | str, **keywords: Any) -> Problem:
        if self._offline and isinstance(found, str) and found not in EXAMPLES:
            raise DownloadError(self._offline)
        try:
            return read(found, **keywords)
        except DownloadError as error:
            self._offline = str(error)
            raise


def _figures_of_types(problem: Problem, key: str) -> list[object]:
    """What a paper may print as the "vehicles" or the "capacity" of a fleet of several types."""
    if key == "vehicles":
        return [problem.vehicles, len(problem.exact_types), *(each.count for each in problem.exact_types)]
    return [kind.exactly(capacity) for kind in problem.load_kinds for capacity in kind.capacities]


def _cut(claim: Claim, count: int, note: str) -> Claim:
    return replace(claim, keywords={**claim.keywords, "first_customers": count}, notes=(*claim.notes, note))
