"""From one instance's arrays, under the names of any layout, to a checked `Instance`."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from ctvrp.errors import InputError
from ctvrp.io.batches.arrays import Floats, numbers
from ctvrp.io.batches.instance import Instance
from ctvrp.io.text.limits import check_nodes
from ctvrp.io.text.messages import listed

NAMES = {
    "points": ("locs", "loc", "node_xy"),
    "depot": ("depot", "depot_xy"),
    "deliveries": ("demand_linehaul", "demand", "node_demand"),
    "pickups": ("demand_backhaul",),
    "windows": ("time_windows",),
    "service_times": ("service_time",),
    "capacity": ("vehicle_capacity", "capacity"),
    "open": ("open_route",),
    "max_distance": ("distance_limit",),
    "speed": ("speed",),
    "backhaul_class": ("backhaul_class",),
    "depots": ("num_depots",),
}
"""The names of each field's array. Where a set has several of them, the first counts."""
SINGLE_FIGURES = ("capacity", "open", "max_distance", "speed", "backhaul_class", "depots")
"""The fields with one figure for an instance. A set may give one for all."""

_MAX_FIGURE = 1e12
_STANDS_FOR_NO_LIMIT = 1e6
"""A larger limit, which no route can reach, is someone's way to write infinity."""
_LEAST_UNDIVIDED_CAPACITY = 10
"""Beside a smaller capacity, demands of at most 1 may well be in its own unit."""


class Record:
    """The arrays of one instance. `where` names it in errors."""

    def __init__(self, arrays: Mapping[str, Any], where: str) -> None:
        self._arrays = arrays
        self._where = where

    def demands_are_shares(self) -> bool:
        """Whether demands were divided by a "capacity" that still stands beside them, as rl4co draws them."""
        if self._name("capacity") != "capacity":
            return False
        capacity = self._figure("capacity", 1)
        demands = self._required("deliveries")
        if capacity < _LEAST_UNDIVIDED_CAPACITY or (demands > 1).any() or (demands % 1 == 0).all():
            return False
        return np.allclose(demands * capacity, (demands * capacity).round(), rtol=1e-6, atol=0)

    def instance(self, all_open: bool, demands_are_shares: bool) -> Instance:
        if self._figure("depots", 1) != 1:
            raise self._fault("depots", "is not 1, and a batch with several depots is not read")
        points = self._points()
        nodes = len(points)
        deliveries = self._by_node("deliveries", self._required("deliveries"), nodes)
        pickups = self._by_node("pickups", self._array("pickups"), nodes)
        self._check_backhauls(deliveries, pickups)
        service_times = self._by_node("service_times", self._array("service_times"), nodes)
        windows = self._windows(nodes)
        speed = self._positive("speed", 1)
        is_open = self._figure("open", 0)
        if is_open not in (0, 1):
            raise self._fault("open", f"is {is_open:g}, but it must be true or false")
        max_distance = self._positive("max_distance", math.inf)

        longest_route = nodes * math.hypot(*np.ptp(points, axis=0))
        longest_day = windows[:, 0].max() + service_times.sum() + longest_route / speed
        windows[windows[:, 1] > max(longest_day, _STANDS_FOR_NO_LIMIT), 1] = math.inf
        if max_distance > max(longest_route, _STANDS_FOR_NO_LIMIT):
            max_distance = math.inf
        return Instance(
            points=points,
            deliveries=deliveries,
            pickups=pickups,
            capacity=1 if demands_are_shares else self._capacity(deliveries),
            open=all_open or bool(is_open),
            max_distance=max_distance,
            windows=windows,
            service_times=service_times,
            speed=speed,
        )

    def _points(self) -> Floats:
        points = self._required("points")
        if points.ndim != 2 or points.shape[1] != 2:
            raise self._misshapen("points", points, "an x and a y for each node")
        depot = self._array("depot")
        if depot is not None:
            if depot.size != 2:
                raise self._misshapen("depot", depot, "one x and one y")
            depot = depot.reshape(1, 2)
            depot_is_listed = len(points) > self._required("deliveries").size and (points[0] == depot).all()
            if not depot_is_listed:
                points = np.concatenate([depot, points])
        if len(points) < 2:
            raise self._misshapen("points", points, "the depot and at least one customer")
        check_nodes(len(points), self._where)
        return points

    def _by_node(self, field: str, figures: Floats | None, nodes: int) -> Floats:
        """They are given for the customers, or for all nodes with a 0 for the depot."""
        if figures is None:
            return np.zeros(nodes)
        if figures.shape not in ((nodes - 1,), (nodes,)):
            raise self._misshapen(field, figures, f"a figure for each of the {nodes - 1:,} customers")
        if (figures < 0).any():
            advice = '; give backhauls as "demand_backhaul"' if field == "deliveries" else ""
            raise self._fault(field, f"holds {figures.min():g}, but it cannot be negative{advice}")
        if len(figures) == nodes - 1:
            return np.concatenate([[0], figures])
        if figures[0]:
            raise self._fault(
                field,
                f"has as many figures as there are points, so the first is the depot's, but it is "
                f'{figures[0]:g} and not 0; if the points lack the depot, give it as "depot"',
            )
        return figures

    def _check_backhauls(self, deliveries: Floats, pickups: Floats) -> None:
        if not pickups.any():
            return
        if (backhaul_class := self._figure("backhaul_class", 1)) != 1:
            raise self._fault(
                "backhaul_class",
                f"is {backhaul_class:g}, and mixed backhauls are not read; in class 1, linehauls come first",
            )
        both_or_neither = (deliveries[1:] > 0) == (pickups[1:] > 0)
        if both_or_neither.any():
            customer = 1 + both_or_neither.argmax()
            has = "both a delivery and a pickup" if pickups[customer] else "neither a delivery nor a pickup"
            raise InputError(
                f"{self._where}: customer {customer} has {has}, but with backhauls each has one."
            )

    def _windows(self, nodes: int) -> Floats:
        windows = self._array("windows")
        if windows is None:
            return np.tile([0, math.inf], (nodes, 1))
        if windows.shape != (nodes, 2):
            wanted = f"an opening and a closing for each of the {nodes:,} nodes, the depot first"
            raise self._misshapen("windows", windows, wanted)
        opens, closes = windows.T
        faulty = (opens < 0) | (opens > closes) | (opens > _MAX_FIGURE)
        if faulty.any():
            node = faulty.argmax()
            raise self._fault(
                "windows", f"has no window for node {node}: {opens[node]:g} to {closes[node]:g}"
            )
        if opens[0]:
            raise self._fault(
                "windows", f"opens the depot at {opens[0]:g}, but vehicles leave at 0; count times from then"
            )
        return windows

    def _capacity(self, deliveries: Floats) -> float:
        if self._name("capacity") is None and (deliveries > 1).any():
            raise InputError(
                f'{self._where}: the demands are not shares of a vehicle, so give the array "capacity".'
            )
        return self._positive("capacity", 1)

    def _positive(self, field: str, default: float) -> float:
        figure = self._figure(field, default)
        if figure <= 0:
            raise self._fault(field, f"is {figure:g}, but it must be above 0")
        return figure

    def _figure(self, field: str, default: float) -> float:
        array = self._array(field)
        if array is not None and array.size != 1:
            raise self._misshapen(field, array, "one figure")
        return default if array is None else float(array.item())

    def _required(self, field: str) -> Floats:
        array = self._array(field)
        if array is None:
            names = listed((f'"{name}"' for name in NAMES[field]), "or")
            raise InputError(f"{self._where} has no {field}; give them as {names}.")
        return array

    def _array(self, field: str) -> Floats | None:
        name = self._name(field)
        if name is None:
            return None
        array = numbers(self._arrays[name], f'{self._where}: "{name}"')
        if np.isnan(array).any():
            raise self._fault(field, "holds NaN, where a number must be")
        if field not in ("windows", "max_distance") and (abs(array) > _MAX_FIGURE).any():
            raise self._fault(field, f"holds {abs(array).max():g}, beyond the limit of {_MAX_FIGURE:.0e}")
        return array

    def _name(self, field: str) -> str | None:
        return next((name for name in NAMES[field] if name in self._arrays), None)

    def _misshapen(self, field: str, array: Floats, wanted: str) -> InputError:
        return self._fault(field, f"has the shape {array.shape}, but it must have {wanted}")

    def _fault(self, field: str, words: str) -> InputError:
        return InputError(f'{self._where}: "{self._name(field)}" {words}.')
