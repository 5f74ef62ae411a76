"""The audit's search starts from the claim's plan or figure. LINE's optimum is 10."""

from decimal import Decimal
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ctvrp import Problem, Result, Status, solving
from ctvrp.io.plans.sol import format_sol
from ctvrp.lexi.budget import Stopped
from ctvrp.quantities.distances.metrics import Coordinates
from tests.oracle import assert_agrees
from tests.test_verify.test_audit.auditing import run_audit, save
from tests.test_verify.toys import BEST, LINE, WORSE
from verify import exhaustive, strategies
from verify.audit import main
from verify.audit.judging import assessment, certifying, searching
from verify.audit.judging.evidence import Evidence
from verify.audit.judging.searching import Start
from verify.audit.judging.target import Target
from verify.audit.judging.verdict import decide
from verify.certificate import check_file

FINE = Problem(Coordinates([(0, 0), (1, 1)], decimals=4, approximate=True), [0, 1], 1, 1)


@pytest.fixture(autouse=True)
def desk(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    save("line.vrp", LINE)


@pytest.mark.parametrize(
    ("problem", "figure", "cutoff"),
    [
        (LINE, "10", 10),
        (LINE, "9.9", 9),
        (LINE, "0", 0),
        (LINE, "1e200", None),
        (FINE, "2.8284", 28285),
        (FINE, "2.83", 28351),
        (FINE, "3", 35001),
    ],
)
def test_the_cutoff_is_the_most_that_the_figure_can_stand_for(problem, figure, cutoff):
    assert Target(problem, Decimal(figure)).cutoff() == cutoff


@settings(max_examples=40)
@given(strategies.problems(max_nodes=7), st.integers(-3, 3))
def test_whatever_the_cutoff_it_ends_with_the_certified_optimum(tmp_path_factory, problem, offset):
    path, optimum = tmp_path_factory.mktemp("proof") / "proof.json", exhaustive.solve(problem).exact_cost
    result = searching.solve(path, None, problem, time_limit=600, start=Start(cutoff=(optimum or 0) + offset))
    assert_agrees(problem, result)
    assert certifying.check(path.read_text(), problem, seconds=600)[:2] == (True, optimum)


def stall_without_cutoff():
    """Leave the search for the optimum no time."""
    solve = solving.solve
    return lambda problem, _, **keywords: solve(problem, 0, **keywords)


def test_the_bound_and_its_certificate_outlast_a_search_that_runs_out_of_time(monkeypatch):
    monkeypatch.setattr(solving, "solve", stall_without_cutoff())
    result = searching.solve(Path("proof.json"), None, LINE, time_limit=60, start=Start(cutoff=8))
    assert not result.proved and 8 < result.exact_bound <= 10
    assert check_file("proof.json", LINE).exact_bound == result.exact_bound
    text = Path("proof.json").read_text()
    assert certifying.check(text, LINE, True, seconds=60)[:2] == (True, result.exact_bound)
    assert not certifying.check(text, LINE, seconds=60)[0]
    assert not certifying.check(text, LINE.replace(n0=3), True, seconds=60)[0]


def test_a_cutoff_with_no_plan_late_in_the_time_is_dropped(monkeypatch):
    def fruitless(*_, progress, **__):
        progress(Result(Status.UNKNOWN, exact_bound=2, seconds=50))
        with pytest.raises(Stopped):
            progress(late := Result(Status.UNKNOWN, exact_bound=3, seconds=55))
        return late

    monkeypatch.setattr(solving, "search_routes", fruitless)
    monkeypatch.setattr(solving, "solve", lambda *_, **__: Result(Status.FEASIBLE, WORSE, 12, 1))
    result = searching.solve(None, None, LINE, time_limit=60, start=Start(cutoff=10))
    assert (result.routes, result.exact_bound) == (WORSE, 3)


@pytest.mark.parametrize(
    ("figure", "bound", "routes", "verdict"),
    [(8, 9, WORSE, "refuted"), (9, 9, WORSE, "undecided"), (8, 11, BEST, "undecided")],
)
def test_a_certified_bound_refutes_only_a_lower_figure_and_only_if_no_plan_beats_it(
    figure, bound, routes, verdict
):
    evidence = Evidence(LINE)
    evidence.add_result("lexi", "lexi", Result(Status.FEASIBLE, routes, 10 if routes == BEST else 12, 9))
    evidence.add_certificate("{}", bound, only_bound=True)
    finding = decide(Target(LINE, Decimal(figure)), evidence)
    assert (finding.verdict, finding.exact_optimum, finding.proof) == (verdict, None, None)


def only_the_bound(*arguments, **keywords):
    """The audit's search, in its worker, with no time left after the cutoff."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(solving, "solve", stall_without_cutoff())
        return searching.solve(*arguments, **keywords)


only_the_bound.warm_up = searching.warm_up


def test_a_low_figure_is_refuted_while_the_optimum_is_open(capsys, monkeypatch):
    monkeypatch.setattr(searching, "solve", only_the_bound)
    flags = "--instance line.vrp --claim 8 --engines lexi --evidence kept"
    code, (claim,) = run_audit(capsys, *flags.split())
    assert (code, claim["evidence"], claim["optimum"]) == (1, "certificate", None)
    assert check_file(claim["certificate"], LINE).exact_bound == claim["bound"] > 8


@pytest.mark.parametrize(
    ("flags", "routes", "start"),
    [
        ("--claim 11", (), Start(cutoff=11)),
        ("--plan plan.sol", WORSE, Start(routes=WORSE)),
        ("--plan plan.sol --claim 11", WORSE, Start(routes=WORSE)),
        ("--plan plan.sol --claim 8", [(1, 2, 3)], Start()),
    ],
)
def test_what_a_claim_gives_the_search(capsys, monkeypatch, flags, routes, start):
    starts = []
    monkeypatch.setattr(assessment, "gather", lambda _, __, start: starts.append(start))
    Path("plan.sol").write_text(format_sol(routes))
    run_audit(capsys, "--instance", "line.vrp", "--vehicles", 2, *flags.split())
    assert starts == [start]


@pytest.mark.parametrize("routes", [((1, 2), (3,)), ((1, 3), (2,))])
def test_the_search_keeps_the_submitted_plan_among_equals(routes):
    flat = LINE.replace(distances=[[int(i != j) for j in range(4)] for i in range(4)])
    assert searching.solve(None, None, flat, time_limit=60, start=Start(routes)).routes == routes


@pytest.mark.parametrize(
    "foot", ["z,Total,20", ",Avg.,n/a", "Average,,10", "Mean gap (%),-,0", ",GRAND TOTAL,20"]
)
def test_a_row_that_sums_up_is_no_claim(capsys, foot):
    save("mean.vrp", LINE)
    Path("claims.csv").write_text(f"id,instance,claimed\ntotal,line.vrp,10\nb,mean,10\n{foot}\n")
    assert main(["--claims", "claims.csv", "--no-solve", "--jobs", "1"]) == 3
    out, err = capsys.readouterr()
    assert "2 claims" in out and "row 4" in err and "skipped as no claim" in err
