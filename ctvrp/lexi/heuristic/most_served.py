"""A plan that serves as many customers as the heuristic can fit in, and is then cheap."""

from contextlib import suppress

from ctvrp.lexi.arrays import NEVER
from ctvrp.lexi.budget import Budget, Stopped
from ctvrp.lexi.heuristic import tuning
from ctvrp.lexi.heuristic.annealer import Routes
from ctvrp.lexi.heuristic.population_search import PopulationSearch
from ctvrp.lexi.network.network import Network, serving
from ctvrp.lexi.proof.incumbent import Incumbent


def plan_serving_most(
    network: Network, counts: range, budget: Budget, work: float, start: Routes | None = None
) -> Routes:
    """The best plan found within about this much work, or no routes. Finding none proves nothing.

    `start` is built on even if it serves too few. If the budget ends the search, the plan so far is
    returned, and the caller's next check of the budget stops it too.
    """
    rewarding = _rewarding(network, counts)
    incumbent = Incumbent(rewarding, counts)
    heuristic = PopulationSearch(rewarding, counts, incumbent, budget)
    if start and not incumbent.offer(start) and len(start) <= counts[-1]:
        heuristic.build_on(start)
    with suppress(Stopped):
        first = work * tuning.FILLING_SHARE / (2**tuning.FILLING_SLICES - 1)
        for doubling in range(tuning.FILLING_SLICES):
            if _served(incumbent.routes) < network.selection.most:
                heuristic.improve(first * 2**doubling)
                work -= first * 2**doubling
        routes = incumbent.routes
        if routes:  # the rest of the work makes a plan for this number cheaper
            served = _served(routes)
            fixed = serving(network, served, served)
            counts = range(counts[0], min(counts[-1], served) + 1)
            incumbent = Incumbent(fixed, counts)
            incumbent.offer(routes)
            heuristic = PopulationSearch(fixed, counts, incumbent, budget)
        heuristic.improve(work)
    return incumbent.routes


def _served(routes: Routes) -> int:
    return sum(map(len, routes))


def _rewarding(network: Network, counts: range) -> Network:
    """The network with a prize on each customer that outweighs any plan's cost, as far as 64 bits allow."""
    n = len(network.distance)
    selection = network.selection
    bonus = min(Incumbent(network, counts).cost, NEVER // (4 * n))
    prizes = selection.prizes + bonus
    prizes[0] = 0
    return network._replace(
        selection=selection._replace(prizes=prizes, all_prizes=selection.all_prizes + (n - 1) * bonus)
    )
