"""A plan that is far too long for its instance is refused, in any format."""

import json
from pathlib import Path

import pytest

from tests.test_ctvrp.test_io.samples import workbook

INSTANCE = ("--instance", "E-n13-k4")


def stops(count):
    return [1 + k % 12 for k in range(count)]


def sol(count):
    return f"Route #1: {' '.join(map(str, stops(count)))}\n"


TOO_LONG = {
    "one route": lambda: sol(500_000),
    "many routes": lambda: "".join(f"Route #{k}: 1\n" for k in range(500_000)),
    "a sheet": lambda: "vehicle,name\n" + "1,2\n" * 500_000,
    "JSON": lambda: json.dumps({"routes": [stops(500_000)]}),
    "empty lists": lambda: '{"routes": [[2]], "more": [' + "[]," * 5_000_000 + "[]]}",
    "empty lines": lambda: sol(12) + "\n" * 500_000,
}


@pytest.mark.parametrize("kind", TOO_LONG)
def test_a_long_text_is_not_parsed(plan, kind):
    assert "beyond the limit of 252,600 words" in plan(TOO_LONG[kind](), *INSTANCE)["said"]


def test_a_large_file_is_not_read(plan):
    with open("plan.json", "wb") as file:
        file.truncate(17 * 2**20)
    assert "beyond the size limit of 16 MB" in plan(Path("plan.json"), *INSTANCE)["said"]


def test_a_plan_at_the_limit_is_judged_and_one_more_stop_is_refused(plan):
    assert plan(sol(20_130), *INSTANCE)["verdict"] == "invalid"
    assert "20,131 stops are beyond the limit of 20,130" in plan(sol(20_131), *INSTANCE)["said"]


def test_a_long_workbook_is_not_opened(plan, monkeypatch):
    monkeypatch.setattr("openpyxl.load_workbook", lambda *_, **__: pytest.fail("The workbook was opened."))
    Path("plan.xlsx").write_bytes(workbook([["vehicle"], *([stop] for stop in stops(20_130))]))
    assert "beyond the limit of 20,130 rows" in plan(Path("plan.xlsx"), *INSTANCE)["said"]
