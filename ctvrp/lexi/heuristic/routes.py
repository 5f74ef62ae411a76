"""The plans that the parts of the heuristic hand to each other: lists of routes, each with its type."""

from typing import NamedTuple

from ctvrp.lexi.arrays import Ints
from ctvrp.lexi.network.feasibility import route_cost
from ctvrp.lexi.network.network import Networks
from ctvrp.lexi.proof.incumbent import Incumbent


class Route(NamedTuple):
    """Customers in order, and the vehicle type that serves them."""

    customers: list[int]
    vehicle: int


Routes = list[Route]


def customers_of(routes: Routes) -> list[int]:
    return [customer for route in routes for customer in route.customers]


def cost_of(networks: Networks, routes: Routes) -> int:
    """The cost of the routes, plus the prizes of the customers that they leave out."""
    selection = networks.relaxed.selection
    forgone = selection.all_prizes - sum(selection.prizes[customers_of(routes)].tolist())
    return forgone + sum(route_cost(networks.by_type[vehicle], customers) for customers, vehicle in routes)


def routes_in(incumbent: Incumbent) -> Routes:
    return list(map(Route, incumbent.routes, incumbent.types))


def offer(incumbent: Incumbent, routes: Routes) -> bool:
    """Offer the routes to the incumbent, and say whether it keeps them."""
    return incumbent.offer([route.customers for route in routes], [route.vehicle for route in routes])


def as_tour(routes: Routes) -> list[int]:
    return [node for customers, vehicle in routes for node in (*customers, -vehicle)]


def from_tour(tour: Ints) -> Routes:
    routes = []
    customers = []
    for node in tour.tolist():
        if node > 0:
            customers.append(node)
        elif customers:
            routes.append(Route(customers, -node))
            customers = []
    return routes
