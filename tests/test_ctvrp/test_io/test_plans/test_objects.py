"""Plans that are objects: ours, and real ones of PyVRP, vrplib and networkx."""

from dataclasses import replace
from itertools import pairwise
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
import pyvrp
import vrplib
from pyvrp.stop import MaxIterations

import ctvrp
from ctvrp import InputError, Result, Status
from verify import check_plan

FILES = Path(__file__).with_name("files")
SMALL = ctvrp.read(FILES / "small.vrp")
DATA = pyvrp.read(FILES / "small.vrp", "round")
BEST = ((1, 3, 6, 2), (4, 5))
PROVED = Result(Status.OPTIMAL, BEST, 113, 113)


def legs(*walks):
    return [leg for walk in walks for leg in pairwise(walk)]


def test_a_result_and_its_cost_are_checked():
    assert check_plan(SMALL, PROVED).cost == check_plan(SMALL, PROVED.as_json(SMALL)).cost == 113
    assert repr(check_plan(SMALL, PROVED)) == "<PlanCheck valid: cost 113>"
    assert str(check_plan(SMALL, replace(PROVED, exact_cost=100))).splitlines() == [
        "invalid: cost 113, 1 violation",
        "(1) The stated cost is 100, but the routes cost 113.",
    ]
    assert not check_plan(SMALL, Result(Status.INFEASIBLE))
    assert not check_plan(SMALL.replace(serve="any", fleet="free"), Result(Status.UNKNOWN))


def test_what_pyvrp_finds():
    found = pyvrp.solve(DATA, MaxIterations(100), display=False)
    for plan in (found, found.best):
        check = check_plan(SMALL, plan)
        assert check and check.cost == found.cost() == 113
    assert check_plan(DATA, found).cost == 113
    overloaded = pyvrp.Solution(DATA, [[0, 1, 2, 3], [4, 5]])
    assert [fault.kind for fault in check_plan(SMALL, overloaded).violations] == ["deliveries"]
    assert not check_plan(SMALL, pyvrp.Solution(DATA, [[0, 1], [4, 5]]))


def test_a_solution_of_pyvrp_to_another_problem_is_refused():
    with pytest.raises(InputError, match="for 6 clients, and the problem has 12"):
        check_plan(ctvrp.read("E-n13-k4"), pyvrp.Solution(DATA, [[0, 1], [4, 5]]))
    data = DATA.replace(vehicle_types=[DATA.vehicle_type(0).replace(reload_depots=[0])])
    route = pyvrp.Route(data, [pyvrp.Activity(stop) for stop in ("C0", "D0", "C1")], 0)
    with pytest.raises(InputError, match="several trips"):
        check_plan(SMALL, pyvrp.Solution(data, [route]))


def test_a_solution_of_vrplib(tmp_path):
    for cost in (113, 112):
        vrplib.write_solution(tmp_path / "a.sol", list(map(list, BEST)), {"Cost": cost})
        assert check_plan(SMALL, vrplib.read_solution(tmp_path / "a.sol")).valid is (cost == 113)


def test_routes_as_arrays_and_by_name():
    assert check_plan(SMALL, (np.array(route) for route in BEST)).cost == 113
    named = ctvrp.read(FILES / "named.csv", vehicles=2, capacity=12)
    plan = [["Depot", "Ashby", "carrow", "Fenwick", "Brook", "Depot"], ["Denby", "Eastry"]]
    assert check_plan(named, plan).cost == 112.5645
    with pytest.raises(InputError, match=r'Route 1: .* "Ashbi" \(did you mean "Ashby"'):
        check_plan(named, [["Ashbi"]])


@pytest.mark.parametrize("kind", [nx.DiGraph, nx.Graph, nx.MultiGraph, nx.MultiDiGraph])
def test_a_graph_of_the_legs(kind):
    assert check_plan(SMALL, kind(legs([1, 2, 4, 7, 3, 1], [1, 5, 6, 1]))).cost == 113
    lone = kind(legs([1, 2, 4, 7, 3, 1], [1, 5, 1], [1, 6, 1]))
    three = SMALL.replace(vehicles=3)
    assert check_plan(three, lone) == check_plan(three, [[1, 3, 6, 2], [4], [5]])
    with pytest.raises(InputError, match="cannot be reached"):
        check_plan(SMALL, kind(legs([1, 2, 3, 1], [5, 6, 7, 5])))
    for walks in ([[1, 2, 3]], [[1, 2, 3, 1], [1, 4, 3]]):
        with pytest.raises(InputError, match='"3" is not entered and left once'):
            check_plan(SMALL, kind(legs(*walks)))


@pytest.mark.parametrize("plan", [None, 7, [1, 2], "plan.sol", [[1.5]], [[None]], [[1, "Ashby"]], {1: [2]}])
def test_what_is_no_plan(plan):
    with pytest.raises(InputError, match="The plan"):
        check_plan(SMALL, plan)
