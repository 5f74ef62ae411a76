"""The output of LKH, OR-Tools, PyVRP and VROOM as plans. OR-Tools and PyVRP are really run."""

import json
import shutil
from pathlib import Path

import pytest
import pyvrp
from ortools.constraint_solver import pywrapcp
from pyvrp.stop import MaxIterations

import ctvrp
from ctvrp import cli
from ctvrp.io.plans.submission import read_submission
from verify import audit
from verify.audit.claims.reading import read_claims

FILES = Path(__file__).with_name("files")
SMALL = ("--instance", FILES / "small.vrp")
NAMED = ("--instance", FILES / "named.csv", "--vehicles", 2, "--capacity", 12)
CASES = ["lkh-tour.tour", "ortools-print.txt", "pyvrp-print.txt", "vroom-json.json"]
TOUR, PRINTED, _, VROOM = ((FILES / name).read_text() for name in CASES)
THREE = (*SMALL, "--vehicles", 3, "--fleet", "at-most")
PROBLEM = ctvrp.read(FILES / "small.vrp")
BEST = ((1, 3, 6, 2), (4, 5))


def outcome(found):
    return found["verdict"], found["cost"]


@pytest.mark.parametrize("name", CASES)
def test_each_solver_s_file_is_a_valid_plan(plan, name):
    found = plan(FILES / name, *SMALL)
    assert (outcome(found), found["said"]) == (("valid", 113), "")
    assert read_submission(FILES / name, PROBLEM).routes == BEST


def test_the_audit_and_the_search_take_them_too(capsys):
    flags = [*map(str, SMALL), "--json"]
    assert cli.main(["solve", *flags, "--initial", str(FILES / CASES[0])]) == 0
    assert json.loads(capsys.readouterr().out)["cost"] == 113
    assert audit.main([*flags, "--plan", str(FILES / CASES[3])]) == 0


@pytest.mark.parametrize("kept", [CASES, CASES[1:]])
def test_a_folder_of_a_solver_s_output(kept):
    Path("runs").mkdir()
    shutil.copy(FILES / "small.vrp", "runs")
    Path("runs/notes.txt").write_text("No plan.")
    for name in kept:
        shutil.copy(FILES / name, f"runs/small.{name}")
    claims = read_claims("runs", {})
    assert [Path(claim.plan).name for claim in claims] == [
        f"small.{name}" for name in kept[: 1 if kept is CASES else 3]
    ]
    assert {Path(claim.instance).name for claim in claims} == {"small.vrp"}


@pytest.mark.parametrize(
    ("text", "verdict", "said"),
    [
        (TOUR.replace("1\n2\n4\n7\n3\n8\n5\n6", "7 3 8 5 6 1 2 4"), "valid", ""),
        (TOUR.replace("\n8\n", "\n1\n"), "valid", ""),
        (TOUR.replace("\n8\n", "\n-1\n1\n"), "valid", ""),
        (TOUR.replace("6\n-1", "6\n9\n-1"), "valid", ""),
        (TOUR.replace("Length = 113", "Cost = 0_113"), "valid", ""),
        (TOUR.replace("Length = 113", "Length = 112564"), "valid", "times 1,000"),
        (TOUR.replace("Length = 113", "Cost = 4_112"), "invalid", ""),
        (TOUR.replace("\n3\n", "\n"), "invalid", ""),
        (TOUR[: TOUR.index("\n5\n")], "refused", "cut short"),
        (TOUR.replace("\n8\n", "\n0\n"), "refused", "counts them from 1"),
        (TOUR.replace("\n4\n", "\nfour\n"), "refused", 'line 8: "four"'),
        (
            "small, Cost: 0_113\nThe tours traveled by the 2 salesmen are:\n"
            "1 2 4 7 3 1 (#4)  Cost: 57\n1 5 6 1 (#2)  Cost: 56\n",
            "valid",
            "",
        ),
        ("The tours traveled by the 1 salesmen are:\n1 2 4 (#2)  Cost: 9\n", "refused", "depot and back"),
    ],
)
def test_lkh(plan, text, verdict, said):
    found = plan(text, *SMALL)
    assert found["verdict"] == verdict and said in found["said"]


def test_lkh_with_a_depot_that_is_not_the_first_node(plan):
    text = (FILES / "small.vrp").read_text()
    text = text.replace("1 20 20\n2 28 35", "1 28 35\n2 20 20").replace("1 0\n2 3", "1 3\n2 0")
    Path("moved.vrp").write_text(text.replace("SECTION\n1\n-1", "SECTION\n2\n-1"))
    assert outcome(plan(TOUR.replace("1\n2\n4", "2\n1\n4"), "--instance", "moved.vrp")) == ("valid", 113)


def ortools_printout(order, scale=1, remark="Load({})"):
    """Solve with the nodes in this order, and print as the samples of OR-Tools do."""
    manager = pywrapcp.RoutingIndexManager(7, 3, order.index(0))
    model = pywrapcp.RoutingModel(manager)
    lengths = [[scale * PROBLEM.distances.between(i, j) for j in order] for i in order]
    model.SetArcCostEvaluatorOfAllVehicles(model.RegisterTransitMatrix(lengths))
    demands = model.RegisterUnaryTransitVector([PROBLEM.demands[k] for k in order])
    model.AddDimension(demands, 0, 12, True, "load")
    loads = model.GetDimensionOrDie("load")
    loads.SetGlobalSpanCostCoefficient(1)
    solution = model.Solve()
    lines, total = [f"Objective: {solution.ObjectiveValue()}"], 0
    for vehicle in range(3):
        walk = [model.Start(vehicle)]
        while not model.IsEnd(walk[-1]):
            walk.append(solution.Value(model.NextVar(walk[-1])))
            total += model.GetArcCostForVehicle(*walk[-2:], vehicle)
        stops = (f" {manager.IndexToNode(k)} {remark.format(solution.Min(loads.CumulVar(k)))}" for k in walk)
        lines += [f"Route for vehicle {vehicle}:", " -> ".join(stops), ""]
    return "\n".join([*lines, f"Total Distance of all routes: {total}m"]), total // scale


@pytest.mark.parametrize("remark", ["Load({})", "", "Time({0},{0})", "Load:{0} Time:[{0};9]"])
def test_what_ortools_prints(plan, remark):
    text, cost = ortools_printout(list(range(7)), remark=remark)
    found = plan(text, *THREE)
    assert (*outcome(found), found["stated_cost"]) == ("valid", cost, cost)


def test_ortools_with_scaled_distances_or_its_depot_elsewhere(plan):
    text, cost = ortools_printout(list(range(7)), scale=100)
    found = plan(text, *THREE)
    assert outcome(found) == ("valid", cost) and "times 100" in found["said"]
    text, cost = ortools_printout([1, 2, 3, 0, 4, 5, 6])
    assert "any numbering" in plan(text, *THREE)["said"]
    assert outcome(plan(text, *THREE, "--numbering", "with-depot")) == ("valid", cost)


@pytest.mark.parametrize(
    ("text", "verdict", "said"),
    [
        (
            "Route for vehicle 0:\n1 -> 2 -> 4 -> 7 -> 3 -> 1\nRoute for vehicle 1: 1 -> 5 ->\n6 -> 1",
            "valid",
            "",
        ),
        (PRINTED.replace("4 Load(4)", "5 Load(4)") + PRINTED, "valid", "only the last"),
        ("".join(f"I0000 00:00:01.2 7 vrp.cc:9] {line}\n" for line in PRINTED.splitlines()), "valid", ""),
        (PRINTED.replace("routes: 113", "routes: 101"), "invalid", ""),
        (PRINTED.replace("5 Load", "9 Load"), "invalid", ""),
        (
            PRINTED.replace("0 Load(7)", "8 Load(7)"),
            "refused",
            "line 6: the route runs from node 0 to node 8",
        ),
        (PRINTED.replace("6 Load", "0 Load"), "refused", "several trips"),
        ("Route for vehicle 0:\n", "refused", "not the number of a node"),
    ],
)
def test_other_printouts_of_ortools(plan, text, verdict, said):
    found = plan(text, *SMALL)
    assert found["verdict"] == verdict and said in found["said"]


def test_what_pyvrp_prints(plan, capsys):
    data = pyvrp.read(FILES / "small.vrp", "round")
    result = pyvrp.solve(data, MaxIterations(100), display=True)
    log = capsys.readouterr().out
    for text, stated in ((result.best, None), (result, 113), (f"{log}{result}", 113)):
        found = plan(str(text), *SMALL)
        assert (*outcome(found), found["stated_cost"]) == ("valid", 113, stated)
    assert plan(str(pyvrp.Solution(data, [[0, 1, 2, 3], [4, 5]])), *SMALL)["verdict"] == "invalid"
    data = data.replace(vehicle_types=[data.vehicle_type(0).replace(reload_depots=[0])])
    trips = pyvrp.Route(data, [pyvrp.Activity(stop) for stop in ("C0", "D0", "C1")], 0)
    assert "several trips" in plan(str(pyvrp.Solution(data, [trips])), *SMALL)["said"]


def test_places_that_are_called_as_pyvrp_calls_its_clients(plan):
    Path("c.csv").write_text("name,x,y,demand\nDepot,0,0,0\nC1,1,0,1\nC2,2,0,1\nC3,3,0,1\n")
    flags = ("--instance", "c.csv", "--vehicles", 1, "--capacity", 9, "--customers", 2)
    assert "--numbering from-0 or --numbering ids" in plan("Route #1: C1 C2", *flags)["said"]
    costs = [plan("Route #1: C1 C2", *flags, "--numbering", name)["cost"] for name in ("from-0", "ids")]
    assert costs == [6, 4]
    assert [plan(f"Route #1: {stops}", *flags)["cost"] for stops in ("C0 C1", "C1 C3", "C1 -> C2")] == [
        4,
        6,
        4,
    ]


def vroom(job=lambda node: {"id": node + 1}, end=(), routes=BEST, **others):
    def steps(route):
        jobs = [{"type": "job"} | job(node) for node in route]
        return [
            {"type": "start", **dict(end)},
            *jobs,
            {"type": "break", "id": 1},
            {"type": "end", **dict(end)},
        ]

    ways = [{"vehicle": k, "steps": steps(route)} for k, route in enumerate(routes)]
    return json.dumps({"code": 0, "unassigned": [], "routes": ways} | others)


@pytest.mark.parametrize(
    ("text", "verdict", "said"),
    [
        (vroom(lambda node: {"id": node}), "valid", ""),
        (vroom(lambda node: {"id": float(node) if node % 2 else str(node)}, code="0"), "valid", ""),
        (vroom(lambda node: {"job": node - 1}), "valid", ""),
        (vroom(lambda node: {"id": 100 + node, "location_index": node}, {"location_index": 0}), "valid", ""),
        (vroom(summary={"cost": 6780}), "valid", "measure of its own"),
        (vroom(routes=[(1, 3, 6, 2, 4), (5,)]), "invalid", ""),
        (vroom(lambda node: {"id": 100 + node}), "refused", "any numbering"),
        (
            vroom(lambda node: {"id": 7 - node, "location_index": node}, {"location_index": 0}),
            "refused",
            "may be",
        ),
        (vroom(lambda node: {"id": node, "type": "pickup"}), "refused", "shipments"),
        (vroom(lambda node: {"id": [node]}), "refused", "whole number"),
        (VROOM.replace(', {"type": "end"}', ""), "refused", "open routes"),
        (
            VROOM.replace('"start"', '"start", "location": [1]', 1).replace(
                '"end"', '"end", "location": [2]'
            ),
            "refused",
            "several depots",
        ),
        ('{"code": 2, "error": "Invalid jobs."}', "refused", "Invalid jobs"),
        ('{"routes": [{"steps": 3}]}', "refused", '"steps" must be'),
    ],
)
def test_vroom(plan, text, verdict, said):
    found = plan(text, *SMALL)
    assert found["verdict"] == verdict and said in found["said"]


def test_vroom_s_ids_are_asked_about_unless_something_settles_them(plan):
    flags, routes = (*SMALL, "--customers", 3), [(1, 2), (3,)]
    assert (
        "--numbering ids, --numbering sol or --numbering from-0" in plan(vroom(routes=routes), *flags)["said"]
    )
    right = plan("Route 1: 1 2\nRoute 2: 3", *flags)["cost"]
    assert plan(vroom(routes=routes), *flags, "--numbering", "ids")["cost"] == right
    assert plan(vroom(routes=routes), *flags, "--numbering", "sol")["cost"] != right
    assert plan(vroom(routes=routes, unassigned=[{"id": 7}]), *flags)["cost"] == right
    names = ctvrp.read(FILES / "named.csv", vehicles=2, capacity=12).labels
    described = vroom(lambda node: {"id": 7 - node, "description": names[node]})
    assert outcome(plan(described, *NAMED)) == ("valid", 112.5645)
