"""Results in a notebook, and what `import ctvrp` leaves unimported."""

import subprocess
import sys
from dataclasses import asdict, replace

import ctvrp
from ctvrp import Problem, Result, Status
from tests.processes import ROOT

PROBLEM = Problem.from_coordinates(
    [(0, 0), (3, 4), (6, 0), (90, 9)], [0, 4, 5, 1], 1, 9, n0=3, labels=["Hub", "<script>", "A & B", "Far"]
)


def test_a_solved_result_shows_a_table_and_a_map_and_names_stay_text():
    result = ctvrp.solve(PROBLEM)
    page = result._repr_html_()
    assert "optimal: cost 16.0000" in page and "<table>" in page and "<svg" in page
    assert "&lt;script&gt;" in page and "A &amp; B" in page and "<script" not in page
    assert result == replace(result) and "problem" not in str(asdict(result))
    assert ctvrp.solve(PROBLEM, initial=result).cost == 16


def test_a_result_without_its_problem_or_without_a_plan():
    long = Result(Status.FEASIBLE, tuple((k,) for k in range(1, 101)), 5)._repr_html_()
    assert long.count("<tr>") == 41 and "60 more routes" in long and "<svg" not in long
    none = Result(Status.INFEASIBLE, detail="1 < 2").of(PROBLEM)._repr_html_()
    assert "infeasible" in none and "1 &lt; 2" in none and "<table" not in none


def test_importing_and_reading_load_no_heavy_library():
    script = "import sys, ctvrp; ctvrp.__version__; ctvrp.read('P-n21-k2'); print(*sys.modules)"
    loaded = set(subprocess.check_output([sys.executable, "-c", script], cwd=ROOT, text=True).split())
    assert "ctvrp.solving" in loaded
    assert not loaded & {"pandas", "pyvrp", "vrplib", "networkx", "numba", "matplotlib"}
