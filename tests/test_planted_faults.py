"""The properties can fail: each fault is planted in a real engine, and the oracle's property finds it."""

import numpy as np
import pytest
from hypothesis import Phase, given, settings

from ctvrp.edges import alphabet, kernels, search
from formulations.lazy import loop
from formulations.lazy.separation import Separator
from tests.oracle import ENGINES, assert_agrees
from verify.strategies import problems


@pytest.fixture
def assert_caught(monkeypatch):
    """The search fails with this complaint, on a problem that the engine gets right without the fault."""

    def check(name, complaint):
        tried = []

        @settings(max_examples=500, derandomize=True, phases=[Phase.generate], report_multiple_bugs=False)
        @given(problems())
        def agrees(problem):
            tried.append(problem)
            assert_agrees(problem, ENGINES[name](problem))

        with pytest.raises(AssertionError, match=complaint):
            agrees()
        monkeypatch.undo()
        assert_agrees(tried[-1], ENGINES[name](tried[-1]))

    return check


@pytest.mark.parametrize("name", ["cbc/three-index", "cpsat/two-index"])
def test_no_subtour_cuts(name, monkeypatch, assert_caught):
    """Overloaded routes are still cut off."""
    broken_cuts = loop.broken_cuts
    monkeypatch.setattr(Separator, "separate", lambda *_: [])
    monkeypatch.setattr(
        loop, "broken_cuts", lambda a, b, tours: broken_cuts(a, b, tours._replace(subtours=()))
    )
    assert_caught(name, r"invalid plan: \(2\)|bound above the cost of a plan")


def test_depot_edges_listed_once(monkeypatch, assert_caught):
    """The paper's alphabet of (n² - n) / 2 letters cannot spell a one-stop route."""
    monkeypatch.setattr(alphabet, "list_edges", lambda n: np.triu_indices(n, k=1))
    assert_caught("lexi-edges", "wrong status: infeasible|bound above the optimum")


@pytest.mark.parametrize(
    ("error", "complaint"),
    [(1, r"invalid plan: \((8|10)\)"), (-1, "wrong status: infeasible|bound above the optimum")],
)
def test_capacity_off_by_one(error, complaint, monkeypatch, assert_caught):
    def rules(deliveries, pickups, capacity, *others):
        return kernels.Rules(deliveries, pickups, capacity + error, *others)

    monkeypatch.setattr(search, "Rules", rules)
    assert_caught("lexi-edges", complaint)


def test_a_bound_that_prunes_too_much(monkeypatch, assert_caught):
    """With CC shifted by one letter, LB skips the cheapest letter that may follow."""
    sound = alphabet.Alphabet.of

    def shifted(problem):
        table = sound(problem)
        return table._replace(cumulative=np.cumsum(np.append(table.cost[1:], table.cost[-1])))

    monkeypatch.setattr(alphabet.Alphabet, "of", shifted)
    assert_caught("lexi-edges", "bound above the optimum")
