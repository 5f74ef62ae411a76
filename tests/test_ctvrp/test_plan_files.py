"""Route sheets, tables, GeoJSON, JSON and .sol files."""

import csv
import json
from decimal import Decimal

import openpyxl
import pytest

from ctvrp import InputError, InputWarning, Problem, Result, Status
from ctvrp.io.plans import write_plan
from ctvrp.io.tables.sheets import write_table
from ctvrp.quantities.distances.metrics import Coordinates

# A 3-4-5 triangle with the depot, one customer on a route of its own, and one unserved.
PROBLEM = Problem(
    Coordinates([(0, 0), (3, 0), (3, 4), (0, 1.5), (9, 9)], decimals=1),
    [0, 4, 5, 2, 1],
    vehicles=2,
    capacity=10,
    n0=4,
    pickups=[0, 1, 6, 2, 0],
    ids=[50, 10, 20, 30, 40],
    labels=["Yard", "Ash", "Брод", "Cove", "Dale"],
)
RESULT = Result(Status.OPTIMAL, ((1, 2), (3,)), 150, 150, decimals=1)
SHEET = [
    ("vehicle", "stop", "name", "delivered", "picked up", "load on board", "leg", "running distance"),
    (1, 0, "Yard", 0, 0, 9, 0.0, 0.0),
    (1, 1, "Ash", 4, 1, 6, 3.0, 3.0),
    (1, 2, "Брод", 5, 6, 7, 4.0, 7.0),
    (1, 3, "Yard", 0, 0, 7, 5.0, 12.0),
    (2, 0, "Yard", 0, 0, 2, 0.0, 0.0),
    (2, 1, "Cove", 2, 2, 2, 1.5, 1.5),
    (2, 2, "Yard", 0, 0, 2, 1.5, 3.0),
]
FORMULAS = ["=1+1", "+A1", "-A1", "@SUM(A1)", " =A1", "\t=A1", "＝A1"]


def csv_rows(path):
    return list(csv.reader(path.read_text(encoding="utf-8-sig").splitlines()))


def test_route_sheet_as_csv(tmp_path):
    write_plan(tmp_path / "plan.CSV", PROBLEM, RESULT)
    assert csv_rows(tmp_path / "plan.CSV") == [list(map(str, row)) for row in SHEET]
    assert (tmp_path / "plan.CSV").read_bytes().startswith(b"\xef\xbb\xbf")  # or Excel garbles "Брод"


def test_route_sheet_as_xlsx(tmp_path):
    write_plan(tmp_path / "plan.xlsx", PROBLEM, RESULT)
    assert list(openpyxl.load_workbook(tmp_path / "plan.xlsx").active.values) == SHEET


def test_text_is_no_formula_in_csv(tmp_path):
    write_table(tmp_path / "t.csv", ["=h", "n"], [[text, Decimal(-1)] for text in [*FORMULAS, "a;=A1"]])
    header, *rows, last = csv_rows(tmp_path / "t.csv")
    assert header == ["'=h", "n"]
    assert rows == [["'" + text.replace("\t", " "), "-1"] for text in FORMULAS]
    assert last[0] == "a;'=A1"


def test_text_is_no_formula_in_xlsx(tmp_path):
    write_table(tmp_path / "t.xlsx", ["name"], [[text] for text in ["=1+1", "#N/A", "007", "a\x00b"]])
    cells = openpyxl.load_workbook(tmp_path / "t.xlsx").active["A"][1:]
    assert [cell.value for cell in cells] == ["=1+1", "#N/A", "007", "a\\x00b"]
    assert {cell.data_type for cell in cells} == {"s"}


def test_sol_counts_customers_in_file_order_and_json_uses_ids(tmp_path):
    write_plan(tmp_path / "plan.sol", PROBLEM, RESULT)
    assert (tmp_path / "plan.sol").read_text() == "Route #1: 1 2\nRoute #2: 3\nCost 15.0\n"
    write_plan(tmp_path / "plan.json", PROBLEM, RESULT)
    document = json.loads((tmp_path / "plan.json").read_text())
    assert (document["version"], document["status"], document["cost"]) == (1, "optimal", 15)
    assert (document["routes"], document["unserved"]) == ([[10, 20], [30]], [40])
    assert document["names"] == [["Ash", "Брод"], ["Cove"]]


def geojson_of(tmp_path, points):
    problem = PROBLEM.replace(distances=Coordinates(points, "haversine", 1))
    write_plan(tmp_path / "plan.geojson", problem, RESULT)
    return json.loads((tmp_path / "plan.geojson").read_text())["features"]


def test_geojson_puts_longitude_first(tmp_path):
    first, second, *nodes = geojson_of(tmp_path, [(10, 70), (11, 71), (12, 72), (11, 70), (9, 350)])
    assert first["geometry"] == {
        "type": "LineString",
        "coordinates": [[70, 10], [71, 11], [72, 12], [70, 10]],
    }
    assert second["properties"]["length"] == 222.4  # one degree of latitude, there and back
    assert [node["properties"]["kind"] for node in nodes] == ["depot", *["served"] * 3, "unserved"]
    assert nodes[2]["properties"].items() >= {"name": "Брод", "vehicle": 1, "stop": 2, "pickup": 6}.items()
    assert nodes[4]["geometry"]["coordinates"] == [-10, 9]


def test_geojson_cuts_a_route_at_the_antimeridian(tmp_path):
    route = geojson_of(tmp_path, [(0, 179), (0, 179), (0, 179), (2, -179), (0, 0)])[1]["geometry"]
    assert route == {
        "type": "MultiLineString",
        "coordinates": [[[179, 0], [180, 1]], [[-180, 1], [-179, 2], [-180, 1]], [[180, 1], [179, 0]]],
    }


def test_geojson_of_planar_points_comes_with_a_warning(tmp_path):
    with pytest.warns(InputWarning, match="x and y"):
        write_plan(tmp_path / "plan.geojson", PROBLEM, RESULT)
    assert json.loads((tmp_path / "plan.geojson").read_text())["features"][-2]["geometry"]["coordinates"] == [
        0,
        1.5,
    ]


@pytest.mark.parametrize(
    ("name", "result", "said"),
    [
        ("plan.txt", RESULT, "must end in"),
        ("plan.geojson", RESULT, "needs coordinates"),
        ("plan.csv", Result(Status.UNKNOWN), "no plan"),
    ],
)
def test_a_refusal_leaves_the_old_file(tmp_path, name, result, said):
    (tmp_path / name).write_text("old")
    with pytest.raises(InputError, match=said):
        write_plan(tmp_path / name, PROBLEM.replace(distances=PROBLEM.distances.matrix()), result)
    assert (tmp_path / name).read_text() == "old"
