"""Which findings a journal keeps, and which of those in a released journal still stand."""

from dataclasses import replace

from ctvrp.jobs import Journal
from verify.audit.claims.case import Case, Settings
from verify.audit.judging.finding import Finding
from verify.audit.judging.fleets import other_fleets
from verify.audit.judging.target import Target, arcs_of
from verify.feasibility import check_plan
from verify.rounding import coordinates_of, match


def lasting(finding: Finding) -> bool:
    """Whether the journal keeps the finding: a second run would find the same, even with mended engines."""
    settled = finding.proof is not None and finding.verdict != "undecided"
    return not finding.contradictions and (settled or not finding.mishaps)


def journal_key(case: Case, settings: Settings, journal: Journal | None) -> str:
    """The key under which the journal has this claim, or will store it.

    It is that of version 3, unless an entry under an earlier key still stands by today's rules. A claim that
    was settled while the load rule was open also stays settled once the rule of the totals is stated.
    """
    key = case.key(settings)
    if journal is None or key in journal:
        return key
    rule_open = replace(case, load_rule_open=True)
    first = case.first_key(settings)
    second = case.second_key(settings)
    third_with_rule_open = rule_open.key(settings)
    for old in (second, first, rule_open.second_key(settings), third_with_rule_open):
        if old not in journal:
            continue
        finding = Finding.decode(journal[old])
        if old != second and not case.load_rule_open and finding.verdict == "undecided":
            continue
        if old == third_with_rule_open:
            return old
        if not _stands_since_version_2(finding, case):
            continue
        if old != first or _stands_since_version_1(finding, case):
            return old
    if case.as_written is not None:
        old = journal_key(case.as_written, settings, journal)
        if old in journal and _stands_with_more_zeros(Finding.decode(journal[old]), case.as_written, case):
            return old
    return key


def _stands_with_more_zeros(old: Finding, as_written: Case, case: Case) -> bool:
    """Whether the finding on a figure as it was written stands once it has the zeros of its column.

    1650.80 stands for fewer costs than 1650.8 does, so a refutation carries over. But the added decimal can
    open the reading with unrounded distances, which must then be ruled out too.
    """
    if case.plan is not None or case.unrounded != as_written.unrounded or old.finer:
        return False
    if old.verdict != "refuted":
        return old.match == "exact"
    if case.if_unrounded is None or as_written.if_unrounded is not None:
        return True
    assert case.value is not None
    fine = case.if_unrounded.distances
    if fine.matrix() == case.problem.distances.with_decimals(fine.decimals).matrix():  # no arc was rounded
        return True
    witness = check_plan(case.if_unrounded, old.routes)
    if old.evidence != "witness" or case.fleet_open or case.problem.rules or witness.exact_cost is None:
        return False
    return Target(case.if_unrounded, case.value).beaten_by(witness.exact_cost, arcs_of(old.routes))


def _stands_since_version_2(old: Finding, case: Case) -> bool:
    """Whether a finding of version 2 or earlier is one that today's rules could not overturn.

    Version 2 held nothing in doubt. It took our own rounding for exact, except that of computed distances.
    It also confirmed any figure within half a unit of the distances' last place for each arc.
    """
    problem = case.problem
    if any(old.verdict in doubt.verdicts for doubt in case.doubts):
        return False
    if "prizes" in problem.given or (problem.distances.error and not coordinates_of(problem)):
        return False
    if old.verdict == "confirmed":
        leans_on_allowance = old.match == "summed" and case.plan is None
        return (
            not leans_on_allowance
            and _priced_exactly(old, case)
            and case.routes_used in (None, len(old.routes))
        )
    if old.verdict == "refuted":
        near_ties_counted = case.plan is not None and problem.distances.error and not case.unrounded
        return not (case.alternatives or problem.provenance.may_serve_nobody or near_ties_counted)
    return True


def _priced_exactly(old: Finding, case: Case) -> bool:
    """Whether each stated cost is the plan's own to its last place, with no allowance."""
    if case.plan is None or old.exact_plan_cost is None:
        return True
    figures = (figure for figure in (case.value, case.plan.cost) if figure is not None)
    return all(match(case.problem, old.exact_plan_cost, figure) for figure in figures)


def _stands_since_version_1(old: Finding, case: Case) -> bool:
    """Whether a finding of version 1 is one that version 2 could not overturn.

    Version 1 knew one reading only, and named an engine's failure only in words.
    """
    engine_failed = any(summary.startswith("error") for summary in old.engines.values())
    certificate_failed = any("was not used (" in note and "(undecided" not in note for note in old.notes)
    failed = engine_failed or certificate_failed
    if case.unrounded or old.contradictions or (failed and old.proof is None):
        return False
    if old.verdict != "refuted":
        return True
    if case.looser_fleet_open and old.evidence != "witness":
        return case.plan is not None and len(case.plan.routes) == case.problem.vehicles
    return case.if_unrounded is None and (not case.fleet_open or _no_fleet_is_left(old, case))


def _no_fleet_is_left(old: Finding, case: Case) -> bool:
    """Whether version 1 happened to rule out every other fleet that could give the figure.

    In seeking a likely cause it solved the nearest fleets, unless a note says that it had no time.
    """
    assert case.value is not None
    problem = case.problem
    cut_short = any("tried" in note for note in old.notes)
    if old.slips or cut_short or problem.loads.pickups != problem.loads.deliveries:
        return False
    tried = {problem.vehicles + more for more in (-1, 1, 2)}
    return tried.issuperset(other_fleets(Target(problem, case.value)))
