"""Which numbers of vehicles could have a claimed figure as their optimum, by arithmetic alone."""

from dataclasses import replace
from itertools import accumulate

from ctvrp.problem import Fleet
from verify.audit.judging.target import Target


def other_fleets(target: Target) -> list[int]:
    """The other exact fleets that only an engine can rule out, the nearest to the problem's own first.

    The optimum of any looser fleet is that of an exact one. A plan with m routes has 2 m arcs at the
    depot, at most two for a customer, and its other n0 - 1 - m arcs form a forest. So it costs at least
    the cheapest such arcs plus the cheapest such forest, as distances are symmetric.
    """
    problem = target.problem
    distances, served = problem.distances.matrix(0), problem.n0 - 1
    at_depot = [0, *accumulate(sorted(2 * distances[0][1:]))]
    forest = [0, *accumulate(sorted(_spanning_tree(distances)))]
    deliveries, pickups, capacity, _ = problem.loads
    lightest = max(sum(sorted(loads[1:])[:served]) for loads in (deliveries, pickups))
    loosest = replace(target, problem=problem.replace(fleet=Fleet.FREE))
    sizes = (
        size
        for size in range(1, served + 1)
        if size != problem.vehicles
        and lightest <= size * capacity
        and not loosest.under(at_depot[2 * size] + forest[served - size])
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
