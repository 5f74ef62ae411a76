"""Programs as engines."""

import json
import os

import pytest

import ctvrp
from ctvrp import InputError, Problem
from tests.test_verify.toys import BEST, LINE, program, wait_for_end, writing
from verify import Command, cross_check
from verify.engines import command

PLAN = "Route #1: 1\nRoute #2: 2 3\n"
POOR = "Route #1: 1 2\nRoute #2: 3\n"


def against_oracle(text, problem=LINE, time_limit=30, **keywords):
    return cross_check(problem, ["exhaustive", Command(text, **keywords)], time_limit)


@pytest.mark.parametrize(
    ("text", "status", "verdict"),
    [
        (PLAN + "Cost 10", "optimal", "agree"),
        (PLAN + "Route #3:\nCost: 10.000\r\n", "optimal", "agree"),
        (PLAN, "optimal", "agree"),
        (PLAN + "Cost 9", "optimal", "disagree"),
        (PLAN + "Cost 10.4", "optimal", "disagree"),
        ("Route #1: 1 7\nRoute #2: 2 3\nCost 10", "optimal", "disagree"),
        ("Cost 0", "optimal", "disagree"),
        (POOR + "Cost 12", "optimal", "disagree"),
        (POOR + "Cost 12\nStatus: feasible", "feasible", "undecided"),
        ("Infeasible\n", "infeasible", "disagree"),
        ("status: UNKNOWN", "unknown", "undecided"),
    ],
)
def test_what_a_solution_file_claims(text, status, verdict):
    report = against_oracle(writing(text))
    assert (report.engines["solver"].status, report.verdict) == (status, verdict)
    assert report.convicted == (("solver",) if verdict == "disagree" else ())


def test_infeasibility_can_be_agreed_on():
    assert against_oracle(writing("Infeasible"), LINE.replace(capacity=5)).verdict == "agree"


def test_a_heuristic_is_judged_on_its_plan_and_stated_cost_alone():
    report = against_oracle(writing(POOR + "Cost 12"), heuristic=True)
    assert (report.findings, report.gaps["solver"]) == ((), 0.2)
    assert against_oracle(writing("Infeasible"), heuristic=True).findings == ()
    assert against_oracle(writing(POOR + "Cost 11"), heuristic=True).convicted == ("solver",)


@pytest.mark.parametrize(("text", "status"), [(POOR, "feasible"), ("Infeasible", "unknown")])
def test_a_program_that_uses_up_its_time_claims_no_proof(text, status, monkeypatch):
    monkeypatch.setattr(command, "_GRACE_SECONDS", 30)
    result = Command(writing(text))(LINE, time_limit=0)
    assert (result.status, result.stopped) == (status, "time")


def test_costs_are_in_the_users_units():
    problem = Problem([[0, 0.15], [0.15, 0]], [0, 1], 1, 1)
    assert against_oracle(writing(f"Route #1: 1\nCost {0.1 + 0.2}"), problem).verdict == "agree"
    assert against_oracle(writing("Route #1: 1\nCost 30"), problem).verdict == "disagree"


@pytest.mark.parametrize(
    ("code", "said"),
    [
        (f"open(solution, 'w').write({PLAN!r}); sys.exit(3)", "exit code 3"),
        ("pass", "wrote no solution"),
        ("os.mkdir(solution)", "wrote no solution"),
        ("open(solution, 'w')", "cannot be read"),
        ("open(solution, 'w').write('Route #1: one')", "solution.sol, line 1"),
        ("open(solution, 'wb').write(bytes(range(256)))", "cannot be read"),
        ("open(solution, 'w').write('Optimal\\nInfeasible')", "says both"),
    ],
)
def test_a_failure_comes_with_the_end_of_standard_error(code, said):
    report = against_oracle(program(f"sys.stderr.write('x' * 500000 + 'last words'); {code}"))
    assert report.engines["solver"].status == "error" and said in report.engines["solver"].detail
    assert report.failures["solver"].endswith("last words") and len(report.failures["solver"]) < 5000


@pytest.mark.skipif(os.name != "posix", reason="forks")
def test_a_program_that_hangs_is_stopped_with_its_children(tmp_path, monkeypatch):
    monkeypatch.setattr(command, "_GRACE_SECONDS", 0)
    code = "os.fork(); open(sys.argv[3], 'a').write(f'{os.getpid()} '); time.sleep(60)"
    with pytest.raises(RuntimeError, match="did not finish"):
        Command(program(code, str(tmp_path / "pids")))(LINE, time_limit=1)
    pids = list(map(int, (tmp_path / "pids").read_text().split()))
    assert len(pids) == 2
    wait_for_end(pids)


def test_the_program_gets_the_very_problem_and_its_arguments_as_written(tmp_path):
    code = f"""
import json
json.dump([open(instance).read(), *sys.argv[4:]], open(sys.argv[3], "w"))
open(solution, "w").write({PLAN!r})"""
    problem = LINE.replace(n0=3, fleet="at-most", pickups=[0, 1, 2.5, 0])
    arguments = ["$HOME; *", "{other}", "-t{time_limit}"]
    result = Command(program(code, str(tmp_path / "seen"), *arguments))(problem, time_limit=6.5)
    instance, *seen = json.loads((tmp_path / "seen").read_text())
    assert (result.routes, seen) == (BEST, ["$HOME; *", "{other}", "-t7"])
    (tmp_path / "seen.vrp").write_text(instance)
    assert ctvrp.read(tmp_path / "seen.vrp") == problem


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("", "lacks {instance}"),
        ("run {instance}", "lacks {solution}"),
        ("run '{instance} {solution}", "quotation"),
    ],
)
def test_a_bad_command_is_refused(text, said):
    with pytest.raises(InputError, match=said):
        Command(text)
