"""Which numbers of vehicles could have a claimed figure as their optimum, by arithmetic alone."""

from dataclasses import replace
from itertools import accumulate

import numpy as np
from numpy.typing import NDArray

from ctvrp.problem import Fleet
from ctvrp.quantities.distances.source import MISSING
from verify.audit.judging.target import Target


def other_fleets(target: Target) -> list[int]:
    """The other exact fleets that only an engine can rule out, the nearest to the problem's own first.

    The optimum of any looser fleet is that of an exact one. A plan with m routes and s customers has m arcs
    out of the depot and m into it, and its other s - m arcs form a forest. So it costs at least the cheapest
    such arcs, each taken in its shorter direction in the forest, plus the least prizes that it must forgo.
    """
    problem = target.problem
    distances = problem.distances.array()
    distances[distances == MISSING] = problem.distances.reach()  # no plan drives it, so any length will do
    outward, inward = (
        [0, *accumulate(sorted(arcs[1:].tolist()))] for arcs in (distances[0], distances[:, 0])
    )
    forest = [0, *accumulate(sorted(_spanning_tree(np.minimum(distances, distances.T)[1:, 1:])))]
    forgone = sum(sorted(problem.exact_prizes[1:])[: problem.n - problem.n0])
    least = problem.served_counts[0]
    deliveries, pickups, capacity, _ = problem.loads
    lightest = max(sum(sorted(loads[1:])[:least]) for loads in (deliveries, pickups))
    loosest = replace(target, problem=problem.replace(fleet=Fleet.FREE))
    sizes = (
        size
        for size in range(1, problem.n0)
        if size != problem.vehicles
        and lightest <= size * capacity
        and not loosest.under(outward[size] + inward[size] + forest[max(0, least - size)] + forgone)
    )
    return sorted(sizes, key=lambda size: (abs(size - problem.vehicles), -size))


def _spanning_tree(distances: NDArray[np.int64]) -> list[int]:
    """The lengths in a minimum spanning tree. Its k least are a cheapest forest of k."""
    outside = np.arange(1, len(distances))
    nearest = distances[0, 1:]
    lengths = []
    while len(outside):
        k = int(nearest.argmin())
        lengths.append(int(nearest[k]))
        joined = outside[k]
        outside = np.delete(outside, k)
        nearest = np.minimum(np.delete(nearest, k), distances[joined, outside])
    return lengths
