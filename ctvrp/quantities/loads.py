"""What is carried: deliveries, pickups, the capacity and the stock, checked and scaled to integers."""

import math
import struct
from collections.abc import Callable, Iterable, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from ctvrp.errors import InputError
from ctvrp.quantities.numbers import (
    MAX_DECIMALS,
    MAX_LOAD,
    Given,
    Number,
    as_decimal,
    by_node,
    exact,
    scale_together,
    those_too_fine,
)

MAX_DENOMINATOR = 1000
_FLOAT64_NOISE = Fraction(1, 10**14)
"""As a share of a figure. It allows for spreadsheets, which keep 15 digits."""
_MILLION = 10**MAX_DECIMALS

Figure = int | Decimal


class Loads(NamedTuple):
    """Deliveries and pickups by node, and the capacity, as integers in units of 10 ** -decimals."""

    deliveries: tuple[int, ...]
    pickups: tuple[int, ...]
    capacity: int
    decimals: int


class ScaledLoads(NamedTuple):
    """The loads, and the stock in the same unit.

    If `denominator` is above 1, they stand for fractions with that denominator: see `_as_fractions`.
    `given` holds any that were rounded instead.
    """

    loads: Loads
    stock: int | None
    denominator: int
    given: Given


def scale_loads(
    demands: Iterable[Number],
    pickups: Iterable[Number] | None,
    capacity: Number | None,
    stock: Number | None,
    ids: Sequence[object],
) -> ScaledLoads:
    if capacity is None:
        raise InputError("The capacity of a vehicle is missing.")
    limits = [exact(capacity, "The capacity"), 0 if stock is None else exact(stock, "The stock")]
    deliveries = by_node(demands, "demand", ids)
    collected = deliveries if pickups is None else by_node(pickups, "pickup", ids)
    figures = [*limits, *deliveries, *collected]
    given = those_too_fine(capacity=limits[:1], stock=limits[1:], demands=deliveries, pickups=collected)
    denominator = 1
    if given and (fractions := _as_fractions(figures, customers=len(ids) - 1)):
        figures, denominator = fractions
        given = {}
    scaled, decimals = scale_together(figures, "demands and capacity")
    if max(scaled) > MAX_LOAD:
        what = "The stock" if scaled[1] > MAX_LOAD else "A demand or the capacity"
        raise InputError(
            f"{what} is beyond the limit of {MAX_LOAD:.0e} once scaled to a whole number; "
            "use a larger unit or fewer decimals."
        )
    loads = Loads(tuple(scaled[2 : len(ids) + 2]), tuple(scaled[len(ids) + 2 :]), scaled[0], decimals)
    return ScaledLoads(loads, None if stock is None else scaled[1], denominator, given)


def unscaled_load(value: int, decimals: int, denominator: int) -> Decimal | Fraction:
    """What a scaled load stands for, exactly."""
    if denominator == 1:
        return as_decimal(value, decimals)
    return Fraction(math.ceil(Fraction(value * denominator, 10**decimals)), denominator)


def _as_fractions(figures: Sequence[Figure], customers: int) -> tuple[list[Figure], int] | None:
    """Decimals that fit together just as the fractions behind `figures` do, and their denominator D.

    The capacity and the stock come first. Each fraction is cut off after six decimals, so loads that fit
    still do. Loads that do not fit exceed their limit by 1 / D or more, and each loses less than a
    millionth. So they still exceed it, if at most 10 ** 6 / D of them are needed for that.

    >>> _as_fractions([1, 0, Decimal("0.06666667"), Decimal("0.8666667")], customers=2)
    ([Decimal('1.000000'), Decimal('0.000000'), Decimal('0.066666'), Decimal('0.866666')], 15)
    """
    nearest = {x: Fraction(x).limit_denominator(MAX_DENOMINATOR) for x in set(figures)}
    denominator = math.lcm(*{fraction.denominator for fraction in nearest.values()})
    float_types: tuple[Callable[[Figure, Fraction], bool], ...] = (_is_float64_of, _is_float32_of)
    if denominator > MAX_DENOMINATOR:
        return None
    if not any(all(is_float_of(*pair) for pair in nearest.items()) for is_float_of in float_types):
        return None
    largest_limit = max(nearest[figures[0]], nearest[figures[1]])
    most_to_exceed = min(customers, int(largest_limit * denominator) + 1)
    if most_to_exceed * denominator > _MILLION:
        return None
    cut: list[Figure] = [as_decimal(math.floor(nearest[x] * _MILLION), MAX_DECIMALS) for x in figures]
    return cut, denominator if _MILLION % denominator else 1


def _is_float64_of(figure: Figure, fraction: Fraction) -> bool:
    return abs(Fraction(figure) - fraction) <= fraction * _FLOAT64_NOISE


def _is_float32_of(figure: Figure, fraction: Fraction) -> bool:
    """Whether the figure is the float32 nearest to the fraction, with all its digits or the fewest."""
    single = _float32(float(fraction))
    if figure == fraction or _is_float64_of(figure, Fraction(single)):
        return True
    spellings = (f"{single:.{digits}g}" for digits in range(1, 10))
    shortest = next(text for text in spellings if _float32(float(text)) == single)
    return figure == Decimal(shortest)


def _float32(value: float) -> float:
    single: float = struct.unpack("f", struct.pack("f", value))[0]
    return single
