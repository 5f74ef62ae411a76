"""A line of the audit: a claim, the case that it was read as, and the finding."""

import shlex
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from pathlib import Path
from typing import Literal

from ctvrp.io.plans.numbering import Placed
from ctvrp.provenance import Reading
from ctvrp.quantities.numbers import as_decimal
from ctvrp.report.display import counted, plain
from ctvrp.terminal.flags import as_flags
from verify.audit.claims.case import Case
from verify.audit.claims.claim import Claim
from verify.audit.claims.wording import reading_text
from verify.audit.judging.finding import VERDICTS, Finding
from verify.audit.judging.gaps import Gap, certain_gap, gap_to_bound
from verify.plan.pricing import as_score

Standing = Literal[
    "impossible",
    "faulty plan",
    "above the optimum",
    "below the optimum",
    "serves too few",
    "too many routes",
    "not read",
    "open",
    "optimal",
]
UNJUDGED = Finding("undecided", "The audit was stopped before this claim was judged.")


@dataclass
class Entry:
    """`case` is None until the claim has been read. `source` is the instance's file, if it has one.

    `files` are the saved witness and certificate. `convention` is a sentence on one that gives every figure
    of the entry's table. `is_doubted` says that the figure may not be a cost of this problem at all.
    """

    claim: Claim
    case: Case | None = None
    finding: Finding = UNJUDGED
    resumed: bool = False
    source: Path | None = None
    files: dict[str, str] = field(default_factory=dict)
    convention: str = ""
    is_doubted: bool = False

    def take(self, finding: Finding) -> None:
        """Record the finding, and the case that its costs are about."""
        self.finding = finding
        if finding.finer and self.case is not None:
            self.case = self.case.finer

    @property
    def is_score(self) -> bool:
        """Whether the claim's figure is a score, of which more is better."""
        return self.case is not None and self.case.scored

    def cost(self, exact: int | None) -> Decimal | None:
        """An exact cost in the user's units."""
        return None if exact is None or self.case is None else as_decimal(exact, self.case.problem.decimals)

    def figure(self, exact: int | None) -> Decimal | None:
        """The same as the claim counts it: a cost, or a score."""
        if exact is not None and self.case is not None and self.case.scored:
            return as_score(self.case.problem, exact)
        return self.cost(exact)

    @property
    def claimed(self) -> Decimal | None:
        """The claimed value; else what the plan states; else what it costs."""
        case = self.case
        stated = None
        if case is not None:
            stated = case.plan.cost if case.plan and not case.scored else case.value
        figures = (self.claim.value, stated, self.figure(self.finding.exact_plan_cost))
        return next((figure for figure in figures if figure is not None), None)

    @property
    def optimum(self) -> Decimal | None:
        """Only one that was proved twice."""
        return self.figure(self.finding.exact_optimum)

    @property
    def gap(self) -> float | None:
        """(cost - bound) / bound: the greatest share by which the claimed cost exceeds the optimum."""
        return None if self.case is None else gap_to_bound(self.case, self.finding)

    @property
    def certain_gap(self) -> Gap:
        return Gap() if self.case is None else certain_gap(self.case, self.finding)

    @property
    def standing(self) -> Standing:
        """Where the claim lies against the optimum."""
        verdict = self.finding.verdict
        evidence = self.finding.evidence
        if verdict == "confirmed":
            return "optimal"
        if verdict == "undecided":
            return "open"
        if verdict != "refuted":
            return "not read"
        if evidence == "plan check":
            return "faulty plan"
        if evidence != "witness":
            return "impossible"
        if self.finding.outserved:
            return "serves too few"
        if self.finding.fewer_routes:
            return "too many routes"
        return "below the optimum" if self.is_score else "above the optimum"

    @property
    def reason(self) -> str:
        return " ".join([self.finding.reason, *self.finding.slips])

    @property
    def readings(self) -> tuple[Reading, ...]:
        """How the instance and the plan were read."""
        if self.case is None:
            return ()
        return (*self.case.problem.provenance.readings, *(self.case.plan.readings if self.case.plan else ()))

    @property
    def notes(self) -> tuple[str, ...]:
        return (*self.claim.notes, *(self.case.notes if self.case else ()), *self.finding.notes)

    @property
    def reading(self) -> str | None:
        """The problem that the claim was taken to be about."""
        return None if self.case is None else reading_text(self.case)

    @property
    def submitted(self) -> Placed:
        """What was handed in, as positions, with the types that it names. It need not be a plan."""
        if self.case is None or self.case.plan is None:
            return Placed((), None, [])
        return self.case.plan.placed(self.case.problem)

    def command(self, flags: Sequence[str] = ()) -> str:
        """The command that audits this claim alone, with the `flags` that chose the evidence."""
        claim = self.claim
        plan = self.case and self.case.plan
        words = ["ctvrp-verify", "audit", *as_flags(claim.instance, claim.keywords)]
        if claim.value is not None:
            words += ["--claim", f"{claim.value:f}"]
        if claim.plan is not None:
            words += [f"--plan={claim.plan}"] if claim.plan.startswith("-") else ["--plan", claim.plan]
        if claim.routes_used is not None:
            words += ["--vehicles-used", str(claim.routes_used)]
        if plan and plan.asked:
            words += ["--numbering", plan.asked]
        return plain(shlex.join([*words, *flags]))


def tally(entries: Iterable[Entry]) -> dict[str, int]:
    """How many have each verdict, in the order of a report."""
    counts = Counter(entry.finding.verdict for entry in entries)
    return {verdict: counts[verdict] for verdict in VERDICTS}


def tally_text(counts: dict[str, int]) -> str:
    """The verdicts that occur.

    >>> tally_text({"refuted": 1, "error": 2, "undecided": 0, "confirmed": 1200})
    '1 refuted, 2 errors, 1,200 confirmed'
    """
    words = (
        counted(n, verdict) if verdict == "error" else f"{n:,} {verdict}" for verdict, n in counts.items()
    )
    return ", ".join(text for text, n in zip(words, counts.values(), strict=True) if n)
