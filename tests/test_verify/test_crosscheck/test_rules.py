"""No engine gets a rule that it lacks, or a size that it cannot hold, and the report says so."""

import json
import shlex
from functools import partial
from pathlib import Path

import pytest

import ctvrp
from ctvrp import InputError
from ctvrp.generate import generate
from ctvrp.io.tsplib.writer import format_vrplib
from tests.test_verify.toys import LINE, program, writing
from verify import Command, cross_check, exhaustive
from verify.crosscheck import main

# The farthest customer must be served, for 8, with one of those on the way. Without the rule, 4.
REQUIRED = LINE.replace(vehicles=1, n0=3, required=[3])
FLAGS = ["--instance", "required.vrp", "--engines"]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "required.vrp").write_text(format_vrplib(REQUIRED))


def test_the_search_over_edges_is_left_out(capsys):
    assert main([*FLAGS, "lexi,lexi-edges,exhaustive"]) == 0
    assert capsys.readouterr().out.splitlines()[-1] == (
        "agree: lexi and exhaustive prove 8; lexi-edges is left out, as it lacks required customers"
    )


def test_a_program_that_has_not_opted_in_is_never_started(capsys):
    flags = [*FLAGS, "", "--solver", program("open('started', 'w')"), "--solver-rules", "time", "--json"]
    assert main(flags) == 3
    output = capsys.readouterr()
    document = json.loads(output.out)
    assert (document["left_out"], document["engines"]) == ({"solver": ["required"]}, {})
    assert "add --solver-rules required" in output.err and not Path("started").exists()


def test_one_that_has_is_held_to_the_rule_and_replays(capsys):
    flags = [*FLAGS, "exhaustive", "--solver", writing("Route #1: 1 2"), "--solver-rules", "all", "--json"]
    assert main(flags) == 1
    document = json.loads(capsys.readouterr().out)
    assert "(required) Customer 3 (node 4) must be served" in document["findings"][0]
    assert ctvrp.read(document["saved"]) == REQUIRED
    assert main(shlex.split(document["replay"])[3:]) == 1


def test_opting_in_from_python():
    def silent(problem):
        return exhaustive.solve(problem)

    def knowing(problem):
        return exhaustive.solve(problem)

    knowing.supported_rules = ["required", "stock"]
    command = Command(writing("Route #1: 2 3"), rules="required")
    engines = {"silent": silent, "knowing": knowing, "own": partial(exhaustive.solve), "command": command}
    report = cross_check(REQUIRED, engines)
    assert (report.provers, report.left_out) == (("knowing", "own", "command"), {"silent": ("required",)})
    with pytest.raises(InputError, match="solver cannot solve a problem with prizes"):
        command(REQUIRED.replace(prizes=[0, 1, 1, 1]))


@pytest.mark.parametrize(
    ("flags", "said"),
    [
        (["--solver-rules", "time"], "name one with --solver"),
        (["--solver", writing(""), "--solver-rules", "windows"], 'There is no rule "windows"; choose from'),
    ],
)
def test_a_wrong_use_of_solver_rules(capsys, flags, said):
    assert main([*FLAGS, "exhaustive", *flags]) == 2
    assert said in capsys.readouterr().err


def test_engines_refuse_a_size_that_they_cannot_hold(capsys):
    Path("large.vrp").write_text(format_vrplib(generate("uniform", 2001)))
    assert main(["--instance", "large.vrp", "--engines", "lexi-edges,cbc,cpsat-circuit,exhaustive"]) == 3
    output = capsys.readouterr()
    assert output.out.endswith("; lexi-edges, cbc, cpsat-circuit and exhaustive cannot take this problem\n")
    for limit in ("at most 2000 nodes", "the limit is 50,000", "at most 300 nodes", "up to 16 nodes"):
        assert limit in output.out and limit in output.err
