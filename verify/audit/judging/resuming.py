"""Which findings a journal keeps, and which of those in a released journal still stand."""

from dataclasses import replace

from ctvrp.jobs import Journal
from verify.audit.claims.case import Case, Settings
from verify.audit.judging.finding import Finding
from verify.audit.judging.fleets import other_fleets
from verify.audit.judging.target import Target


def lasting(finding: Finding) -> bool:
    """Whether a second run would find the same, even after a faulty engine has been mended."""
    settled = finding.proof is not None and finding.verdict != "undecided"
    return not finding.contradictions and (settled or not finding.mishaps)


def journal_key(case: Case, settings: Settings, journal: Journal | None) -> str:
    """The key of version 2, unless the journal has an entry under an earlier key that still stands.

    A claim that was settled while the load rule was open stays so once the totals are stated.
    """
    key = case.key(settings)
    if journal is None or key in journal:
        return key
    rule_open = replace(case, caution=case.caution._replace(load_rule_open=True))
    first = case.first_key(settings)
    for old in filter(journal.__contains__, (first, rule_open.key(settings))):
        finding = Finding.decode(journal[old])
        settled = case.caution.load_rule_open or finding.verdict != "undecided"
        if settled and (old != first or _stands(finding, case)):
            return old
    return key


def _stands(old: Finding, case: Case) -> bool:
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
