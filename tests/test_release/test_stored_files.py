"""Files that the releases wrote still open, and mean what they meant."""

import json
from pathlib import Path

import pytest

import ctvrp
from ctvrp.sweep import sweep
from verify.certificate import check_file


def test_an_instance_with_unequal_pickups():
    problem = ctvrp.read("pickups.vrp")
    assert (problem.n, problem.n0, problem.vehicles, problem.capacity) == (8, 6, 2, 10)
    assert (problem.demands, problem.pickups) == ((0, 3, 2, 4, 3, 2, 5, 4), (0, 6, 5, 1, 7, 4.5, 2, 1))
    assert problem.fleet == "exact" and ctvrp.solve(problem).cost == 55
    assert ctvrp.solve(ctvrp.Problem(problem.distances, problem.demands, 2, 10, 6)).cost == 45


@pytest.mark.parametrize(
    ("name", "instance", "n0", "proves", "cost"),
    [
        ("P-n21-k2", "P-n21-k2", 17, "optimal", 172),
        ("pickups", "pickups.vrp", 6, "optimal", 55),
        ("infeasible", "pickups.vrp", 7, "infeasible", None),
    ],
)
def test_a_certificate_proves_its_own_problem_and_no_other(name, instance, n0, proves, cost):
    path = f"{name}.certificate.json"
    outcome = check_file(path, ctvrp.read(instance, n0=n0))
    assert (outcome.verdict, outcome.proves, outcome.cost) == ("verified", proves, cost)
    assert check_file(path, ctvrp.read(instance, n0=n0 - 1)).verdict == "rejected"


@pytest.mark.parametrize(("name", "version", "cost"), [("rules", 2, 153), ("fleet", 3, 125)])
def test_an_instance_with_rules_and_its_certificate(name, version, cost):
    path = Path(f"{name}.certificate.json")
    problem = ctvrp.read(f"{name}.vrp")
    outcome = check_file(path, problem)
    assert json.loads(path.read_text())["version"] == version
    assert (outcome.verdict, outcome.proves, outcome.cost) == ("verified", "optimal", cost)
    assert ctvrp.solve(problem).cost == cost
    assert check_file(path, ctvrp.read(f"{name}.vrp", stock=18)).verdict == "rejected"


def test_a_workbook_with_times(run):
    shown = run("ctvrp-verify plan --instance rules.vrp --plan rules.xlsx")
    assert "1 (0) -> 4 (11) -> 5 (23) -> 1 (47)" in shown and "valid: 2 routes, cost 153" in shown


@pytest.mark.long
@pytest.mark.parametrize("name", ["plan.json", "plan.sol"])
def test_a_plan(run, name):
    shown = run(f"ctvrp-verify plan --instance pickups.vrp --plan {name}")
    assert "1 -> 8 -> 4 -> 3 -> 1" in shown and "1 -> 7 -> 5 -> 1" in shown
    (claim,) = run(f"ctvrp-verify audit --instance pickups.vrp --plan {name} --json")["claims"]
    assert (claim["verdict"], claim["claimed"], claim["optimum"]) == ("confirmed", 55, 55)


def test_an_audit_resumes_from_its_journal_with_the_certificates(run):
    before = Path("audit.journal").read_bytes()
    line = "ctvrp-verify audit --claims claims.csv --journal audit.journal --jobs 1 --evidence kept --json"
    claims = run(line, code=1)["claims"]
    assert [(one["id"], one["verdict"], one["optimum"], one["evidence"]) for one in claims] == [
        ("true", "confirmed", 55, "certificate"),
        ("high", "refuted", 247, "witness"),
        ("low", "refuted", 172, "certificate"),
    ]
    assert all(one["resumed"] for one in claims) and Path("audit.journal").read_bytes() == before
    assert [check_file(one["certificate"]).cost for one in claims] == [55, 247, 172]


def test_a_sweep_resumes_from_its_journal():
    before = Path("sweep.journal").read_bytes()
    found = sweep(ctvrp.read("pickups.vrp"), 3, 8, journal="sweep.journal")
    assert [step.result.cost for step in found.steps] == [20, 30, 40, 55, None, None]
    assert found.largest_n0 == 6 and Path("sweep.journal").read_bytes() == before


def test_a_sweep_is_written_with_all_that_the_release_wrote(run):
    run("ctvrp sweep --instance pickups.vrp --from 3 --to 8 --jobs 1 --journal sweep.journal --output n.json")
    old, new = (json.loads(Path(name).read_text()) for name in ("sweep.json", "n.json"))
    for old_step, new_step in zip(old.pop("steps"), new.pop("steps"), strict=True):
        assert new_step.items() >= old_step.items()
    assert new.items() >= old.items()
