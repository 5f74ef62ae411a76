"""Durations, service times, windows and the shift, brought to one unit."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Any, NamedTuple

from ctvrp.errors import InputError
from ctvrp.io.assembly.stays import Window, finishing_in_time, with_setups
from ctvrp.io.assembly.time_units import add_afternoons, convert_days, state_units, with_unit
from ctvrp.io.drafts.clock import Time, Unit
from ctvrp.io.drafts.draft import KILOMETRES, MOMENTS, TIMES, Draft, TimeColumn
from ctvrp.io.drafts.options import Options
from ctvrp.io.drafts.weights import to_matrix
from ctvrp.io.roads.reader import read_durations
from ctvrp.io.tables.ignoring import flag_for
from ctvrp.io.text.account import used
from ctvrp.io.text.messages import doubt, listed, printable, quoted, warn
from ctvrp.quantities.distances.matrix import Matrix
from ctvrp.quantities.distances.source import Distances
from ctvrp.quantities.distances.speed import AtSpeed
from ctvrp.quantities.numbers import MAX_DECIMALS, is_endless
from ctvrp.quantities.vehicles import VehicleType

Column = Sequence[Time | None]


class Timing(NamedTuple):
    """The `keywords` for `Problem`, and whether the times count from midnight."""

    keywords: dict[str, Any]
    of_day: bool = False


def settle_times(draft: Draft, order: Sequence[int], distances: Distances, options: Options) -> Timing:
    """Apply the flags to the draft's times, and convert them. It adds to `draft.notes`.

    A time without a unit is in `bare`, the unit of the durations. The problem's own `unit` may be finer.
    """
    durations, bare = _durations(draft, order, distances, options)
    draft.duration_unit = bare
    state_units(draft, options)
    stay_unit = options.service_unit or options.time_unit
    options = replace(
        options,
        service_time=with_unit(options.service_time, stay_unit),
        setup_time=with_unit(options.setup_time, stay_unit),
        shift=with_unit(options.shift, options.time_unit),
    )
    if bare is None:
        options = _drop_times_with_units(draft, options)
    _apply_flags(draft, options)
    if bare not in (None, Unit.HOURS) and draft.time_headers:
        convert_days(draft)
    if options.clock == 12:
        add_afternoons(draft)
    times = _given(draft.times_in(TIMES), [draft.shift])
    timed_types = any(vehicle.window or vehicle.shift is not None for vehicle in draft.vehicle_types)
    if durations is None and not times and not timed_types:
        return Timing({})
    unit = None
    if bare is not None:
        unit = _exact_unit(bare, times)
        if unit is not bare:
            durations = _multiplied(durations or distances, bare.seconds // unit.seconds, unit)
        factor = Fraction((options.time_unit or bare).seconds, unit.seconds)
        if factor != 1:
            draft.vehicle_types = [_with_scaled_hours(vehicle, factor) for vehicle in draft.vehicle_types]
    _account_for_units(draft, durations is not None, unit, times)

    def number(time: Time | None) -> Fraction | None:
        if time is None:
            return None
        if bare is None or unit is None:
            return Fraction(time.amount)
        return Fraction(time.amount) * (time.unit or bare).seconds / unit.seconds

    def by_node(column: TimeColumn) -> list[Fraction | None]:
        return [number(column[k]) if column else None for k in order]

    services = [time or Fraction(0) for time in by_node(draft.service_times)]
    setups = [time or Fraction(0) for time in by_node(draft.setup_times)]
    if any(setups):
        durations = with_setups(durations or distances, distances, setups, draft, order)
    keywords: dict[str, Any] = {"durations": durations, "shift": number(draft.shift)}
    if draft.times_in(["service_times"]):
        keywords["service_times"] = services
    if _given(draft.opens, draft.closes, draft.finish_by):
        windows = list(zip(by_node(draft.opens), by_node(draft.closes), strict=True))
        _check_windows([draft.names[k] for k in order], windows, draft.source)
        keywords["windows"] = _finishing(draft, order, windows, by_node(draft.finish_by), services, options)
    _give_hours(draft, number)
    of_day = any(time.of_day for time in times)
    if of_day:
        _say_midnight(draft)
    return Timing(keywords, of_day)


def _finishing(
    draft: Draft,
    order: Sequence[int],
    windows: Sequence[Window],
    finish_by: Sequence[Fraction | None],
    services: Sequence[Fraction],
    options: Options,
) -> list[Window]:
    """The windows within which each service must start. All lists go by position."""
    names = draft.names
    starts = []
    for k, window, finish, service in zip(order, windows, finish_by, services, strict=True):
        where = f"{draft.source}: {quoted(names[k])}"
        start = finishing_in_time(window, finish, service, where)
        if options.finish_in_window:
            start = finishing_in_time(start, window[1], service, where)
        starts.append(start)
    return starts


def _give_hours(draft: Draft, number: Callable[[Time | None], Fraction | None]) -> None:
    """Give the types the hours that were read with units. `number` brings a time to the problem's unit."""
    if not (draft.vehicle_opens and draft.vehicle_closes and draft.vehicle_shifts):
        return
    windows = list(zip(map(number, draft.vehicle_opens), map(number, draft.vehicle_closes), strict=True))
    _check_windows(
        [vehicle.name for vehicle in draft.vehicle_types], windows, f"{draft.source}, the vehicles"
    )
    draft.vehicle_types = [
        replace(vehicle, window=window, shift=number(shift))
        for vehicle, window, shift in zip(draft.vehicle_types, windows, draft.vehicle_shifts, strict=True)
    ]


def _given(*columns: Column | None) -> list[Time]:
    return [time for column in columns for time in column or () if time is not None]


def _with_scaled_hours(vehicle: VehicleType, factor: Fraction) -> VehicleType:
    def finer(time: Any) -> Any:
        return time if is_endless(time) else Fraction(time) * factor

    window = vehicle.window and (finer(vehicle.window[0]), finer(vehicle.window[1]))
    return replace(vehicle, window=window, shift=finer(vehicle.shift))


def _durations(
    draft: Draft, order: Sequence[int], distances: Distances, options: Options
) -> tuple[Distances | None, Unit | None]:
    """The durations, unless they are the distances, and their unit if it is known."""
    source = draft.source
    if options.speed is not None:
        return _at_speed(draft, distances, options), Unit.MINUTES
    if options.durations is not None:
        source = printable(options.durations)
        if "duration" not in draft.road_tables:  # A reader may have needed them already.
            read_durations(options.durations, draft, options)
    elif options.duration_unit and "duration" not in draft.road_tables:
        _state_duration_unit(draft, distances, options.duration_unit)
    if draft.durations is None:
        if options.duration_unit and not distances.unit:
            pace = Fraction(1)
            return AtSpeed(distances, pace, options.duration_unit, distances.decimals), options.duration_unit
        return None, Unit(distances.unit) if distances.unit in tuple(Unit) else draft.duration_unit
    durations = to_matrix(draft.durations, order, source, unit=draft.duration_unit, what="duration")
    return durations, draft.duration_unit


def _state_duration_unit(draft: Draft, distances: Distances, unit: Unit) -> None:
    """That of the file's own durations. Without any, the distances are the driving times."""
    if draft.durations is None and distances.unit not in (None, unit):
        raise InputError(
            f"{draft.source}: there are no driving times for --duration-unit, and the distances are in "
            f"{distances.unit}; give --durations or --speed."
        )
    draft.duration_unit = unit
    draft.duration_unit_guessed = False
    used("durations", "the distances" if draft.durations is None else f"the matrix of {draft.source}", unit)


def _at_speed(draft: Draft, distances: Distances, options: Options) -> Distances:
    assert options.speed is not None
    if distances.unit in tuple(Unit):
        raise InputError(f"{draft.source}: the distances are driving times already; leave out --speed.")
    unit = distances.unit or draft.distance_unit
    taken = f"with the distances in {unit}" if unit else "with the distances taken as kilometres"
    source = f"--speed {options.speed} km/h, {taken}, to a hundredth of a minute"
    used("durations", source, Unit.MINUTES, guessed=not unit or draft.distance_unit_guessed)
    draft.duration_unit_guessed = False
    return AtSpeed.in_minutes(distances, Fraction(options.speed) / KILOMETRES[unit or "km"])


def _apply_flags(draft: Draft, options: Options) -> None:
    draft.shift = options.shift or draft.shift
    if options.shift and draft.vehicle_types:
        draft.change_vehicles(shift=None)
        draft.change_times(["vehicle_shifts"], lambda _: None)
    if options.setup_time is not None:
        draft.setup_times = [options.setup_time] * len(draft.ids)
    if options.finish_in_window and not draft.times_in(["closes"]):
        warn(f"{draft.source}: --finish-in-window had no effect, as no window closes.")
    if options.service_time is not None:
        if len({time for time in _given(draft.service_times) if time.amount}) > 1:
            warn(f"{draft.source}: --service-time replaces the file's service times, which differ by place.")
        draft.service_times = [options.service_time] * len(draft.ids)
    _clear_depots(draft, draft.service_times, "service", from_flag=options.service_time is not None)
    _clear_depots(draft, draft.setup_times, "setup", from_flag=options.setup_time is not None)


def _clear_depots(draft: Draft, column: TimeColumn, what: str, from_flag: bool) -> None:
    """No time is spent at a depot. One that the file gives it is warned of."""
    if not column:
        return
    for depot in draft.depots:
        own = column[depot]
        if own and own.amount and not from_flag:
            name = quoted(draft.names[depot])
            doubt(
                f"{draft.source}: {name} is the depot, so its {what} time was ignored; open it later instead."
            )
        column[depot] = None


def _drop_times_with_units(draft: Draft, options: Options) -> Options:
    """Hours cannot be set against durations of no known unit. It returns the flags without such times."""

    def any_unit(*columns: Column | None) -> bool:
        return any(time.unit for time in _given(*columns))

    services = [options.service_time] if options.service_time else draft.service_times
    setups = [options.setup_time] if options.setup_time else draft.setup_times
    shifts = [options.shift] if options.shift else [draft.shift, *draft.times_in(["vehicle_shifts"])]
    parts = {
        "the time windows": any_unit(draft.times_in(MOMENTS)),
        "the service times": any_unit(services, setups),
        "the shift": any_unit(shifts),
    }
    for fields in (MOMENTS, ["service_times"], ["setup_times"], ["vehicle_shifts"]):
        if any_unit(draft.times_in(fields)):
            draft.change_times(fields, lambda _: None)
    if any_unit([draft.shift]):
        draft.shift = None
    if dropped := [part for part, unusable in parts.items() if unusable]:
        heads = [header for field, header in draft.time_headers.items() if _part_of(field) in dropped]
        aside = f", or to set {listed(map(quoted, heads))} aside, give {flag_for(heads)}" if heads else ""
        doubt(
            f"{draft.source}: {listed(dropped)} cannot be applied, as nothing says how many minutes a road "
            f"takes, so a plan may be late; give --speed or --durations{aside}."
        )
    flags: dict[str, Any] = {
        name: None for name in ("service_time", "setup_time", "shift") if any_unit([getattr(options, name)])
    }
    return replace(options, **flags)


def _part_of(field: str) -> str:
    if field in ("service", "setup"):
        return "the service times"
    return "the shift" if field.endswith("shift") else "the time windows"


def _exact_unit(bare: Unit, times: Iterable[Time]) -> Unit:
    """That of the durations, or a finer one where a time, as 10 s in minutes, has no decimal form."""
    seconds = {Fraction(time.amount) * time.unit.seconds for time in times if time.unit}
    for unit in Unit:
        scaled = (span * 10**MAX_DECIMALS / unit.seconds for span in seconds)
        if unit.seconds <= bare.seconds and all(value.denominator == 1 for value in scaled):
            return unit
    return Unit.SECONDS


def _multiplied(durations: Distances, factor: int, unit: Unit) -> Distances:
    if isinstance(durations, AtSpeed):
        return AtSpeed(durations, Fraction(factor), unit)
    rows = tuple(tuple(entry and entry * factor for entry in row) for row in durations.matrix())
    return Matrix(rows, durations.decimals, unit=unit, error=durations.error * factor)


def _account_for_units(draft: Draft, own_durations: bool, unit: Unit | None, times: Iterable[Time]) -> None:
    bare = draft.duration_unit
    if bare is None or unit is None:
        used("times", f"in the unit of the durations{'' if own_durations else ', which are the distances'}")
    elif any(time.amount and time.unit is None for time in times):
        source = f"those without a unit were taken as {bare.plural}, like the durations"
        used("times", source, unit, guessed=bool(draft.time_headers))
    elif times:
        used("times", "each has its unit", unit)


def _check_windows(names: Iterable[str], windows: Iterable[Window], source: str) -> None:
    for name, (opens, closes) in zip(names, windows, strict=True):
        if opens is not None and closes is not None and closes < opens:
            raise InputError(
                f"{source}: {quoted(name)} closes before it opens; "
                "mend its window, give --clock 12 if it lacks a pm, or write a time after midnight as 25:30."
            )


def _say_midnight(draft: Draft) -> None:
    """Of the vehicles for which neither their depot nor their own hours give a time to leave."""
    types = draft.vehicle_types or [VehicleType(start=draft.depot)]
    own = draft.vehicle_opens or [None] * len(types)
    early = [
        vehicle
        for vehicle, leaves in zip(types, own, strict=True)
        if not leaves and not (draft.opens and draft.opens[vehicle.start])
    ]
    said = "depot has no opening time, so vehicles leave at 00:00"
    if early and (draft.shift is not None or any(vehicle.shift is not None for vehicle in early)):
        doubt(f"{draft.source}: the {said}, and the shift counts from then; give its row an opening time.")
    elif early:
        draft.notes.append(f"The {said}.")
