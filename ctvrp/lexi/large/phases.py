"""The proof of a large problem: Lagrangian bounds first, and a tree only once they have stalled."""

from collections.abc import Callable
from contextlib import suppress

from ctvrp.lexi import tuning
from ctvrp.lexi.budget import Budget
from ctvrp.lexi.heuristic.pace import Pace
from ctvrp.lexi.heuristic.population_search import PopulationSearch
from ctvrp.lexi.heuristic.timed_cooling import TimedCooling
from ctvrp.lexi.large.edges import EdgeLagrangian
from ctvrp.lexi.large.lagrangian import LagrangianBound
from ctvrp.lexi.large.routes import RouteLagrangian
from ctvrp.lexi.master.coefficients import ROUTES
from ctvrp.lexi.network.network import Networks, holds_few_loads
from ctvrp.lexi.node.context import Context
from ctvrp.lexi.node.edge_bound import record_edge_bound
from ctvrp.lexi.node.enumeration import Enumerator, early_enumerator, try_enumerating_early
from ctvrp.lexi.node.frontier import opened
from ctvrp.lexi.node.node import ActiveNode, Node
from ctvrp.lexi.pricing.labeller import TooManyLabels
from ctvrp.lexi.pricing.ng_sets import nearest_ng_sets, with_forbidden_cycle
from ctvrp.lexi.proof.branch import Branch
from ctvrp.lexi.proof.incumbent import Incumbent
from ctvrp.lexi.settings import Settings
from ctvrp.lexi.tree.race import adopting_best_rival, mean_stops, new_rival, resumed_tree
from ctvrp.lexi.tree.root import close_root, first_node


def is_large(networks: Networks, settings: Settings) -> bool:
    """Whether a proof is unlikely, so that the primal heuristic runs one long cooling.

    It takes more nodes if routes are short, since a tree is then still within reach. It also does if the
    problem has times, which the bounds of a large problem partly ignore.
    """
    network = networks.relaxed
    is_timed = any(own.timed for own in networks.by_type)
    suits_a_tree = is_timed or holds_few_loads(network, tuning.SHORT_ROUTE)
    most_nodes = tuning.LARGE_IF_SHORT_OR_TIMED if suits_a_tree else tuning.LARGE
    return settings.large or len(network.costs) > most_nodes


def _starts_roughly(context: Context) -> bool:
    """Whether the first bounds come from a rough LP. With short routes, an exact one can take more nodes."""
    network = context.network
    is_within_reach = len(network.costs) <= tuning.LARGEST_EXACT_START and not context.settings.large
    if is_within_reach and holds_few_loads(network, tuning.SHORT_ROUTE):
        return False
    return is_large(context.networks, context.settings)


def pace_for(
    incumbent: Incumbent, budget: Budget, settings: Settings, lower_bound: Callable[[], int], seed: int = 0
) -> Pace:
    """The primal heuristic that suits the problem's size. `lower_bound` tells the search's present bound."""
    if is_large(incumbent.networks, settings):
        return Pace(TimedCooling(incumbent, budget, seed), incumbent, budget, settings, lower_bound)
    return Pace(PopulationSearch(incumbent, budget, seed), incumbent, budget, settings)


def close_any_root(context: Context, root: Branch) -> None:
    """Raise the root's bound to the cost of the best plan, in the way that suits the problem's size.

    It goes on from where an earlier run has left the root.
    """
    if root.least() >= context.upper_bound:
        return
    early = early_enumerator(context)
    left_open = context.support.recorder.open_nodes(root)
    saved = left_open[0].loaded() if left_open else None
    is_rough = _starts_roughly(context) if saved is None else saved.rough_values is not None
    with context.support.crew.working_for(context.incumbent, context.pace.credit):
        if root.rivals and saved is None:
            _resume_tree_of_large_root(context, root, early)
        elif is_rough:
            _close_large_root(context, root, early, saved)
        else:
            close_root(context, root, early, left_open)
    context.support.recorder.note(root)


def _close_large_root(context: Context, root: Branch, early: Enumerator, saved: Node | None) -> None:
    """Raise the bound by a rough LP over edges, then by one over routes, and then by a tree.

    The LP over routes is skipped if edges leave a narrow gap, or if routes cannot be labelled. The LP over
    edges then goes on until it stalls, and `close_root` takes over as for a smaller problem. An earlier run
    may have `saved` either LP.
    """
    context.pace.catch_up(tuning.FIRST_PLAN * len(context.network.costs))
    if saved is None and _close_if_few_routes(context, root, early):
        return
    saved_routes = saved if saved is not None and saved.master.form == ROUTES else None
    by_edges = EdgeLagrangian(context, root, saved if saved_routes is None else None)
    if saved_routes is not None or _needs_routes(context, by_edges):
        with suppress(TooManyLabels):
            _close_by_routes(context, RouteLagrangian(context, root, saved_routes), early)
            return
    _close_by_edges(context, by_edges, early)


def _resume_tree_of_large_root(context: Context, root: Branch, early: Enumerator) -> None:
    try:
        with adopting_best_rival(root):
            resumed_tree(context, root.rivals[0], early).finish()
    except TooManyLabels:
        _close_by_edges(context, EdgeLagrangian(context, root), early)


def _close_by_edges(context: Context, by_edges: EdgeLagrangian, early: Enumerator) -> None:
    root = by_edges.node.branch
    _raise_until_stalled(context, by_edges)
    if not context.is_closed(root):
        close_root(context, root, early, left_open=[])


def _close_if_few_routes(context: Context, root: Branch, early: Enumerator) -> bool:
    """Where only a few are served, few routes may be cheaper than the first plan. Says whether they were."""
    if context.network.selection.most > tuning.FEW_SERVED or not context.incumbent.routes:
        return False
    node = first_node(context, root.sequel())
    duals = record_edge_bound(context, node, node.master.exact_duals(), passing=False)
    if not try_enumerating_early(context, node, duals, early):
        return False
    root.adopt(node.branch)
    node.branch = root
    close_root(context, root, early, [opened(node, value=0.0)])
    return True


def _needs_routes(context: Context, by_edges: EdgeLagrangian) -> bool:
    """Run the first rounds over edges. Says whether they leave a gap that routes could narrow."""
    root = by_edges.node.branch
    stops = mean_stops(context, context.incumbent.counts)
    if by_edges.rounds > tuning.FIRST_EDGE_ROUNDS:  # an earlier run has decided against routes
        return False
    while by_edges.rounds < tuning.FIRST_EDGE_ROUNDS and not context.is_closed(root):
        by_edges.next_round()
    can_label = context.settings.column_generation and stops <= tuning.ENDLESS_ROUGH_ROUTE
    return can_label and not _gap_is_within(context, root, tuning.NARROW_EDGE_GAP)


def _close_by_routes(context: Context, by_routes: RouteLagrangian, early: Enumerator) -> None:
    root = by_routes.node.branch
    _raise_until_stalled(context, by_routes)
    if not context.is_closed(root):
        by_routes.record_bound()
    if context.is_closed(root):
        return
    tree = new_rival(context, root, _with_exact_lp(context, by_routes.node), early)
    context.support.recorder.note(root)
    with adopting_best_rival(root):
        tree.finish()


def _raise_until_stalled(context: Context, bound: LagrangianBound) -> None:
    """Go on until the root is closed, or until the bound has stalled and a tree could gain more."""
    root = bound.node.branch
    is_small_enough = len(context.network.costs) <= tuning.LARGEST_TREE
    while not context.is_closed(root):
        if bound.stalled and (is_small_enough or _gap_is_within(context, root, tuning.NARROW_GAP)):
            return
        bound.next_round()


def _with_exact_lp(context: Context, rough: ActiveNode) -> ActiveNode:
    """The root of a tree, whose LP starts from the columns, cuts and duals of the rough one."""
    network = context.network
    master = context.new_master(rough.fleets, ROUTES)
    nearest = nearest_ng_sets(network, min(tuning.TREE_NEIGHBOURS, context.settings.neighbours))
    ng_sets = rough.ng_sets | nearest
    rough.master.ban(with_forbidden_cycle(ng_sets, rough.master.columns.paths))
    rough.master.solve()
    rough.master.prune(int(tuning.KEPT_COLUMNS * len(network.costs)), cuts=True)
    master.add_rows(rough.master.rows)
    master.add_columns(rough.master.columns)
    master.duals = rough.master.duals
    return ActiveNode(rough.branch.sequel(), master, context.networks.arcs, ng_sets)


def _gap_is_within(context: Context, root: Branch, share: float) -> bool:
    return context.upper_bound - root.bound <= share * context.upper_bound
