"""What the checker derives by itself: no duals, cuts and branchings whatever prove a false claim.

Each rule is also weakened in turn. Some of the same forgeries then pass, so only that rule stopped them.
"""

import math
from functools import cache
from random import Random

import pytest

from ctvrp import Problem
from verify.certificate import checker

from .forging import LIST, SEARCH, cut, forged, fork, leaf, optimum, priced, rank_1, verdict, weakened

FORGERIES = 2500
RULES = {
    "the limit is just below the bound": ("(bound - 1) // step", "(bound - 2) // step"),
    "a plan has an edge more for each route": ("(self.most + self.most_routes) *", "self.most *"),
    "a full fleet suffices": ("-(-max(self.least_loads) //", "1 + (max(self.least_loads) //"),
    "the cheapest customers count as served": ("margin * most) - sum(penalties)", "margin * most)"),
    "the slack is that of the worse fleet": ("self.budget - min(", "self.budget - max("),
    "any fleet may afford a route": ("most = max(duals.budget //", "most = min(duals.budget //"),
    "a depot edge may be driven twice": ("(1 if j or self.problem.directed else 2)", "1"),
    "a capacity cut allows for the unserved": ("-DENOMINATOR * min(amount, rest) // rest", "0"),
    "a plan may tally all of a rank-1 cut": ("(sum(parts) // whole)", "(sum(parts) // (whole + 1))"),
    "a tally takes a whole denominator": ("((1 << bits) - row.denominator)", "((1 << bits) - 1)"),
    "a tally uses its denominator up": ("row.denominator << at % width", "1 << at % width"),
    "a tally costs twice the price": ("= 2 * dual, row.denominator", "= 3 * dual, row.denominator"),
    "the children of a branching leave no gap": ("2 * count + 2, watched", "2 * count + 4, watched"),
    "the fleets of a branching leave no gap": ("max(fleet.start, count + 1)", "max(fleet.start, count + 2)"),
    "a set that is entered keeps its edges": ("if count == 0:", "if count <= 1:"),
    "a set keeps its inner edges": ("count + 1 == len(inside)", "count + 2 >= len(inside)"),
    "an edge that fills the room stays": ("if cost <= slack]", "if cost < slack]"),
    "an unclipped path may come back down": ('graph.half, step["clip"],', "graph.half, True,"),
    "a label with more memory dominates nothing": ("not rows[at + MEMORY] & ~memory and ", ""),
    "a path forgets who is no neighbour": ("kept |= bit[", "kept |= 2 | bit["),
    "a label with more stops dominates nothing": ("rows[at + column] > fresh[new + column]:", "False:"),
    "a label with more load dominates nothing": ("rows[at + POSITION] > fresh[new + POSITION]:", "False:"),
    "a run's ideal has its least figures": (
        "min(figure, rows[ideal + column]) if k else",
        "rows[ideal + column] if k else",
    ),
    "a witness speaks for its own node": (
        "top, labels.notes[WITNESS] = top_run(g, labels, j, high), 0",
        "top = top_run(g, labels, j, high)",
    ),
    "an edge inside a set does not cross it": ("own[j] - 2 * both", "own[j] - 3 * both"),
    "a label with a greater state must be that much cheaper": ("lead -= worth(", "worth("),
    "a join pays only where the states reach the denominator": (
        "WIDTH, (state + cuts.bias[word]) & cuts.guard[word])",
        "WIDTH, (2 * state + cuts.bias[word]) & cuts.guard[word])",
    ),
    "a route may pass the half by the least step": ("start = g.capacity + 1 if", "start = g.capacity + 2 if"),
    "a route may end before the half": ("g.capacity + 1 if g.arcs.head[arc] else 0", "g.capacity + 1"),
    "labels go on beyond the half": ("graph.half, graph.buckets, True", "graph.half, graph.half, True"),
    "other routes may be negative": ("least + duals.slack(fleet, least)", "duals.slack(fleet, 0)"),
    "other letters may be negative": (
        "COST, least + slack)",
        "COST, max(least, duals.slack(branch.fleet, 0)))",
    ),
    "a way home may fill the vehicle": ("2 * g.capacity - position\n", "2 * g.capacity - position - 1\n"),
    "a way home may use the last stop": ("g.further + k] > 2 *", "g.further + k] >= 2 *"),
    "the fewest routes have the most stops": ("most - fleet[0] + 1", "most - fleet[-1] + 1"),
    "the most routes have the least stops": (
        "fewest - others * most",
        "fewest - (fleet[0] - 1) * most",
    ),
    "the most routes have the least loads": (
        "others * problem.capacity",
        "(fleet[0] - 1) * problem.capacity",
    ),
    "a route may be as light as the others allow": (">= rules.least_delivered", "> rules.least_delivered"),
    "a letter has its shortest length": ("range(DELIVERED if mix", "range(LENGTH if mix"),
    "a letter has its least cost": ("range(DELIVERED if mix", "range(LENGTH, DELIVERED if mix"),
    "a letter keeps its entries": ("] += enters", "] += 0"),
    "a touch counts once": ("scratch[k] |= touched", "scratch[k] ^= touched"),
    "a penalty is at most the saving": (
        "[*branch.duals.penalties]",
        "[2 * x for x in branch.duals.penalties]",
    ),
    "any customer may be left out": ("= choose(a,", "= 0 if frames[at + CHOSEN] else choose(a,"),
    "a word may have the fewest letters": ("WordRules(fleet[0], fleet[-1]", "WordRules(fleet[-1], fleet[-1]"),
    "a word may have the most letters": ("WordRules(fleet[0], fleet[-1]", "WordRules(fleet[0], fleet[0]"),
}


def any_problem(random):
    n = random.randint(3, 6)
    top, matrix = random.choice([2, 9]), [[0] * n for _ in range(n)]
    for i in range(n):
        for j in range(i):
            matrix[i][j] = matrix[j][i] = random.randint(1, top)
    deliveries, pickups = ([0, *(random.randint(0, 3) for _ in range(n - 1))] for _ in range(2))
    sizes = random.randint(1, 3), random.randint(3, 7), random.randint(max(2, n - 2), n)
    fleet = random.choice(["exact", "at-most"])
    return Problem(matrix, deliveries, *sizes, pickups=random.choice([None, pickups]), fleet=fleet)


def any_set(random, problem, least=1):
    return random.sample(range(1, problem.n), random.randint(least, problem.n - 1))


def any_step(random, problem, action, depth):
    size, cuts = random.choice([1, 5, 12]), []
    for _ in range(random.randint(0, 3)):
        kind = random.choice(["connect", "deliveries", "pickups"] + ["rank-1"] * 4 * (action != "edges"))
        nodes = any_set(random, problem)
        loads = problem.loads.pickups if kind == "pickups" else problem.loads.deliveries
        if kind == "rank-1":
            whole = random.choice([2, 2, 3, 4, 5])
            parts, memory = [random.randrange(1, whole) for _ in nodes], any_set(random, problem, 0)
            cuts.append(rank_1(nodes, parts, whole, 256 * random.randint(1, size), memory))
        elif kind == "connect":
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
    if len(fleet) > 1 and random.random() < 0.3:
        sides = [any_branches(random, problem, side, depth, listed) for side in (fleet[:1], fleet[1:])]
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


def judged(seed, module=checker):
    """Short words and wide buckets take a small problem through the code that large ones need."""
    return verdict(forgery(seed), module, WIDTH=(5, 63)[seed % 2], BUCKET_BITS=seed % 3 * 2)


def test_no_forgery_passes():
    assert [seed for seed in range(FORGERIES) if judged(seed) != "rejected"] == []


def test_the_same_steps_prove_the_true_bound():
    """So the forgeries fail for their claim alone. Any duals will do before a full search."""
    for seed in range(1, 300, 2):
        claim = forgery(seed)["claim"]
        assert verdict(forgery(seed) | {"claim": claim | {"bound": claim["bound"] - 1}}) == "verified"


@pytest.mark.parametrize("rule", RULES)
def test_only_this_rule_stops_some_forgery(rule):
    lax = weakened(*RULES[rule])
    assert any(judged(seed, lax) == "verified" for seed in range(FORGERIES))
