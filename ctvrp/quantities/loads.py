"""What is carried: deliveries, pickups, the capacity and the stock, checked and scaled to integers."""

import math
import struct
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from numbers import Real
from typing import Any, NamedTuple

from ctvrp.errors import InputError
from ctvrp.quantities.numbers import (
    MAX_DECIMALS,
    MAX_LOAD,
    Given,
    Number,
    as_decimal,
    by_node,
    exact,
    is_endless,
    scale_together,
    those_too_fine,
    unscale,
)
from ctvrp.quantities.vehicles import VehicleType, type_title

MAX_KINDS = 4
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


@dataclass(frozen=True)
class LoadKind:
    """One kind of load, such as weight or volume, as integers in units of 10 ** -decimals."""

    deliveries: tuple[int, ...]
    pickups: tuple[int, ...]
    capacities: tuple[int, ...]
    """By vehicle type."""
    stock: int | None
    decimals: int
    denominator: int = field(compare=False)
    """Above 1 where the figures stand for fractions with this denominator: see `_as_fractions`."""

    def exactly(self, value: int) -> Decimal | Fraction:
        """What a scaled load stands for."""
        return unscaled_load(value, self.decimals, self.denominator)

    def plainly(self, value: int) -> int | float:
        """The same as an int or the nearest float."""
        return unscale(value, self.decimals) if self.denominator == 1 else float(self.exactly(value))


def scale_loads(
    demands: Any, pickups: Any, stock: Any, types: Sequence[VehicleType], ids: Sequence[object], depots: int
) -> tuple[tuple[LoadKind, ...], Given]:
    """Each kind of load, and the figures that had to be rounded.

    With several kinds, each demand, pickup, capacity and the stock is a sequence. A bare 0 is 0 of each kind.
    """
    demands = [0] * len(ids) if demands is None else _listed(demands)
    pickups = None if pickups is None else _listed(pickups)
    capacities = [vehicle.capacity for vehicle in types]
    count = _number_of_kinds([*demands, *(pickups or ()), *capacities, stock])
    kinds = []
    given: dict[str, Any] = {}
    for k in range(count):
        deliveries = by_node([_of_kind(entry, k) for entry in demands], "demand", ids, depots)
        collected = deliveries
        if pickups is not None:
            collected = by_node([_of_kind(entry, k) for entry in pickups], "pickup", ids, depots)
        limits = _capacities(types, k, carried=any(deliveries) or any(collected))
        kind_stock = _of_kind(stock, k)
        if count > 1 and is_endless(kind_stock):
            kind_stock = None
        kind, rounded = _scale_kind(deliveries, collected, limits, kind_stock, len(ids) - depots)
        kinds.append(kind)
        given |= {key_of_kind(key, k): figures for key, figures in rounded.items()}
    return tuple(kinds), given


def key_of_kind(key: str, kind: int) -> str:
    """The key in `Given` of a kind's demands, pickups, capacity or stock. Kinds count from 0."""
    return f"{key} {kind + 1}" if kind else key


def _is_sequence(entry: object) -> bool:
    return isinstance(entry, Iterable) and not isinstance(entry, str | bytes)


def _listed(entries: Any) -> list[Any]:
    """The entries by node, each a figure or a tuple of them."""
    if not isinstance(entries, Iterable):
        return []
    return [tuple(entry) if _is_sequence(entry) else entry for entry in entries]


def _number_of_kinds(entries: Sequence[Any]) -> int:
    lengths = {len(entry) if _is_sequence(entry) else 1 for entry in entries if _says_anything(entry)}
    if len(lengths) > 1:
        raise InputError(
            f"Some loads have {min(lengths)} figures and some {max(lengths)}; give each demand, pickup, "
            "capacity and the stock one figure for each kind of load."
        )
    count = lengths.pop() if lengths else 1
    if not 1 <= count <= MAX_KINDS:
        raise InputError(f"There are {count} kinds of load, but a problem has from 1 to {MAX_KINDS}.")
    return count


def _says_anything(entry: Any) -> bool:
    """Whether an entry tells how many kinds there are. None and a bare 0 do not."""
    return _is_sequence(entry) or (isinstance(entry, Real | Decimal) and entry != 0)


def _of_kind(entry: Any, kind: int) -> Any:
    return tuple(entry)[kind] if _is_sequence(entry) else entry


def _capacities(types: Sequence[VehicleType], kind: int, carried: bool) -> list[Figure]:
    capacities = []
    for position, vehicle in enumerate(types):
        whose = f" of {type_title(vehicle, position)}" if len(types) > 1 else ""
        capacity = _of_kind(vehicle.capacity, kind)
        if capacity is None and carried:
            raise InputError(f"The capacity{whose or ' of a vehicle'} is missing.")
        capacities.append(0 if capacity is None else exact(capacity, f"The capacity{whose}"))
    return capacities


def _scale_kind(
    deliveries: list[Figure],
    pickups: list[Figure],
    capacities: list[Figure],
    stock: Number | None,
    customers: int,
) -> tuple[LoadKind, Given]:
    limits = [0 if stock is None else exact(stock, "The stock"), *capacities]
    figures = [*limits, *deliveries, *pickups]
    given = those_too_fine(capacity=capacities, stock=limits[:1], demands=deliveries, pickups=pickups)
    denominator = 1
    fractions = _as_fractions(figures, len(limits), customers) if given else None
    if fractions is not None:
        figures, denominator = fractions
        given = {}
    scaled, decimals = scale_together(figures, "demands and capacity")
    if max(scaled) > MAX_LOAD:
        what = "The stock" if scaled[0] > MAX_LOAD else "A demand or the capacity"
        raise InputError(
            f"{what} is beyond the limit of {MAX_LOAD:.0e} once scaled to a whole number; "
            "use a larger unit or fewer decimals."
        )
    amounts = scaled[len(limits) :]
    kind = LoadKind(
        deliveries=tuple(amounts[: len(deliveries)]),
        pickups=tuple(amounts[len(deliveries) :]),
        capacities=tuple(scaled[1 : len(limits)]),
        stock=None if stock is None else scaled[0],
        decimals=decimals,
        denominator=denominator,
    )
    return kind, given


def unscaled_load(value: int, decimals: int, denominator: int) -> Decimal | Fraction:
    """What a scaled load stands for, exactly."""
    if denominator == 1:
        return as_decimal(value, decimals)
    return Fraction(math.ceil(Fraction(value * denominator, 10**decimals)), denominator)


def _as_fractions(figures: Sequence[Figure], limits: int, customers: int) -> tuple[list[Figure], int] | None:
    """Decimals in place of floats that stand for simple fractions, such as thirds. None if they do not.

    The second value is the fractions' common denominator D, or 1 if six decimals hold them exactly.

    The first `limits` figures are the stock and the capacities. Each fraction is cut off after six decimals,
    so loads that fit still do. Loads that do not fit exceed their limit by 1 / D or more, and each loses less
    than a millionth. So they still exceed it, if at most 10 ** 6 / D of them are needed for that.

    >>> _as_fractions([1, 0, Decimal("0.06666667"), Decimal("0.8666667")], limits=2, customers=2)
    ([Decimal('1.000000'), Decimal('0.000000'), Decimal('0.066666'), Decimal('0.866666')], 15)
    """
    nearest = {x: Fraction(x).limit_denominator(MAX_DENOMINATOR) for x in set(figures)}
    denominator = math.lcm(*{fraction.denominator for fraction in nearest.values()})
    if denominator > MAX_DENOMINATOR:
        return None
    all_float64 = all(_is_float64_of(*pair) for pair in nearest.items())
    if not all_float64 and not all(_is_float32_of(*pair) for pair in nearest.items()):
        return None
    largest_limit = max(nearest[figure] for figure in figures[:limits])
    most_to_exceed = min(customers, int(largest_limit * denominator) + 1)
    if most_to_exceed * denominator > _MILLION:
        return None
    cut: list[Figure] = [as_decimal(math.floor(nearest[x] * _MILLION), MAX_DECIMALS) for x in figures]
    nothing_was_cut = _MILLION % denominator == 0
    return cut, 1 if nothing_was_cut else denominator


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
