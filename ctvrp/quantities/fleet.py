"""Vehicle types to and from scaled integers."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from ctvrp.quantities.costs import Costs
from ctvrp.quantities.loads import LoadKind
from ctvrp.quantities.numbers import Number, is_endless, scaled_to
from ctvrp.quantities.times import Times
from ctvrp.quantities.vehicles import ExactType, VehicleType

Unscale = Callable[[int, int], Number]
"""Turns a scaled integer and its decimals into a figure in the user's unit."""


def exact_types(
    types: Sequence[VehicleType], kinds: Sequence[LoadKind], costs: Costs, times: Times | None, free: bool
) -> tuple[ExactType, ...]:
    """Checked types in the units of the other quantities. A `free` fleet has no counts."""

    def time(figure: Any) -> int | None:
        return None if times is None or is_endless(figure) else scaled_to(figure, times.decimals)

    common_shift = None if times is None else times.shift
    exact = []
    for position, vehicle in enumerate(types):
        opens, closes = vehicle.window or (0, None)
        exact.append(
            ExactType(
                count=None if free else vehicle.count,
                capacities=tuple(kind.capacities[position] for kind in kinds),
                start=vehicle.start,
                end=vehicle.end,
                fixed_cost=costs.fixed_costs[position],
                rate=costs.rates[position],
                max_distance=costs.max_distances[position],
                max_stops=vehicle.max_stops,
                allowed=None if vehicle.allowed is None else frozenset(vehicle.allowed),
                opens=time(opens) or 0,
                closes=time(closes),
                shift=common_shift if vehicle.shift is None else time(vehicle.shift),
            )
        )
    return tuple(exact)


def unscaled_type(
    vehicle: VehicleType,
    exact: ExactType,
    unscale: Unscale,
    *,
    length_decimals: int,
    cost_decimals: int,
    time_decimals: int,
) -> VehicleType:
    """A checked type with the figures of `exact`, which may be rounded. Its capacity is left as it is."""

    def figure(value: int | None, places: int) -> Number | None:
        return None if value is None else unscale(value, places)

    window = (figure(exact.opens, time_decimals), figure(exact.closes, time_decimals))
    shift = math.inf if exact.shift is None else unscale(exact.shift, time_decimals)
    return replace(
        vehicle,
        fixed_cost=unscale(exact.fixed_cost, cost_decimals),
        cost_per_distance=unscale(exact.rate, cost_decimals - length_decimals),
        max_distance=figure(exact.max_distance, length_decimals),
        window=None if vehicle.window is None else window,
        shift=None if vehicle.shift is None else shift,
    )
