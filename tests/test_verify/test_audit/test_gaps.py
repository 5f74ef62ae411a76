"""What is certain of a claim while the optimum is open. LINE's optimum is 10."""

import re
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ctvrp import Problem, Result, Status
from ctvrp.io.plans.sol import format_sol
from ctvrp.io.plans.submission import Submission
from ctvrp.lexi import limits
from ctvrp.quantities.distances.metrics import Coordinates
from tests.test_verify.test_audit.auditing import run_audit, write_points
from tests.test_verify.toys import BEST, LINE, WORSE
from verify.audit.claims.case import Case, Doubt, Settings
from verify.audit.claims.claim import Claim
from verify.audit.entry import Entry
from verify.audit.judging import assessment, job, proving
from verify.audit.judging.finding import Finding
from verify.audit.judging.gaps import Gap, certain_gap
from verify.audit.judging.target import Target
from verify.audit.reports import text
from verify.engines import resolve

SETTINGS = Settings(tuple(resolve("lexi")))


@pytest.fixture
def stopped(monkeypatch):
    """Judge a claim as if the search had stopped with these routes and a bound of 9."""

    def judged(claim, routes, certified=True, doubts=()):
        def gather(evidence, *_):
            evidence.add_result(
                "lexi", "lexi", Result(Status.FEASIBLE, routes, 10 if routes == BEST else 12, 9)
            )
            if certified:
                evidence.add_certificate("{}", 9, only_bound=True)

        monkeypatch.setattr(assessment, "gather", gather)
        value = Decimal(claim) if isinstance(claim, int) else None
        case = Case(LINE, value, None if value else Submission(claim), doubts=doubts)
        return Entry(Claim("", "", value=value), case, job.judge(case, SETTINGS))

    return judged


@pytest.mark.parametrize(
    ("claim", "best", "standing", "gap", "opening"),
    [
        (
            WORSE,
            WORSE,
            "open",
            "at most 33.34% above",
            "This plan is valid, and at most 33.34% above the optimum.",
        ),
        (
            WORSE,
            BEST,
            "above the optimum",
            "20.00% to 33.34% above",
            "This plan is valid, and at most 33.34%",
        ),
        (
            10,
            WORSE,
            "open",
            "at most 11.12% above",
            "The claimed figure is at most 11.12% above the optimum.",
        ),
        (8, WORSE, "impossible", "at least 11.11% below", "No plan costs as little as the claimed 8."),
    ],
)
def test_a_certified_bound_says_what_is_certain(stopped, claim, best, standing, gap, opening):
    entry = stopped(claim, best)
    assert (entry.standing, text.gap(entry)) == (standing, gap) and entry.reason.startswith(opening)
    assert text.optimum(entry).startswith("9 to ") and "every plan costs at least 9" in entry.reason
    assert entry.gap == (None if claim == 8 else pytest.approx(float(entry.claimed) / 9 - 1))


def test_an_invalid_plan_has_no_gap_even_if_its_refutation_is_withdrawn(stopped):
    entry = stopped(((1, 3, 2), (2,)), BEST, doubts=(Doubt("A column was skipped."),))
    assert (entry.standing, entry.gap, text.gap(entry)) == ("open", None, "-")
    assert "The submitted plan is invalid" in entry.reason and "is valid" not in entry.reason


@pytest.mark.parametrize("claim", [WORSE, 10, 8])
def test_one_engines_bound_makes_nothing_certain(stopped, claim):
    entry = stopped(claim, WORSE, certified=False)
    assert (entry.standing, text.gap(entry), text.optimum(entry)) == ("open", "-", "<= 12")
    assert "%" not in entry.reason and "not certified" in entry.reason


@given(st.fractions(0, 3), st.fractions(0, 3))
def test_percentages_round_outwards(least, width):
    most = least + width + Fraction(1, 10**12)

    def shown(gap):
        return [Fraction(number) / 100 for number in re.findall(r"([\d.]+)%", str(gap))]

    low, high = shown(Gap(least, most))
    assert least - Fraction(1, 10**4) < low <= least and most <= high < most + Fraction(1, 10**4)
    assert shown(Gap(None, -most))[0] <= most


def test_the_gap_for_unrounded_distances_allows_for_each_arc():
    problem = Problem(Coordinates([(0, 0), (1, 1)], decimals=4, approximate=True), [0, 1], 1, 1)
    finding = Finding("undecided", "", exact_bound=101, exact_plan_cost=119, bound_certified=True)
    case = Case(problem, plan=Submission(((1,),)), unrounded=True)
    assert certain_gap(case, finding) == Gap(None, Fraction(120, 100) - 1)


def test_a_bound_for_another_reading_counts_only_with_its_certificate(monkeypatch):
    target = Target(LINE, Decimal(8))
    assert proving.probe(target, SETTINGS, 60, certified=True).certified_bound > 8
    monkeypatch.setattr(
        proving, "run_isolated", lambda *_, **__: (False, None, "undecided: the time ran out")
    )
    assert proving.probe(target, SETTINGS, 60, certified=True).bound is None


@pytest.mark.long
def test_beyond_the_limit_no_engine_runs_and_plans_are_checked(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(proving, "Race", None)
    nodes = max(limits.MAX_NODES, proving.SECOND_ENGINE_NODES) + 1
    write_points("vast.vrp", [(x, 0) for x in range(nodes)], "FLEET : free")
    for last, verdict in ((nodes, "undecided"), (nodes - 1, "refuted")):
        Path("plan.sol").write_text(format_sol([(node,) for node in range(1, last)]))
        _, (claim,) = run_audit(capsys, "--instance", "vast.vrp", "--plan", "plan.sol")
        assert (claim["verdict"], claim["gap"], claim["engines"]) == (verdict, None, {})
        assert f"at most {limits.MAX_NODES:,} nodes" in claim["notes"][0]
