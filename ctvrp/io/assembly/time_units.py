"""The draft's times get the units and the clock that the user states, or that only one reading allows."""

from collections.abc import Iterable, Sequence
from decimal import Decimal

from ctvrp.io.drafts.afternoon import MORNING, in_the_afternoon, second_of_day
from ctvrp.io.drafts.clock import DAY, Time, Unit, bare_amounts
from ctvrp.io.drafts.draft import MOMENTS, STAYS, TIMES, Draft
from ctvrp.io.drafts.options import Options
from ctvrp.io.text.account import used


def state_units(draft: Draft, options: Options) -> None:
    """Apply `--time-unit` and `--service-unit`."""
    draft.change_times(STAYS, lambda time: with_unit(time, options.service_unit))
    draft.change_times(TIMES, lambda time: with_unit(time, options.time_unit))
    draft.shift = with_unit(draft.shift, options.time_unit)


def add_afternoons(draft: Draft) -> None:
    """Read all hours by a clock of twelve. A customer's lie in the day that the first departure begins."""
    opens = draft.opens or [None] * len(draft.ids)
    closes = draft.closes or [None] * len(draft.ids)
    depots = draft.depots
    start = min(_second_or(opens[k], MORNING) for k in depots)
    _move(opens, closes, depots, start)
    if draft.vehicle_opens and draft.vehicle_closes:
        _move(draft.vehicle_opens, draft.vehicle_closes, range(len(draft.vehicle_types)), start)
        start = min(
            max(_second_or(leaves, 0), _second_or(opens[vehicle.start], 0)) or MORNING
            for vehicle, leaves in zip(draft.vehicle_types, draft.vehicle_opens, strict=True)
        )
    customers = [k for k in range(len(draft.ids)) if k not in depots]
    if draft.finish_by:
        _move(list(opens), draft.finish_by, customers, start)  # A copy, as the openings move only once.
    _move(opens, closes, customers, start)


def _second_or(time: Time | None, default: int) -> int:
    second = second_of_day(time)
    return default if second is None else second


def _move(opens: list[Time | None], closes: list[Time | None], rows: Iterable[int], start: int) -> None:
    for k in rows:
        opens[k], closes[k] = in_the_afternoon(opens[k], closes[k], start)


def with_unit(time: Time | None, unit: Unit | None) -> Time | None:
    """A bare number takes the `unit`."""
    return time._replace(unit=unit) if time and time.unit is None else time


def convert_days(draft: Draft) -> None:
    """A cell of time that has lost its format shows 0.375 for 09:00. No window lies within one minute."""
    ends = bare_amounts(draft.times_in(MOMENTS))
    services = bare_amounts(draft.times_in(STAYS))
    if ends and max(ends) <= 1 and _whole(ends, DAY // 60):
        draft.change_times(MOMENTS, lambda time: _from_days(time, of_day=True))
        used("windows' unit", "a spreadsheet's fractions of a day: 0.375 is 09:00", "days", guessed=True)
    if services and max(services) < 0.25 and _whole(services, DAY // 60) and not _whole(services, 10**4, 0):
        draft.change_times(STAYS, lambda time: _from_days(time, of_day=False))
        used("service's unit", "a spreadsheet's fractions of a day", "days", guessed=True)


def _whole(amounts: Sequence[Decimal], parts: int, within: float = 0.01) -> bool:
    """Whether each amount is a whole number of steps of 1 / `parts`."""
    return all(abs(amount * parts - round(amount * parts)) <= within for amount in amounts)


def _from_days(time: Time, of_day: bool) -> Time:
    return time if time.unit else Time(60 * round(time.amount * DAY / 60), Unit.SECONDS, of_day)
