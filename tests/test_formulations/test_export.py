"""LP and MPS files, read back and solved by HiGHS, which knows nothing of the lazy rows."""

import json
import re

import highspy
import pytest

from ctvrp import InputWarning
from formulations.cli import main
from formulations.export import export
from tests.oracle import BY_HAND, on_a_line, scattered
from tests.test_formulations.ruled import RULED_BY_HAND, mixed
from verify import exhaustive

both_forms = pytest.mark.parametrize("model", ["three-index", "two-index"])
both_formats = pytest.mark.parametrize("ending", ["lp", "mps"])


@pytest.fixture
def optimum_of(tmp_path):
    def solve(text, ending):
        path = tmp_path / f"solved.{ending}"
        path.write_text(text)
        highs = highspy.Highs()
        for option, value in {"output_flag": False, "mip_rel_gap": 0.0}.items():
            highs.setOptionValue(option, value)
        assert highs.readModel(str(path)) != highspy.HighsStatus.kError
        highs.run()
        if highs.getModelStatus() == highspy.HighsModelStatus.kInfeasible:
            return None
        assert highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
        return round(highs.getObjectiveValue(), 4)

    return solve


@both_forms
@both_formats
def test_a_compact_file_has_the_problems_optimum(optimum_of, model, ending):
    drawn = [scattered(seed, 6, n0=5, vehicles=2) for seed in range(2)]
    for problem, optimum in [*BY_HAND.values(), *((each, exhaustive.solve(each).cost) for each in drawn)]:
        written = export(problem, ending, model)
        assert not written.missing and "Flow rows replace" in written.text
        assert optimum_of(written.text, ending) == optimum


@both_forms
@both_formats
def test_a_file_without_the_lazy_rows_says_so_and_costs_less(optimum_of, model, ending):
    """One route serves the near customer for 2, and the far three circle for 4."""
    written = export(BY_HAND["subtour"][0], ending, model, compact=False)
    remarks = " ".join(line[2:] for line in written.text.splitlines() if line.startswith(("\\ ", "* ")))
    assert written.notice in remarks and "only a lower bound" in written.notice
    assert "subtour elimination (11)" in written.notice
    assert ("capacity (8), (10)" in written.notice) == (model == "two-index")
    assert optimum_of(written.text, ending) == 6


@both_forms
@both_formats
def test_a_compact_file_holds_every_rule(optimum_of, model, ending):
    """In serving the most, the optimum is the cost and the charge that the notice states."""
    for problem in [*(problem for problem, _ in RULED_BY_HAND.values()), *map(mixed, range(20))]:
        written, truth = export(problem, ending, model), exhaustive.solve(problem)
        optimum = truth.cost
        if truth and problem.serve == "most":
            charge = float(re.search(r"adds (\S+) to the cost", written.notice)[1])
            optimum += charge * (problem.n0 - 1 - sum(map(len, truth.routes)))
        assert not written.missing and optimum_of(written.text, ending) == optimum


def test_a_file_without_the_lazy_rows_names_the_rules_that_it_lacks():
    problem = RULED_BY_HAND["pickup last"][0].replace(shift=99)
    written = export(problem, model="three-index", compact=False)
    assert written.missing == ("subtour elimination (11)", "the load on board", "time")


def test_digits_that_a_file_cannot_hold_get_a_warning():
    with pytest.warns(InputWarning, match="rounded to 12 digits"):
        export(on_a_line((0, 10**13 + 1), [0, 1], 1, 1))


def test_the_command_writes_the_problem_of_its_flags(tmp_path, capsys, optimum_of):
    """The nearest two of three customers on a line, in the user's units."""
    (tmp_path / "line.csv").write_text("x,y,demand\n0,0,0\n1.25,0,1\n2.75,0,1\n9,0,1\n")
    flags = ["--instance", str(tmp_path / "line.csv"), "--vehicles", "1", "--capacity", "5", "--n0", "3"]
    assert main([*flags, "--output", str(tmp_path / "model.MPS")]) == 0
    assert capsys.readouterr().out.endswith("so this file's optimum is the problem's.\n")
    assert optimum_of((tmp_path / "model.MPS").read_text(), "mps") == 5.5
    assert main([*flags, "--output", str(tmp_path / "model.lp"), "--lazy-rows", "omit", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["missing"] == ["subtour elimination (11)"]


def test_the_command_refuses_another_ending(tmp_path, capsys):
    assert main(["--instance", "E-n13-k4", "--output", str(tmp_path / "model.txt")]) == 2
    assert "end the name in .lp or .mps" in capsys.readouterr().err and not list(tmp_path.iterdir())
