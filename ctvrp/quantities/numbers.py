"""Exact numbers: decimals as people write them, to and from scaled integers."""

import math
import operator
from collections.abc import Iterable, Mapping, Sequence
from decimal import ROUND_HALF_UP, Context, Decimal, InvalidOperation
from fractions import Fraction
from numbers import Integral, Real

from ctvrp.errors import InputError, warn

Number = int | float | Decimal | Fraction
Figures = tuple[int | Decimal | None, ...]
"""By node, or a single one. None is no limit."""
Given = Mapping[str, Figures]
"""Figures that had to be rounded, as they were given.

The keys are:

- by node: demands, pickups, prizes, service_times, opens, closes;
- by vehicle type: capacity, fixed_cost, cost_per_distance, max_distance, type_opens, type_closes, type_shift;
- with one figure: stock, shift.

The keys of a second kind of load end in " 2", as in "demands 2", and so on.
"""

MAX_DECIMALS = 6
ROUNDING_ERROR = Fraction(1, 2 * 10**MAX_DECIMALS)
"""The most by which rounding to `MAX_DECIMALS` moves a figure."""
MAX_DISTANCE = 10**14
"""The largest scaled distance. Any plan that an engine takes then fits 64 bits with room to spare."""
MAX_LOAD = 10**15
"""The largest scaled demand or capacity."""

_WIDE = Context(prec=60, rounding=ROUND_HALF_UP)
_LAST_PLACE = Decimal(1).scaleb(-MAX_DECIMALS)


def exact(value: object, what: str) -> int | Decimal:
    """The non-negative number that `value` spells. A float counts as the digits that it prints."""
    number = signed(value, what)
    if number < 0:
        raise InputError(f"{what} is {number}, but it cannot be negative.")
    return number


def signed(value: object, what: str) -> int | Decimal:
    """As `exact`, for a number of either sign."""
    number: int | Decimal
    if type(value) is int or (type(value) is Decimal and value.is_finite()):
        number = value
    elif isinstance(value, Integral) and not isinstance(value, bool):
        number = int(value)
    elif isinstance(value, Fraction):
        number = _WIDE.divide(value.numerator, value.denominator)
    else:
        try:
            number = Decimal(str(value) if isinstance(value, Real | Decimal) else "NaN")
        except InvalidOperation:
            number = Decimal("NaN")
        if not number.is_finite():
            shown = str(value) if isinstance(value, Real | Decimal) else repr(value)
            raise InputError(f"{what} is {shown[:40]}, which is not a finite number.")
    if not -MAX_LOAD <= number <= MAX_LOAD:
        raise InputError(f"{what} is beyond the limit of {MAX_LOAD:.0e}; use a larger unit.")
    return number


def is_endless(value: object) -> bool:
    """Whether a value says that there is no road, or no limit: None or infinity."""
    if type(value) is int:
        return False
    if isinstance(value, Decimal):
        return value.is_infinite() and value > 0
    return value is None or (isinstance(value, Real) and value == math.inf)


def whole(value: object, what: str, least: int) -> int:
    """The whole number that `value` spells."""
    number = None if isinstance(value, Real) and value < least else exact(value, what)
    if number is None or number < least or number != int(number):
        raise InputError(f"{what} is {value}, but it must be a whole number of at least {least}.")
    return int(number)


def customer_positions(positions: Iterable[int] | None, role: str, customers: range) -> tuple[int, ...]:
    """The positions in order, each once. `role` says what these customers are, such as "required"."""
    chosen = _distinct_integers(() if positions is None else positions)
    if chosen is None:
        those = f"customers that are {role}" if " " in role else f"{role} customers"
        raise InputError(f"The {those} must be a list of positions, such as [1, 4].")
    for position in chosen:
        if position not in customers:
            raise InputError(
                f"Customer {position} is {role}, but customers count from {customers[0]} to {customers[-1]}."
            )
    return tuple(chosen)


def _distinct_integers(values: Iterable[int]) -> list[int] | None:
    """The values in order, each once. None unless all are integers, which True and False are not."""
    try:
        listed = list(values)
        distinct = set(map(operator.index, listed))
    except TypeError:
        return None
    return None if any(isinstance(value, bool) for value in listed) else sorted(distinct)


def by_node(given: Iterable[Number], kind: str, ids: Sequence[object], depots: int) -> list[int | Decimal]:
    """An exact amount for each node, of which each depot's is 0."""
    amounts = list(given) if isinstance(given, Iterable) else []
    if len(amounts) != len(ids):
        raise InputError(f"There are {len(amounts)} {kind}s for {len(ids)} nodes; the depot's 0 comes first.")
    column = [exact(value, f"The {kind} of node {node}") for node, value in zip(ids, amounts, strict=True)]
    for depot, amount in zip(ids[:depots], column, strict=False):
        if amount != 0:
            raise InputError(f"The depot (node {depot}) has a {kind} of {amount}, but it must be 0.")
    return column


def too_fine(numbers: Iterable[int | Decimal | None]) -> bool:
    """Whether any has more decimals than a problem can hold."""
    return any(isinstance(x, Decimal) and x != x.quantize(_LAST_PLACE, context=_WIDE) for x in numbers)


def those_too_fine(**columns: Iterable[int | Decimal | None]) -> Given:
    """The columns that `scale_together` would round."""
    figures = {name: tuple(column) for name, column in columns.items()}
    return {name: column for name, column in figures.items() if too_fine(column)}


def scale_together(numbers: Iterable[int | Decimal], what: str, least: int = 0) -> tuple[list[int], int]:
    """Scale by the least power of ten that makes every number whole; return the integers and that power.

    The power is at least `least`. Past `MAX_DECIMALS` places the numbers are rounded half up, with a warning
    about `what`.

    >>> scale_together([Decimal("1.50"), 2], "demands")
    ([15, 20], 1)
    """
    millionths = []
    rounded = False
    for number in numbers:
        if isinstance(number, int):
            millionths.append(number * 10**MAX_DECIMALS)
        else:
            near = number.quantize(_LAST_PLACE, context=_WIDE)
            rounded |= near != number
            millionths.append(int(near.scaleb(MAX_DECIMALS, context=_WIDE)))
    if rounded:
        warn(f"The {what} were rounded to {MAX_DECIMALS} decimals.")
    for decimals in range(least, MAX_DECIMALS):
        unit = 10 ** (MAX_DECIMALS - decimals)
        if not any(value % unit for value in millionths):
            return [value // unit for value in millionths], decimals
    return millionths, MAX_DECIMALS


def scaled_to(number: int | Decimal, decimals: int) -> int:
    """A number in units of 10 ** -decimals, rounded as by `scale_together`.

    `decimals` must be enough to hold the rounded number.
    """
    if isinstance(number, int):
        return number * int(10**decimals)
    return int(number.quantize(_LAST_PLACE, context=_WIDE).scaleb(decimals, context=_WIDE))


def unscale(value: int, decimals: int) -> int | float:
    """A scaled integer in the user's units: an int without decimals, else the nearest float."""
    return value if decimals == 0 else value / int(10**decimals)


def as_decimal(value: int, decimals: int) -> Decimal:
    """A scaled integer in the user's units, exactly."""
    return Decimal(value).scaleb(-decimals, context=_WIDE)


def show(value: int, decimals: int) -> str:
    """A scaled integer as text, with all its decimals.

    >>> show(1730046, 4), show(172, 0)
    ('173.0046', '172')
    """
    return f"{as_decimal(value, decimals):f}"


def two_places(value: float | Decimal) -> str:
    """A number with two decimals. Only zero shows as 0.00.

    >>> two_places(0), two_places(0.004), two_places(-0.004), two_places(0.006)
    ('0.00', '<0.01', '>-0.01', '0.01')
    """
    text = f"{value:.2f}"
    if float(text) != 0 or value == 0:
        return text
    return "<0.01" if value > 0 else ">-0.01"


def percent(share: float) -> str:
    """A share, such as a gap, in per cent.

    >>> percent(0.0769), percent(1e-9)
    ('7.69%', '<0.01%')
    """
    return f"{two_places(100 * share)}%"
