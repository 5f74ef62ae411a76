"""Shortening a list of routes. Over a list, pricing is a matter of looking, so cuts come cheap."""

from typing import NamedTuple

import numpy as np

from formulations.lazy.separation import Separator
from formulations.routes.cuts import RouteCut, SubsetRow, project, violated_sets
from formulations.routes.master import MAX_COLUMNS, TOLERANCE, Master, Prices, stalled
from formulations.routes.network import RouteTable
from formulations.routes.tables import as_routes, as_table
from formulations.routes.tariffs import reduced_costs, tariffs_of

CUTS_PER_ROUND = 80
ROUTES_PER_ROUND = 300
FEW_ROUTES = 300
"""A list that is this short goes to the back end without further cuts."""


class Listing(NamedTuple):
    """Routes among which is a best plan, if any is within a target; with prices and cuts for them."""

    routes: RouteTable
    prices: Prices
    cuts: list[RouteCut]


def shorten(listing: Listing, target: int, like: Master, separator: Separator, deadline: float) -> Listing:
    """Cut the relaxation over a list, and drop the routes that no plan of at most `target` holds."""
    routes, prices, cuts = listing
    everywhere = frozenset(range(like.nodes))
    cuts = [cut._replace(memory=everywhere) if isinstance(cut, SubsetRow) else cut for cut in cuts]
    costs = reduced_costs(tariffs_of(prices.arcs, prices.penalties), routes)
    master = like.restarted(as_routes(routes[np.argsort(costs)[:ROUTES_PER_ROUND]]), cuts, prices.scale)
    objectives: list[float] = []
    while True:
        prices = master.solve(deadline)
        tariffs = tariffs_of(prices.arcs, prices.penalties)
        costs = reduced_costs(tariffs, routes)
        paying = np.flatnonzero(costs < -TOLERANCE)
        if master.add_routes(as_routes(routes[paying[np.argsort(costs[paying])[:ROUTES_PER_ROUND]]])):
            continue
        prices = prices._replace(least=int(costs.min(initial=0)))
        room = prices.room(target)
        routes = routes[costs <= room]
        objectives.append(master.objective)
        mix = master.mix
        master.drop_slack_cuts()
        if len(routes) <= FEW_ROUTES or stalled(objectives, target):
            return Listing(routes, prices, master.cuts)

        costs = reduced_costs(tariffs, as_table(master.routes))
        if len(costs) > MAX_COLUMNS:
            room = min(room, max(int(np.median(costs)), TOLERANCE))
        master.drop_routes(costs > room)
        sets = violated_sets(mix, master.nodes, CUTS_PER_ROUND, fives=len(routes) > 3 * FEW_ROUTES)
        cuts = [SubsetRow(customers, everywhere) for customers in sets]
        if not master.add_cuts([*cuts, *separator.entry_cuts(project(mix), CUTS_PER_ROUND // 2)]):
            return Listing(routes, prices, master.cuts)
