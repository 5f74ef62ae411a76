"""Which limits the paths of a type must count, and which of them is their clock."""

from itertools import accumulate

import numpy as np

from formulations.model.loads import Load
from formulations.model.scope import Scope
from formulations.model.timetable import Timetable
from formulations.model.vehicle import Vehicle
from formulations.routes.network import Network


def network_of(scope: Scope, vehicle: Vehicle) -> Network:
    """The forward network. A road that is not among `vehicle.arcs` has the length 0, and is never driven."""
    lengths = np.zeros((scope.nodes, scope.nodes), dtype=np.int64)
    for i, j in vehicle.arcs:
        lengths[i, j] = vehicle.roads[i][j] or 0
    # Each of the other routes serves at least one customer.
    most_stops = max(scope.counts[-1] - max(scope.route_counts[0] - 1, 0), 0)
    weighed = [load for goods in scope.on_board for load in (goods.pickups, goods.deliveries)]
    binding = [load for load in scope.loads if _most_that_fit(load, vehicle) < len(vehicle.servable)]
    binding.sort(key=lambda load: _most_that_fit(load, vehicle))
    most_that_fit = _most_that_fit(binding[0], vehicle) if binding else len(vehicle.servable)
    others = [load for load in binding if load not in weighed]
    odometer = vehicle.timetables.get("distance")

    if "time" in vehicle.timetables:
        clock = vehicle.timetables["time"]
    elif binding:
        clock = _counting_clock(vehicle, binding[0].amounts, binding[0].capacities[vehicle.index])
        others = [load for load in others if load != binding[0]]
    else:
        clock = odometer or _counting_clock(vehicle, (0,) + (1,) * len(scope.customers), most_stops)
    loads = weighed + others
    partners = list(range(len(loads)))
    for pickups in range(0, len(weighed), 2):  # the same goods' deliveries come next
        partners[pickups] = pickups + 1
        partners[pickups + 1] = pickups
    return Network(
        lengths=lengths,
        legs=np.array(clock.legs, dtype=np.int64),
        earliest=np.array(clock.earliest, dtype=np.int64),
        latest=np.array(clock.latest, dtype=np.int64),
        first_departure=0,
        last_departure=clock.last_departure,
        leaves_freely=clock.shift is not None,
        shift=clock.longest_day,
        amounts=np.array([[load.amounts[i] for load in loads] for i in range(scope.nodes)], dtype=np.int64),
        capacities=np.array([load.capacities[vehicle.index] for load in loads], dtype=np.int64),
        partners=np.array(partners, dtype=np.int64),
        limits_length=odometer is not None,
        max_length=0 if odometer is None else odometer.longest_day,
        most_stops=most_stops,
        counts_stops=most_stops < most_that_fit,
    )


def _most_that_fit(load: Load, vehicle: Vehicle) -> int:
    """How many customers one route can hold, by this load alone."""
    lightest_first = accumulate(sorted(load.amounts[i] for i in vehicle.servable))
    return sum(total <= load.capacities[vehicle.index] for total in lightest_first)


def _counting_clock(vehicle: Vehicle, amounts: tuple[int, ...], limit: int) -> Timetable:
    """A clock that sums the amounts of the stops, up to a limit."""
    nodes = len(amounts)
    return Timetable(vehicle.roads, [list(amounts)] * nodes, [0] * nodes, [limit] * nodes)
