"""Tables of vehicles. The optima are enumerated."""

import json

import pandas as pd
import pytest

import ctvrp
from ctvrp import InputError
from ctvrp.io.plans.fleet import vehicle_order
from tests.test_ctvrp.test_io.day import DAY, KM, optimum
from tests.test_ctvrp.test_io.samples import save
from tests.test_ctvrp.test_io.test_fleets.tables import TWO_LOADS, TYPES, read, warned, with_column

IN_METRES = json.dumps(
    {
        "code": "Ok",
        "distances": [[1000 * int(km) for km in row.split(",")[1:]] for row in KM.splitlines()[1:]],
    }
)
ONE_VAN = "name,capacity\nVan,30\n"


def test_a_row_for_each_type():
    problem = read(TYPES)
    assert optimum(problem) == 200.85
    assert problem.provenance.vehicle_names == (("Van 1", "Van 2"), ("Lorry",))


@pytest.mark.parametrize("units", [",-,kg,$,km", ",-,-,,"])
def test_a_row_of_units(units):
    assert optimum(read(TYPES.replace("km\n", f"km\n{units}\n"))) == 200.85


def test_a_row_of_units_that_repeats_the_headers():
    problem = read("name,Capacity (kg),Max distance (km)\n,kg,km\nVan,30,180\n")
    assert problem.vehicle_types[0].max_distance == 180


def test_a_row_for_each_vehicle_with_two_loads():
    table = "vehicle_id,capacity_kg,capacity_m3,max_stops,return_to_depot\nA,20,8,,yes\nB,20,17,3,no\n"
    assert optimum(read(table, TWO_LOADS)) == 93


def test_equal_rows_are_one_type_and_keep_their_names():
    problem = read("name,capacity\nVan 1,8\nBig,18\nVan 2,8.0\n")
    assert [(each.name, each.count) for each in problem.vehicle_types] == [("Van", 2), ("Big", 1)]
    assert problem.provenance.vehicle_names == (("Van 1", "Van 2"), ("Big",))
    assert problem.provenance.vehicle_lines == (0, 1, 0)


def test_a_replaced_fleet_forgets_the_order_of_the_old_vehicles():
    problem = read("name,capacity\nVan 1,8\nBig,18\nVan 2,8\n")
    assert list(vehicle_order(problem.replace(name="same fleet"))) == [0, 1, 0]
    types = [ctvrp.VehicleType(1, 8), ctvrp.VehicleType(2, 18)]
    assert list(vehicle_order(problem.replace(vehicle_types=types))) == [0, 1, 1]


def test_a_table_of_equal_vehicles_is_the_problem_of_the_flags():
    assert read("id,capacity\n1,16\n2,16\n").digest() == read(2, capacity=16, fleet="at-most").digest()


@pytest.mark.parametrize(
    ("header", "cell", "field", "value"),
    [
        ("Number of vehicles", "3", "count", 3),
        ("Available", "3", "count", 3),
        ("Count", "unlimited", "count", None),
        ("Startup cost", "$40", "fixed_cost", 40),
        ("cost_per_day_eur", "40", "fixed_cost", 40),
        ("fuel_cost_per_km", "0.5", "cost_per_distance", 0.5),
        ("€/km", "0.5", "cost_per_distance", 0.5),
        ("CostPerUnitDistance", "0", "cost_per_distance", 0),
        ("Range", "180", "max_distance", 180),
        ("max_distance_km", "180", "max_distance", 180),
        ("MaxOrderCount", "4", "max_stops", 4),
        ("Max stops", "no limit", "max_stops", None),
        ("return_to_depot", "0", "open", True),
        ("Round trip", "TRUE", "open", False),
        ("Open route", "yes", "open", True),
        ("Shift", "08:00-16:30", "window", (480, 990)),
        ("shift_start", "8:00", "window", (480, None)),
        ("avail_start", "8:00", "window", (480, None)),
        ("avail_end", "16:00", "window", (0, 960)),
        ("Latest return", "4 pm", "window", (0, 960)),
        ("Max hours", "7.5", "shift", 450),
        ("Shift length", "7:30", "shift", 450),
        ("Make", "Iveco", "count", 1),
        ("co2_g_per_km", "180", "cost_per_distance", 1),
    ],
)
def test_a_header(header, cell, field, value):
    orders = DAY if field != "shift" else with_column(DAY, "opens", "08:00||||||")
    problem = read(with_column(ONE_VAN, header, cell), orders, speed=40, distance_unit="km")
    assert getattr(problem.vehicle_types[0], field) == value


@pytest.mark.parametrize(
    ("capacities", "cells", "expected"),
    [
        ("Max volume,Payload (kg)", "9,20", (20, 9)),
        ("capacity_t,capacity_l", "0.02,9500", (20, 9)),
        ("Max load (lb),Volume", "45,9", (20, 9)),
        ("Capacity,Capacity (m3)", "20,9", (20, 9)),
        ("Max weight,Max volume,Max pallets", "20,9,4", (20, 9)),
    ],
)
def test_loads_are_matched_by_name_and_unit(capacities, cells, expected):
    problem = read(f"name,{capacities}\nVan,{cells}\n", TWO_LOADS)
    assert (problem.capacity, problem.demands[1]) == (expected, (7, 4))


@pytest.mark.parametrize(
    ("capacities", "cells"),
    [
        ("max_weight,weight_unit,max_volume,volume_unit", "0.02,T,9500,litres"),
        ("Capacity,Capacity unit,Capacity (m3)", "20000,g,9"),
        ("Payload,UOM,Volume", "0.02,tonnes,9"),
        ("capacity_kg,unit,capacity_m3", "20,kg,9"),
    ],
)
def test_a_column_gives_the_unit_of_a_capacity(capacities, cells):
    problem, warnings = warned(f"name,{capacities}\nA,{cells}\nB,{cells}\n", TWO_LOADS)
    assert (problem.capacity, warnings) == ((20, 9), "")


@pytest.mark.parametrize("load", ["demand", "weight"])
def test_a_column_gives_the_unit_of_the_orders(load):
    orders = with_column(DAY.replace("demand", load), "Unit", "|t|t|t|t|t|t")
    assert read("name,capacity_kg\nVan,30000\n", orders).capacity == 30


@pytest.mark.parametrize(("unit", "is_warned_of"), [("t", True), ("kg", False)])
def test_a_column_of_units_against_the_header_of_the_orders(unit, is_warned_of):
    orders = with_column(DAY.replace("demand", "weight_kg"), "Unit", f"|{unit}" * 6)
    problem, warnings = warned("name,capacity_kg\nVan,30\n", orders)
    assert problem.capacity == 30
    assert ("a header states another" in warnings) == is_warned_of


@pytest.mark.parametrize(
    "table",
    [
        "name,capacity,range,range_unit\nA,30,90,mi\nB,30,80,mi\n",
        "name,capacity,unit\nA,30,kg\nB,30,t\n",
        "name,capacity_kg,unit\nA,30,t\nB,30,t\n",
        "name,capacity,fuel_unit\nA,30,l\nB,30,l\n",
    ],
)
def test_a_column_of_units_that_is_not_read_is_warned_of(table):
    problem, warnings = warned(table)
    assert problem.capacity == 30
    assert "no unit was converted" in warnings


def test_the_order_of_the_columns_changes_nothing():
    backwards = "\n".join(",".join(line.split(",")[::-1]) for line in TWO_LOADS.splitlines())
    vehicles = "name,capacity_m3,capacity_kg\nVan,30,40\n"
    assert read(vehicles, backwards).digest() == read(vehicles, TWO_LOADS).digest()


def test_a_pickup_of_another_load_is_not_set_against_the_capacity():
    orders = with_column(TWO_LOADS, "pickup_kg", "0|1|2|0|0|0|0")
    problem, warnings = warned("name,capacity_m3\nVan,30\n", orders)
    assert problem.pickups == problem.demands and '"pickup_kg" was ignored' in warnings


def test_a_load_that_no_capacity_limits_is_named():
    problem, warnings = warned("name,capacity_m3\nVan,9\n", TWO_LOADS)
    assert problem.demands[1] == 4 and '"weight_kg" was ignored' in warnings


def test_pickups_go_with_the_load_of_their_unit():
    orders = with_column(TWO_LOADS, "Returns (m3)", "0|1|2|0|0|0|0")
    assert read("name,capacity_kg,capacity_m3\nVan,30,30\n", orders).pickups[2] == (0, 2)


def test_without_loads_nothing_is_counted():
    orders = "\n".join(line.rpartition(",")[0] for line in DAY.splitlines())
    assert not any(read("name,max stops\nVan,6\n", orders).demands)


@pytest.mark.parametrize(
    ("vehicles", "orders", "cause"),
    [
        ("name,capacity_kg,capacity_m3\nVan,9,9", DAY, 'could each limit "demand"'),
        ("name,capacity_kg,capacity_t\nVan,9,9", TWO_LOADS, 'could each limit "weight_kg"'),
        (ONE_VAN, TWO_LOADS.replace("weight_kg,volume_m3", "weight,volume"), "could each be the demand"),
        ("name,seats\nBus,9", TWO_LOADS, 'limited by "seats", but the orders have "weight_kg"'),
        ("name,capacity (gal)\nTanker,9", DAY.replace("demand", "litres"), "several sizes"),
        ("name,capacities\nVan,150 200", DAY, "may be several capacities"),
        ("name,capacity\nVan,9\nLorry,", DAY, 'row 3, column B: the cell under "capacity" is empty'),
        ("name,capacity\nVan,9\nLorry,9\nTotal,18", DAY, "totals row"),
        ("id,capacity\nA,9\nA,9", DAY, "is in row 2 too"),
        ("name,capacity,count\nVan,9,0", DAY, "no vehicle that is available"),
        ("name,capacity,range\nVan,9,0", DAY, "some programs write for no limit"),
        ("name,capacity,returns\nA,9,no\nB,9,", DAY, "write yes or no"),
        ("name,capacity,Cost per hour\nVan,9,20", DAY, "a cost for time.*--ignore 'Cost per hour'"),
        ("name,capacity,lunch_break\nVan,9,30", DAY, "a break"),
        ("name,capacity,max_trips\nVan,9,2", DAY, "several trips"),
        ("name,capacity,speed,shift\nA,9,40,8h\nB,9,50,8h", DAY, "a speed for each type"),
        (
            "name,capacity,fuel cost per km,toll cost per km\nVan,9,1,2",
            DAY,
            "could each be the vehicles' rate",
        ),
        ("driver,mobile\nAsha,555", DAY, "no table of vehicles"),
    ],
)
def test_a_refusal_names_its_cause(vehicles, orders, cause):
    with pytest.raises(InputError, match=cause):
        read(vehicles, orders)


def test_the_flags_of_a_refusal_and_of_a_warning_settle_them():
    table = "name,Size class,Cost per hour,Zuladung\nVan,2,20,30\n"
    problem = read(table, ignore="Cost per hour,Size class", columns="vehicles.capacity=Zuladung")
    assert problem.capacity == 30


def test_vehicles_that_are_not_available_are_left_out():
    assert read("name,capacity,available\nA,30,yes\nB,40,no\n").capacity == 30
    _, warnings = warned("name,capacity,status\nA,30,active\nB,40,in repair\n")
    assert '"status" was ignored, so every row counts' in warnings


def test_a_bare_number_is_an_id_or_a_count():
    assert read("No,capacity\n1,9\n2,9\n3,9\n").vehicles == 3
    problem, warnings = warned("Type,Number,Capacity\nVan,4,9\nLorry,1,20\n")
    assert problem.vehicles == 5 and "vehicles.count=HEADER" in warnings


def test_costs_and_ranges_are_brought_to_the_unit_of_the_roads():
    problem = read(with_column(TYPES, "Range (mi)", "50|"), distances=IN_METRES)
    assert optimum(read(TYPES, distances=IN_METRES)) == 200.85
    assert problem.vehicle_types[0].max_distance == 80467.2


@pytest.mark.parametrize(
    ("header", "warning"), [("Range", "ranges count as metres"), ("Fixed cost", "a cost for each metre")]
)
def test_a_bare_figure_beside_metres_is_in_doubt(header, warning):
    problem, _ = warned(with_column(ONE_VAN, header, "150000"), distances=IN_METRES)
    assert any(warning in doubt for doubt in problem.provenance.doubts)


def test_metres_that_pass_for_the_vehicles_km_are_in_doubt():
    header, *rows = KM.splitlines()
    metres = [
        ",".join([name, *(f"{km}000" for km in cells)]) for name, *cells in (row.split(",") for row in rows)
    ]
    problem, _ = warned(TYPES, distances="\n".join([header, *metres]))
    assert any("--distance-unit m" in doubt for doubt in problem.provenance.doubts)


def test_a_range_that_looks_like_metres_is_in_doubt():
    _, warnings = warned(with_column(ONE_VAN, "Range", "170000"), distances=None)
    assert "add (m) or (km)" in warnings


def test_bare_hours_are_in_doubt():
    _, warnings = warned("name,capacity,shift_start,shift_end\nVan,30,8,17\n", speed=40)
    assert "the vehicles' hours counted as minutes" in warnings and "--time-unit h" in warnings


def test_a_clock_of_twelve_hours_knows_the_vehicles_hours():
    orders = with_column(DAY, "window", "|9:00-11:00|||||")
    problem = read("name,capacity,shift\nVan,30,1:00-11:30\n", orders, speed=40, clock=12)
    assert problem.vehicle_types[0].window == (60, 690)
    problem = read("name,capacity,shift\nVan,30,2:00 pm-11:30\n", orders, speed=40, clock=12)
    assert (problem.vehicle_types[0].window, problem.windows[1]) == ((840, 1410), (1260, 1380))


@pytest.mark.parametrize(
    ("header", "cells", "of_vehicles", "own"),
    [
        ("Needs", "|Tail-lift; cold|||||", "Equipment", "cold / tail lift|cold"),
        ("skills", "|[1]|||||", "skills", "1;2|2"),
        ("Requires fridge", "|yes|no||||", "has_fridge", "1|0"),
        ("Needs", "|fridge|||||", "Fridge", "x|"),
        ("Needs", "|lorry|||||", "Type", "Lorry|Van"),
        ("Allowed vehicles", "|A|||||", "Type", "Van|Van"),
        ("Vehicle type", "|Lorry|||||", "Type", "Lorry|Van"),
    ],
)
def test_needs_and_skills_become_the_allowed_customers(header, cells, of_vehicles, own):
    problem = read(
        with_column("name,capacity\nA,30\nB,30", of_vehicles, own), with_column(DAY, header, cells)
    )
    assert [each.allowed for each in problem.vehicle_types] == [None, (2, 3, 4, 5, 6)]


def test_a_need_that_no_vehicle_meets_is_in_doubt():
    _, warnings = warned("name,capacity,skills\nA,30,fridge\n", with_column(DAY, "needs", "|frige|||||"))
    assert 'has "frige" (did you mean "fridge"?), so none may serve "Ashby"' in warnings


@pytest.mark.parametrize("orient", ["records", "columns", "index", "split", "table", "lines"])
def test_tables_as_pandas_writes_json(orient):
    layout = {"orient": "records", "lines": True} if orient == "lines" else {"orient": orient}
    for name, text in (("orders", DAY), ("vehicles", TYPES)):
        pd.read_csv(save(text, "table.csv")).to_json(f"{name}.json", **layout)
    problem = ctvrp.read("orders.json", vehicles="vehicles.json", distances=save(KM, "km.csv"))
    assert (problem.digest(), problem.labels[1]) == (read(TYPES).digest(), "Ashby")


def test_json_keeps_an_index_of_names_and_needs_headers():
    frame = pd.read_csv(save(DAY, "table.csv"), index_col="name")
    frame.to_json("orders.json")
    assert ctvrp.read("orders.json", vehicles=2, capacity=16).labels[:2] == ("Depot", "Ashby")
    frame.to_json("orders.json", orient="values")
    with pytest.raises(InputError, match="no headers"):
        ctvrp.read("orders.json", vehicles=2, capacity=16)


def test_a_dataframe_of_vehicles_and_an_instance_that_is_no_table():
    frame = pd.DataFrame({"type": ["small", "large"], "count": [3, 2], "capacity": [4000, 6000]})
    problem = ctvrp.read("E-n13-k4", vehicles=frame)
    assert [(each.count, each.capacity) for each in problem.vehicle_types] == [(3, 4000), (2, 6000)]


def test_two_columns_on_the_return_must_agree():
    assert read("name,capacity,returns,open\nVan,30,no,yes\n").vehicle_types[0].open
    with pytest.raises(InputError, match='"returns" and "open" contradict each other'):
        read("name,capacity,returns,open\nVan,30,yes,yes\n")


def test_an_end_in_other_coordinates_than_the_start_is_refused():
    with pytest.raises(InputError, match="not their starts in the same way"):
        read("name,capacity,start_lat,start_lon,end_x,end_y\nVan,30,52.5,13.4,3,4\n")
