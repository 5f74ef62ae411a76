"""Arc elimination by reduced cost, and the alphabet on what is left. Integers decide what is discarded."""

from typing import NamedTuple

from ctvrp.lexi import tuning
from ctvrp.lexi.pricing.labels import (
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
from ctvrp.lexi.state.arrays import Flags
from ctvrp.lexi.state.duals import Duals, clamp
from ctvrp.lexi.state.network import route_limits
from ctvrp.lexi.state.proof import Memory, Step
from ctvrp.lexi.tree.run import Node, Run
from ctvrp.lexi.words.alphabet import Alphabet, enumerate_routes


class Labelled(NamedTuple):
    """Duals, every undominated path under them, and a bound on the reduced cost of any route."""

    duals: Duals
    graph: Graph
    memory: Memory
    labels: Labels
    least: int

    def value(self, node: Node) -> float:
        """The bound before it is rounded up."""
        return float((self.duals.base + node.fleets[0] * self.least) / 2.0**self.duals.shift)


def most_labels(run: Run) -> int:
    most = tuning.MOST_CERTIFIED_LABELS if run.settings.certify else tuning.MOST_LABELS
    return 1 + int(min(most, run.budget.memory * tuning.LABEL_MEMORY / tuning.BYTES_PER_PATH))


def graph_for(run: Run, node: Node, remembers: Flags, may_circle: bool) -> tuple[Graph, Memory]:
    limits = route_limits(run.network, node.fleets[0])
    graph = graph_of(run.network, limits, node.edges, remembers, may_circle)
    return graph, Memory(remembers, followed_load(run.network, limits), graph.layers > 1)


def label_clipped(run: Run, node: Node, duals: Duals, remembers: Flags, most: int) -> Labelled | None:
    """Label under the edge LP's duals. No arc is negative, so a path is dropped once it leaves the gap."""
    graph, memory = graph_for(run, node, remembers, may_circle=False)
    room = run.room(duals)
    labels = label(graph, duals.arcs, min(most, most_labels(run)), ceiling=room)
    if labels is None:
        return None
    return Labelled(duals, graph, memory, labels, min(room + 1, least_cost(labels, duals.arcs, node.edges)))


def eliminate_arcs(run: Run, node: Node, labelled: Labelled) -> Completions | None:
    """Drop the edges that lie on no route of a better plan. None if that closes the node."""
    duals, graph, memory, labels, least = labelled
    node.branch.record(Step("paths", duals, memory), run.bound(duals, node.fleets[0] * least))
    if run.closed(node.branch):
        return None
    completions = completions_of(graph, labels)
    node.edges = node.edges & usable_edges(
        graph, labels, completions, duals.arcs, _room(node, labelled, run.cutoff)
    )
    return completions


def alphabet_of(
    run: Run, node: Node, labelled: Labelled, completions: Completions, cutoff: int, most: int
) -> Alphabet | None:
    """Every route of a plan that costs at most `cutoff`; None if that takes over `most` partial paths."""
    limits = route_limits(run.network, node.fleets[0])
    graph = graph_of(run.network, limits, node.edges, labelled.memory.remembers, may_circle=False)
    most = 2 + int(min(most, run.budget.memory * tuning.PATH_MEMORY / tuning.BYTES_PER_PATH))
    room = _room(node, labelled, cutoff)
    return enumerate_routes(
        run.network,
        limits,
        graph,
        completions,
        labelled.duals.arcs,
        node.edges,
        node.rows,
        room,
        most,
        run.budget,
    )


def _room(node: Node, labelled: Labelled, cutoff: int) -> int:
    return clamp(labelled.duals.room(cutoff) - (node.fleets[0] - 1) * labelled.least)
