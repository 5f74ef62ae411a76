"""The claim, and the branching tree that proves it."""

from dataclasses import replace
from typing import Any

from verify.certificate.parts.basics import require
from verify.certificate.parts.buffers import Workspace
from verify.certificate.parts.plan import plan_cost, require_feasible
from verify.certificate.parts.problem import Problem
from verify.certificate.parts.rival import Rival
from verify.certificate.parts.rows import Row
from verify.certificate.parts.steps import Branch, Steps

# The most levels of branching. A deeper tree is undecided, since its memory grows as the depth squared.
MAX_DEPTH = 1000


def claims_the_most(document: Any) -> bool:
    """Whether the claim includes that no plan serves more customers than the file's plan does."""
    if document["problem"].get("serve") != "most":
        return False
    claim = document["claim"]
    has_positive_bound = claim["bound"] is not None and claim["bound"] > 0  # no plan costs less than 0 anyway
    return bool(claim["proves"] == "optimal" or has_positive_bound)


def require_proof(document: Any, workspace: Workspace) -> None:
    """Return only if the document's claim is true. Raise Rejected if the document does not prove it."""
    problem = Problem(document["problem"])
    plan = document["plan"]
    claim = document["claim"]
    proves = claim["proves"]
    bound = claim["bound"]

    cost = None
    if plan:
        require_feasible(problem, plan)
        cost = plan_cost(problem, plan)
    require(claim["cost"] == cost, "the stated cost is not that of the plan")
    require((bound is None) == (proves == "infeasible"), "only infeasibility goes without a bound")
    if proves == "optimal":
        require(bound == cost, "the bound of an optimum must be its plan's cost")

    served_counts = problem.served_counts
    if claims_the_most(document):
        # There are two rivals: one that serves more at any cost, and a cheaper one that serves as many.
        require(plan and document["more"], "it lacks a plan, or a proof that none serves more")
        served = sum(len(route) for route in plan)
        serves_more = Rival(problem, range(served + 1, served_counts.stop), bound=None)
        require_closed_tree(document["more"], Steps(document, serves_more, workspace))
        served_counts = range(served, served + 1)
    costs_less = Rival(problem, served_counts, bound)
    require_closed_tree(document["branches"], Steps(document, costs_less, workspace))


def require_closed_tree(tree: list[Any], steps: Steps) -> None:
    """Return only if the tree is whole and all its leaves are closed, so that the rival cannot exist.

    The tree lists its nodes in preorder, the lower child first.
    """
    rival = steps.rival
    problem = steps.problem
    workspace = steps.workspace
    workspace.loops.check_overflow(rival.cost_limit, problem.n * rival.longest_edge, problem.capacity)

    # The branches that are still to come, with the next one last. The file may split a branch that is
    # already closed. None stands for each branch below it, whose steps are skipped.
    stack: list[Branch | None] = [Branch(rival.route_counts(), rival.edges)]
    for number, entry in enumerate(tree):
        workspace.raise_if_over_limits(cells_held(stack))
        raise_if_too_deep(len(stack))
        require(stack, "there are more branches than the splits call for")
        branch = stack.pop()
        if branch is not None and take_steps(branch, entry["steps"], steps):
            branch = None

        if entry["split"] is None:
            require(branch is None, f"the steps of branch {number} leave room for a cheaper plan")
        elif branch is None:
            stack += [None, None]
        else:
            stack += reversed(children(problem, branch, entry["split"]))
    require(not stack, "a branch is missing")


def take_steps(branch: Branch, stated_steps: list[Any], steps: Steps) -> bool:
    """Take the steps in turn until one closes the branch. Return whether it is closed."""
    if not branch.route_counts:
        return True
    return any(steps.take(branch, step) for step in stated_steps)


def children(problem: Problem, branch: Branch, split: Any) -> tuple[Branch, Branch]:
    """The lower child, in which some number is at most the split's "count", and the upper, where it is more.

    Without a set, that number is the number of routes. With a set, it is the set's tally: see `Row`.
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
    # Before the enumeration, the branching is on how often the set is entered. Afterwards a row counts the
    # routes that touch its set, which may be fewer. "At most k entries" stays true of those routes, but
    # "more than k" does not. So the upper child's row is watched: it goes on counting entries.
    counts_entries = branch.letters is None
    lower.decisions += (Row(inside, factor=-1, right_side=-count),)
    upper.decisions += (Row(inside, factor=1, right_side=count + 1, watched=counts_entries),)
    if count == 0:  # the lower child never enters the set
        lower.edges = [edge for edge in branch.edges if inside.isdisjoint(edge)]
    if count + 1 == len(inside):  # the upper child enters the set anew for each of its customers
        upper.edges = [edge for edge in branch.edges if not inside.issuperset(edge)]
    return lower, upper


def cells_held(stack: list[Branch | None]) -> int:
    """Roughly how much memory the waiting branches take."""
    cells = 0
    for branch in stack:
        if branch is not None:
            cells += len(branch.edges if branch.letters is None else branch.letters.records)
    return cells


def raise_if_too_deep(depth: int) -> None:
    """MemoryError makes the verdict "undecided". A deep tree is no fault of the proof."""
    if depth > MAX_DEPTH:
        raise MemoryError
