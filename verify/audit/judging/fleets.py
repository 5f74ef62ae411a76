"""Which numbers of vehicles could have a claimed figure as their optimum, by arithmetic alone."""

from dataclasses import replace
from itertools import accumulate

from ctvrp.problem import Fleet
from verify.audit.judging.target import Target


def other_fleets(target: Target) -> list[int]:
    """The other exact fleets that only an engine can rule out, the nearest to the problem's own first.

    The optimum of any looser fleet is that of an exact one. A plan with m routes and s customers has m arcs
    out of the depot and m into it, and its other s - m arcs form a forest. So it costs at least the cheapest
    such arcs, each taken in its shorter direction in the forest, plus the least prizes that it must forgo.
    """
    problem = target.problem
    distances = problem.distances.matrix(problem.distances.reach())  # no more than a missing road costs
    outward = [0, *accumulate(sorted(distances[0][1:]))]
    inward = [0, *accumulate(sorted(row[0] for row in distances[1:]))]
    shorter = [list(map(min, *pair)) for pair in zip(distances, zip(*distances, strict=True), strict=True)]
    forest = [0, *accumulate(sorted(_spanning_tree(shorter)))]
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


def _spanning_tree(distances: list[list[int]]) -> list[int]:
    """The lengths in a minimum spanning tree of the customers. Its k least are a cheapest forest of k."""
    nearest = {node: distances[1][node] for node in range(2, len(distances))}
    lengths = []
    while nearest:
        joined = min(nearest, key=nearest.__getitem__)
        lengths.append(nearest.pop(joined))
        nearest = {node: min(length, distances[joined][node]) for node, length in nearest.items()}
    return lengths
