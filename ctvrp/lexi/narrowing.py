"""From prices to fewer edges, and then to an alphabet. Integers decide all that is discarded."""

from typing import NamedTuple

from ctvrp.lexi.alphabet import BYTES_PER_PATH, Alphabet, list_routes
from ctvrp.lexi.arrays import Flags
from ctvrp.lexi.labels import (
    Completions,
    Graph,
    Labels,
    completions_of,
    followed_load,
    graph_of,
    label,
    least_cost,
    usable_edges,
)
from ctvrp.lexi.network import route_limits
from ctvrp.lexi.prices import Prices, clamp
from ctvrp.lexi.proof import Memory, Step
from ctvrp.lexi.run import Case, Run


class Labelled(NamedTuple):
    """Prices, every undominated path under them, and a bound on the reduced cost of any route."""

    prices: Prices
    graph: Graph
    memory: Memory
    labels: Labels
    least: int

    def value(self, case: Case) -> float:
        """The bound before it is rounded up."""
        return float((self.prices.base + case.fleets[0] * self.least) / 2.0**self.prices.shift)


def most_labels(run: Run) -> int:
    return 1 + int(
        min(150_000 if run.settings.certify else 1_000_000, run.budget.memory / 4 / BYTES_PER_PATH)
    )


def graph_for(run: Run, case: Case, remembers: Flags, may_circle: bool) -> tuple[Graph, Memory]:
    limits = route_limits(run.network, case.fleets[0])
    graph = graph_of(run.network, limits, case.edges, remembers, may_circle)
    return graph, Memory(remembers, followed_load(run.network, limits), graph.layers > 1)


def label_clipped(run: Run, case: Case, prices: Prices, remembers: Flags, most: int) -> Labelled | None:
    """Label under the edge LP's prices. No arc is negative, so a path is dropped once it leaves the gap."""
    graph, memory = graph_for(run, case, remembers, may_circle=False)
    room = run.room(prices)
    labels = label(graph, prices.arcs, min(most, most_labels(run)), ceiling=room)
    if labels is None:
        return None
    return Labelled(prices, graph, memory, labels, min(room + 1, least_cost(labels, prices.arcs, case.edges)))


def narrow(run: Run, case: Case, labelled: Labelled) -> Completions | None:
    """Drop the edges that lie on no route of a better plan. None if that closes the case."""
    prices, graph, memory, labels, least = labelled
    case.branch.record(Step("paths", prices, memory), run.bound(prices, case.fleets[0] * least))
    if run.closed(case.branch):
        return None
    completions = completions_of(graph, labels)
    case.edges = case.edges & usable_edges(
        graph, labels, completions, prices.arcs, _room(case, labelled, run.dearest)
    )
    return completions


def alphabet_of(
    run: Run, case: Case, labelled: Labelled, completions: Completions, dearest: int, most: int
) -> Alphabet | None:
    """Every route of a plan that costs at most `dearest`; None if that takes over `most` partial paths."""
    limits = route_limits(run.network, case.fleets[0])
    graph = graph_of(run.network, limits, case.edges, labelled.memory.remembers, may_circle=False)
    most = 2 + int(min(most, run.budget.memory / 2 / BYTES_PER_PATH))
    room = _room(case, labelled, dearest)
    return list_routes(
        run.network,
        limits,
        graph,
        completions,
        labelled.prices.arcs,
        case.edges,
        case.rows,
        room,
        most,
        run.budget,
    )


def _room(case: Case, labelled: Labelled, dearest: int) -> int:
    return clamp(labelled.prices.room(dearest) - (case.fleets[0] - 1) * labelled.least)
