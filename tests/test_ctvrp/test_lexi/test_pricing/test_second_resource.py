"""Pricing with a load and a time, on problems that are too large to list every path."""

import math

import numpy as np
import pytest

from ctvrp.generate import generate
from ctvrp.lexi import tuning
from ctvrp.lexi.arrays import NEVER
from ctvrp.lexi.budget import Budget
from ctvrp.lexi.network.building import networks_of
from ctvrp.lexi.network.network import route_limits
from ctvrp.lexi.node import column_generation
from ctvrp.lexi.pricing import labelling, tracking
from ctvrp.lexi.pricing.graph import graph_of
from ctvrp.lexi.pricing.labeller import Labeller, TooManyLabels, labellers_for
from ctvrp.lexi.pricing.ng_sets import nearest_ng_sets
from ctvrp.lexi.pricing.resources import CLOCK, COST, MAIN, NO_SECOND, STOPS, TOTAL, resources_of
from ctvrp.lexi.proof.branch import Tracking
from ctvrp.lexi.proof.duals import FloatDuals, round_duals
from ctvrp.lexi.proof.rows import no_rows

from ..certifying import certified

N = 22
TRACKINGS = {
    TOTAL: Tracking("deliveries", False, "time"),
    CLOCK: Tracking("deliveries", False, "load"),
    STOPS: Tracking("deliveries", True, "load alone"),
}


def graph_with(second, seed):
    problem = generate("uniform", N, capacity=70, seed=seed, shift=2600, service_time=90, fleet="free")
    networks = networks_of(problem)
    network = networks.relaxed
    (limits,) = route_limits(networks, problem.route_counts)
    nodes = np.random.default_rng(seed).random(N) * 250
    floats = FloatDuals(nodes, np.zeros(0), np.zeros(1), np.zeros(N))
    duals = round_duals(networks, problem.route_counts, no_rows(N), floats, 10**6)
    resources = resources_of(network, limits._replace(most_stops=6), TRACKINGS[second], 0.5)
    assert resources.second == second
    budget = Budget(math.inf, math.inf)
    return graph_of(
        network, resources, nearest_ng_sets(network, 3), network.arcs, duals.arcs[0], duals, budget
    )[0]


def priced(graph):
    """The labels, the least cost, the edges of the cheap routes, and the most offers that waited at once."""
    labeller = Labeller(Budget(math.inf, math.inf), N)
    labeller.label(graph, math.inf)
    count, offers = labeller._queue.progress[[labelling.LABELS, labelling.OFFERS]]
    labels = labeller.labels
    columns = [COST, MAIN, *graph.resources.compared]
    figures = np.column_stack((labels.links[:count, 0], labels.figures[:count, columns]))
    least = labeller.routes(NEVER // 4, 1).least
    edges = labeller.usable_edges(least + abs(least) // 3, math.inf)
    return set(map(tuple, figures.tolist())), least, edges.tolist(), offers


@pytest.mark.parametrize("levels", [3, 32])
@pytest.mark.parametrize("second", TRACKINGS)
@pytest.mark.parametrize("seed", range(3))
def test_levels_reject_only_paths_that_dominance_would_drop(seed, second, levels, monkeypatch):
    monkeypatch.setattr(tuning, "LEVELS", levels)
    graph = graph_with(second, seed)
    without_levels = graph._replace(resources=graph.resources._replace(second=NO_SECOND, levels=1))
    *found, offers = priced(graph)
    *expected, all_offers = priced(without_levels)
    assert found == expected and offers < all_offers


def test_one_type_may_take_the_memory_that_the_others_leave(monkeypatch):
    graph = graph_with(TOTAL, seed=0)
    monkeypatch.setattr(tuning, "FIRST_LABELS", 16)
    alone = Labeller(Budget(math.inf, math.inf), N)
    alone.label(graph, math.inf)
    budget = Budget(math.inf, math.inf)
    budget.memory = 1.2 * sum(buffer.nbytes for buffer in alone._buffers) / tuning.LABEL_MEMORY
    first, second, *_ = labellers_for(budget, N, types=4)
    first.label(graph, math.inf)
    with pytest.raises(TooManyLabels):
        second.label(graph, math.inf)


@pytest.mark.long
@pytest.mark.parametrize("seed", range(4))
def test_a_shift_that_labels_ignore_at_first_still_binds_the_optimum(seed, monkeypatch):
    problem = generate("uniform", 26, capacity=70, seed=seed, shift=2000, service_time=90, fleet="free")
    with monkeypatch.context() as patch:
        patch.setattr(tracking, "_load_may_do_alone", lambda *_: False)
        expected, _ = certified(problem)
    unlimited, _ = certified(generate("uniform", 26, capacity=70, seed=seed, fleet="free"))
    assert unlimited.exact_cost < expected.exact_cost

    seen = []
    label = column_generation.label

    def noting(*arguments):
        labelled = label(*arguments)
        seen.append(labelled.setup.tracking[0].along)
        return labelled

    monkeypatch.setattr(column_generation, "label", noting)
    result, _ = certified(problem, early_enumeration=False)
    assert result.exact_cost == expected.exact_cost
    assert seen[0] == "load alone"


def test_late_routes_are_still_looked_for_once_a_side_resource_has_brought_the_time_in():
    problem = generate("uniform", N, capacity=70, seed=0, shift=2600, service_time=90, fleet="free")
    networks = networks_of(problem)
    (limits,) = route_limits(networks, problem.route_counts)
    first, later = (
        tracking.tracking_for(networks.relaxed, limits, needed, True) for needed in ([], ["distance"])
    )
    assert first.along == "load alone" != later.along
    assert tracking.TIME in tracking.exceedable(networks.relaxed, limits, later)
