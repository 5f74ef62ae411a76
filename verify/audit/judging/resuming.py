"""Which findings a journal keeps, and which of those in a released journal still stand."""

from dataclasses import replace

from ctvrp.jobs import Journal
from verify.audit.claims.case import Case, Settings
from verify.audit.judging.finding import Finding
from verify.audit.judging.fleets import other_fleets
from verify.audit.judging.target import Target, arcs_of
from verify.feasibility import check_plan
from verify.rounding import computed, match


def lasting(finding: Finding) -> bool:
    """Whether a second run would find the same, even after a faulty engine has been mended."""
    settled = finding.proof is not None and finding.verdict != "undecided"
    return not finding.contradictions and (settled or not finding.mishaps)


def journal_key(case: Case, settings: Settings, journal: Journal | None) -> str:
    """The key of version 3, unless the journal has an entry under an earlier key that still stands.

    A claim that was settled while the load rule was open stays so once the totals are stated.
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
        if _stands_since_version_2(finding, case) and (
            old != first or _stands_since_version_1(finding, case)
        ):
            return old
    if case.as_written is not None:
        old = journal_key(case.as_written, settings, journal)
        if old in journal and _stands_with_more_zeros(Finding.decode(journal[old]), case.as_written, case):
            return old
    return key


def _stands_with_more_zeros(old: Finding, as_written: Case, case: Case) -> bool:
    """1650.80 stands for less than 1650.8 does, but it may also be about unrounded distances."""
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
    """Version 2 held nothing in doubt, and took our rounding of all but computed distances for exact.

    It also confirmed any figure within half a unit of the distances' last place for each arc.
    """
    problem = case.problem
    if any(old.verdict in doubt.verdicts for doubt in case.doubts):
        return False
    if "prizes" in problem.given or (problem.distances.error and not computed(problem)):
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
    if case.plan is None or old.exact_plan_cost is None:
        return True
    figures = (figure for figure in (case.value, case.plan.cost) if figure is not None)
    return all(match(case.problem, old.exact_plan_cost, figure) for figure in figures)


def _stands_since_version_1(old: Finding, case: Case) -> bool:
    """Version 1 knew one reading only, and named an engine's failure only in words."""
    failed = any(summary.startswith("error") for summary in old.engines.values()) or any(
        "was not used (" in note and "(undecided" not in note for note in old.notes
    )
    if case.unrounded or old.contradictions or (failed and old.proof is None):
        return False
    if old.verdict != "refuted":
        return True
    if case.looser_fleet_open and old.evidence != "witness":
        return case.plan is not None and len(case.plan.routes) == case.problem.vehicles
    return case.if_unrounded is None and (not case.fleet_open or _no_fleet_is_left(old, case))


def _no_fleet_is_left(old: Finding, case: Case) -> bool:
    """In seeking a cause for the figure, version 1 solved the nearest fleets, unless a note says not."""
    assert case.value is not None
    problem = case.problem
    cut_short = any("tried" in note for note in old.notes)
    if old.slips or cut_short or problem.loads.pickups != problem.loads.deliveries:
        return False
    tried = {problem.vehicles + more for more in (-1, 1, 2)}
    return tried.issuperset(other_fleets(Target(problem, case.value)))
