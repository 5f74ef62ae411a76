"""The claim, and the branching tree that proves it."""

from dataclasses import replace
from typing import Any

from verify.certificate.parts.basics import require
from verify.certificate.parts.buffers import Workspace
from verify.certificate.parts.duals import EdgesByType
from verify.certificate.parts.network import build_networks
from verify.certificate.parts.plan import Plan, plan_cost, require_feasible
from verify.certificate.parts.problem import Problem
from verify.certificate.parts.rival import Rival
from verify.certificate.parts.rows import Row
from verify.certificate.parts.steps import Branch, Steps
from verify.certificate.parts.upgrading import in_version_3

# The most levels of branching. A deeper tree is undecided, since its memory grows as the depth squared.
MAX_DEPTH = 1000


def leaves_priorities_open(document: Any) -> bool:
    """Whether the claim is only a bound on the plans that rank at least as high as the file's plan."""
    return "priorities" in document["claim"]


def claims_its_rank(document: Any) -> bool:
    """Whether the claim includes that no plan ranks higher. A bound of 0 claims nothing at all."""
    claim = document["claim"]
    has_positive_bound = claim["bound"] is not None and claim["bound"] > 0
    return bool(claim["proves"] == "optimal" or has_positive_bound) and not leaves_priorities_open(document)


def claims_the_most(document: Any) -> bool:
    """Whether the claim includes that no plan serves more customers than the file's plan does."""
    return document["problem"].get("serve") == "most" and claims_its_rank(document)


def claims_the_fewest(document: Any) -> bool:
    """Whether the claim includes that no plan serves as many customers with fewer routes."""
    return "fewest" in document["problem"] and claims_its_rank(document)


def require_proof(document: Any, workspace: Workspace) -> None:
    """Return only if the document's claim is true. Raise Rejected if the document does not prove it."""
    document = in_version_3(document)
    problem = Problem(document["problem"])
    plan = Plan(document["plan"], document["plan_types"])
    bound = document["claim"]["bound"]
    require_true_of_plans(problem, plan, document["claim"])
    networks = build_networks(workspace, problem)

    def rule_out(key: str, name: str, served_counts: range, route_counts: range, bound: int | None) -> None:
        """Return only if the tree under this key shows that there is no such rival."""
        rival = Rival(name, problem, networks, served_counts, route_counts, bound)
        if document[key] is None:
            require(not rival.route_counts(), f"it lacks the tree that rules out {name}")
        else:
            require_closed_tree(document[key], Steps(document, rival, workspace))

    # A plan is better if it serves more, then if it has fewer routes, and then if it costs less. Each of
    # these that the problem asks for has its own rival, which equals the file's plan in those before it.
    served_counts = problem.served_counts
    route_counts = problem.route_counts
    served = sum(len(route) for route in plan.routes)
    if claims_the_most(document) or claims_the_fewest(document) or leaves_priorities_open(document):
        require(plan.routes, "it lacks a plan")
    if leaves_priorities_open(document):
        # The one rival is any plan that ranks at least as high. If it serves more, it may have more routes.
        if problem.serve == "most":
            served_counts = range(served, served_counts.stop)
        elif "fewest" in problem.stated:
            route_counts = range(route_counts.start, len(plan.routes) + 1)
    if claims_the_most(document):
        more_served = range(served + 1, served_counts.stop)
        rule_out("more", "a plan that serves more", more_served, route_counts, bound=None)
        served_counts = range(served, served + 1)
    if claims_the_fewest(document):
        routes = len(plan.routes)
        fewer_routes = range(route_counts.start, routes)
        rule_out("fewer", "a plan with fewer routes", served_counts, fewer_routes, bound=None)
        route_counts = range(routes, routes + 1)
    rule_out("branches", "a plan" if bound is None else "a cheaper plan", served_counts, route_counts, bound)


def require_true_of_plans(problem: Problem, plan: Plan, claim: Any) -> None:
    """Check the claim against the file's plan, and against the empty plan, which no tree is about."""
    proves = claim["proves"]
    bound = claim["bound"]
    states_empty_plan = problem.serve == "optional" and claim["cost"] is not None
    cost = None
    if plan.routes or plan.types or states_empty_plan:
        require_feasible(problem, plan)
        cost = plan_cost(problem, plan)
    require(claim["cost"] == cost, "the stated cost is not that of the plan")
    require((bound is None) == (proves == "infeasible"), "only infeasibility goes without a bound")
    if proves == "optimal":
        require(bound == cost, "the bound of an optimum must be its plan's cost")

    may_serve_nobody = 0 in problem.route_counts and not problem.required  # only "optional" allows no route
    if may_serve_nobody:
        is_no_better = bound is not None and sum(problem.prizes) >= bound
        require(is_no_better, "the plan that serves nobody refutes the claim")


def require_closed_tree(tree: list[Any], steps: Steps) -> None:
    """Return only if the tree is whole and all its leaves are closed, so that the rival cannot exist.

    The tree lists its nodes in preorder, the lower child first. A file's tree has nothing else. But where a
    check is divided into pieces, an integer stands for a subtree of so many nodes that another piece has.
    """
    rival = steps.rival
    problem = steps.problem
    workspace = steps.workspace
    workspace.loops.check_overflow(rival.cost_limit)

    # The branches that are still to come, with the next one last. The file may split a branch that is
    # already closed. None stands for each branch below it, whose steps are skipped.
    all_edges = {vehicle_type: network.edges for vehicle_type, network in enumerate(rival.networks)}
    stack: list[Branch | None] = [Branch(rival.route_counts(), all_edges)]
    number = 0
    for entry in tree:
        workspace.raise_if_over_limits(sum(branch.cells() for branch in stack if branch is not None))
        raise_if_too_deep(len(stack))
        require(stack, "there are more branches than the splits call for")
        branch = stack.pop()
        if isinstance(entry, int):
            number += entry
            continue
        if branch is not None and take_steps(branch, entry["steps"], steps):
            branch = None

        if entry["split"] is None:
            require(branch is None, f"the steps of branch {number} leave room for {rival.name}")
        elif branch is None:
            stack += [None, None]
        else:
            stack += reversed(children(problem, branch, entry["split"]))
        number += 1
    require(not stack, "a branch is missing")


def take_steps(branch: Branch, stated_steps: list[Any], steps: Steps) -> bool:
    """Take the steps in turn until one closes the branch. Return whether it is closed."""
    if not branch.route_counts:
        return True
    return any(steps.take(branch, step) for step in stated_steps)


def children(problem: Problem, branch: Branch, split: Any) -> tuple[Branch, Branch]:
    """The lower child, in which some number is at most the split's "count", and the upper, where it is more.

    Without a set, that number is the number of routes. With a set, it is the set's tally, over the
    routes of the split's "type" or of all types: see `Row`.
    """
    count = split["count"]
    lower = replace(branch, pricing=None)
    upper = replace(branch, pricing=None)
    if split["set"] is None:
        counts = branch.route_counts
        lower.route_counts = range(counts.start, min(counts.stop, count + 1))
        upper.route_counts = range(max(counts.start, count + 1), counts.stop)
        return lower, upper

    raise_if_too_deep(len(branch.decisions))
    inside = problem.require_customers(split["set"])
    vehicle_type = split["type"]
    if vehicle_type is not None:
        problem.require_type(vehicle_type)
    # Before the enumeration, the branching is on how often the set is entered. Afterwards a row counts the
    # routes that touch its set, which may be fewer. "At most k entries" stays true of those routes, but
    # "more than k" does not. So the upper child's row is watched: it goes on counting entries.
    counts_entries = branch.letters is None
    at_most = Row(inside, factor=-1, right_side=-count, vehicle_type=vehicle_type)
    more_than = Row(inside, factor=1, right_side=count + 1, watched=counts_entries, vehicle_type=vehicle_type)
    lower.decisions += (at_most,)
    upper.decisions += (more_than,)
    if count == 0:
        lower.edges = edges_if_never_entered(branch.edges, at_most)
    if count + 1 == len(inside):
        upper.edges = edges_if_always_entered(branch.edges, more_than)
    return lower, upper


def edges_if_never_entered(edges: EdgesByType, row: Row) -> EdgesByType:
    """The edges that are left if the routes that the row counts never enter its set."""
    kept = dict(edges)
    for vehicle_type in filter(row.counts_routes_of, edges):
        kept[vehicle_type] = [edge for edge in edges[vehicle_type] if row.inside.isdisjoint(edge)]
    return kept


def edges_if_always_entered(edges: EdgesByType, row: Row) -> EdgesByType:
    """The edges that are left if the routes that the row counts enter its set anew for each of its customers.

    These routes then drive no edge inside the set, and leave none of its customers to any other route.
    """
    kept = {}
    for vehicle_type, its_edges in edges.items():
        if row.counts_routes_of(vehicle_type):
            kept[vehicle_type] = [edge for edge in its_edges if not row.inside.issuperset(edge)]
        else:
            kept[vehicle_type] = [edge for edge in its_edges if row.inside.isdisjoint(edge)]
    return kept


def raise_if_too_deep(depth: int) -> None:
    """MemoryError makes the verdict "undecided". A deep tree is no fault of the proof."""
    if depth > MAX_DEPTH:
        raise MemoryError
