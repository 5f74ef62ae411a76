"""The audit of one claim, as a Python function."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from decimal import Decimal
from html import escape
from typing import Any

from ctvrp.errors import InputError, strictly
from ctvrp.io.plans.figures import figures_in_document
from ctvrp.io.plans.objects import Plan, unpack
from ctvrp.io.plans.submission import Submission, read_submission, with_numbering
from ctvrp.io.reading import as_problem
from ctvrp.io.text.notation import parse_amount
from ctvrp.problem import Problem, remembering
from ctvrp.provenance import Provenance
from ctvrp.quantities.numbers import Number, as_decimal, exact, unscale, whole
from ctvrp.result import Routes
from ctvrp.routes.leeway import as_held
from ctvrp.rules import Serve
from verify.audit.claims.case import DEFAULT_ENGINES, Case, Settings
from verify.audit.claims.claim import Claim
from verify.audit.claims.meaning import case_of
from verify.audit.entry import Entry, Standing
from verify.audit.judging.finding import Ground, Verdict
from verify.audit.judging.job import judge
from verify.audit.reports import text
from verify.engines import resolve
from verify.engines.calling import checked_limit
from verify.engines.registry import Choices
from verify.plan.pricing import is_orienteering
from verify.rounding import coordinates_of

_MOST_DRAWN = 2000
"""A notebook gets no map of a problem with more nodes than this."""


@dataclass(frozen=True)
class AuditedClaim:
    """What `audit_claim` found. It is true only if the claim is confirmed.

    Costs are in the problem's units. Where the claim is about a score, `optimum`, `bound` and `best` are
    scores, and `bound` is an upper bound.
    """

    verdict: Verdict
    """`confirmed`, `refuted` or `undecided`."""
    standing: Standing
    """`optimal`, `above the optimum`, `impossible`, `faulty plan`, `serves too few` or `open`.

    A score may be `below the optimum`. Where the fewest routes come first, there is `too many routes`.
    """
    reason: str
    """The verdict's grounds, and all that is certain, in sentences."""
    optimum: int | float | None
    """None unless it was proved twice and a plan exists."""
    bound: int | float | None
    """A lower bound on the optimum that a certificate or two proofs show; else None."""
    gap: float | None
    """(cost - bound) / bound: the greatest share by which the claimed cost exceeds the optimum.

    None without such a bound, for a faulty plan, and for a figure under the bound.
    """
    routes: Routes
    """The plan that refutes the claim, or else the best one known, as positions."""
    best: int | float | None
    """The cost of `routes`."""
    evidence: Ground | None
    """What the verdict rests on: `certificate`, `engines`, `witness` or `plan check`."""
    reading: str
    """The distances, fleet, customers and rules that the claim was judged with."""
    notes: tuple[str, ...]
    """Warnings about the plan, and why an engine or the certificate did not count."""
    certificate: str | None
    """The text of the verified certificate, of the optimum or of the bound."""
    _entry: Entry = field(compare=False)
    vehicle_types: tuple[int, ...] = ()
    """For each of `routes`, its type's position in the problem."""

    def __bool__(self) -> bool:
        return self.verdict == "confirmed"

    def __repr__(self) -> str:
        facts = ", ".join(f"{name} {value}" for name, value in self._facts().items())
        return f"<AuditedClaim {self.verdict}: {facts}>"

    def __str__(self) -> str:
        return f"{self.verdict}: {self.reason}"

    def _facts(self) -> dict[str, str]:
        entry = self._entry
        facts = {
            "claimed": text.figure(entry.claimed),
            "optimum": text.optimum(entry),
            "gap": text.gap(entry),
        }
        return {name: value for name, value in facts.items() if value != "-"}

    def _repr_html_(self) -> str:
        """For a notebook: the verdict, its figures and a map of `routes`."""
        from ctvrp.plots import plan_svg

        facts = self._facts() | {"evidence": text.evidence(self._entry), "reading": self.reading}
        rows = "".join(
            f'<tr><th>{name}</th><td style="text-align: left">{escape(value)}</td></tr>'
            for name, value in facts.items()
        )
        parts = [f"<p><strong>{self.verdict}</strong>: {escape(self.reason)}</p>", f"<table>{rows}</table>"]
        parts += [f"<p>{escape(note)}</p>" for note in self.notes]
        case = self._entry.case
        if case is not None and self.routes and case.problem.n <= _MOST_DRAWN:
            picture = plan_svg(
                case.problem, self.routes, text.plan_title(self._entry), vehicle_types=self.vehicle_types
            )
            parts.append(f'<div style="max-width: 40rem">{picture}</div>')
        return f"<div>{''.join(parts)}</div>"


def audit_claim(
    problem: Problem | Any,
    value: Number | str | None = None,
    *,
    plan: Plan | str | os.PathLike[str] | None = None,
    vehicles_used: int | None = None,
    time_limit: float = 60,
    engines: Choices = DEFAULT_ENGINES,
    certificates: bool = True,
    as_stated: bool = False,
    as_read: bool = False,
    strict: bool = False,
) -> AuditedClaim:
    """Judge the claim that `value`, or `plan`, is optimal, as `ctvrp-verify audit` does.

    A refutation holds under every reading that is open. A problem from `ctvrp.read` leaves open what its
    keywords did, such as a guessed fleet. Any other problem states its fleet. Each step runs in a process of
    its own. No file is left, and no `__main__` guard is needed.

    Args:
        problem: A `Problem`, or anything that `ctvrp.read` takes.
        value: The claimed optimum. Its last place sets its tolerance, so give "524.60" as text. In
            orienteering, where driving is free and customers may be left out, it is the score.
        plan: The plan that is claimed to be optimal: a file, or whatever `check_plan` takes. With a value
            too, it must cost that.
        vehicles_used: The number of routes that goes with `value`. Where the fewest routes come first, the
            claim is that pair.
        time_limit: The seconds for each step of the audit.
        engines: The engines that may prove the optimum, by name or as functions.
        certificates: Whether a verified certificate is the second proof. If not, another engine is.
        as_stated: Leave no reading open: the problem's fleet, decimals and load rule are the claim's.
        as_read: Count our own rounding as part of the problem, and accept what was skipped in reading.
        strict: Make every warning about the problem or the plan an error.

    Returns:
        The verdict, with its reason and its evidence.

    Raises:
        ctvrp.InputError: There is no claim, an argument cannot be read, or the plan's only fault is a number
            of routes that a guessed fleet does not allow.

    >>> import ctvrp
    >>> found = audit_claim(ctvrp.read("P-n21-k2", n0=17), 183)
    >>> found
    <AuditedClaim refuted: claimed 183, optimum 172, gap 6.40% above>
    >>> audit_claim(ctvrp.read("P-n21-k2", n0=17), plan=found.routes).verdict
    'confirmed'
    """
    if value is None and plan is None:
        raise InputError("There is no claim to audit; give a value, or plan=.")
    if isinstance(value, list | tuple) or hasattr(value, "routes"):
        raise InputError("The claimed value must be a number; give a plan as plan=.")
    settings = Settings(
        tuple(resolve(engines)), checked_limit(time_limit), certificates, keep_certificates=True
    )
    problem = as_problem(problem, strict)
    if as_stated:
        problem = _with_all_stated(problem)
    figure = None if value is None else _figure(value)
    with strictly(problem.provenance.strict):
        used = None if vehicles_used is None else whole(vehicles_used, "The number of vehicles used", least=1)
    submission = None if plan is None else _submission(problem, plan)
    claim = Claim(problem.name, problem.name, value=figure, plan="The plan", routes_used=used)
    case = case_of(claim, problem, submission, as_read)
    if as_stated:
        case = replace(case, load_rule_open=False)
    return _audited(claim, case, settings)


def _with_all_stated(problem: Problem) -> Problem:
    """As if the user had given its fleet and its decimals, and nothing had been guessed."""
    if coordinates_of(problem):
        problem = problem.replace(distances=as_held(problem).distances)
    stated = Provenance(keywords=frozenset({"fleet", "decimals"}), strict=problem.provenance.strict)
    return remembering(problem, stated)


def _figure(value: Number | str) -> Decimal:
    """A float's ".0" is no printed place."""
    if isinstance(value, str):
        return parse_amount(value, "The claim")
    figure = Decimal(exact(value, "The claim"))
    return figure if isinstance(value, Decimal) or figure != int(figure) else Decimal(int(figure))


def _submission(problem: Problem, plan: Plan) -> Submission:
    if isinstance(plan, str | os.PathLike):
        return read_submission(plan, problem)
    unpacked = unpack(problem, plan)
    routes = unpacked.routes
    if not any(routes) and problem.serve is Serve.OPTIONAL:
        return Submission((), unpacked.cost, subtours=unpacked.subtours)
    if not routes and problem.provenance.may_serve_nobody:
        figure = 0 if is_orienteering(problem) else sum(problem.exact_prizes)
        return Submission((), as_decimal(figure, problem.decimals))
    if not routes:
        raise InputError("The plan has no routes; give one that has, or the claimed value alone.")
    figures = figures_in_document(plan, "The plan") if isinstance(plan, Mapping) else ()
    stated = Submission(
        routes,
        unpacked.cost,
        figures=figures,
        vehicle_types=unpacked.vehicle_types,
        subtours=unpacked.subtours,
    )
    submission = with_numbering(problem, stated)
    # Routes that could be read as positions got no note, and then no other numbering is open.
    return submission if submission.notes else replace(submission, other_numberings=())


def _audited(claim: Claim, case: Case, settings: Settings) -> AuditedClaim:
    finding = judge(case, settings)
    entry = Entry(claim, case)
    entry.take(finding)
    certain = finding.bound_is_certain

    def amount(cost: int | None) -> int | float | None:
        assert entry.case is not None
        problem = entry.case.problem
        if cost is None:
            return None
        return unscale(sum(problem.exact_prizes) - cost if entry.case.scored else cost, problem.decimals)

    return AuditedClaim(
        verdict=finding.verdict,
        standing=entry.standing,
        reason=entry.reason,
        optimum=amount(finding.exact_optimum),
        bound=amount(finding.exact_bound) if certain else None,
        gap=entry.gap if certain else None,
        routes=finding.routes,
        best=amount(finding.exact_cost),
        evidence=finding.evidence,
        reading=entry.reading or "",
        notes=entry.notes,
        certificate=finding.certificate,
        _entry=entry,
        vehicle_types=finding.types,
    )
