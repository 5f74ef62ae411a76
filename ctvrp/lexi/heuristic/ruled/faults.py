"""How badly a splice breaks the rules of a vehicle type. Each weight is a penalty at a price of 1.

Overload covers every load, the stops and the barred customers. Delay covers time, distance and roads.
"""

from ctvrp.jit import helper
from ctvrp.lexi.arrays import NEVER, int64
from ctvrp.lexi.heuristic import tuning
from ctvrp.lexi.heuristic.plan import Plan, excess_weight
from ctvrp.lexi.heuristic.ruled.charges import length_of
from ctvrp.lexi.heuristic.ruled.fleet import Fleet
from ctvrp.lexi.heuristic.ruled.lateness import lateness
from ctvrp.lexi.heuristic.ruled.on_board import peak
from ctvrp.lexi.heuristic.ruled.overtime import overtime
from ctvrp.lexi.heuristic.ruled.rules import Rules
from ctvrp.lexi.heuristic.ruled.splices import Splice
from ctvrp.lexi.heuristic.ruled.tallies import stops_of, total
from ctvrp.lexi.network.network import Network


@helper
def first_excess(
    network: Network, rules: Rules, plan: Plan, index: int, splice: Splice, delivery: int, pickup: int
) -> int:
    """By how much a route's first load would exceed `network.capacity` if it became this splice.

    The splice carries `delivery` and `pickup` more than the route does now. The result may be negative.
    """
    route = plan.routes[index]
    if network.on_board:
        return int64(route.delivered + delivery + peak(network, rules.gains, int64(0), splice))
    return int64(max(route.delivered + delivery, route.picked + pickup))


@helper
def overload_weight(
    network: Network, rules: Rules, fleet: Fleet | None, vehicle: int, splice: Splice, excess: int
) -> float:
    """The weight of a splice's overload with this type. `excess` is the splice's `first_excess`."""
    if fleet is None:
        return excess_weight(float(max(excess, 0)), network.capacity)
    tallies = fleet.tallies
    excess += network.capacity - fleet.capacities[vehicle, 0]
    weight = excess_weight(float(max(excess, 0)), network.capacity)
    kinds = len(network.capacities)
    for kind in range(1, kinds):
        load = total(tallies, 2 * kind - 2, splice)
        if network.on_board:
            load += peak(network, rules.gains, kind, splice)
        else:
            load = max(load, total(tallies, 2 * kind - 1, splice))
        excess = load - fleet.capacities[vehicle, kind]
        weight += excess_weight(float(max(excess, 0)), network.capacities[kind])
    max_stops = fleet.types[vehicle].max_stops
    if max_stops < NEVER:
        weight += excess_weight(float(max(stops_of(tallies, splice) - max_stops, 0)), max_stops)
    column = 2 * kinds - 2 + vehicle
    if column < tallies.amounts.shape[1]:
        weight += tuning.BARRED * total(tallies, column, splice)
    return weight


@helper
def delay_weight(rules: Rules, fleet: Fleet | None, vehicle: int, splice: Splice) -> float:
    """The weight of a splice's delay. It is exact if this type drives both parts of the splice."""
    clock = rules.clock
    if not len(clock.legs):
        return 0.0
    late = lateness(clock, vehicle, splice)
    if fleet is None:
        return excess_weight(late, clock.unit)
    if clock.shifts[vehicle] < NEVER:
        late += overtime(clock, vehicle, splice)
    return excess_weight(late, clock.unit) + distance_weight(fleet, vehicle, splice)


@helper
def distance_weight(fleet: Fleet, vehicle: int, splice: Splice) -> float:
    """The weight of the excess distance. Without times it is 0, as the clock then measures distance."""
    max_distance = fleet.types[vehicle].max_distance
    if max_distance == NEVER:
        return 0.0
    excess = length_of(fleet, vehicle, splice) - max_distance
    return excess_weight(float(max(excess, 0)), max_distance)
