"""Scores, pairs of vehicles and distance, and the readings that fleets leave open."""

from dataclasses import replace
from decimal import Decimal
from pathlib import Path

import pytest

import ctvrp
from ctvrp import Problem, Result, Status, VehicleType
from ctvrp.io.plans.submission import Submission
from ctvrp.quantities.distances.metrics import Coordinates
from ctvrp.quantities.numbers import as_decimal
from tests.test_verify.test_audit.auditing import as_from_a_file, run_audit, save
from tests.test_verify.test_audit.test_never_wrong import SETTINGS, oracle_for_engines  # noqa: F401
from tests.test_verify.toys import HUB, HUNT, MIXED, with_fleet
from verify import audit_claim, exhaustive
from verify.audit.claims.case import Case
from verify.audit.claims.claim import Claim
from verify.audit.claims.meaning import case_of
from verify.audit.entry import Entry
from verify.audit.judging import job
from verify.audit.judging.assessment import Assessor
from verify.audit.judging.causes import Causes
from verify.audit.judging.evidence import Evidence
from verify.audit.judging.finding import Finding
from verify.audit.judging.fleets import other_fleets
from verify.audit.judging.gaps import gap_sentence
from verify.audit.judging.target import Target
from verify.audit.judging.verdict import decide
from verify.audit.reports import text


def judged(problem, figure=None, plan=None, used=None):
    claim = Claim("a", "a", value=None if figure is None else Decimal(figure), routes_used=used)
    entry = Entry(claim, case_of(claim, problem, plan))
    entry.take(job.judge(entry.case, SETTINGS))
    return entry


@pytest.mark.parametrize(
    ("figure", "standing", "gap", "words"),
    [
        (50, "optimal", "0%", "The best score is 50"),
        (35, "below the optimum", "30.00% below", "A verified plan scores 50, more than the claimed 35."),
        (5, "below the optimum", "90.00% below", "scores 50"),
        (55, "impossible", "10.00% above", "No plan scores as much as the claimed 55."),
        (900, "impossible", "1700.00% above", "No plan scores as much"),
    ],
)
def test_in_orienteering_a_figure_is_a_score(figure, standing, gap, words):
    entry = judged(HUNT, figure)
    assert (entry.standing, entry.optimum, text.gap(entry)) == (standing, 50, gap)
    assert words in entry.reason


@pytest.mark.parametrize(
    ("routes", "stated", "figure", "standing"),
    [
        (((3, 4),), None, 50, "optimal"),
        (((3, 4),), 5, None, "optimal"),
        (((3, 4),), 50, None, "optimal"),
        (((3, 4),), 7, None, "faulty plan"),
        (((3, 4),), None, 55, "faulty plan"),
        (((2, 4),), None, 35, "below the optimum"),
        ((), 55, None, "below the optimum"),
        ((), 50, None, "optimal"),
    ],
)
def test_a_plans_file_may_state_its_cost_or_its_score(routes, stated, figure, standing):
    plan = Submission(routes, stated and Decimal(stated), settled=True)
    assert judged(HUNT, figure, plan).standing == standing


def test_outside_the_family_a_figure_may_be_the_prizes_forgone():
    anywhere = HUNT.replace(vehicle_types=[VehicleType(1, 2, cost_per_distance=0)])
    entry = judged(anywhere, 5)
    assert (
        entry.standing == "open" and "as the prizes forgone the claim holds; give --claim 50" in entry.reason
    )
    assert judged(anywhere, 6).standing == "below the optimum"


def test_an_open_score_lies_between_a_plan_and_an_upper_bound():
    finding = Finding("undecided", "", routes=((2, 4),), exact_cost=20, exact_bound=5, bound_certified=True)
    entry = Entry(Claim("a", "a"), Case(HUNT, Decimal(40), scored=True), finding)
    assert (text.optimum(entry), entry.gap) == ("35 to 50", 0.2)
    assert gap_sentence(entry.case, finding) == "The claimed figure is at most 20.00% below the optimum."
    assert Target(HUNT, Decimal(40), scored=True).cutoff() == 15


@pytest.mark.parametrize(
    ("used", "figure", "standing", "words"),
    [
        (2, 14, "optimal", "The optimum is 14 with 2 routes"),
        (None, 14, "optimal", "with 2 routes"),
        (3, 6, "too many routes", "A verified plan has 2 routes, fewer than the claimed 3."),
        (3, 14, "too many routes", "fewer than"),
        (2, 15, "above the optimum", "costs 14 with 2 routes, less than the claimed 15"),
        (2, 13, "impossible", "No plan with the fewest routes costs as little"),
        (None, 6, "impossible", "with the fewest routes"),
        (1, 22, "impossible", "No plan has as few routes as the claimed 1."),
    ],
)
def test_where_the_fewest_routes_come_first_a_claim_is_a_pair(used, figure, standing, words):
    entry = judged(HUB, figure, used=used)
    assert entry.standing == standing and words in entry.reason


def test_a_cheaper_plan_with_more_routes_refutes_nothing():
    evidence = Evidence(HUB)
    evidence.add_result("a", "a", Result(Status.FEASIBLE, ((1,), (2,), (3,)), 6, 6))
    assert decide(Target(HUB, Decimal(14), routes_used=2), evidence).verdict == "undecided"
    evidence.add_result("b", "b", Result(Status.FEASIBLE, ((1, 2), (3,)), 14, 14))
    assert not evidence.contradictions
    assert decide(Target(HUB, Decimal(15)), evidence).verdict == "undecided"  # one route might cost 15
    assert decide(Target(HUB, Decimal(15), routes_used=2), evidence).verdict == "refuted"
    evidence.add_result("a", "a", Result(Status.OPTIMAL, ((1,), (2,), (3,)), 6, 6))
    assert "a says that it takes 3 routes, but b has fewer" in evidence.contradictions


@pytest.mark.parametrize(
    ("types", "stated", "standing"),
    [
        (None, None, "optimal"),
        (None, 34, "optimal"),
        (None, 70, "above the optimum"),
        (None, 69, "faulty plan"),
        ((1, 0), None, "above the optimum"),
        ((0, 0), None, "faulty plan"),
        ((0, 1), 12, "optimal"),
    ],
)
def test_a_plan_is_judged_with_the_vehicles_that_it_names_or_that_its_cost_implies(types, stated, standing):
    """The last states its length."""
    plan = Submission(((2, 3), (4,)), stated and Decimal(stated), settled=True, vehicle_types=types)
    assert judged(MIXED, plan=plan).standing == standing


def test_the_python_function_takes_types_and_vehicles_used_and_gives_scores():
    best = exhaustive.solve(MIXED)
    found = audit_claim(MIXED, plan=best)
    assert (found.verdict, found.vehicle_types) == ("confirmed", best.vehicle_types)
    assert audit_claim(HUB, 14, vehicles_used=3).standing == "too many routes"
    found = audit_claim(HUNT, plan=[])
    assert (found.verdict, found.optimum, found.best, found.bound) == ("refuted", 50, 50, 50)


@pytest.mark.parametrize("figure", ["0.34", "34000"])
def test_a_fleets_figure_may_be_in_another_unit(figure):
    entry = judged(MIXED, figure)
    assert entry.standing == "open" and "another unit" in entry.reason


@pytest.mark.parametrize("stated", ["11.84", "1184.16", "1184200"])
def test_a_plan_that_is_optimal_for_the_unrounded_distances_of_its_figure_is_not_refuted(stated):
    """The figure is its cost in hundreds, as it is, and in thousandths. Rounded, another tour is shorter."""
    points = [(0, 1), (1, 4), (3, 1), (0, 3), (1, 5)]
    problem = Problem(Coordinates(points), vehicle_types=[VehicleType(1, cost_per_distance=100)])
    best = exhaustive.solve(problem.replace(distances=Coordinates(points, decimals=6)))
    plan = Submission(best.routes, settled=True)
    assert judged(problem, plan=plan).standing == "above the optimum"
    assert judged(problem, plan=replace(plan, cost=Decimal(stated))).finding.verdict != "refuted"


def test_a_shift_that_was_read_may_count_from_a_free_departure(tmp_path):
    """With a shift of 12, one route serves both customers only if it leaves late."""
    rows = [[0, 2, 2], [2, 0, 1], [2, 1, 0]]
    problem = Problem(rows, [0, 1, 1], 2, 2, fleet="at-most", windows=[None, (8, 30), (10, 30)], shift=12)
    problem = problem.replace(service_times=[0, 2, 0])
    assert (exhaustive.solve(problem).cost, exhaustive.solve(problem.replace(departure="free")).cost) == (
        8,
        5,
    )
    assert judged(problem, 5).standing == "impossible"
    path = tmp_path / "day.vrp"
    path.write_text(
        "DIMENSION : 3\nVEHICLES : 2\nFLEET : at-most\nCAPACITY : 2\nSHIFT : 12\n"
        "EDGE_WEIGHT_TYPE : EXPLICIT\nEDGE_WEIGHT_FORMAT : LOWER_ROW\nEDGE_WEIGHT_SECTION\n2\n2 1\n"
        "DEMAND_SECTION\n1 0\n2 1\n3 1\nSERVICE_TIME_SECTION\n1 0\n2 2\n3 0\n"
        "TIME_WINDOW_SECTION\n1 0 99\n2 8 30\n3 10 30\nEOF\n"
    )
    for claim in ({"figure": 5}, {"plan": Submission(((1, 2),), settled=True)}):
        entry = judged(ctvrp.read(path), **claim)
        assert entry.standing == "open" and "With a free departure the claim holds" in entry.reason
        assert judged(ctvrp.read(path, departure="opening"), **claim).finding.verdict == "refuted"
        assert judged(ctvrp.read(path, departure="free"), **claim).standing == "optimal"
    assert judged(ctvrp.read(path), 4).standing == "impossible"


def test_with_windows_several_types_may_be_meant_with_the_fewest_vehicles():
    problem = as_from_a_file(MIXED.replace(windows=[(0, 99)] * 5))
    assert "With the fewest vehicles first the claim holds" in judged(problem, 52).reason
    assert judged(problem, 53).standing == "above the optimum"
    assert "at most 1 vehicle" in judged(as_from_a_file(MIXED), 52, used=1).reason


@pytest.mark.parametrize("vehicle", [{"open": True}, {"end": 1}, {"fixed_cost": 3, "cost_per_distance": 0.5}])
def test_the_simple_bound_rules_out_no_fleet_that_gives_the_figure(vehicle):
    problem = with_fleet(VehicleType(2, 9, **vehicle), fleet="exact")
    for size in (1, 3):
        figure = as_decimal(exhaustive.solve(problem.replace(vehicles=size)).exact_cost, problem.decimals)
        assert size in other_fleets(Target(problem, figure))
        assert judged(as_from_a_file(problem, guessed=True), figure).finding.verdict != "refuted"


@pytest.mark.parametrize(
    ("problem", "figure", "words"),
    [
        (MIXED, 12, "length without its vehicles' costs"),
        (MIXED, 14, "with no fixed costs"),
        (with_fleet(VehicleType(1, 9, open=True)), 18, "with routes that return"),
        (HUB, 6, "without the fewest vehicles first"),
    ],
)
def test_a_likely_cause_may_be_a_rule_of_the_fleet(problem, figure, words):
    best = exhaustive.solve(problem)
    causes = Causes(
        Target(problem, Decimal(figure)),
        best.routes,
        best.exact_cost,
        (),
        lambda other, _: exhaustive.solve(other),
        60,
    )
    assert words in " ".join(causes.find())


def test_a_table_on_fleets_is_reported_and_resumed(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    for name, problem in (("hunt", HUNT), ("hub", HUB), ("mixed", MIXED)):
        save(f"{name}.vrp", problem)
    rows = ["instance,claimed,NV,K", "hunt.vrp,35", "hub.vrp,6,3", "mixed.vrp,52,,2", "mixed.vrp,34,,7"]
    Path("t.csv").write_text("\n".join(rows))
    for resumed in (False, True):
        flags = ["--claims", "t.csv", "--journal", "j", "--report", "r.html", "--output", "r.csv"]
        code, (hunt, hub, mixed, doubtful) = run_audit(capsys, *flags)
        assert (code, mixed["resumed"], sorted(mixed["vehicle_types"])) == (1, resumed, [0, 1])
        assert (hunt["figure"], hunt["optimum"], hunt["gap"]) == ("score", 50, 0.3)
        assert (hub["standing"], doubtful["verdict"]) == ("too many routes", "undecided")
    page = Path("r.html").read_text(encoding="utf-8")
    assert "Below the best score" in page and "Too many routes" in page and "lorry: 2 → 5 → 2" in page


def test_a_column_of_fixed_costs_may_be_a_part_of_the_results(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    save("mixed.vrp", MIXED)
    Path("t.csv").write_text("instance,claimed,Fixed cost\nmixed.vrp,34,20\n")
    assert run_audit(capsys, "--claims", "t.csv")[1][0]["verdict"] == "undecided"
    assert run_audit(capsys, "--claims", "t.csv", "--ignore", "Fixed cost")[1][0]["verdict"] == "confirmed"


@pytest.mark.parametrize(("order", "standing"), [((3, 4), "open"), ((4, 3), "above the optimum")])
def test_a_plan_has_no_gap_to_an_optimum_with_fewer_routes_that_overloads(order, standing):
    """One route serves all, but only by carrying the pickup of 1 together with the delivery of 2."""
    roads = {(0, 1): 1, (1, 0): 1, (0, 2): 1, (1, 2): 1, (2, 3): 1, (3, 4): 1, (4, 0): 1}
    roads |= {(2, 4): 5, (4, 3): 5, (3, 0): 5}
    rows = [[0 if i == j else roads.get((i, j)) for j in range(5)] for i in range(5)]
    problem = Problem(rows, [0, 0, 5, 0, 0], 2, 5, pickups=[0, 5, 0, 0, 0], fleet="free")
    case = Case(problem.replace(fewest_vehicles=True), plan=Submission(((1,), (2, *order)), settled=True))
    assessor = Assessor(SETTINGS)
    assessor.assess(replace(case, plan=Submission(((1,), (2, 3, 4)), settled=True)))
    entry = Entry(Claim("a", "a"), case, assessor.assess(case).finding)
    assert (entry.standing, entry.gap, text.gap(entry)) == (standing, None, "-")


def test_a_plan_does_not_serve_too_few_because_of_one_that_overloads():
    rows = [[0, 1, 5, 2], [1, 0, 1, None], [5, None, 0, None], [2, None, None, 0]]
    problem = Problem(rows, [0, 0, 5, 1], 1, 5, pickups=[0, 5, 0, 1], serve="most")
    case = Case(problem, plan=Submission(((2,),), settled=True))
    assessor = Assessor(SETTINGS)
    assessor.assess(replace(case, plan=Submission(((3,),), settled=True)))
    entry = Entry(Claim("a", "a"), case, assessor.assess(case).finding)
    assert (entry.standing, entry.gap) == ("above the optimum", None)
