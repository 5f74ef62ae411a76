"""Vehicle types: as users give them, and checked."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any

from ctvrp.errors import InputError
from ctvrp.quantities.numbers import Number, customer_positions, exact, is_endless, whole


@dataclass(frozen=True)
class VehicleType:
    """Vehicles that are alike. A route costs `fixed_cost` + `cost_per_distance` x its length.

    Attributes:
        count: The most routes of this type, or their exact number under an exact fleet. None is any number.
        capacity: What a vehicle carries: one figure, or one for each kind of load. It may be None where
            nothing is carried.
        name: What to call the type. It is only for show.
        start: The position of the depot at which a route starts.
        end: The position of the depot at which it ends. The default is `start`.
        open: Whether a route ends at its last customer instead.
        fixed_cost: What each route costs, however short it is.
        cost_per_distance: What each unit of distance costs.
        max_distance: The greatest length of a route.
        max_stops: The most customers on a route.
        allowed: The positions of the customers that it may serve. The default is all.
        window: When it may leave, and by when it has ended. None leaves either end open.
        shift: The longest that a route may take. It replaces the problem's shift.
    """

    count: int | None = None
    capacity: Number | Sequence[Number] | None = None
    name: str = ""
    start: int = 0
    end: int | None = None
    open: bool = False
    fixed_cost: Number = 0
    cost_per_distance: Number = 1
    max_distance: Number | None = None
    max_stops: int | None = None
    allowed: Iterable[int] | None = None
    window: tuple[Number | None, Number | None] | None = None
    shift: Number | None = None

    def __post_init__(self) -> None:
        for key in ("capacity", "allowed", "window"):
            value = getattr(self, key)
            if isinstance(value, Iterable) and not isinstance(value, str):
                object.__setattr__(self, key, tuple(value))


@dataclass(frozen=True)
class ExactType:
    """A vehicle type as engines and checkers take it, in scaled integers. None is no limit."""

    count: int | None
    """None under a free fleet too."""
    capacities: tuple[int, ...]
    """One for each of `Problem.load_kinds`, in that kind's unit."""
    start: int
    end: int | None
    """None for open routes."""
    fixed_cost: int
    """In the unit of costs, which is 10 ** -`Problem.decimals`."""
    rate: int
    """A route costs `fixed_cost` + `rate` x its scaled length."""
    max_distance: int | None
    """In the unit of `Problem.distances`."""
    max_stops: int | None
    allowed: frozenset[int] | None
    opens: int
    """The type's own window, in the unit of `Problem.times`. The depots' windows bind as well."""
    closes: int | None
    shift: int | None
    """The type's own shift, or else the problem's."""

    def may_serve(self, customer: int) -> bool:
        return self.allowed is None or customer in self.allowed


def checked_types(given: object, depots: int, n: int) -> list[VehicleType]:
    """The types with exact figures, in which a window is a pair and None is no limit.

    An endless shift stays infinity, because there None means the problem's shift.
    """
    types = list(given) if isinstance(given, Iterable) else []
    if not types or not all(isinstance(vehicle, VehicleType) for vehicle in types):
        raise InputError("The vehicle types must be a list of one or more ctvrp.VehicleType.")
    checked = [_checked(vehicle, type_title(vehicle, k), depots, n) for k, vehicle in enumerate(types)]
    if all(vehicle.count == 0 for vehicle in checked):
        raise InputError("The fleet has no vehicle: the count of every type is 0.")
    return checked


def type_title(vehicle: VehicleType, position: int) -> str:
    """What a sentence calls a type."""
    return f'vehicle type "{vehicle.name}"' if vehicle.name else f"vehicle type {position}"


def _checked(vehicle: VehicleType, title: str, depots: int, n: int) -> VehicleType:
    def optional_count(value: Any, what: str) -> int | None:
        return None if is_endless(value) else whole(value, f"The {what} of {title}", least=0)

    def optional_figure(value: Any, what: str) -> Number | None:
        return None if is_endless(value) else exact(value, f"The {what} of {title}")

    if vehicle.open not in (True, False):
        raise InputError(f"Whether {title} is open must be True or False, and not {vehicle.open!r}.")
    start = _depot(vehicle.start, f"The start of {title}", depots)
    end = start if vehicle.end is None else _depot(vehicle.end, f"The end of {title}", depots)
    allowed = None
    if vehicle.allowed is not None:
        allowed = customer_positions(vehicle.allowed, f"allowed for {title}", range(depots, n))
    endless_shift = vehicle.shift is not None and is_endless(vehicle.shift)
    return replace(
        vehicle,
        count=optional_count(vehicle.count, "count"),
        name=str(vehicle.name),
        start=start,
        end=None if vehicle.open else end,
        open=bool(vehicle.open),
        fixed_cost=exact(vehicle.fixed_cost, f"The fixed cost of {title}"),
        cost_per_distance=exact(vehicle.cost_per_distance, f"The cost per distance of {title}"),
        max_distance=optional_figure(vehicle.max_distance, "greatest distance"),
        max_stops=optional_count(vehicle.max_stops, "greatest number of stops"),
        allowed=None if allowed is None or len(allowed) == n - depots else allowed,
        window=_window(vehicle.window, title),
        shift=vehicle.shift if endless_shift else optional_figure(vehicle.shift, "shift"),
    )


def _depot(value: object, what: str, depots: int) -> int:
    position = whole(value, what, least=0)
    if position >= depots:
        known = "the only depot is 0" if depots == 1 else f"the depots are 0 to {depots - 1}"
        raise InputError(f"{what} is {position}, but {known}.")
    return position


def _window(window: object, title: str) -> tuple[Number, Number | None] | None:
    if window is None:
        return None
    if not isinstance(window, tuple) or len(window) != 2:
        raise InputError(
            f"The window of {title} must be a pair: when it may leave, and by when it has ended."
        )
    start, end = window
    opens = 0 if start is None else exact(start, f"The opening time of {title}")
    closes = None if is_endless(end) else exact(end, f"The closing time of {title}")
    if closes is not None and closes < opens:
        raise InputError(f"The window of {title} closes at {closes}, before it opens at {opens}.")
    return None if closes is None and not opens else (opens, closes)
