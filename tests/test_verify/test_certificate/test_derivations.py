"""What the checker derives by itself: no duals, cuts and branchings whatever prove a false claim.

Each rule is also weakened in turn. Some of the same forgeries then pass, so only that rule stopped them.
"""

import math
from functools import cache
from random import Random

import pytest

from ctvrp import Problem

from .forging import LIST, SEARCH, cut, forged, fork, leaf, optimum, priced, verdict, weakened

FORGERIES = 2500
RULES = {
    "the limit is just below the bound": ("(bound - 1) // step", "(bound - 2) // step"),
    "a plan has an edge more for each route": ("(self.serve + most) * max", "self.serve * max"),
    "a full fleet suffices": ("-(-heaviest // self.capacity)", "heaviest // self.capacity + 1"),
    "the cheapest customers count as served": ("customers)[: self.serve]", "customers)[-self.serve :]"),
    "the depot counts for the worse fleet": ("2 * min(nodes[0]", "2 * max(nodes[0]"),
    "a depot edge may be driven twice": ("(2 if j == 0 else 1)", "1"),
    "a capacity cut allows for the unserved": ("-DENOMINATOR * min(amount, rest) // rest", "0"),
    "a set may hold half its size in pairs": ("(inside.bit_count() // 2)", "(inside.bit_count() // 4)"),
    "the children of a branching leave no gap": ("count + 1 if above", "count + 2 if above"),
    "the fleets of a branching leave no gap": ("max(fleet.start, count + 1)", "max(fleet.start, count + 2)"),
    "a set that is entered keeps its edges": ("if count == 0:", "if count <= 1:"),
    "a set keeps its inner edges": ("count + 1 == inside.bit_count()", "count + 2 >= inside.bit_count()"),
    "an edge that fills the room stays": ("cost[j] <= duals.room", "cost[j] < duals.room"),
    "an unclipped path may come back down": (
        '(step["clip"] and costlier > duals.room)',
        "costlier > duals.room",
    ),
    "a label with more memory dominates nothing": (" and not m & ~memory for", " for"),
    "a label with more stops dominates nothing": ("and s <= stops and", "and"),
    "other routes may be negative": ("duals.room - (routes - 1) * min(ends)", "duals.room"),
    "other letters may be negative": (
        "room = duals.room - (routes - 1) * min((",
        "room = duals.room - 0 * min((",
    ),
    "a way home may fill the vehicle": ("capacity - load)", "capacity - load - 1)"),
    "a route may be as light as the others allow": (
        "delivered >= least_delivery",
        "delivered > least_delivery",
    ),
    "a letter has its shortest length": ("min(whole[1], twin[1])", "max(whole[1], twin[1])"),
    "a letter keeps its entries": ("inside >> j & ~inside >> node & 1", "0"),
    "a touch counts once": ("in touched if inside & served)", "in touched if inside & served == inside)"),
    "a penalty is at most the saving": (
        "[2 * max(0, cheapest[-1] - dual)",
        "[4 * max(0, cheapest[-1] - dual)",
    ),
    "any customer may be left out": (
        "waiting.append((left & ~holding[chosen]",
        "list((left & ~holding[chosen]",
    ),
}


def any_problem(random):
    n = random.randint(3, 6)
    top, matrix = random.choice([2, 9]), [[0] * n for _ in range(n)]
    for i in range(n):
        for j in range(i):
            matrix[i][j] = matrix[j][i] = random.randint(1, top)
    deliveries, pickups = ([0, *(random.randint(0, 3) for _ in range(n - 1))] for _ in range(2))
    sizes = random.randint(1, 3), random.randint(3, 7), random.randint(max(2, n - 2), n)
    fleet = random.choice(["exact", "exact", "at-most"])
    return Problem(matrix, deliveries, *sizes, pickups=random.choice([None, pickups]), fleet=fleet)


def any_set(random, problem, least=1):
    return random.sample(range(1, problem.n), random.randint(least, problem.n - 1))


def any_step(random, problem, action, depth):
    size, cuts = random.choice([1, 5, 12]), []
    for _ in range(random.randint(0, 2)):
        kind = random.choice(["connect", "deliveries", "pickups"] + ["pairs"] * 2 * (action == "thin"))
        nodes = any_set(random, problem)
        loads = problem.loads.pickups if kind == "pickups" else problem.loads.deliveries
        if kind in ("connect", "pairs"):
            cuts.append(cut(kind, nodes, nodes[:1], 256 * random.randint(1, size)))
        elif any(loads[node] for node in nodes):
            cuts.append(cut(kind, nodes, nodes, random.randint(1, size)))
    nodes = [256 * random.randint(-size // 2, size) for _ in range(problem.n)]
    decisions = [256 * random.randint(0, size) for _ in range(depth)]
    step = priced(action, nodes, *cuts, scale=256, decisions=decisions)
    if action == "paths":
        load = random.choice(["stops", "deliveries", "pickups"])
        step |= {"clip": random.random() < 0.3, "load": load, "count": load != "stops"}
        step["neighbours"] = [any_set(random, problem, 0) for _ in nodes]
    return step


def any_branches(random, problem, fleet, depth=0, listed=False):
    """Branches in preorder, with steps in an order that the checker allows."""
    steps = [any_step(random, problem, "edges", depth)] if not listed and random.random() < 0.3 else []
    if len(fleet) > 1:
        sides = [any_branches(random, problem, side, depth) for side in (fleet[:1], fleet[1:])]
        return [fork(None, fleet[0], *steps), *sides[0], *sides[1]]
    splitting = depth < 2 and random.random() < 0.35
    if not listed and (not splitting or random.random() < 0.3):
        steps, listed = [*steps, any_step(random, problem, "paths", depth), LIST], True
    if listed and random.random() < 0.6:
        steps.append(any_step(random, problem, "thin", depth))
    if not splitting:
        return [leaf(*steps, SEARCH)]
    sides = [any_branches(random, problem, fleet, depth + 1, listed) for _ in range(2)]
    return [fork(any_set(random, problem), random.randint(0, 1), *steps), *sides[0], *sides[1]]


@cache
def forgery(seed):
    """A claim of one more than the optimum, or now and then of infeasibility."""
    random = Random(seed)
    while optimum(problem := any_problem(random)) == math.inf:
        pass
    claim = {"proves": "infeasible"} if seed % 10 == 0 else {"bound": optimum(problem) + 1}
    return forged(problem, *any_branches(random, problem, problem.route_counts), **claim)


def test_no_forgery_passes():
    assert [seed for seed in range(FORGERIES) if verdict(forgery(seed)) != "rejected"] == []


def test_the_same_steps_prove_the_true_bound():
    """So the forgeries fail for their claim alone. Any duals will do before a full search."""
    for seed in range(1, 300, 2):
        claim = forgery(seed)["claim"]
        assert verdict(forgery(seed) | {"claim": claim | {"bound": claim["bound"] - 1}}) == "verified"


@pytest.mark.parametrize("rule", RULES)
def test_only_this_rule_stops_some_forgery(rule):
    lax = weakened(*RULES[rule])
    assert any(verdict(forgery(seed), lax) == "verified" for seed in range(FORGERIES))
