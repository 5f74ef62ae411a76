"""A time without a unit is in that of the durations. These are the signs that its author meant another."""

from collections.abc import Sequence
from decimal import Decimal

from ctvrp.io.drafts.clock import DAY, Time, Unit
from ctvrp.io.drafts.draft import Draft
from ctvrp.io.text.messages import doubt

Column = list[Time | None] | None

_SINCE_1970 = 10**9


def review_bare_times(draft: Draft, unit: Unit) -> None:
    """Convert a spreadsheet's fractions of a day, and warn of figures that hardly are in this `unit`."""
    if unit is Unit.HOURS:
        return
    if draft.time_headers:
        _convert_days(draft)
        if ends := _bare(draft.opens, draft.closes):
            _doubt(draft, "the windows", unit, _rival_of_windows(ends, unit), "write them as 09:30")
    if unit is Unit.SECONDS and 0 < max(_bare(draft.service_times), default=0) < 60:
        _doubt(draft, "the service times", unit, "minutes", "write them as 10min")
    if shift := _bare([draft.shift]):
        _doubt(draft, "the shift", unit, _larger_unit(shift[0], unit), "write it as 8h or 480min")


def _bare(*columns: Column) -> list[Decimal]:
    """Those above zero."""
    times = (time for column in columns for time in column or ())
    return [Decimal(time.amount) for time in times if time and time.amount and time.unit is None]


def _convert_days(draft: Draft) -> None:
    """A cell of time that has lost its format shows 0.375 for 09:00. No window lies within one minute."""
    ends = _bare(draft.opens, draft.closes)
    services = _bare(draft.service_times)
    if ends and max(ends) <= 1 and _whole(ends, DAY // 60):
        draft.opens, draft.closes = (_from_days(column, True) for column in (draft.opens, draft.closes))
        draft.notes.append("The windows were read as a spreadsheet's fractions of a day: 0.375 is 09:00.")
    if services and max(services) < 0.25 and _whole(services, DAY // 60) and not _whole(services, 10**4, 0):
        draft.service_times = _from_days(draft.service_times, False)
        draft.notes.append("The service times were read as a spreadsheet's fractions of a day.")


def _whole(amounts: Sequence[Decimal], parts: int, within: float = 0.01) -> bool:
    return all(abs(amount * parts - round(amount * parts)) <= within for amount in amounts)


def _from_days(column: Column, of_day: bool) -> Column:
    def converted(time: Time) -> Time:
        return time if time.unit else Time(60 * round(time.amount * DAY / 60), Unit.SECONDS, of_day)

    return column and [time and converted(time) for time in column]


def _rival_of_windows(ends: Sequence[Decimal], unit: Unit) -> str | None:
    if min(ends) > _SINCE_1970:
        return "seconds since 1970"
    on_the_quarter = all(400 <= end <= 2400 and end % 100 in (0, 15, 30, 45) for end in ends)
    if on_the_quarter and max(ends) >= 1200 and any(end % 15 for end in ends):
        return "times of day without a colon"
    return _larger_unit(max(ends), unit)


def _larger_unit(span: Decimal, unit: Unit) -> str | None:
    """That in which the span would be a working day."""
    return "hours" if span <= 24 else "minutes" if unit is Unit.SECONDS and span <= 1440 else None


def _doubt(draft: Draft, what: str, unit: Unit, rival: str | None, advice: str) -> None:
    if rival:
        doubt(
            f"{draft.source}: for want of a unit, {what} counted as {unit.plural}, like the durations; "
            f"if {rival} are meant, {advice}."
        )
