"""The five kinds of step. Each narrows down where in a branch the rival can be, or closes the branch."""

from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import compress
from typing import Any, NamedTuple

from verify.certificate.parts.basics import Rejected, raise_if_timed_out, require
from verify.certificate.parts.buffers import Workspace
from verify.certificate.parts.duals import (
    CostsByType,
    Duals,
    EdgesByType,
    add_up_duals,
    clipped,
    edge_reduced_costs,
)
from verify.certificate.parts.enumeration import (
    TRUE_COST,
    LettersByType,
    Paths,
    build_route_rules,
    enumerate_letters,
    letters_with_at_most,
)
from verify.certificate.parts.file_format import table_entry
from verify.certificate.parts.fixing import reprice_letters
from verify.certificate.parts.graph import COST, NgSets, build_arcs, build_graph, build_ng_sets, pack_others
from verify.certificate.parts.labelling import Labelling, label_routes
from verify.certificate.parts.network import Edge
from verify.certificate.parts.packed_rows import pack_cuts
from verify.certificate.parts.resources import Followed, limits_of, step_resources, unfollowed_resources
from verify.certificate.parts.rival import Rival
from verify.certificate.parts.rows import Row, cut_row
from verify.certificate.parts.words import cheap_word_exists

# So many cuts, and so many of the file's "neighbourhoods", are kept for later steps that name them again.
CACHED_CUTS = 10_000
CACHED_NG_SETS = 4


class Pricing(NamedTuple):
    """What a "paths" step leaves for the enumeration of one vehicle type.

    Attributes:
        edge_costs: The reduced cost of each edge that it kept.
        followed: The resources of its labels.
    """

    labelling: Labelling
    edge_costs: dict[Edge, int]
    followed: Followed


@dataclass
class Branch:
    """A node of the branching tree: what is known of the rival, if it lies in this node.

    Attributes:
        route_counts: It has one of these numbers of routes.
        edges: Its routes of each type drive only that type's edges. A type that is not here has no route.
        decisions: It satisfies these rows, from the branchings on the way from the root.
        letters: Once the routes are enumerated, each of its routes has a letter of its type here.
        duals: Those of the last "paths" or "thin" step. The letters' reduced costs are under these.
        pricing: The result of the last "paths" step, by type. It is too large to keep beyond a branching.
        pricing_input: The branch as that step found it, and the step, so that it can be taken again.
    """

    route_counts: range
    edges: EdgesByType
    decisions: tuple[Row, ...] = ()
    letters: LettersByType | None = None
    duals: Duals | None = None
    pricing: dict[int, Pricing] | None = None
    pricing_input: tuple["Branch", Any] | None = None

    def cells(self) -> int:
        """Roughly how much memory it takes."""
        if self.letters is None:
            return sum(len(edges) for edges in self.edges.values())
        return sum(len(letters.records) for letters in self.letters.values())


class Steps:
    """Takes a document's steps against one rival.

    The method of each step updates the branch, and returns whether the step has closed it.
    """

    def __init__(self, document: Any, rival: Rival, workspace: Workspace) -> None:
        self.document = document
        self.rival = rival
        self.problem = rival.problem
        self.workspace = workspace
        self.limits = [limits_of(network) for network in rival.networks]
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
        kept = {}
        for vehicle_type, edges in branch.edges.items():
            with_costs = zip(edges, costs[vehicle_type], strict=True)
            kept[vehicle_type] = [edge for edge, cost in with_costs if cost <= slack]
        branch.edges = kept
        return slack < 0

    def price_ng_routes(self, branch: Branch, step: Any) -> bool:
        """Bound a route's reduced cost by labelling, and keep only the edges of the routes that fit."""
        workspace = self.workspace
        branch.pricing = None  # frees the last step's labels
        branch_as_found = replace(branch, pricing_input=None)

        followed = self.read_tracking(branch, step)
        branch.edges = {vehicle_type: branch.edges[vehicle_type] for vehicle_type in followed}
        costs, duals = self.read_edge_costs(branch, step, step["clip"])
        ng_sets = self.cached_ng_sets(step["neighbours"])
        graphs = {}
        for vehicle_type, edges in branch.edges.items():
            network = self.rival.networks[vehicle_type]
            main, others, _ = followed[vehicle_type]
            arcs = build_arcs(workspace, network, edges, costs[vehicle_type])
            cuts = pack_cuts(workspace, self.problem.n, duals.rows, edges)
            packed_others = pack_others(workspace, network, edges, others)
            graphs[vehicle_type] = build_graph(workspace, network, arcs, cuts, ng_sets, main, packed_others)

        labellings = label_routes(workspace, graphs, duals, branch.route_counts, step["clip"])
        branch.pricing = {}
        for vehicle_type, labelling in labellings.items():
            with_costs = zip(branch.edges[vehicle_type], costs[vehicle_type], strict=True)
            kept = dict(compress(with_costs, labelling.edge_is_used))
            if kept:
                branch.pricing[vehicle_type] = Pricing(labelling, kept, followed[vehicle_type])
        branch.edges = {t: list(pricing.edge_costs) for t, pricing in branch.pricing.items()}
        branch.duals = duals
        branch.pricing_input = (branch_as_found, step)
        return not branch.edges

    def enumerate_routes(self, branch: Branch) -> bool:
        """Make a letter of every route that fits the room of the last "paths" step."""
        pricing = branch.pricing or self.price_again(branch)
        branch.pricing = None
        branch.letters = {}
        for vehicle_type in branch.edges:
            letters = self.letters_of_type(branch, vehicle_type, pricing.pop(vehicle_type))
            if len(letters.records) > 0:
                branch.letters[vehicle_type] = letters
            self.workspace.raise_if_over_limits(branch.cells())
        return not branch.letters

    def letters_of_type(self, branch: Branch, vehicle_type: int, pricing: Pricing) -> Paths:
        workspace = self.workspace
        network = self.rival.networks[vehicle_type]
        edges = branch.edges[vehicle_type]
        labelling, edge_costs, followed = pricing

        # The graph of the "paths" step is changed in two ways. It gets only the edges that the branch still
        # has. And the paths follow every limit of the type, even those that the labels did not. The labels
        # are still sound completion bounds, because they were made under fewer restrictions.
        others = followed.others + unfollowed_resources(self.limits[vehicle_type], followed)
        graph = labelling.graph._replace(
            arcs=build_arcs(workspace, network, edges, [edge_costs[edge] for edge in edges]),
            others=pack_others(workspace, network, edges, others),
        )
        watched_rows = [row for row in branch.decisions if row.watched]
        watched_sets = [
            row.inside if row.counts_routes_of(vehicle_type) else frozenset() for row in watched_rows
        ]
        limits = self.rival.route_limits(branch.route_counts, vehicle_type)
        rules = build_route_rules(workspace, network, graph, edges, watched_sets, limits, labelling.room)
        return enumerate_letters(workspace, graph, labelling.labels, rules)

    def price_again(self, branch: Branch) -> dict[int, Pricing]:
        """Take the last "paths" step again, on a copy of the branch as that step found it.

        A branching discards the labels to save memory. So a "list" step needs this if the last "paths" step
        was taken higher up in the tree.
        """
        if branch.pricing_input is None:
            raise Rejected('"list" has no "paths" step before it')
        branch_as_found, step = branch.pricing_input
        copy = replace(branch_as_found)
        self.price_ng_routes(copy, step)
        assert copy.pricing  # the step did not close the branch the first time either
        return copy.pricing

    def fix_by_reduced_cost(self, branch: Branch, step: Any) -> bool:
        """Keep the letters whose new reduced costs exceed the least one by no more than the slack."""
        assert branch.letters is not None
        duals = self.read_duals(branch, step)
        # This is a copy, so repricing it does not touch the letters that other branches share.
        letters = self.letters_up_to(branch.letters, TRUE_COST, self.rival.cost_limit)
        if not letters:
            return True

        decisions = zip(branch.decisions, step["decisions"], strict=True)
        watched_duals = [dual for row, dual in decisions if row.watched]
        least_cost = reprice_letters(self.workspace, self.rival, letters, duals, watched_duals)
        slack = duals.slack(branch.route_counts, least_cost)
        if slack < 0:
            return True
        branch.letters = self.letters_up_to(letters, COST, least_cost + slack)
        branch.duals = duals
        return False

    def letters_up_to(self, letters: LettersByType, column: int, most: int) -> LettersByType:
        """New tables of the letters that have at most so much in this column."""
        kept = {t: letters_with_at_most(self.workspace, table, column, most) for t, table in letters.items()}
        return {t: table for t, table in kept.items() if len(table.records) > 0}

    def search(self, branch: Branch) -> bool:
        """Try every word that fits the slack. This closes the branch, or else rejects the file.

        A word that is found need not be a plan, since a letter may have the figures of several routes.
        """
        assert branch.letters is not None
        assert branch.duals is not None
        found = cheap_word_exists(
            self.workspace, self.rival, branch.route_counts, branch.letters, branch.duals
        )
        require(not found, f"a search does not rule out {self.rival.name}")
        return True

    # ---- Reading a step

    def read_duals(self, branch: Branch, step: Any) -> Duals:
        """The step's duals, added up. All rows read as >=, so a negative dual of a row is rejected."""
        require(step["scale"] > 0, "a scale is not positive")
        stock_duals = step.get("stock", [0] * len(self.problem.loads))
        complete = (
            len(step["nodes"]) == self.problem.n
            and len(step["decisions"]) == len(branch.decisions)
            and len(step["prices"]) == len(step["cuts"])
            and len(stock_duals) == len(self.problem.loads)
        )
        require(complete, "a price is missing or spare")
        row_duals = step["decisions"] + step["prices"]
        require(min(stock_duals + row_duals) >= 0, "a row's price is negative")

        rows = [*branch.decisions, *map(self.cached_cut, step["cuts"])]
        priced_rows = [(row, dual) for row, dual in zip(rows, row_duals, strict=True) if dual != 0]
        return add_up_duals(self.rival, step, priced_rows, self.workspace.alarm)

    def read_edge_costs(self, branch: Branch, step: Any, clip: bool) -> tuple[CostsByType, Duals]:
        """The reduced cost of each of the branch's edges, and the duals that go with them."""
        duals = self.read_duals(branch, step)
        potentials = step.get("potentials", [0] * self.problem.n)
        costs = edge_reduced_costs(self.workspace, self.rival, branch.edges, duals, potentials)
        if clip:
            return clipped(self.rival, branch.edges, costs, duals)
        return costs, duals

    def read_tracking(self, branch: Branch, step: Any) -> dict[int, Followed]:
        """What the labels of a "paths" step follow, for each type that can still leave the depot."""
        require(
            len(step["types"]) == len(self.problem.types), "a step lacks a vehicle type, or has a spare one"
        )
        followed = {}
        for vehicle_type, edges in branch.edges.items():
            network = self.rival.networks[vehicle_type]
            if not network.can_leave_depot(edges):
                continue
            tracking = step["types"][vehicle_type]
            require(tracking is not None, "a step leaves out a vehicle type that may still have a route")
            most_stops = self.rival.route_limits(branch.route_counts, vehicle_type).most_stops
            followed[vehicle_type] = step_resources(network, self.limits[vehicle_type], tracking, most_stops)
        return followed

    def read_cut(self, index: int) -> Row:
        raise_if_timed_out(self.workspace.alarm)
        return cut_row(self.problem, table_entry(self.document, "cuts", index))

    def read_ng_sets(self, index: int) -> NgSets:
        neighbours = table_entry(self.document, "neighbourhoods", index)
        return build_ng_sets(self.workspace, self.problem, neighbours)
