"""The five kinds of step. Each narrows down where in a branch the rival can be, or closes the branch."""

from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import compress
from typing import Any, NamedTuple

from verify.certificate.parts.basics import Rejected, raise_if_timed_out, require
from verify.certificate.parts.buffers import Workspace
from verify.certificate.parts.duals import Duals, add_up_duals, clipped, edge_reduced_costs
from verify.certificate.parts.enumeration import (
    LENGTH,
    Paths,
    build_route_rules,
    enumerate_letters,
    paths_with_at_most,
)
from verify.certificate.parts.file_format import table_entry
from verify.certificate.parts.fixing import reprice_letters
from verify.certificate.parts.graph import COST, NgSets, build_arcs, build_graph, build_ng_sets, pack_others
from verify.certificate.parts.labelling import Labelling, label_routes
from verify.certificate.parts.packed_rows import pack_cuts
from verify.certificate.parts.problem import Edge
from verify.certificate.parts.resources import Resource, on_board_pair, step_resources
from verify.certificate.parts.rival import Rival
from verify.certificate.parts.rows import Row, cut_row
from verify.certificate.parts.words import cheap_word_exists

# So many cuts, and so many of the file's "neighbourhoods", are kept for later steps that name them again.
CACHED_CUTS = 10_000
CACHED_NG_SETS = 4


class Pricing(NamedTuple):
    """What a "paths" step leaves for the enumeration.

    Attributes:
        edge_costs: The reduced cost of each edge that it kept.
        other_resources: Those that its labels have beside the main one.
    """

    labelling: Labelling
    edge_costs: dict[Edge, int]
    other_resources: list[Resource]


@dataclass
class Branch:
    """A node of the branching tree: what is known of the rival, if it lies in this node.

    Attributes:
        route_counts: It has one of these numbers of routes.
        edges: It drives only these edges.
        decisions: It satisfies these rows, from the branchings on the way from the root.
        letters: Once the routes are enumerated, each of its routes has a letter here.
        duals: Those of the last "paths" or "thin" step. The letters' reduced costs are under these.
        pricing: The result of the last "paths" step. It is too large to keep beyond a branching.
        pricing_input: The branch as that step found it, and the step, so that it can be taken again.
    """

    route_counts: range
    edges: list[Edge]
    decisions: tuple[Row, ...] = ()
    letters: Paths | None = None
    duals: Duals | None = None
    pricing: Pricing | None = None
    pricing_input: tuple["Branch", Any] | None = None


class Steps:
    """Takes a document's steps against one rival.

    The method of each step updates the branch, and returns whether the step has closed it.
    """

    def __init__(self, document: Any, rival: Rival, workspace: Workspace) -> None:
        self.document = document
        self.rival = rival
        self.problem = rival.problem
        self.workspace = workspace
        self.cached_cut = lru_cache(CACHED_CUTS)(self.read_cut)
        self.cached_ng_sets = lru_cache(CACHED_NG_SETS)(self.read_ng_sets)

    def take(self, branch: Branch, step: Any) -> bool:
        """Take a step of any kind."""
        raise_if_timed_out(self.workspace.alarm)
        action = step["do"]
        needs_letters = action in ("thin", "search")
        has_letters = branch.letters is not None
        require(needs_letters == has_letters, f'"{action}" stands on the wrong side of "list"')
        if action == "edges":
            return self.bound_by_edges(branch, step)
        if action == "paths":
            return self.price_ng_routes(branch, step)
        if action == "list":
            return self.enumerate_routes(branch)
        if action == "thin":
            return self.fix_by_reduced_cost(branch, step)
        return self.search(branch)

    # ---- The steps

    def bound_by_edges(self, branch: Branch, step: Any) -> bool:
        """After clipping no edge is negative, so the rival drives none that costs more than the slack."""
        costs, duals = self.read_edge_costs(branch, step, clip=True)
        require(not any(row.is_rank_1 for row, _ in duals.rows), 'an "edges" step prices a rank-1 cut')
        slack = duals.slack(branch.route_counts, least_cost=0)
        branch.edges = [edge for edge, cost in zip(branch.edges, costs, strict=True) if cost <= slack]
        return slack < 0

    def price_ng_routes(self, branch: Branch, step: Any) -> bool:
        """Bound a route's reduced cost by labelling, and keep only the edges of the routes that fit."""
        workspace = self.workspace
        problem = self.problem
        branch.pricing = None  # frees the last step's labels
        branch_as_found = replace(branch, pricing_input=None)

        costs, duals = self.read_edge_costs(branch, step, step["clip"])
        workspace.loops.check_overflow(max(map(abs, costs), default=0))
        most_stops = self.rival.route_limits(branch.route_counts).most_stops
        main, others = step_resources(problem, step, most_stops)
        for resource in (main, *others):
            workspace.loops.check_overflow(2 * resource.capacity, 2 * max(resource.floor))
        graph = build_graph(
            workspace,
            problem,
            arcs=build_arcs(workspace, problem, branch.edges, costs),
            ng_sets=self.cached_ng_sets(step["neighbours"]),
            cuts=pack_cuts(workspace, problem.n, duals.rows, with_memory=True),
            main=main,
            others=pack_others(workspace, others, on_board=step["load"] == "on-board"),
        )

        labelling = label_routes(workspace, graph, duals, branch.route_counts, step["clip"])
        if labelling is None:
            return True
        edges_with_costs = zip(branch.edges, costs, strict=True)
        kept = dict(compress(edges_with_costs, labelling.edge_is_used))
        branch.edges = list(kept)
        branch.duals = duals
        branch.pricing = Pricing(labelling, kept, others)
        branch.pricing_input = (branch_as_found, step)
        return False

    def enumerate_routes(self, branch: Branch) -> bool:
        """Make a letter of every route that fits the room of the last "paths" step."""
        workspace = self.workspace
        problem = self.problem
        labelling, edge_costs, others = branch.pricing or self.price_again(branch)

        # The graph of that step is changed in two ways. It gets only the edges that the branch still has.
        # And if the problem limits the load on board, the paths follow it even if the labels did not.
        # The labels are still sound completion bounds, because they were made under fewer restrictions.
        if problem.on_board and not labelling.graph.others.on_board:
            others = others + on_board_pair(problem)
        graph = labelling.graph._replace(
            arcs=build_arcs(workspace, problem, branch.edges, [edge_costs[edge] for edge in branch.edges]),
            others=pack_others(workspace, others, problem.on_board),
        )
        watched_sets = [row.inside for row in branch.decisions if row.watched]
        limits = self.rival.route_limits(branch.route_counts)
        rules = build_route_rules(
            workspace, problem, graph, branch.edges, watched_sets, limits, labelling.room
        )

        branch.letters = enumerate_letters(workspace, graph, labelling.labels, rules)
        branch.pricing = None
        return len(branch.letters.records) == 0

    def price_again(self, branch: Branch) -> Pricing:
        """Take the last "paths" step again, on a copy of the branch as that step found it.

        A branching discards the labels to save memory. So a "list" step needs this if the last "paths" step
        was taken higher up in the tree.
        """
        if branch.pricing_input is None:
            raise Rejected('"list" has no "paths" step before it')
        branch_as_found, step = branch.pricing_input
        copy = replace(branch_as_found)
        self.price_ng_routes(copy, step)
        assert copy.pricing is not None  # the step did not close the branch the first time either
        return copy.pricing

    def fix_by_reduced_cost(self, branch: Branch, step: Any) -> bool:
        """Keep the letters whose new reduced costs exceed the least one by no more than the slack."""
        assert branch.letters is not None
        duals = self.read_duals(branch, step)
        # This is a copy, so repricing it does not touch the letters that other branches share.
        letters = paths_with_at_most(self.workspace, branch.letters, LENGTH, self.rival.cost_limit)
        if len(letters.records) == 0:
            return True

        decisions = zip(branch.decisions, step["decisions"], strict=True)
        watched_duals = [dual for row, dual in decisions if row.watched]
        least_cost = reprice_letters(self.workspace, self.rival, letters, duals, watched_duals)
        slack = duals.slack(branch.route_counts, least_cost)
        if slack < 0:
            return True
        branch.letters = paths_with_at_most(self.workspace, letters, COST, least_cost + slack)
        branch.duals = duals
        return False

    def search(self, branch: Branch) -> bool:
        """Try every word that fits the slack. This closes the branch, or else rejects the file."""
        assert branch.letters is not None
        assert branch.duals is not None
        found = cheap_word_exists(
            self.workspace, self.rival, branch.route_counts, branch.letters, branch.duals
        )
        require(not found, "a cheaper plan exists")
        return True

    # ---- Reading a step

    def read_duals(self, branch: Branch, step: Any) -> Duals:
        """The step's duals, added up. All rows read as >=, so a negative dual of a row is rejected."""
        require(step["scale"] > 0, "a scale is not positive")
        complete = (
            len(step["nodes"]) == self.problem.n
            and len(step["decisions"]) == len(branch.decisions)
            and len(step["prices"]) == len(step["cuts"])
        )
        require(complete, "a price is missing or spare")
        row_duals = step["decisions"] + step["prices"]
        require(min([step.get("stock", 0), *row_duals]) >= 0, "a row's price is negative")

        rows = [*branch.decisions, *map(self.cached_cut, step["cuts"])]
        priced_rows = [(row, dual) for row, dual in zip(rows, row_duals, strict=True) if dual != 0]
        return add_up_duals(self.rival, step, priced_rows, self.workspace.alarm)

    def read_edge_costs(self, branch: Branch, step: Any, clip: bool) -> tuple[list[int], Duals]:
        """The reduced cost of each of the branch's edges, and the duals that go with them."""
        duals = self.read_duals(branch, step)
        potentials = step.get("potentials", [0] * self.problem.n)
        costs = edge_reduced_costs(self.workspace, self.problem, branch.edges, duals, potentials)
        if clip:
            return clipped(self.problem, branch.edges, costs, duals)
        return costs, duals

    def read_cut(self, index: int) -> Row:
        raise_if_timed_out(self.workspace.alarm)
        return cut_row(self.problem, table_entry(self.document, "cuts", index))

    def read_ng_sets(self, index: int) -> NgSets:
        neighbours = table_entry(self.document, "neighbourhoods", index)
        return build_ng_sets(self.workspace, self.problem, neighbours)
