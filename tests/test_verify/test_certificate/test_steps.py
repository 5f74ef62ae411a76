"""The steps keep exactly what the format says, by a slow model that writes out every route.

To keep less would be unsound, and to keep more would reject the proofs of an honest solver.
"""

from itertools import pairwise
from random import Random

import pytest

from ctvrp import Problem
from verify.certificate import checker

from .forging import LIST, forged, leaf, plain_loops, priced, rank_1


def any_case(seed):
    """A problem with loads from 1 up, and a "paths" step whose duals make many routes worth driving."""
    random, n = Random(seed), 7
    matrix = [[0] * n for _ in range(n)]
    for i in range(n):
        for j in range(i):
            matrix[i][j] = matrix[j][i] = random.randint(1, 12)
    loads = [0, *(random.randint(1, 4) for _ in range(n - 1))]
    problem = Problem(matrix, loads, 4, random.randint(6, 9), random.randint(n - 2, n), fleet="at-most")

    def some(least=0):
        return random.sample(range(1, n), random.randint(least, 4))

    cuts = []
    for whole in random.choices([2, 3, 4, 5], k=6):
        nodes = some(1)
        cuts.append(
            rank_1(nodes, [random.randrange(1, whole) for _ in nodes], whole, random.randint(0, 3), some())
        )
    nodes = [random.randint(-2, 2), *(random.randint(3, 7) for _ in range(n - 1))]
    options = {"load": "deliveries", "count": seed % 3 == 0, "neighbours": [some() for _ in nodes]}
    return problem, priced("paths", nodes, *cuts, scale=2, **options), random.randint(10, 40)


def ng_routes(problem, step, most_stops, route=(), memory=frozenset()):
    if route:
        yield route
    for j in range(1, problem.n) if len(route) < most_stops else ():
        if j not in memory and sum(problem.demands[i] for i in (*route, j)) <= problem.capacity:
            yield from ng_routes(
                problem, step, most_stops, (*route, j), memory & {*step["neighbours"][j]} | {j}
            )


def length(problem, route):
    return sum(problem.distances.between(i, j) for i, j in pairwise([0, *route, 0]))


def reduced(problem, step, route, limited):
    cost = step["scale"] * length(problem, route) - 2 * sum(step["nodes"][i] for i in (0, *route))
    for cut in step["cuts"]:
        state, numerators = 0, dict(zip(cut["set"], cut["numerators"], strict=True))
        for i in route:
            forgets = limited and i not in cut["set"] + cut["memory"]
            tally, state = divmod(0 if forgets else state + numerators.get(i, 0), cut["denominator"])
            cost += 2 * cut["price"] * tally
    return cost


def fitting(problem, step, bound, fleet, costs):
    """Those of the routes or letters that fit the route room, and that room."""
    halves = sum(cut["price"] * (sum(cut["numerators"]) // cut["denominator"]) for cut in step["cuts"])
    base, least = 2 * sum(sorted(step["nodes"][1:])[: problem.n0 - 1]) - 2 * halves, min(costs.values())
    slack = step["scale"] * (bound - 1) - base - min(m * (least + 2 * step["nodes"][0]) for m in fleet)
    return [route for route, cost in costs.items() if cost <= least + slack], least + slack


def letters_of(branch, loops):
    rows, width, words = branch.letters
    for at in range(0, len(rows), width):
        served = sum(rows[at + checker.SERVED + k] << k * loops.WIDTH for k in range(words))
        yield frozenset(i for i in range(served.bit_length()) if served >> i & 1), rows[at + checker.COST]


@pytest.mark.parametrize(("width", "bucket_bits"), [(63, 4), (5, 1), (4, 0)])
def test_edges_and_letters_are_those_of_the_routes_that_fit(width, bucket_bits):
    loops, seen = plain_loops(checker, WIDTH=width, BUCKET_BITS=bucket_bits), set()
    for seed in range(width * 100, width * 100 + 60):
        problem, step, bound = any_case(seed)
        document = forged(problem, leaf(step, LIST), bound=bound)
        rules, fleet = checker.Checker(document, loops), range(2, 5)
        rules.limit, stated = bound - 1, document["branches"][0]["steps"][0]
        branch = checker.Branch(fleet, [(i, j) for i in range(problem.n) for j in range(i)])
        most, fewest, lightest, _ = rules.route_limits(fleet)

        routes = ng_routes(problem, step, most if step["count"] else 99)
        costs = {route: reduced(problem, step, route, True) for route in routes}
        routes, room = fitting(problem, step, bound, fleet, costs)
        assert rules.paths(branch, stated) == (not routes)
        seen.add(len(branch.edges) if routes else 0)
        if not routes:
            continue
        assert {*branch.edges} == {(max(e), min(e)) for route in routes for e in pairwise([0, *route, 0])}

        letters = {}
        for route in sorted(routes, key=lambda route: -reduced(problem, step, route, False)):
            full = (
                fewest <= len(route) == len({*route}) <= most
                and sum(problem.demands[i] for i in route) >= lightest
            )
            if full and (cost := reduced(problem, step, route, False)) <= room:
                letters[frozenset(route)] = cost
        assert rules.enumerate_routes(branch, LIST) == (not letters)
        assert dict(letters_of(branch, loops)) == letters
        if letters:
            kept, _ = fitting(problem, step, bound, fleet, letters)
            if not rules.fix_by_reduced_cost(branch, stated):
                assert dict(letters_of(branch, loops)).items() <= {(x, letters[x]) for x in kept}
    assert 0 in seen and len(seen) > 8
