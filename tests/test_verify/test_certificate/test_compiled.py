"""Compiled loops give the verdicts of plain ones, within the same limits, and never overflow.

One test compiles, so that a parallel run pays for that once.
"""

import subprocess
import sys
from pathlib import Path
from random import Random
from types import SimpleNamespace
from unittest import mock

import pytest

from ctvrp import Problem
from verify.certificate import accelerator, checker

from . import fleet_forging, test_depot_rules
from .forging import LIST, SEARCH, cut, forged, leaf, priced, rank_1
from .test_derivations import forgery
from .test_tables import CROWDED_SIZES, crowded

STORED = Path(__file__).with_name("version-1.json")
WEIGHTLESS = Problem([[0, 1, 1], [1, 0, 1], [1, 1, 0]], [0, 0, 0], 1, 1)


def kept(document, loops):
    """The edges or the letters' figures that each step of the root leaves, and the verdict."""
    trace = []

    take = checker.Steps.take

    def traced(steps, branch, step):
        closed = take(steps, branch, step)
        figures = {
            vehicle_type: sorted(
                zip(records[checker.COST :: width], records[checker.TRUE_COST :: width], strict=True)
            )
            for vehicle_type, (records, width, *_) in (branch.letters or {}).items()
        }
        trace.append((closed, branch.edges, figures))
        return closed

    try:
        with mock.patch.object(checker.Steps, "take", traced):
            checker.require_proof(document, checker.Workspace(loops, loops.zeros(1)))
    except checker.Rejected as error:
        return trace, str(error)
    return trace, "verified"


def wide(seed):
    """Its sets of nodes, its cuts and its letters each take several limbs."""
    random, n = Random(seed), 70
    matrix = [[0 if i == j else 5 + (i * j + i + j) % 23 for j in range(n)] for i in range(n)]
    problem = Problem(
        matrix, [0, *(random.randint(30, 60) for _ in range(n - 1))], 3, 120, 6, fleet="at-most"
    )

    def some(size):
        return random.sample(range(1, n), size)

    def step(action):
        cuts = [
            rank_1(some(5), [1, 1, 1, 2, d - 1], d, random.randint(0, 1), some(30)) for d in [3, 4, 5] * 12
        ]
        cuts += [cut("connect", nodes, nodes[:1], 1) for nodes in map(some, [9] * 70)]
        return priced(action, [random.randint(0, 30) for _ in range(n)], *cuts, scale=100)

    paths = step("paths") | {"load": "deliveries", "neighbours": [some(20) for _ in range(n)]}
    return forged(problem, leaf(paths, LIST, step("thin"), SEARCH), bound=44 + seed)


@pytest.mark.long
def test_compiled_loops(monkeypatch):
    accelerator.warm_up()
    loops = accelerator.compiled()
    outer_loops = [getattr(loops, loop.__name__) for loop in checker.OUTER_LOOPS]
    assert all(loop.signatures for loop in outer_loops)
    documents = [checker.load(STORED), *map(wide, range(3))]
    for seed in range(1, 400, 2):
        claim = forgery(seed)["claim"]
        documents += [forgery(seed), forgery(seed) | {"claim": claim | {"bound": claim["bound"] - 1}}]
    for document in documents:
        assert kept(document, loops) == kept(document, checker.PLAIN)
    assert len(kept(wide(0), loops)[0][-1][2][0]) > 2 * 63

    # Tables that start short grow, and under `make test-bounds` no loop reaches outside them.
    for cells in CROWDED_SIZES:
        short = SimpleNamespace(**vars(loops) | {"FIRST_LABEL_CELLS": cells})
        assert checker.check(crowded(8), 600, short)[0] == "verified"
    for seed in range(200):
        short = SimpleNamespace(**vars(loops) | {"FIRST_LABEL_CELLS": 1 + seed})
        for document in test_depot_rules.forgery(seed) + fleet_forging.forgery(seed):
            assert kept(document, short) == kept(document, checker.PLAIN)
    assert all(len(loop.signatures) == 1 for loop in outer_loops)

    # A memory of more than one cell is left to plain Python.
    long_memory = wide(0) | {"neighbourhoods": [[[*range(1, 70)]] * 70]}
    with pytest.raises(OverflowError):
        checker.check(long_memory, 600, loops)

    # Weightless customers with high duals can be circled for ever, and the sum passes any bound.
    def circling(dual):
        return forged(WEIGHTLESS, leaf(priced("paths", [0, dual, dual], load="deliveries")), bound=3)

    assert checker.check(circling(9), 0.05, loops) == ("undecided", "the time ran out")
    with pytest.raises(OverflowError):
        checker.check(circling(2**54), 600, loops)

    # Numbers beyond 64 bits are left to plain Python, whatever the size of the file.
    monkeypatch.setattr(accelerator, "PLAIN_WORK", 0)
    for seed in range(1, 40, 2):
        for factor in (2**44, 2**48, 2**52, 2**56, 2**150):
            for document in (*documents[3 + seed : 5 + seed], *fleet_forging.forgery(seed)):
                assert accelerator.check(scaled(document, factor), 600) == checker.check(document, 600)

    monkeypatch.setattr(checker, "MAX_CELLS", 1000)
    assert checker.check(circling(9), 600, loops) == ("undecided", "it needs too much memory")


def scaled(document, factor):
    """The same proof with larger numbers."""

    def larger(step):
        if "scale" not in step:
            return step
        keys = step.keys() & {"nodes", "decisions", "prices", "potentials", "stock"}
        duals = {key: [dual * factor for dual in step[key]] for key in keys}
        return step | duals | {"scale": step["scale"] * factor}

    return document | {"branches": [b | {"steps": [*map(larger, b["steps"])]} for b in document["branches"]]}


def test_compiling_is_off_the_clock(monkeypatch):
    clock = SimpleNamespace(now=0, monotonic=lambda: clock.now)
    for module in (accelerator, checker):
        monkeypatch.setattr(module, "time", clock)
    monkeypatch.setattr(accelerator, "PLAIN_WORK", 0)
    monkeypatch.setattr(accelerator, "warm_up", lambda: setattr(clock, "now", 1000))
    monkeypatch.setattr(accelerator, "compiled", lambda: checker.PLAIN)
    assert accelerator.check(checker.load(STORED), 600)[0] == "verified" and clock.now == 1000


def test_a_small_file_is_checked_without_numba():
    script = "import sys; from verify.certificate import main; print(main(sys.argv[1:]), *sys.modules)"
    output = subprocess.check_output([sys.executable, "-c", script, STORED], text=True)
    printed = output.splitlines()[-1].split()
    assert printed[0] == "0" and not {"numba", "numpy"} & {*printed}


def test_a_process_that_has_the_compiled_loops_uses_them_on_a_small_file_too(monkeypatch):
    document = checker.load(STORED)
    assert not accelerator.is_worth_compiling(document)
    accelerator.warm_up()
    loops = []
    check = checker.check
    monkeypatch.setattr(checker, "check", lambda *given: loops.append(given[2:]) or check(*given))
    assert accelerator.check(document, 600)[0] == "verified" and loops == [(accelerator.compiled(),)]
