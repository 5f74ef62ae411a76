"""Honest certificates, parts for forged ones, and the truth by the oracle."""

import copy
import math
import types
from functools import cache
from pathlib import Path

from ctvrp import Problem
from ctvrp.lexi.certificate import certificate_of
from ctvrp.lexi.engine import prove
from ctvrp.lexi.tree.run import Settings
from verify import check_plan, exhaustive
from verify.certificate import checker


def honest(problem, **shortcuts):
    result, root = prove(problem, math.inf, settings=Settings(certify=True, **shortcuts))
    return checker.parse(certificate_of(problem, result, root).encode())


def forged(problem, *branches, proves="bound", cost=None, bound=None, plan=()):
    """The steps hold their cuts and neighbours themselves, which are moved into the tables here."""
    branches, cuts, neighbourhoods = [copy.deepcopy(branch) for branch in branches], [], []
    for step in (step for branch in branches for step in branch["steps"] if "cuts" in step):
        step["prices"] = [cut.pop("price") for cut in step["cuts"]]
        cuts += step["cuts"]
        step["cuts"] = list(range(len(cuts) - len(step["cuts"]), len(cuts)))
        if step["do"] == "paths":
            neighbourhoods.append(step["neighbours"])
            step["neighbours"] = len(neighbourhoods) - 1
    loads, counts = problem.loads, problem.route_counts
    stated = {"name": "", "n0": problem.n0, "routes": [counts[0], counts[-1]], "capacity": loads.capacity}
    stated |= {"deliveries": [*loads.deliveries], "pickups": [*loads.pickups], "load_decimals": 0}
    distances = [[problem.distances.between(i, j) for j in range(i)] for i in range(problem.n)]
    return {
        "format": checker.FORMAT,
        "version": 2,
        "problem": stated | {"decimals": 0, "distances": distances},
        "claim": {"proves": proves, "cost": cost, "bound": bound},
        "plan": list(plan),
        "cuts": cuts,
        "neighbourhoods": neighbourhoods,
        "branches": branches,
    }


def leaf(*steps):
    return {"steps": list(steps), "split": None}


def fork(nodes, count, *steps):
    return {"steps": list(steps), "split": {"set": nodes, "count": count}}


def cut(kind, nodes, counted, price):
    return {"kind": kind, "set": nodes, "counted": counted, "price": price}


def rank_1(nodes, numerators, denominator, price, memory=()):
    fractions = {"numerators": numerators, "denominator": denominator}
    return {"kind": "rank-1", "set": nodes, **fractions, "memory": list(memory), "price": price}


def priced(action, nodes, *cuts, **changes):
    step = {"do": action, "scale": 1, "nodes": nodes, "decisions": [], "cuts": list(cuts)}
    if action == "paths":
        step |= {"clip": False, "load": "stops", "count": False, "neighbours": [[] for _ in nodes]}
    return step | changes


LIST, SEARCH = {"do": "list"}, {"do": "search"}


def problem_in(document):
    stated = document["problem"]
    rows, (fewest, most) = stated["distances"], stated["routes"]
    nodes = range(len(rows))
    matrix = [[rows[max(i, j)][min(i, j)] if i != j else 0 for j in nodes] for i in nodes]
    assert fewest in (1, most)
    fleet = "exact" if fewest == most else "at-most"
    loads = stated["deliveries"], most, stated["capacity"], stated["n0"]
    return Problem(matrix, *loads, pickups=stated["pickups"], fleet=fleet)


@cache
def optimum(problem):
    cost = exhaustive.solve(problem).exact_cost
    return math.inf if cost is None else cost


def is_true(document):
    """By the oracle and the networkx verifier, neither of which shares code with the checker."""
    problem, claim = problem_in(document), document["claim"]
    if document["plan"] or claim["cost"] is not None:
        plan = check_plan(problem, document["plan"])
        if not plan.valid or plan.exact_cost != claim["cost"]:
            return False
    if claim["proves"] == "bound":
        return claim["bound"] is not None and claim["bound"] <= optimum(problem)
    return optimum(problem) == (claim["cost"] if claim["proves"] == "optimal" else math.inf)


@cache
def plain_loops(module, **names):
    return module.with_names(lambda function, _: function, **names)


def verdict(document, module=checker, **names):
    """`names` change the constants of the loops. With any, or in a weakened copy, nothing is compiled."""
    assert checker.fits(document, checker.SHAPE)
    loops = plain_loops(module, **names) if names or module is not checker else None
    return module.check(document, 120, loops)[0]


def weakened(rule, replacement):
    """A copy of the checker with one piece of its source replaced."""
    source = Path(checker.__file__).read_text()
    assert source.count(rule) == 1, f"the checker must hold this once: {rule}"
    module = types.ModuleType(checker.__name__)
    exec(source.replace(rule, replacement), vars(module))
    return module
