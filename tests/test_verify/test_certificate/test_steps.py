"""The steps keep exactly what the format says, by a slow model that writes out every route.

To keep less would be unsound, and to keep more would reject the proofs of an honest solver.
"""

from itertools import accumulate, pairwise
from random import Random

import pytest

from ctvrp import Problem
from verify.certificate import checker

from .forging import LIST, forged, leaf, plain_loops, priced, rank_1, weakened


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
    for whole in random.choices([2, 3, 4, 5], k=6 if seed % 4 else 0):
        nodes = some(1)
        cuts.append(
            rank_1(nodes, [random.randrange(1, whole) for _ in nodes], whole, random.randint(0, 3), some())
        )
    nodes = [random.randint(-2, 2), *(random.randint(3, 7) for _ in range(n - 1))]
    options = {"load": "deliveries", "count": seed % 3 == 0, "neighbours": [some() for _ in nodes]}
    return problem, priced("paths", nodes, *cuts, scale=2, **options), random.randint(10, 40)


def edge_memory_case(seed):
    """The same with cuts that remember some edges, which are written with either end first."""
    (problem, step, bound), random = any_case(seed), Random(-seed)
    for cut in step["cuts"]:
        del cut["memory"]
        cut["memory_edges"] = [random.sample(range(1, problem.n), 2) for _ in range(random.randint(0, 12))]
    return problem, step, bound


def directed_case(seed):
    """The same with some mix of one-way roads, the load on board and time, and labels steered any way."""
    (problem, step, bound), random = any_case(seed), Random(-seed)
    nodes, mix, changes, loads = range(problem.n), seed % 7 + 1, {}, ["deliveries", "pickups", "stops"]
    changes["pickups"] = [0, *(random.randint(1, 4) for _ in nodes[1:])]
    if mix & 1:
        changes["distances"] = [[random.choice([None, *range(1, 13)]) for _ in nodes] for _ in nodes]
        step["potentials"] = [random.randint(-5, 5) for _ in nodes]
    if mix & 2:
        changes["load_rule"], loads = "on-board", loads + ["on-board"] * 4
    if mix & 4:
        opens = [3, *(random.randint(0, 18) for _ in nodes[1:])]
        changes["windows"] = [(x, random.choice([None, x + 4, x + 12, x + 25])) for x in opens]
        changes["durations"] = [[random.randint(1, 6) for _ in nodes] for _ in nodes]
        changes |= {"service_times": [0, *(random.randint(0, 3) for _ in nodes[1:])], "shift": 27}
        loads += ["none"] * 3
    step["load"] = random.choice(loads)
    timed = step["load"] == "none" or (mix & 4 and random.random() < 0.5)
    step |= {"along": "time" if timed else "load", "middle": random.randint(0, 54 if timed else 12)}
    return problem.replace(**changes), step, bound


def keeps(problem, load, route):
    """Whether the route, which may repeat stops, keeps this load."""
    deliveries, pickups = ([amounts[i] for i in route] for amounts in (problem.demands, problem.pickups))
    aboard = accumulate((p - d for d, p in zip(deliveries, pickups, strict=True)), initial=sum(deliveries))
    carried = {"deliveries": sum(deliveries), "pickups": sum(pickups), "on-board": max(aboard)}
    return carried.get(load, 0) <= problem.capacity


def drivable(problem, stops):
    if any(problem.distances.get(i, j) is None for i, j in pairwise([0, *stops])):
        return False
    if (times := problem.times) is None:
        return True
    clock = times.opens[0]
    for i, j in pairwise([0, *stops]):
        clock = max(clock + times.service[i] + times.durations.between(i, j), times.opens[j])
        if clock > times.opens[0] + times.shift or (times.closes[j] is not None and clock > times.closes[j]):
            return False
    return True


def ng_routes(problem, step, most_stops, route=(), memory=frozenset()):
    if route and drivable(problem, (*route, 0)):
        yield route
    for j in range(1, problem.n) if len(route) < most_stops else ():
        if j not in memory and keeps(problem, step["load"], (*route, j)) and drivable(problem, (*route, j)):
            yield from ng_routes(
                problem, step, most_stops, (*route, j), memory & {*step["neighbours"][j]} | {j}
            )


def length(problem, route):
    return sum(problem.distances.between(i, j) for i, j in pairwise([0, *route, 0]))


def reduced(problem, step, route, limited):
    cost = step["scale"] * length(problem, route) - 2 * sum(step["nodes"][i] for i in (0, *route))
    for cut in step["cuts"]:
        state, numerators = 0, dict(zip(cut["set"], cut["numerators"], strict=True))
        for last, i in pairwise([0, *route]):
            if "memory" in cut:
                remembers = i in cut["set"] + cut["memory"]
            else:
                remembers = {last, i} in map(set, cut["memory_edges"])
            state = state if remembers or not limited else 0
            tally, state = divmod(state + numerators.get(i, 0), cut["denominator"])
            cost += 2 * cut["price"] * tally
    return cost


def fitting(problem, step, bound, fleet, costs):
    """Those of the routes or letters that fit the route room, and that room."""
    halves = sum(cut["price"] * (sum(cut["numerators"]) // cut["denominator"]) for cut in step["cuts"])
    base, least = (
        2 * sum(sorted(step["nodes"][1:])[: problem.n0 - 1]) - 2 * halves,
        min(costs.values(), default=0),
    )
    slack = step["scale"] * (bound - 1) - base - min(m * (least + 2 * step["nodes"][0]) for m in fleet)
    return [route for route, cost in costs.items() if cost <= least + slack], least + slack


def steps_against(module, loops, document, served_counts):
    """The steps of the checker, its first branch with 2 to 4 routes, and the document's first step."""
    document = module.in_version_3(document)
    problem = module.Problem(document["problem"])
    workspace = module.Workspace(loops, alarm=[0])
    networks = module.build_networks(workspace, problem)
    bound = document["claim"]["bound"]
    rival = module.Rival("", problem, networks, served_counts, problem.route_counts, bound)
    branch = module.Branch(range(2, 5), {k: network.edges for k, network in enumerate(networks)})
    return module.Steps(document, rival, workspace), branch, document["branches"][0]["steps"][0]


def letters_of(branch, loops, vehicle_type=0):
    if vehicle_type not in branch.letters:
        return
    rows, width, limbs, *_ = branch.letters[vehicle_type]
    for at in range(0, len(rows), width):
        served = sum(rows[at + checker.SERVED + k] << k * loops.LIMB_BITS for k in range(limbs))
        yield frozenset(i for i in range(served.bit_length()) if served >> i & 1), rows[at + checker.COST]


@pytest.mark.long
@pytest.mark.parametrize("case", [any_case, edge_memory_case, directed_case])
@pytest.mark.parametrize(("width", "bucket_bits"), [(63, 4), (5, 1), (4, 0)])
def test_edges_and_letters_are_those_of_the_routes_that_fit(case, width, bucket_bits):
    loops, seen = plain_loops(checker, LIMB_BITS=width, BUCKET_BITS=bucket_bits), set()
    for seed in range(width * 100, width * 100 + (100 if case is directed_case else 60)):
        problem, step, bound = case(seed)
        document = forged(problem, leaf(step, LIST), bound=bound)
        rules, branch, stated = steps_against(checker, loops, document, problem.served_counts)
        rules.rival.cost_limit = bound - 1
        fleet = branch.route_counts
        most, fewest, delivered, picked = rules.rival.route_limits(fleet, 0)

        routes = ng_routes(problem, step, most if step["count"] or step["load"] == "stops" else 99)
        costs = {route: reduced(problem, step, route, True) for route in routes}
        routes, room = fitting(problem, step, bound, fleet, costs)
        assert rules.price_ng_routes(branch, stated) == (not routes)
        seen.add(len(branch.edges[0]) if routes else 0)
        if not routes:
            continue
        legs = {leg for route in routes for leg in pairwise([0, *route, 0])}
        assert {*branch.edges[0]} == (
            legs if case is directed_case else {(max(leg), min(leg)) for leg in legs}
        )

        letters = {}
        loads = ["on-board"] if problem.load_rule == "on-board" else ["deliveries", "pickups"]
        for route in sorted(routes, key=lambda route: -reduced(problem, step, route, False)):
            full = (
                fewest <= len(route) == len({*route}) <= most
                and sum(problem.demands[i] for i in route) >= delivered
                and sum(problem.pickups[i] for i in route) >= picked
                and all(keeps(problem, load, route) for load in loads)
            )
            if full and (cost := reduced(problem, step, route, False)) <= room:
                letters[frozenset(route)] = cost
        assert rules.enumerate_routes(branch) == (not letters)
        assert dict(letters_of(branch, loops)) == letters
        if letters:
            kept, _ = fitting(problem, step, bound, fleet, letters)
            if not rules.fix_by_reduced_cost(branch, stated):
                assert dict(letters_of(branch, loops)).items() <= {(x, letters[x]) for x in kept}
    assert 0 in seen and len(seen) > 8


def labels_of(module, case, seed):
    problem, step, _ = case(4 * seed)  # without rank-1 cuts, beside which no block is skipped
    document = forged(problem, leaf(step), bound=999)
    loops = plain_loops(module, BUCKET_BITS=seed % 4)
    rules, branch, stated = steps_against(module, loops, document, problem.served_counts)
    return rules.price_ng_routes(branch, stated) or branch.pricing[0].labelling.labels.records


@pytest.mark.long
def test_a_block_is_skipped_only_if_each_of_its_labels_would_be_dropped():
    thorough = weakened("if graph.cuts.limbs == 0:", "if False:")
    hasty = weakened("empty_memory = 0", "empty_memory = -1")
    cases = [(case, seed) for seed in range(28) for case in (any_case, directed_case)]
    assert all(labels_of(checker, *case) == labels_of(thorough, *case) for case in cases)
    assert any(labels_of(hasty, *case) != labels_of(thorough, *case) for case in cases)
