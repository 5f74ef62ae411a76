"""The `ctvrp` command, as a user sees it."""

import csv
import errno
import io
import json
import os
import shutil
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import openpyxl
import pytest

import ctvrp
from ctvrp import Result, Status
from ctvrp.cli import main
from ctvrp.cli import solve as solve_command
from ctvrp.generate import KINDS, generate
from ctvrp.terminal import waiting
from tests.processes import ROOT, wait_until
from verify.feasibility import check_plan

HAMLETS = "name,x,y,demand\nYard,0,0,0\nAsh,3,0,4\nBrook,3,4,5\nCove,-30,0,2\n"
SMALL = ["--instance", "hamlets.csv", "--vehicles", "1", "--capacity", "9", "--decimals", "0"]
PLAN = Result(Status.FEASIBLE, ((1, 2),), exact_cost=12, exact_bound=9, seconds=1.5)


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    """Run the command in a folder that holds hamlets.csv; give its code, output and errors."""
    monkeypatch.chdir(tmp_path)
    Path("hamlets.csv").write_text(HAMLETS)

    def run(*argv):
        return main(argv), *capsys.readouterr()

    return run


@pytest.fixture
def engine(monkeypatch):
    """Put a function in the engine's place."""

    def install(function):
        monkeypatch.setattr(solve_command, "solve", function)

    return install


def test_the_papers_example(run):
    code, out, _ = run("solve", "--instance", "P-n21-k2", "--n0", "17", "--decimals", "4")
    first, one, two, unserved, served, left, last = out.splitlines()
    assert code == 0
    assert first == "P-n21-k2: 16 of 20 customers (n0 = 17), exactly 2 vehicles of capacity 160"
    assert one.startswith("Route 1 (load ") and two.startswith("Route 2 (load ")
    assert unserved == "Unserved (4): 4, 9, 19, 20"
    assert served == "Served: 16 of 20 customers, delivering 231, length 173.0046"
    assert left == "Left: 4 customers with a demand of 67"
    assert last.startswith("optimal: cost 173.0046 (proved in ")


@pytest.mark.parametrize("alphabet", ["routes", "edges"])
def test_json_is_alone_on_standard_output(run, alphabet):
    code, out, err = run("solve", "--instance", "E-n13-k4", "--alphabet", alphabet, "--json", "--trace")
    document = json.loads(out)
    assert (code, document["status"], document["cost"], document["bound"]) == (0, "optimal", 247, 247)
    assert sorted(node for route in document["routes"] for node in route) == list(range(2, 14))
    assert "Alphabet table" in err


def test_the_trace_comes_before_the_plan(run):
    _, out, _ = run("solve", *SMALL, "--n0", "3", "--trace", "2")
    assert out.index("Alphabet table") < out.index("The search goes on") < out.index("Route 1")


def test_infeasibility_is_explained_and_only_json_is_written(run):
    Path("plan.csv").write_text("old")
    code, out, err = run(
        "solve", *SMALL, "--output", "plan.csv", "--output", "plan.json", "--plot", "map.svg"
    )
    reason = "the 3 demands total 11; 1 vehicle carries 9"
    assert (code, out.splitlines()[-1]) == (1, f"infeasible: {reason}")
    assert "no plan to write to plan.csv; the file of that name is from an earlier run" in err
    assert json.loads(Path("plan.json").read_text())["detail"] == reason
    assert Path("plan.csv").read_text() == "old" and not Path("map.svg").exists()


def test_the_example_villages_give_a_proved_plan_a_route_sheet_and_a_map(run):
    """The optimum was confirmed by CBC and CP-SAT."""
    example = ROOT / "examples" / "villages.csv"
    flags = ["--instance", str(example), "--vehicles", "3", "--capacity", "110", "--customers", "20"]
    code, out, _ = run("solve", *flags, "--output", "routes.xlsx", "--plot", "map.svg")
    assert code == 0 and out.splitlines()[-1].startswith("optimal: cost 185.5215 ")
    problem = ctvrp.read(example, vehicles=3, capacity=110, customers=20)
    _, *rows = openpyxl.load_workbook("routes.xlsx").active.values
    routes = [[problem.labels.index(row[2]) for row in rows if row[0] == k][1:-1] for k in (1, 2, 3)]
    check = check_plan(problem, routes)
    assert not check.violations and not check.warnings
    assert sum(row[6] for row in rows) == pytest.approx(185.5215)
    assert "20 of 30 customers, length 185.5 km, proved optimal" in Path("map.svg").read_text()


@pytest.mark.parametrize(
    ("flags", "said"),
    [
        (["--output", "plan.doc"], "must end in .sol, .json, .csv, .xlsx or .geojson"),
        (["--plot", "map.jpg"], "must end in .svg, .png, .pdf or .html"),
        (["--output", "nowhere/plan.csv"], "folder does not exist"),
        (["--certificate", "nowhere/proof"], "folder does not exist"),
        (["--output", "./hamlets.csv"], "is an input of this command"),
        (["--output", "a.json", "--certificate", "a.json"], "named for two outputs"),
        (["--alphabet", "edges", "--certificate", "a.json"], "writes no certificate"),
        (["--memory-limit", "0"], "not a number above 0"),
        (["--n0", "9"], "4 nodes"),
    ],
)
def test_bad_usage_is_refused_before_the_search(run, engine, flags, said):
    engine(lambda *_, **__: pytest.fail("the search started"))
    code, out, err = run("solve", *SMALL, *flags)
    assert (code, out) == (2, "") and said in err.splitlines()[-1]
    assert os.listdir() == ["hamlets.csv"] and Path("hamlets.csv").read_text() == HAMLETS


@pytest.mark.parametrize(("bound", "in_doubt"), [(0, True), (9, False)])
def test_the_fewest_routes_are_in_doubt_only_until_there_is_a_bound(run, engine, bound, in_doubt):
    engine(lambda *_, **__: replace(PLAN, routes=((1,), (2,)), exact_bound=bound, stopped="time"))
    _, out, _ = run("solve", *SMALL, "--n0", "3", "--fleet", "free", "--fewest-vehicles")
    assert ("a plan may have fewer routes" in out.splitlines()[-1]) == in_doubt


@pytest.mark.parametrize(
    ("stopped", "code", "why"),
    [
        ("time", 3, "raise --time-limit"),
        ("memory", 3, "raise --memory-limit"),
        ("interrupt", 130, "interrupted"),
    ],
)
def test_a_run_cut_short_shows_and_writes_what_was_known(run, engine, stopped, code, why):
    engine(lambda *_, **__: replace(PLAN, stopped=stopped))
    got, out, _ = run("solve", *SMALL, "--n0", "3", "--output", "plan.sol", "--plot", "map.svg")
    assert got == code and "Yard -> Ash -> Brook -> Yard" in out
    assert (
        out.splitlines()[-1].startswith("feasible: cost 12, bound 9, gap 25.00% (not proved") and why in out
    )
    assert "Cost 12" in Path("plan.sol").read_text() and "not proved optimal" in Path("map.svg").read_text()


def test_progress_is_shown_and_survives_a_second_ctrl_c(run, engine, monkeypatch):
    def interrupted(*_, progress, **__):
        progress(PLAN)
        wait_until(lambda: any(line.endswith(" s  bound 9  best plan 12  gap 25.00%") for line in lines))
        raise KeyboardInterrupt

    lines = []
    engine(interrupted)
    monkeypatch.setattr(waiting, "note", lines.append)
    monkeypatch.setattr(waiting, "QUIET_SECONDS", 0)
    monkeypatch.setattr(waiting, "LOG_SECONDS", 0.01)
    code, out, _ = run("solve", *SMALL, "--n0", "3", "--json")
    assert (code, json.loads(out)["cost"], json.loads(out)["stopped"]) == (130, 12, "interrupt")


def test_a_terminal_gets_one_line_that_fits_and_is_wiped(monkeypatch):
    terminal = io.StringIO()
    terminal.isatty = lambda: True
    monkeypatch.setattr(sys, "stderr", terminal)
    monkeypatch.setattr(waiting, "QUIET_SECONDS", 0)
    with waiting.ProgressLine("long " * 30):
        wait_until(lambda: "long" in terminal.getvalue())
    _, first, *_, wiped, rest = terminal.getvalue().split("\r")
    assert len(first) == 79 and "\n" not in terminal.getvalue()
    assert wiped.isspace() and len(wiped) >= len(first) and rest == ""


def test_compiling_is_announced_and_can_be_interrupted(run, monkeypatch):
    def compiling(problem, alphabet, on_compile):
        on_compile()
        raise KeyboardInterrupt

    monkeypatch.setattr(waiting, "prepare", compiling)
    code, out, err = run("solve", *SMALL, "--json")
    assert (code, json.loads(out)["status"]) == (130, "unknown") and "Compiling" in err


def test_a_failed_write_loses_neither_the_plan_nor_the_other_files(run, engine):
    def vanishing(*_, **__):
        shutil.rmtree("gone")
        return PLAN

    os.mkdir("gone")
    engine(vanishing)
    code, out, err = run("solve", *SMALL, "--n0", "3", "--output", "gone/a.csv", "--output", "b.sol")
    assert code == 2 and "gone/a.csv cannot be written" in err
    assert "Yard -> Ash -> Brook -> Yard" in out and Path("b.sol").exists()


@pytest.mark.parametrize(("vanishes", "code"), [(False, 3), (True, 2)])
def test_a_certificate_is_written_or_fails_without_losing_the_plan(run, engine, vanishes, code):
    def proving(*_, certificate, **__):
        certificate.make = lambda: "proof"
        if vanishes:
            shutil.rmtree("proofs")
        return PLAN

    os.mkdir("proofs")
    engine(proving)
    got, out, err = run("solve", *SMALL, "--n0", "3", "--certificate", "proofs/a.json")
    assert got == code and "Yard -> Ash -> Brook -> Yard" in out
    if vanishes:
        assert "proofs/a.json cannot be written" in err
    else:
        assert "Wrote proofs/a.json" in err and Path("proofs/a.json").read_text() == "proof"


def test_the_limits_reach_the_engine(run, engine):
    seen = []
    engine(lambda _, time_limit, memory_limit, **__: seen.append((time_limit, memory_limit)) or PLAN)
    run("solve", *SMALL)
    run("solve", *SMALL, "--time-limit", "5", "--memory-limit", "0.5")
    assert seen == [(60, 4), (5, 0.5)]


def test_a_failed_screen_does_not_lose_the_files(run, monkeypatch):
    def full(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(solve_command, "_show", full)
    assert run("solve", *SMALL, "--n0", "3", "--output", "plan.sol")[0] == 2
    assert "Cost 12" in Path("plan.sol").read_text()


def test_info(run):
    code, out, _ = run("info", "--instance", "P-n21-k2", "--customers", "16", "--json")
    expected = {"name": "P-n21-k2", "nodes": 21, "depot": 1, "vehicles": 2, "capacity": 160, "n0": 17}
    assert code == 0 and json.loads(out).items() >= (expected | {"total_demand": 298}).items()
    code, out, _ = run("info", *SMALL, "--capacity", "4")
    lines = [" ".join(line.split()) for line in out.splitlines()]
    assert code == 0 and {"Demands 11 in all, from 2 to 5", "Too large Brook"} <= set(lines)
    assert "Infeasible customer Brook has a demand of 5; a vehicle carries 4" in lines


@pytest.mark.parametrize("kind", KINDS)
def test_a_generated_file_reads_back_and_names_its_own_recipe(run, kind):
    flags = ["--kind", kind, "--nodes", "15", "--seed", "4", "--customers", "9"]
    assert run("generate", *flags, "--output", "random.vrp")[:2] == (0, "")
    assert ctvrp.read("random.vrp").digest() == generate(kind, 15, seed=4, n0=10).digest()
    text = Path("random.vrp").read_text()
    recipe = text.splitlines()[1].removeprefix("COMMENT : ctvrp ").split()
    assert run(*recipe) == (0, text, "")


def test_generate_warns_of_an_infeasible_instance(run):
    code, out, err = run("generate", "--nodes", "10", "--vehicles", "2", "--capacity", "3", "--json")
    assert code == 0 and json.loads(out)["name"] == "paper-n10-k2-s0"
    assert err == "warning: The instance is infeasible: the 7 smallest demands total 7; 2 vehicles carry 6.\n"


def test_sweep_prints_writes_and_draws_its_table(run):
    code, out, _ = run("sweep", *SMALL, "--jobs", "1", "--output", "table.csv", "--plot", "chart.svg")
    assert code == 0
    assert out.splitlines()[1:] == [
        "n0  customers  status      length  marginal  joins  leaves",
        " 2          1  optimal          6",
        " 3          2  optimal         12        +6  Brook",
        " 4          3  infeasible",
        "largest n0: 3 (2 customers; one more fails, as the 3 demands total 11; 1 vehicle carries 9)",
    ]
    rows = list(csv.DictReader(Path("table.csv").read_text().splitlines()))
    assert [(row["length"], row["marginal"], row["joins"]) for row in rows[1:]] == [
        ("12", "6", "Brook"),
        ("", "", ""),
    ]
    assert all(text in Path("chart.svg").read_text() for text in ("proved optimum", "no plan exists"))


def test_sweep_as_json_and_its_range(run):
    code, out, _ = run(
        "sweep", "--instance", "P-n21-k2", "--from", "16", "--n0", "17", "--jobs", "1", "--json"
    )
    document = json.loads(out)
    before, step = document["steps"]
    assert (code, step["n0"], step["cost"], step["marginal"]) == (0, 17, 172, 172 - before["cost"])
    assert set(step["joins"]) == set(before["unserved"]) - set(step["unserved"])
    assert document["largest_n0"] == 21


def test_sweep_without_any_plan_fails(run):
    code, out, _ = run("sweep", *SMALL, "--capacity", "1", "--jobs", "1", "--plot", "chart.png")
    assert code == 1 and out.splitlines()[2].split() == ["2-4", "1-3", "infeasible"]
    assert out.splitlines()[-1].startswith("largest n0: none")


def test_sweep_cut_short_is_unsettled(run, monkeypatch):
    monkeypatch.setattr("ctvrp.sweep.solve", lambda *_, **__: replace(PLAN, stopped="time"))
    code, out, _ = run("sweep", *SMALL, "--from", "3", "--to", "3", "--jobs", "1", "--plot", "chart.svg")
    assert code == 3 and out.splitlines()[2].split() == ["3", "2", "feasible", "12", "9"]
    assert "best plan, not proved" in Path("chart.svg").read_text()


@pytest.mark.parametrize(
    "argv", [[], ["slove"], ["solve"], ["--instance", "x"], ["generate", "--output", "a.csv"]]
)
def test_usage_errors_are_one_line(run, argv):
    code, out, err = run(*argv)
    assert (code, out, err.count("\n")) == (2, "", 1)


@pytest.mark.parametrize("command", [[], ["solve"], ["info"], ["sweep"], ["generate"]])
def test_help(run, command):
    code, out, _ = run(*command, "--help")
    assert code == 0 and out.startswith(" ".join(["usage: ctvrp", *command]))


def test_the_module_runs_and_info_imports_nothing_heavy():
    command = [sys.executable, "-X", "importtime", "-m", "ctvrp", "info", "--instance", "E-n13-k4"]
    done = subprocess.run(command, capture_output=True, text=True, cwd=ROOT, check=True)
    imported = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert "E-n13-k4" in done.stdout and "ctvrp.console" in imported
    assert imported.isdisjoint({"numba", "numpy", "matplotlib", "openpyxl", "pooch", "rich"})


def test_the_last_lines_set_the_plan_against_the_stock(run):
    code, out, _ = run("solve", *SMALL, "--stock", "7", "--must-serve", "Cove", "--serve", "most")
    assert code == 0 and "Rules: must serve: Cove; stock: 7" in out
    assert out.splitlines()[-3:-1] == [
        "Served: 2 of 3 customers, delivering 6 of the stock of 7, length 66",
        "Left: 1 customer with a demand of 5, and 1 of the stock",
    ]


def test_no_plan_has_its_reason_in_hours(run):
    rules = ["--serve", "most", "--must-serve", "Cove", "--speed", "40", "--shift", "1h"]
    reason = "Cove must be served, but the round trip takes 1 h 30 min and the shift is 1 h"
    code, out, _ = run("solve", *SMALL, *rules)
    assert (code, out.splitlines()[-1]) == (1, f"infeasible: {reason}")
    about = json.loads(run("info", *SMALL, *rules, "--json")[1])
    assert (about["rules"], about["shift"], about["infeasible"]) == (
        ["required", "serve", "time"],
        60,
        reason,
    )


@pytest.mark.parametrize("flags", ["solve --alphabet edges", "solve --trace", "sweep --alphabet edges"])
def test_the_search_over_edges_refuses_a_rule_before_it_compiles(run, monkeypatch, flags):
    for engine in ("edges", "lexi"):
        monkeypatch.setattr(f"ctvrp.{engine}.engine.warm_up", lambda *_: pytest.fail("compiled"))
    code, _, err = run(*flags.split(), *SMALL, "--stock", "7")
    assert code == 2 and "cannot solve a problem with a stock" in err


def test_generated_rules_reach_the_file(run):
    flags = "--one-way --missing-roads 0.3 --must-serve 2,4 --stock 9 --max-prize 9 --serve any"
    timed = "--load-rule on-board --service-time 2 --window-width 30 --shift 900"
    assert run("generate", "--nodes", "9", *flags.split(), *timed.split(), "--output", "g.vrp")[0] == 0
    about = json.loads(run("info", "--instance", "g.vrp", "--json")[1])
    assert (len(about["rules"]), about["required"]) == (8, [2, 4])
    assert "ids run from 2 to 20" in run("generate", "--must-serve", "1")[2]


@pytest.mark.parametrize(
    ("plot", "said"), [("map.png", "add --plot map.html"), ("map.html", "needs latitudes and longitudes")]
)
def test_a_background_map_that_cannot_be_shown_is_refused_before_the_search(run, plot, said):
    code, out, err = run("solve", *SMALL, "--plot", plot, "--background-map", "http://127.0.0.1/{z}/{x}/{y}")
    assert (code, out) == (2, "") and said in err
