"""A checkpoint, however it was cut or damaged, gives the right answer or is refused."""

import errno
import json
import math
import random
import shutil
from pathlib import Path

import pytest

import ctvrp
from ctvrp import InputError, InputWarning
from ctvrp.cli import main
from ctvrp.lexi import tuning
from ctvrp.lexi.budget import Stopped
from ctvrp.lexi.node.column_generation import ColumnGeneration
from ctvrp.lexi.node.cutting import CutLoop
from ctvrp.lexi.pricing.labeller import TooManyLabels
from ctvrp.lexi.records import log
from ctvrp.lexi.records.checkpoint import Checkpoint
from ctvrp.lexi.records.log import Log
from verify.certificate import check_file

from ..branching import CASES, optimum

CASE = CASES["routes"]


@pytest.fixture(autouse=True)
def commit_at_every_check(monkeypatch):
    monkeypatch.setattr(tuning, "LOOK_EVERY", -1)
    monkeypatch.setattr(tuning, "COMMIT_EVERY", -1)
    monkeypatch.setattr(tuning, "COMMIT_SHARE", math.inf)
    monkeypatch.setattr(log.os, "fsync", lambda _: None)


@pytest.fixture
def path(tmp_path):
    return tmp_path / "proof.checkpoint"


def recorded(case, path):
    """The lines of a whole run's checkpoint."""
    case.assert_optimal(case.prove(checkpoint=path))
    return path.read_bytes().splitlines(keepends=True)


def stopping_after(reports):
    left = iter(range(reports))

    def progress(_):
        if next(left, None) is None:
            raise Stopped("time")

    return progress


@pytest.mark.long
@pytest.mark.parametrize("case", CASES.values(), ids=CASES)
def test_a_checkpoint_cut_at_any_record_gives_a_certified_bound_and_then_the_optimum(case, path, monkeypatch):
    """Lines within a commit count for nothing, so the proof is finished only from the ends of commits."""
    case.force(monkeypatch)
    lines = recorded(case, path)
    truth = optimum(case.problem)
    ends = [count for count, line in enumerate(lines, start=1) if b'"ends":true' in line]
    finished_from = ends[:: 1 + len(ends) // 6]
    monkeypatch.setattr(tuning, "COMMIT_EVERY", math.inf)
    bounds = []
    for count in range(len(lines) + 1):
        path.write_bytes(b"".join(lines[:count]))
        Checkpoint(path, case.problem).close()
        whole = max([end for end in ends if end <= count], default=min(count, 1))
        assert path.read_bytes() == b"".join(lines[:whole])
        if count in ends:
            bounds.append(case.prove(0, checkpoint=path).exact_bound)
        if count in finished_from:
            case.assert_optimal(case.prove(checkpoint=path))
    assert bounds == sorted(bounds) and bounds[-1] == truth.exact_cost
    assert len(set(bounds)) > 1


@pytest.mark.parametrize("name", ["rounds of cuts", "race", "large", "most served"])
def test_many_short_runs_finish_a_proof(name, path, monkeypatch):
    case = CASES[name]
    case.force(monkeypatch)
    runs = 1
    while not (result := case.prove(checkpoint=path, progress=stopping_after(15 * runs))).proved:
        runs += 1
    case.assert_optimal(result)
    assert runs > 1


def test_a_resumed_tree_whose_routes_cannot_be_priced_goes_on_by_edges(path, monkeypatch):
    case = CASES["large"]
    case.force(monkeypatch)

    def fail_with(error):
        def converge(*_, **__):
            raise error

        monkeypatch.setattr(ColumnGeneration, "converge", converge)

    fail_with(Stopped("time"))
    assert not case.prove(checkpoint=path).proved
    fail_with(TooManyLabels())
    result = case.prove(checkpoint=path)
    monkeypatch.undo()
    case.assert_optimal(result)


def test_the_roots_rounds_over_edges_are_recorded(path, monkeypatch):
    rounds = []

    def stop_after_three(loop, *_):
        rounds.append(loop._master.rows.size)
        if len(rounds) == 3:
            raise Stopped("time")
        return next_round(loop)

    next_round = CutLoop.next_round
    monkeypatch.setattr(CutLoop, "next_round", stop_after_three)
    case = CASES["edges"]
    assert not case.prove(checkpoint=path).proved
    case.assert_optimal(case.prove(checkpoint=path))
    assert rounds[3] == rounds[2] > rounds[0]


def test_random_damage_is_refused_or_costs_the_last_step(path):
    lines = recorded(CASE, path)
    draw = random.Random(0)
    refused = 0
    for _ in range(150):
        kept = lines[: draw.randint(2, len(lines))]
        one = draw.choice([draw.randrange(len(kept)), len(kept) - 1])
        other = draw.randrange(len(kept))
        at = draw.randrange(len(kept[one]))
        kept[one] = draw.choice(
            [
                b"",
                kept[one] * 2,
                kept[other],
                kept[one][:at],
                kept[one][:at] + bytes([kept[one][at] ^ 1 << draw.randrange(8)]) + kept[one][at + 1 :],
                bytes(len(kept[one])),
            ]
        )
        path.write_bytes(b"".join(kept))
        try:
            Checkpoint(path, CASE.problem).close()
        except InputError:
            refused += 1
            assert path.read_bytes() == b"".join(kept)
        else:  # what is left is a state that the search was in, and those are tested above
            assert b"".join(lines).startswith(path.read_bytes())
    assert 20 < refused < 130


@pytest.mark.parametrize(
    ("content", "sentence"),
    [
        (b"name,demand\n", "not a ctvrp checkpoint"),
        (b'{"format": "ctvrp-checkpoint", "version": 3}\n', "version 3"),
        (b'{"format": "ctvrp-checkpoint", "version": 1, "problem": "0"}\n', "another problem"),
    ],
)
def test_another_file_is_refused_and_left_whole(content, sentence, path):
    path.write_bytes(content)
    with pytest.raises(InputError, match=sentence):
        ctvrp.solve(CASE.problem, checkpoint=path)
    assert path.read_bytes() == content


def test_a_checkpoint_in_use_is_refused_also_after_it_was_written_anew(path, monkeypatch):
    monkeypatch.setattr(log, "_LEAST_WASTE", 0)
    held = Log(path, CASE.problem.digest())
    for number in range(10):
        held.commit([("key", number)])
    held.drop_outdated_lines()
    assert len(path.read_bytes().splitlines()) == 2 and held.get("key") == 9
    with pytest.raises(InputError, match="in use"):
        ctvrp.solve(CASE.problem, checkpoint=path)
    held.close()


def test_a_file_that_is_written_anew_as_it_goes_resumes(path, monkeypatch):
    whole = len(recorded(CASE, path.with_suffix(".whole")))
    monkeypatch.setattr(log, "_LEAST_WASTE", 0)
    assert not CASE.prove(checkpoint=path, progress=stopping_after(60)).proved
    assert len(recorded(CASE, path)) < whole
    assert sorted(each.name for each in path.parent.iterdir()) == ["proof.checkpoint", "proof.whole"]


def test_a_full_disk_stops_the_recording_and_not_the_search(path, monkeypatch):
    write = Log._write

    def until_full(self, line):
        if path.stat().st_size > 20_000:
            write(self, line[:10])
            raise OSError(errno.ENOSPC, "No space left on device")
        return write(self, line)

    with monkeypatch.context() as patch, pytest.warns(InputWarning, match="cannot grow") as warned:
        patch.setattr(Log, "_write", until_full)
        CASE.assert_optimal(CASE.prove(checkpoint=path))
    assert len(warned) == 1 and json.loads(path.read_bytes().splitlines()[-1])["ends"]
    CASE.assert_optimal(CASE.prove(checkpoint=path))


def test_a_proof_under_a_cutoff_is_not_taken_for_one_without(path):
    best = optimum(CASE.problem).exact_cost
    assert CASE.prove(checkpoint=path, cutoff=best - 5).exact_bound == best - 4
    CASE.assert_optimal(CASE.prove(checkpoint=path))
    assert CASE.prove(0, checkpoint=path, cutoff=best - 5).exact_bound == best - 4


def test_a_proof_is_not_resumed_without_the_plan_that_it_rests_on(path):
    recorded(CASE, path)
    held = Log(path, CASE.problem.digest())
    held.commit([("search", held.get("search") | {"routes": [], "vehicle_types": []})])
    held.close()
    assert CASE.prove(0, checkpoint=path).exact_bound == CASE.prove(0).exact_bound


@pytest.mark.parametrize(
    ("version", "name"),
    [(1, "race"), (1, "pool"), (1, "large"), (2, "race"), (2, "pool"), (2, "large"), (2, "fewest routes")],
)
def test_a_stored_checkpoint_still_resumes(version, name, path, monkeypatch):
    """The files are the first parts of runs on these cases. They must never be made anew."""
    stored = Path(__file__).with_name(f"version-{version}-{name.replace(' ', '-')}.checkpoint")
    case = CASES[name]
    case.force(monkeypatch)
    shutil.copy(stored, path)
    assert 0 < case.prove(0, checkpoint=path).exact_bound < optimum(case.problem).exact_cost
    case.assert_optimal(case.prove(checkpoint=path))


def test_the_command_resumes_and_writes_the_certificate_with_no_time(path, capsys):
    command = ["solve", "--instance", "P-n21-k2", "--n0", "17", "--checkpoint", str(path)]
    certificate = path.with_name("proof.json")
    assert main([*command, "--time-limit", "1e-9"]) == 3
    assert main(command) == 0
    assert main([*command, "--time-limit", "1e-9", "--certificate", str(certificate)]) == 0
    assert check_file(certificate).cost == 172
    assert main([*command, "--n0", "16"]) == 2
    assert "another problem" in capsys.readouterr().err


@pytest.mark.parametrize("keywords", [{"checkpoint": True}, {"checkpoint": "file", "alphabet": "edges"}])
def test_a_checkpoint_that_cannot_be_is_refused(keywords):
    with pytest.raises(InputError, match="checkpoint"):
        ctvrp.solve(CASE.problem, **keywords)
