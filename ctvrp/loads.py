"""What is carried: deliveries, pickups, the capacity and the stock, checked and scaled to integers."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from ctvrp.errors import InputError
from ctvrp.numbers import MAX_LOAD, Number, by_node, exact, scale_together


class Loads(NamedTuple):
    """Deliveries and pickups by node, and the capacity, as integers in units of 10 ** -decimals."""

    deliveries: tuple[int, ...]
    pickups: tuple[int, ...]
    capacity: int
    decimals: int


def scale_loads(
    demands: Iterable[Number],
    pickups: Iterable[Number] | None,
    capacity: Number | None,
    stock: Number | None,
    ids: Sequence[object],
) -> tuple[Loads, int | None]:
    """The loads, and the stock in the same unit."""
    if capacity is None:
        raise InputError("The capacity of a vehicle is missing.")
    limits = [exact(capacity, "The capacity"), 0 if stock is None else exact(stock, "The stock")]
    deliveries = by_node(demands, "demand", ids)
    collected = deliveries if pickups is None else by_node(pickups, "pickup", ids)
    scaled, decimals = scale_together([*limits, *deliveries, *collected], "demands and capacity")
    if max(scaled) > MAX_LOAD:
        what = "The stock" if scaled[1] > MAX_LOAD else "A demand or the capacity"
        raise InputError(
            f"{what} is beyond the limit of {MAX_LOAD:.0e} once scaled to a whole number; "
            "use a larger unit or fewer decimals."
        )
    loads = Loads(tuple(scaled[2 : len(ids) + 2]), tuple(scaled[len(ids) + 2 :]), scaled[0], decimals)
    return loads, None if stock is None else scaled[1]
