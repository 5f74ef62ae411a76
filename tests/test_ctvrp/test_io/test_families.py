"""The literature's layouts of bare numbers, on invented instances whose optima are worked out by hand."""

import pytest

from ctvrp import Problem, VehicleType
from tests.test_ctvrp.test_io.samples import changed, how, refusal, table, vrp, warning
from verify import exhaustive

TAILLARD = """\
3
0 0 0 0
1 3 4 4
2 6 8 4
3 -5 12 9
2
8 10 1.0 0 2
20 50 1.5 0 1
"""
DLP = """\
// trois villes
2 2 999999 0 0 0
2 5 20 1.5
1 9 70 2
0   // le depot
0 4000 3000
4000 0 2500
3000 2500 0
// les quantites
1 4
2 5
"""
CORDEAU = """\
2 1 3 2
0 10
0 10
1 3 4 0 4 1 2 1 2
2 23 4 0 5 1 2 1 2
3 26 8 0 5 1 2 1 2
4 0 0 0 0 0 0
5 20 0 0 0 0 0
"""
WINDOWS = """\
6 1 1 2
12 10
12 10
1 3 4 2 4 1 2 1 2 50 60
2 0 0 0 0 0 0 0 100
3 3 40 0 0 0 0 0 100
"""
SITES = """\
3 1 2 2
0 10
0 20
0 0 0 0 0 0 0
1 3 4 0 4 1 1 2
2 6 8 0 4 1 1 1
"""
CHAO = """\
n 5
m 1
tmax 10
0 0 0
3 4 7
3 -4 8
3 9 50
6 0 0
"""
LAYOUTS = {"taillard": TAILLARD, "dlp": DLP, "cordeau": CORDEAU, "windows": WINDOWS, "chao": CHAO}


def test_taillard_s_types_have_fixed_and_running_costs():
    types = [VehicleType(2, 8, fixed_cost=10), VehicleType(1, 20, fixed_cost=50, cost_per_distance=1.5)]
    points = [(0, 0), (3, 4), (6, 8), (-5, 12)]
    problem = vrp(TAILLARD)
    assert problem == Problem.from_coordinates(points, [0, 4, 4, 9], decimals=6, vehicle_types=types)
    assert problem.distances.approximate
    assert exhaustive.solve(problem).cost == pytest.approx(50 + 1.5 * (10 + 137**0.5 + 13))
    assert vrp(changed(TAILLARD, "0 2\n", "2 2\n", "0 1\n", "1 1\n")).fleet == "exact"


def test_dlp_s_rates_are_for_a_kilometre():
    problem = vrp(DLP)
    assert (exhaustive.solve(problem).cost, problem.distances.unit) == (20 + 12 + 20 + 9, "m")
    assert problem.vehicle_types[0].max_distance is None
    with warning("range of 7000 was taken as metres"):
        assert vrp(changed(DLP, "999999", "7000")).vehicle_types[1].max_distance == 7000


def test_cordeau_s_depots_come_last_in_the_file_and_first_in_the_problem():
    problem = vrp(CORDEAU)
    assert (problem.ids, problem.depots, problem.times) == ((4, 5, 1, 2, 3), 2, None)
    assert [(vehicle.start, vehicle.end, vehicle.count) for vehicle in problem.vehicle_types] == [
        (0, 0, 1),
        (1, 1, 1),
    ]
    assert exhaustive.solve(problem).cost == 30
    assert how(problem, "depot").source.startswith("nodes 4 and 5")


def test_cordeau_s_greatest_duration_means_a_free_departure():
    assert exhaustive.solve(vrp(WINDOWS)).cost == 10
    assert exhaustive.solve(vrp(WINDOWS, departure="opening")).status == "infeasible"
    assert exhaustive.solve(vrp(changed(WINDOWS, "12 10", "11 10"))).status == "infeasible"


def test_cordeau_s_first_type_is_the_highest_bit_of_a_choice():
    assert [vehicle.allowed for vehicle in vrp(SITES).vehicle_types] == [(1,), (2,)]


def test_chao_s_routes_lead_from_the_first_point_to_the_last():
    problem = vrp(CHAO)
    assert (problem.ids, problem.serve) == ((0, 4, 1, 2, 3), "optional")
    assert sum(problem.prizes) - exhaustive.solve(problem).cost == 8
    assert exhaustive.solve(vrp(changed(CHAO, "tmax 10", "tmax 5"))).routes == ()


def test_the_first_customers_keep_every_depot_and_who_may_serve_them():
    assert vrp(CORDEAU, first_customers=2).ids == (4, 5, 1, 2)
    assert vrp(CORDEAU, customers=2).n0 == 4
    assert [vehicle.allowed for vehicle in vrp(SITES, first_customers=1).vehicle_types] == [None, ()]


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize(
    "saved",
    [
        lambda text: text.replace(" ", "\t").replace("\n", "\r\n"),
        lambda text: text.replace(" ", ","),
        lambda text: text.replace(" ", ";").replace(".", ","),
        lambda text: f"An instance of 2024\n\n{text.upper()}\n\n",
        lambda text: text.replace("\n", "  \n\n").encode("utf-16"),
    ],
    ids=["tabs", "commas", "semicolons", "title", "utf-16"],
)
def test_a_layout_is_read_however_it_was_saved(layout, saved):
    assert vrp(saved(LAYOUTS[layout])) == vrp(LAYOUTS[layout])


@pytest.mark.parametrize(
    ("text", "keywords", "cause"),
    [
        (changed(TAILLARD, "0 2\n", "1 2\n"), {}, "line 7: a least number of vehicles is not supported"),
        (changed(TAILLARD, "2 6 8 4", "1 6 8 4"), {}, "node 1 is listed twice"),
        (changed(TAILLARD, "2 6 8 4", "2 6 8"), {}, "line 4: node 3 of 4 should hold number, x, y, demand"),
        (TAILLARD.rsplit("20", 1)[0], {}, "ends before vehicle type 2 of 2"),
        (TAILLARD + "30 60 2 0 1\n", {}, "more than the file's counts announce"),
        (TAILLARD, {"vehicles": 2}, "has 2 vehicle types, each with its own number"),
        (TAILLARD, {"capacity": 9}, "has several capacities"),
        (TAILLARD, {"depot": 1}, "leave out --depot"),
        (changed(DLP, "4000 0 2500", "4000 0"), {}, "row 2 of the matrix has 2 numbers"),
        (changed(DLP, "4000 0 2500", "4000 0 far"), {}, '"far" is not a number'),
        (changed(DLP, "999999 0 0 0", "999999 0 8 0"), {}, "figures after the range"),
        (changed(CORDEAU, "2 1 3 2", "1 1 3 2"), {}, "periodic routing"),
        (changed(CORDEAU, "4 1 2 1 2", "4 2 2 1 2"), {}, "several visits to a customer"),
        (changed(WINDOWS, " 50 60", ""), {}, "2 choices and a window"),
        (changed(CHAO, "tmax", "limit"), {}, "where tmax belongs"),
    ],
    ids=lambda value: value[:25] if isinstance(value, str) and "\n" not in value else "",
)
def test_refusals(text, keywords, cause):
    assert cause in refusal(vrp, text, **keywords)


def test_a_last_line_that_may_be_cut_short_is_warned_of():
    with warning("ends within a line"):
        vrp(TAILLARD.rstrip())


def test_a_table_whose_first_row_has_one_cell_is_still_a_table():
    places = "id,demand,opens,closes\n0,,,\n1,5,8,12\n2,4,8,30\n"
    problem = table(places, ",0,1,2\n0,0,3,4\n1,3,0,5\n2,4,5,0\n")
    assert (problem.demands, problem.windows[1]) == ((0, 5, 4), (8, 12))


@pytest.mark.parametrize("choice", [0, 3, 4])
def test_a_choice_of_cordeau_that_is_no_depot_is_refused(choice):
    text = changed(CORDEAU, "1 3 4 0 4 1 2 1 2", f"1 3 4 0 4 1 2 1 {choice}")
    assert f"line 4: the choice {choice} stands for no depot" in refusal(vrp, text)
