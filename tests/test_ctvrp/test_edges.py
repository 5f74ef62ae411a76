"""The paper's search over edges: its table, its steps, its answers and its limits."""

import math
import re
from collections import Counter
from itertools import accumulate, combinations

import pytest

import ctvrp
from ctvrp import InputError, Problem
from ctvrp.edges import engine, kernels
from ctvrp.edges.alphabet import Alphabet
from ctvrp.edges.search import Search
from ctvrp.edges.trace import REASONS, trace
from ctvrp.generate import generate
from tests.oracle import BY_HAND, assert_agrees, assert_sound, on_a_line, scattered
from tests.processes import ROOT
from verify import exhaustive


def test_the_table_has_each_edge_by_cost_and_the_depots_twice():
    problem = ctvrp.read("E-n13-k4")
    numbers, costs, sums, rows, columns = zip(*Alphabet.of(problem).letters(), strict=True)
    assert numbers == tuple(range(1, 13 * 12 // 2 + 12 + 1))
    assert Counter(zip(rows, columns, strict=True)) == {
        (i, j): 1 if i else 2 for i, j in combinations(range(13), 2)
    }
    assert costs == tuple(map(problem.distances.between, rows, columns))
    assert sums == tuple(accumulate(costs))
    keys = list(zip(costs, rows, columns, strict=True))
    assert keys == sorted(keys)


def test_the_trace_of_a_triangle():
    """The letters cost 1, 2, 2, 3, 3, and a word has three. The first has LB = 1 + 2 + 2."""
    problem = Problem([[0, 2, 3], [2, 0, 1], [3, 1, 0]], [0, 1, 1], 1, 2, ids="DAB")
    lines = [" ".join(line.split()) for line in trace(problem).splitlines()]
    assert lines[2:8] == ["SN C* CC R CL", "1 1 1 A B", "2 2 3 D A", "3 2 5 D A", "4 3 8 D B", "5 3 11 D B"]
    assert lines[lines.index("Step Word Edge V LB VT Outcome") + 1 :] == [
        "1 1 A-B 1 5 inf accepted",
        "2 1 2 D-A 3 5 inf accepted",
        f"3 1 2 3 D-A 5 5 inf {REASONS[kernels.DEGREE]}",
        f"4 1 2 4 D-B 6 6 inf {REASONS[kernels.PLAN]}",
        f"5 1 3 D-A 3 6 6 {REASONS[kernels.BOUND]}",
        f"6 2 D-A 2 7 6 {REASONS[kernels.BOUND]}",
        "",
        "The search is over, with VT = 6.",
    ]


def test_every_outcome_is_met_and_each_trace_ends_at_the_optimum():
    seen = set()
    for problem, optimum in BY_HAND.values():
        text = trace(problem, steps=10_000)
        seen |= {outcome for outcome, reason in REASONS.items() if f"{reason}\n" in text}
        if ending := re.search(r"The search is over, with VT = (.*)\.$", text):
            assert problem.fleet != "exact" or float(ending[1]) == (math.inf if optimum is None else optimum)
        else:
            assert optimum is None and "No search is needed" in text
    assert seen == set(REASONS)


def test_a_long_trace_says_what_it_leaves_out():
    text = trace(ctvrp.read("E-n13-k4"), steps=3, letters=5)
    assert "... and 85 more" in text and text.endswith("The search goes on, with VT = inf.")


def test_the_manual_shows_the_real_trace(capsys):
    code, shown = re.findall(
        r"(?ms)^```(?:python|text)\n(.*?)^```", (ROOT / "docs/edge-search.md").read_text()
    )
    exec(code, {})
    assert capsys.readouterr().out == shown


@pytest.mark.parametrize("case", BY_HAND)
def test_cases_worked_out_by_hand(case):
    problem, optimum = BY_HAND[case]
    result = engine.solve(problem)
    assert result.cost == optimum
    assert_agrees(problem, result)


@pytest.mark.parametrize("fleet", ["exact", "at-most", "free"])
def test_the_oracle_agrees(fleet):
    for seed in range(40):
        problem = scattered(seed, 8, n0=5 + seed % 4, fleet=fleet)
        assert_agrees(problem, engine.solve(problem))


def test_the_published_optimum_of_the_built_in_example():
    assert engine.solve(ctvrp.read("E-n13-k4")).summary() == "optimal: cost 247"


def test_an_optimum_may_pass_the_papers_trial_value():
    assert engine.solve(on_a_line((0, 1, 10**14), [0, 1, 1], 1, 2)).cost == 2 * 10**14


@pytest.mark.parametrize("seed", range(4))
def test_the_bound_holds_wherever_the_search_is_stopped(seed):
    problem = scattered(seed, 6, n0=5)
    optimum = exhaustive.solve(problem).exact_cost
    search, trial_value = Search(problem, Alphabet.of(problem), 3), kernels.INFINITY
    while not search.finished:
        assert min(trial_value, search.open_bound()) <= optimum
        trial_value = search.advance(trial_value, steps=1)
    assert trial_value == optimum


def test_no_time_gives_a_bound_and_no_proof():
    result = engine.solve(ctvrp.read("E-n13-k4"), time_limit=0)
    assert (result.status, result.stopped) == ("unknown", "time") and 0 < result.bound < 247
    assert engine.solve(BY_HAND["room in total, but no packing"][0], time_limit=0).status == "unknown"


def test_ctrl_c_keeps_the_plan_and_the_bound(monkeypatch):
    def interrupt(known):
        assert not known.proved
        if known.routes:
            raise KeyboardInterrupt

    monkeypatch.setattr(engine, "SECONDS_PER_REPORT", 0)
    monkeypatch.setattr(engine, "STEPS_PER_SLICE", 1000)
    problem = ctvrp.read("E-n13-k4")
    result = engine.solve(problem, progress=interrupt)
    assert (result.status, result.stopped) == ("feasible", "interrupt")
    assert_sound(problem, result, 247)


def test_what_would_overflow_or_fill_the_memory_is_refused():
    with pytest.raises(InputError, match="at most 2000 nodes"):
        engine.solve(generate("uniform", 2001))
    with pytest.raises(InputError, match="add up to more"):
        engine.solve(Problem([[10**14] * 310] * 310, [0] * 310, 1, 1))


def test_a_problem_that_it_cannot_take_is_refused_before_any_kernel_is_loaded(monkeypatch):
    monkeypatch.setattr(engine, "Search", lambda *_, **__: pytest.fail("compiled"))
    with pytest.raises(InputError, match="over edges takes at most 2000 nodes"):
        ctvrp.solve(generate("uniform", 2001), alphabet="edges")
    with pytest.raises(InputError, match="cannot solve a problem with missing roads"):
        engine.solve(Problem([[0, None], [None, 0]], [0, 1], 1, 1))


def test_the_open_bound_is_the_least_of_the_words_not_yet_reached():
    problem = ctvrp.read("E-n13-k4").replace(n0=6, vehicles=2)
    search, trial_value, steps = Search(problem, Alphabet.of(problem), routes=2), 9999, 0
    while not search.finished:
        word = search.next_word()
        turns = [[*word[:place], letter + 1] for place, letter in enumerate(word[:-1])]
        assert search.open_bound() == min(map(search.lower_bound, [word, *turns]))
        trial_value, steps = search.advance(trial_value, 1 + steps), steps + 1
    assert steps > 20
