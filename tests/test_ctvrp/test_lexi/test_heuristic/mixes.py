"""Seeded problems with any mix of a depot's rules, and every plan of a small one."""

from itertools import permutations, product

import numpy as np

from ctvrp import Problem


def mixed(seed, nodes):
    """Random tables, so with ties, zeros and broken triangles. Each rule is in force about half the time."""
    random = np.random.default_rng(seed)

    def numbers(least, most):
        return [0, *random.integers(least, most, nodes - 1).tolist()]

    def table():
        return random.integers(0, 20, (nodes, nodes)) * (1 - np.eye(nodes, dtype=np.int64))

    distances, missing = table(), random.random((nodes, nodes)) < random.choice([0, 0.2])
    if random.random() < 0.5:
        distances, missing = np.minimum(distances, distances.T), missing & missing.T
    np.fill_diagonal(missing, False)
    vehicles = int(random.integers(1, 2 + nodes // 3))
    rules = {
        "required": random.choice(range(1, nodes), 1 + nodes // 6, replace=False).tolist(),
        "stock": int(random.integers(2 * nodes, 4 * nodes)),
        "prizes": numbers(0, 20),
        "serve": "any",
        "load_rule": "on-board",
        "durations": table().tolist(),
        "service_times": numbers(0, 6),
        "windows": [(0, 80), *((opens, opens + int(random.integers(50))) for opens in numbers(0, 40)[1:])],
        "shift": int(random.integers(30, 90)),
    }
    return Problem(
        np.where(missing, None, distances).tolist(),
        numbers(0, 8),
        vehicles,
        int(random.integers(10, 25)),
        n0=max(2, nodes - int(random.integers(1 + nodes // 2))),
        pickups=numbers(0, 8),
        fleet=str(random.choice(["exact", "at-most", "free"])),
        **{name: rule for name, rule in rules.items() if random.random() < 0.5},
    )


def every_plan(nodes):
    """All ordered routes over any of the customers, valid or not."""
    for size in range(1, nodes):
        for order, cuts in product(permutations(range(1, nodes), size), product([0, 1], repeat=size - 1)):
            routes = [[order[0]]]
            for customer, cut in zip(order[1:], cuts, strict=True):
                routes += [[]] * cut
                routes[-1] = [*routes[-1], customer]
            if routes == sorted(routes):
                yield routes
