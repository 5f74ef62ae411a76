"""VROOM's problem, and its answer to it."""

import json

import pytest

import ctvrp
import verify.cli
from ctvrp import InputError
from ctvrp.io.plans.submission import read_submission
from tests.test_ctvrp.test_io.day import DAY, KM, optimum
from tests.test_ctvrp.test_io.samples import save

KILOMETRES = [[int(km) for km in row.split(",")[1:]] for row in KM.splitlines()[1:]]
SECONDS = [[90 * km for km in row] for row in KILOMETRES]
METRES = [[1000 * km for km in row] for row in KILOMETRES]


def document(job=None, vehicle=None, **top):
    """`job` is added to the first job, and `vehicle` to both vehicles."""
    jobs = [
        {"id": 10 + k, "location_index": k, "delivery": [size]}
        for k, size in enumerate((7, 6, 4, 2, 3, 5), 1)
    ]
    jobs[0] |= job or {}
    vehicles = [
        {"id": k, "start_index": 0, "end_index": 0, "capacity": [size]} | (vehicle or {})
        for k, size in enumerate((10, 18), 1)
    ]
    return {
        "vehicles": vehicles,
        "jobs": jobs,
        "matrices": {"car": {"durations": SECONDS, "distances": METRES}},
    } | top


def read(given, **keywords):
    return ctvrp.read(save(json.dumps(given), "problem.json"), **keywords)


def answer(cost, *routes):
    ends = [{"type": kind, "location_index": 0} for kind in ("start", "end")]
    written = [
        {"vehicle": vehicle, "steps": [ends[0], *({"type": "job", "id": job} for job in jobs), ends[1]]}
        for vehicle, *jobs in routes
    ]
    return save(
        json.dumps({"code": 0, "summary": {"cost": cost}, "unassigned": [], "routes": written}), "answer.json"
    )


def test_the_cost_is_the_driving_time():
    problem = read(document())
    assert (optimum(problem), problem.ids[:2], problem.serve) == (10260, ("depot 0", 11), "most")
    assert (
        ctvrp.read(save(f"```json\n{json.dumps(document())}\n```", "pasted.txt")).digest() == problem.digest()
    )
    assert ctvrp.read(document()).digest() == problem.digest()
    assert read(document(matrices=None, matrix=SECONDS)).digest() == problem.digest()


@pytest.mark.parametrize(
    ("changes", "cost"),
    [
        ({"vehicle": {"costs": {"fixed": 100, "per_hour": 1800}}}, 200 + 10260 / 2),
        ({"vehicle": {"costs": {"per_hour": 0, "per_km": 3}}}, 3 * 114),
        ({"matrices": {"car": {"durations": SECONDS, "costs": KILOMETRES}}}, 114),
    ],
)
def test_other_costs(changes, cost):
    assert optimum(read(document(**changes))) == cost


def test_the_rules_of_jobs_and_vehicles():
    day = 20_000 * 86400
    job = {
        "skills": [4],
        "setup": 60,
        "service": 30,
        "pickup": [2],
        "time_windows": [[day + 100, day + 9000]],
    }
    given = document(
        job, {"end_index": None, "max_tasks": 4, "max_travel_time": 9000, "time_window": [day, day + 30000]}
    )
    given["vehicles"][1] |= {"skills": [4, 5], "start_index": 3}
    problem = read(given)
    small, large = problem.vehicle_types
    assert (problem.labels[:2], problem.load_rule) == (("depot 0", "depot 3"), "on-board")
    assert (problem.service_times[2], problem.windows[2], problem.pickups[2:4]) == (90, (100, 9000), (2, 0))
    assert (small.allowed, large.allowed, large.start) == ((3, 4, 5, 6, 7), None, 1)
    assert (large.open, large.max_stops, large.max_distance, large.window) == (True, 4, 9000, (0, 30000))


def test_a_setup_at_a_shared_place_is_spent_once():
    given = document({"location_index": 2, "setup": 60})
    given["jobs"][1]["setup"] = 60
    durations = read(given).durations
    assert [durations.get(*leg) for leg in ((0, 1), (1, 2), (2, 0))] == [SECONDS[0][2] + 60, 0, SECONDS[2][0]]


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"shipments": [{"amount": [1]}]}, "goods carried between customers"),
        ({"job": {"time_windows": [[0, 10], [20, 30]]}}, "several time windows"),
        ({"job": {"priority": 5}}, "priorities that differ.*--ignore priority"),
        ({"job": {"service_per_type": {"van": 5}}}, "a service time for each vehicle type"),
        (
            {"job": {"location_index": 2, "setup": 9, "time_windows": [[0, 9000]]}},
            "a setup within a time window",
        ),
        ({"job": {"delivery": [1, 2]}}, "has 2 figures"),
        ({"job": {"location_index": 7}}, "beyond the 7 rows"),
        ({"job": {"id": 12}}, "another job has this id"),
        ({"job": {"service": "ten"}}, '"service"'),
        ({"vehicle": {"breaks": [{"id": 1}]}}, "breaks"),
        ({"vehicle": {"speed_factor": 0.8}}, "a speed for each type"),
        ({"vehicle": {"start_index": None}}, "has no start"),
        ({"vehicle": {"max_distance": 5}}, "a limit on the distances"),
        ({"vehicle": {"costs": {"per_km": 5}}}, "a cost for distance beside a cost for time"),
        ({"vehicle": {"costs": {"per_task_hour": 5}}}, "per_task_hour"),
        ({"vehicle": {"profile": "bike"}}, 'for the profile "bike"'),
    ],
)
def test_what_we_cannot_honour_is_refused_by_name(changes, cause):
    with pytest.raises(InputError, match=cause):
        read(document(**changes))


@pytest.mark.parametrize("capacity", [None, float("nan"), float("inf")])
def test_a_gap_in_a_list_is_named_as_json_spells_it(capacity):
    path = save(json.dumps(document(vehicle={"capacity": [capacity]})), "gap.json")
    with pytest.raises(InputError, match='"capacity" holds null, NaN or Infinity'):
        ctvrp.read(path)


def test_a_key_can_be_set_aside_and_an_unknown_one_is_named():
    assert optimum(read(document({"priority": 5}), ignore="priority")) == 10260
    with pytest.warns(ctvrp.InputWarning, match='"max_wait" was ignored'):
        read(document({"max_wait": 300}))


def test_a_saved_table_stands_in_for_the_routing_engine():
    points = [[78.41, 14.62], [78.31, 14.52], [78.3, 14.66]]
    given = {
        "vehicles": [{"id": 1, "start": points[0], "end": points[0]}],
        "jobs": [{"id": 5, "location": points[2]}, {"id": 6, "location": points[1]}],
    }
    with pytest.raises(InputError, match="give it with --durations"):
        read(given)
    table = {
        "code": "Ok",
        "durations": [row[:3] for row in SECONDS[:3]],
        "sources": [{"location": x} for x in points],
    }
    problem = read(given, durations=save(json.dumps(table), "osrm.json"))
    assert (problem.distances.get(0, 1), optimum(problem)) == (SECONDS[0][2], 90 * 56)


def test_its_answer_is_read_by_the_ids_of_its_jobs_and_vehicles():
    read(document())
    routes = ((13, 14), (11, 12, 15))
    cost = 90 * (20 + 17 + 9 + 21 + 20 + 6 + 15)
    check = ["plan", "--instance", "problem.json", "--plan"]
    assert verify.cli.main([*check, str(answer(cost, (1, *routes[0]), (2, *routes[1])))]) == 0
    assert verify.cli.main([*check, str(answer(cost, (2, *routes[0]), (1, *routes[1])))]) == 1
    assert verify.cli.main([*check, str(answer(cost - 1, (1, *routes[0]), (2, *routes[1])))]) == 1


@pytest.mark.parametrize("instance", ["problem.json", "places.csv"])
def test_an_open_route_ends_at_its_last_job_as_vroom_writes_it(instance):
    read(document(vehicle={"end_index": None}))
    save(DAY, "places.csv")
    flags = ["--vehicles", "1", "--capacity", "18", "--open", "--customers", "2"] * (instance == "places.csv")
    kinds = (("start", None, 0), ("job", 13, 3), ("job", 14, 4), ("end", None, 4))
    steps = [{"type": kind, "id": job, "location_index": row} for kind, job, row in kinds]
    save(json.dumps({"code": 0, "routes": [{"vehicle": 2, "steps": steps}]}), "answer.json")
    assert verify.cli.main(["plan", "--instance", instance, "--plan", "answer.json", *flags]) == 0


BY_LENGTH = {"costs": {"per_hour": 0, "per_km": 1000}, "time_window": [0, 36_000]}


def test_a_vehicles_window_is_in_seconds_whatever_gives_the_durations():
    names = ["depot 0", *range(11, 17)]
    legs = [
        f"{start},{end},{KILOMETRES[i][j]},{2 * KILOMETRES[i][j]}\n"
        for i, start in enumerate(names)
        for j, end in enumerate(names)
    ]
    in_minutes = save("from,to,km,minutes\n" + "".join(legs), "legs.csv")
    for keywords in ({"speed": 40}, {"distances": in_minutes}):
        problem = read(document(vehicle=BY_LENGTH), **keywords)
        assert (problem.times.durations.unit, problem.vehicle_types[0].window) == ("min", (0, 600))
    assert read(document(vehicle=BY_LENGTH), time_unit="min").vehicle_types[0].window == (0, 36_000)


def test_lengths_do_not_pass_for_seconds():
    given = {
        "vehicles": [{"id": 1, "start": [13.4, 52.5], "end": [13.4, 52.5]} | BY_LENGTH],
        "jobs": [{"id": 7, "location": [13.44, 52.52]}],
    }
    km = save("from,to,km\ndepot 1,7,5\n", "km.csv")
    with pytest.warns(ctvrp.InputWarning, match="the time windows cannot be applied.*--speed"):
        read(given, distances=km)
    del given["vehicles"][0]["time_window"]
    assert read(given, distances=km, strict=True).times is None


def test_an_unknown_cost_is_named():
    given = document(vehicle={"costs": {"per_wait_hour": 50}})
    with pytest.warns(ctvrp.InputWarning, match='"per_wait_hour" was ignored'):
        read(given)
    read(given, ignore="per_wait_hour", strict=True)


@pytest.mark.parametrize(("keyword", "value"), [("depot", "11"), ("columns", "demand=size")])
def test_a_flag_for_tables_is_refused(keyword, value):
    with pytest.raises(InputError, match=f"leave out --{keyword}"):
        read(document(), **{keyword: value})


def test_a_route_without_a_vehicle_is_not_that_of_vehicle_0():
    given = document()
    given["vehicles"][0]["id"] = 0
    with pytest.raises(InputError, match="has no vehicle"):
        read_submission(answer(0, [None, 11]), read(given))
