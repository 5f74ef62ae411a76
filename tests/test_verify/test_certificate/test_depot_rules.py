"""Under a depot's rules, too, nothing false is accepted, and each rule is needed to keep it so."""

import math
from functools import cache
from random import Random

import pytest

from ctvrp import Problem
from ctvrp.rules import Rule
from verify.certificate import checker

from .forging import LIST, SEARCH, best, forged, is_true, leaf, optimum, priced, verdict, weakened
from .test_derivations import any_branches, any_problem
from .test_rules import CLOSE, FREE, stopped_only_by

MIXES = "one-way", "missing", "required", "stock", "prizes", "any", "most", "on-board", "time"
FORGERIES = 600
# What the checker derives: the rules under which a forgery may need it, its source, and that weakened.
DERIVED = {
    "a road has a direction": ("one-way", "scaled_rate * distances[i][j]", "scaled_rate * distances[j][i]"),
    "a letter's length has a direction": (
        "one-way",
        "rate * network.distances[i][j]",
        "rate * (network.distances[j][i] or 0)",
    ),
    "both ways are roads": ("one-way", "self.downwards + self.upwards", "self.downwards"),
    "potentials cancel": ("one-way", "[term + potential", "[term - potential"),
    "a plan may drive the more negative way": ("one-way", "max(-cost, gains.get(pair, 0))", "-cost"),
    "each way is judged alone": ("one-way", "if not directed and ", "if "),
    "head starts fill what they add": ("one-way", " + forward_start + backward_start", ""),
    "a road of no length is not missing": (
        "missing",
        "[distances[i][j] is not None for",
        "[distances[i][j] for",
    ),
    "the required bring their own worth": (
        "required",
        "sum(values[i] for i in required)",
        "sum(abs(values[i]) for i in required)",
    ),
    "the required count among the served": (
        "required",
        " - len(required)\n    most_optional = rival.most_served - len(required)",
        "\n    most_optional = rival.most_served",
    ),
    "the required count among the lightest": (
        "required",
        "lightest_first)[: self.fewest_served]",
        "lightest_first[: self.fewest_served])",
    ),
    "only the required cannot be left out": (
        "required",
        "for i in problem.required:",
        "for i in range(problem.n):",
    ),
    "a delivery may take the whole stock": ("stock", "[node] <= load.stock", "[node] < load.stock"),
    "the lightest may take the whole stock": (
        "stock",
        "delivered > load.stock",
        "delivered >= load.stock",
    ),
    "a word may take the whole stock": (
        "stock",
        "> frames[stocks_left + k]",
        ">= frames[stocks_left + k]",
    ),
    "the stock's dual is paid for": ("stock", " - sum(stock_duals)", ""),
    "shares are of the whole stock": ("stock", "max(1, load.stock)", "max(1, load.stock - 1)"),
    "a served customer's prize is not forgone": ("prizes", " - scale * prize", ""),
    "costs move in steps of the prizes too": ("prizes even", "all_prizes, *prizes)", "all_prizes)"),
    "any cost includes the prizes": (
        "prizes",
        "dearest_vehicle + sum(self.problem.prizes)",
        "dearest_vehicle",
    ),
    "a word may forgo all that it can spare": ("prizes", "forgone <= frames", "forgone < frames"),
    "a prize is forgone once": ("prizes", "-= rules.prizes[i]", "-= 2 * rules.prizes[i]"),
    "a plan may serve few": ("any", "threshold * fewest_optional", "threshold * most_optional"),
    "a plan may serve many": ("any prizes", "threshold * most_optional", "threshold * fewest_optional"),
    "a word may serve more than it must": ("any prizes", "rival.most_served - rival.fewest_served,", "0,"),
    "a word goes on once it has enough": ("any prizes", "customers_allowed > 0", "customers_missing > 0"),
    "a route may have all the stops": (
        "any prizes",
        "most_served - fewest_others",
        "fewest_served - fewest_others",
    ),
    "a route may have few stops": ("any", "fewest_served - most_others", "most_served - most_others"),
    "one more is more": ("most", "range(served + 1,", "range(served + 2,"),
    "more may cost anything": ("most", "route_counts, bound=None)", "route_counts, bound)"),
    "the rival serves as many as the plan": (
        "most",
        "range(served, served + 1)",
        "range(served + 1, served + 2)",
    ),
    "the load on board may fill the vehicle": ("on-board", "> 2 * capacity[k]", ">= 2 * capacity[k]"),
    "the peak has a direction": (
        "on-board",
        " if forwards else pickups\n    total = pickups if forwards else deliveries",
        "\n    total = pickups",
    ),
    "the peak counts the last delivery once": ("on-board", " - weight[at_head + peak])", ")"),
    "a path with a lower peak has its own future": (
        "on-board",
        "same_key and (may_mix or one_dominates(records, width, earlier, new)):",
        "same_key:\n            return new\n        if False:",
    ),
    "service may start as a window closes": ("time", "arrival <= self.closes[j]", "arrival < self.closes[j]"),
    "service may end after a window closes": ("time", "2 * closes + service", "2 * closes - service"),
    "windows open by the depot's clock": ("time", "max(0, opening - earliest)", "opening"),
    "the horizon allows for the longest roads": ("time", "max(onward, default=0)", "min(onward, default=0)"),
    "a duration has a direction": ("time", "[clock.durations[i][j] for", "[clock.durations[j][i] for"),
    "an early path waits": ("time", "0 if low == floor else low", "low"),
    "waiting may pass the half": ("time", "0 if floor >= least_position else ", ""),
}


def with_rules(random, problem, mix):
    nodes, changes = range(problem.n), {}

    def by_node(most):
        return [0, *(random.randint(0, most) for _ in nodes[1:])]

    def table(*figures):
        rows = [[random.choice(figures) for _ in nodes] for _ in nodes]
        return rows if "one-way" in mix else [[rows[max(i, j)][min(i, j)] for j in nodes] for i in nodes]

    lengths = [0, 2, 4, 8] if "even" in mix else [0, 1, 2, 3, 5, 9]
    changes["distances"] = table(*lengths, *[None] * ("missing" in mix))
    if "required" in mix:
        changes["required"] = random.sample(nodes[1:], random.randint(1, 2))
    if "stock" in mix:
        changes["stock"] = random.randint(0, sum(problem.demands))
    if "prizes" in mix:
        changes |= {"prizes": by_node(random.choice([3, 12, 60])), "demands": by_node(4)}
    if serve := {"any", "most"} & {*mix}:
        changes |= {"serve": max(serve), "n0": random.choice([problem.n, problem.n0])}
    if "on-board" in mix:
        changes |= {"load_rule": "on-board", "pickups": by_node(3)}
    if "time" in mix:
        windows = [(x, random.choice([None, x, x + 3, x + 9])) for x in by_node(random.choice([0, 12]))]
        windows[0] = random.randint(0, 2), random.choice([None, 15, 40])
        durations = [[random.choice([0, 1, 2, 4]) for _ in nodes] for _ in nodes]
        changes |= {"windows": windows, "shift": random.choice([None, None, 9, 14])}
        changes |= {"durations": random.choice([None, durations]), "service_times": by_node(2)}
    return problem.replace(**changes)


def any_tree(random, problem):
    branches, rules = any_branches(random, problem, problem.route_counts), problem.rules
    for step in (step for branch in branches for step in branch["steps"] if "scale" in step):
        if Rule.STOCK in rules:
            step["stock"] = 256 * random.randint(0, 30)
        if Rule.ONE_WAY in rules and step["do"] != "thin":
            step["potentials"] = [256 * random.randint(-4, 4) for _ in step["nodes"]]
        if rules & {Rule.ONE_WAY, Rule.ON_BOARD, Rule.TIME} and step["do"] == "paths":
            loads = [
                step["load"],
                *["on-board"] * 2 * (Rule.ON_BOARD in rules),
                *["none"] * (Rule.TIME in rules),
            ]
            step |= {"load": random.choice(loads), "count": True, "middle": random.randint(0, 25)}
            timed = step["load"] == "none" or (Rule.TIME in rules and random.random() < 0.5)
            step["along"] = "time" if timed else "load"
            if Rule.TIME in rules and step["middle"] % 4 == 0:
                step["along"] = "load alone"
    return branches


@cache
def forgery(seed, mix=None):
    """A false claim, and a true one for the same steps. Without a mix of rules, any is drawn."""
    random = Random(seed)
    mix = mix.split() if mix else random.sample(MIXES, random.randint(1, 5))
    while True:
        problem = with_rules(random, any_problem(random), mix)
        if optimum(problem) < math.inf:
            break
    result, trees = best(problem), {"more": any_tree(random, problem)}
    true = {"proves": "optimal", "cost": result.exact_cost, "bound": result.exact_cost}
    true = forged(problem, *any_tree(random, problem), plan=map(list, result.routes), **true, **trees)
    false = {"claim": true["claim"] | {"proves": "bound", "bound": result.exact_cost + 1}}
    served = sum(map(len, result.routes))
    if seed % 10 == 0:
        false = {"plan": [], "claim": {"proves": "infeasible", "cost": None, "bound": None}}
    elif problem.serve == "most" and seed % 3 and served > 1:
        fewer = best(problem.replace(n0=random.randint(2, served)))
        if fewer.routes:
            claim = {"proves": "optimal", "cost": fewer.exact_cost, "bound": fewer.exact_cost}
            false = {"plan": [*map(list, fewer.routes)], "claim": claim}
    return true | false, true


def judged(document, seed, module=checker):
    return verdict(document, module, LIMB_BITS=(5, 63)[seed % 2], BUCKET_BITS=seed % 3 * 2)


@pytest.mark.long
def test_no_forgery_passes_under_any_mix_of_rules():
    assert [seed for seed in range(FORGERIES) if judged(forgery(seed)[0], seed) != "rejected"] == []


def test_the_same_steps_prove_the_true_optimum():
    """Unless they name a dropped customer, which is an error whatever the claim."""
    documents = (forgery(seed)[1] for seed in range(250))
    outcomes = [checker.check(document, 120) for document in documents]
    assert all(verdict == "verified" or "too heavy" in reason for verdict, reason in outcomes)
    assert sum(verdict == "verified" for verdict, _ in outcomes) > 150


@pytest.mark.long
@pytest.mark.parametrize("rule", DERIVED)
def test_only_this_rule_stops_some_forgery(rule):
    mix, *change = DERIVED[rule]
    lax = weakened(*change)
    seed = next(seed for seed in range(FORGERIES) if judged(forgery(seed, mix)[0], seed, lax) == "verified")
    assert not is_true(forgery(seed, mix)[0]) and judged(forgery(seed, mix)[0], seed) == "rejected"


def searched(problem):
    return leaf(priced("paths", [0] * problem.n), LIST, SEARCH)


def only(n, *roads):
    return [[1 if (i, j) in roads else None for j in range(n)] for i in range(n)]


ONE_CUSTOMER = Problem([[0, 1], [1, 0]], [0, 1], 1, 1)
# Beside a customer who is too heavy, every plan costs 5.
ODD = Problem([[0, 2, 2], [2, 0, 2], [2, 2, 0]], [0, 1, 9], 1, 1, n0=2, prizes=[0, 0, 1])
# One stop can be served, or three, but not two.
GAP = Problem(only(5, (0, 1), (1, 0), (0, 2), (2, 3), (3, 4), (4, 0)), [0] * 5, 1, 1, serve="most")
UPHILL = Problem([[0, 1], [2, 0]], [0, 1], 1, 1)
WAITING = ONE_CUSTOMER.replace(windows=[None, (9, 9)])
SERVING = ONE_CUSTOMER.replace(windows=[None, (0, 9)], service_times=5)
RARE = {
    "the prizes of the oversize shift the steps": (
        forged(ODD, searched(ODD), bound=6),
        ("all_prizes, *prizes)", "*prizes)"),
    ),
    "many more are more": (
        forged(GAP, searched(GAP), proves="optimal", cost=2, bound=2, plan=[[1]], more=[searched(GAP)]),
        ("range(served + 1, served_counts.stop)", "range(served + 1, served + 2)"),
    ),
    "a plan may leave and come home by one road": (
        forged(UPHILL, leaf(priced("edges", [0, 9])), bound=4),
        ("if i != 0 and j != 0:", "if True:"),
    ),
    "the horizon allows for waiting": (
        forged(WAITING, searched(WAITING), proves="infeasible"),
        ("waiting + serving + driving", "serving + driving"),
    ),
    "the horizon allows for service": (
        forged(SERVING, searched(SERVING), proves="infeasible"),
        ("waiting + serving + driving", "waiting + driving"),
    ),
}


@pytest.mark.parametrize("rule", RARE)
def test_only_this_rule_stops_a_forgery_that_is_seldom_drawn(rule):
    document, change = RARE[rule]
    assert not is_true(document) and verdict(document) == "rejected"
    assert verdict(document, weakened(*change)) == "verified"


def beside(problem, plan, cost):
    """A true proof that no plan costs less, beside a plan that is said to cost that much."""
    return forged(problem, searched(problem), cost=cost, bound=cost, plan=plan)


ONE_STOP = Problem([[0, 1, 5], [1, 0, 1], [5, 1, 0]], [0, 2, 1], 1, 2, n0=2)


@pytest.mark.parametrize(
    ("reason", "problem", "plan", "cost"),
    [
        ("stated cost", CLOSE.replace(distances=[[0, 10, 10], [10, 0, 1], [10, 2, 0]]), [[2, 1]], 21),
        ("missing road", CLOSE.replace(distances=[[0, 10, 10], [10, 0, 1], [10, None, 0]]), [[2, 1]], 20),
        ("required customer", ONE_STOP.replace(required=[2]), [[1]], 2),
        ("more than the stock", CLOSE.replace(stock=1), [[1, 2]], 21),
        ("stated cost", ONE_STOP.replace(prizes=[0, 0, 3]), [[1]], 2),
        ("number of customers", CLOSE.replace(serve="any", n0=2, prizes=[0, 9, 9]), [[1, 2]], 21),
        ("on board", CLOSE.replace(demands=[0, 0, 2], pickups=[0, 2, 0], load_rule="on-board"), [[1, 2]], 21),
        ("late", CLOSE.replace(windows=[None, None, (0, 10)]), [[1, 2]], 21),
        ("late", CLOSE.replace(windows=[None, (12, 12), (0, 12)]), [[1, 2]], 21),
        ("late", CLOSE.replace(windows=[None, None, (0, 11)], service_times=1), [[1, 2]], 21),
        ("late", CLOSE.replace(windows=[(1, None), None, (0, 11)]), [[1, 2]], 21),
        ("late", CLOSE.replace(windows=[(0, 20), None, None]), [[1, 2]], 21),
        ("late", CLOSE.replace(windows=[(5, None), None, None], shift=20), [[1, 2]], 21),
    ],
)
def test_the_plan_keeps_each_rule(reason, problem, plan, cost):
    stopped_only_by(reason, beside(problem, plan, cost))


def test_the_stock_has_no_negative_dual():
    """That would ask for the whole stock to be delivered."""
    stopped_only_by(
        "negative", forged(CLOSE.replace(stock=99), leaf(priced("edges", FREE, stock=-99)), bound=40)
    )


@pytest.mark.parametrize("proves", ["optimal", "bound"])
def test_serving_the_most_needs_its_own_proof(proves):
    """One stop costs 20, and is the best plan of one stop."""
    steps = priced("paths", FREE), LIST, SEARCH
    document = forged(CLOSE.replace(serve="most"), leaf(*steps), proves=proves, cost=20, bound=20, plan=[[1]])
    assert not is_true(document) and "rules out a plan that serves more" in checker.check(document, 120)[1]
    lax = weakened("if claims_the_most(document):", "if False:")
    assert verdict(document, lax) == "verified"


def test_a_plan_that_costs_nothing_may_not_serve_the_most():
    problem = Problem([[0, 0, 1], [0, 0, 1], [1, 1, 0]], [0, 1, 1], 1, 2, serve="most")
    document = forged(problem, leaf(), proves="optimal", cost=0, bound=0, plan=[[1]])
    assert not is_true(document) and verdict(document) == "rejected"
    assert verdict(document, weakened('claim["proves"] == "optimal" or ', "")) == "verified"
    assert verdict(document | {"claim": document["claim"] | {"proves": "bound"}}) == "verified"


def test_a_bound_on_serving_the_most_needs_a_plan():
    document = forged(CLOSE.replace(serve="most"), leaf(), bound=99, more=[leaf()])
    assert "lacks a plan" in checker.check(document, 120)[1]


def test_a_step_may_leave_time_aside():
    """One route would be late, so 40 is the optimum. Labels without the clock prove only 21."""
    problem = CLOSE.replace(shift=20)

    def proved(bound, *more_steps, **keys):
        step = priced("paths", [0, 10, 10], **keys)
        return verdict(forged(problem, leaf(step, *more_steps), bound=bound)) == "verified"

    assert proved(40)
    assert not proved(22, along="load alone")
    assert proved(40, LIST, SEARCH, along="load alone")


def test_each_node_has_a_potential():
    problem = CLOSE.replace(distances=[[0, 10, 10], [10, 0, 1], [10, 2, 0]])
    document = forged(problem, leaf(priced("edges", FREE, potentials=[0, 0])), bound=3)
    assert checker.check(document, 120) == ("rejected", "a potential is missing or spare")
