"""A draft from VROOM's problem. As VROOM does, it serves the most jobs, and then at the least cost."""

from collections import defaultdict
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from typing import Any, NamedTuple

from ctvrp.errors import InputError
from ctvrp.io.drafts.afternoon import Ends
from ctvrp.io.drafts.clock import DAY, Time, Unit
from ctvrp.io.drafts.draft import Amount, Draft, Load, Point
from ctvrp.io.drafts.options import Options
from ctvrp.io.tables.harmless import account_for_keys
from ctvrp.io.text.account import used
from ctvrp.io.vroom.costs import give_roads, matrices_of, priced_matrix, range_of, rate_of
from ctvrp.io.vroom.records import Record, read_records, without_ignored
from ctvrp.problem import Fleet
from ctvrp.quantities.distances.metrics import Metric, check_on_earth
from ctvrp.quantities.vehicles import VehicleType
from ctvrp.rules import Departure, LoadRule, Serve

_KEYS = ("jobs", "vehicles", "shipments", "matrices", "matrix", "options")
"""`options` only ask vroom-express for more output."""


class Place(NamedTuple):
    """Its row of the matrices if there are any, and its position if that is given."""

    row: int | None
    point: Point | None

    @property
    def key(self) -> Hashable:
        return self.point if self.row is None else self.row


def is_vroom_problem(document: object) -> bool:
    if not isinstance(document, Mapping):
        return False
    return isinstance(document.get("vehicles"), list) and ("jobs" in document or "shipments" in document)


def parse_vroom_problem(given: Any, source: str, options: Options) -> Draft:
    """The depots are the places at which vehicles start or end, and the jobs keep their ids."""
    if options.columns or options.depot is not None:
        flag = "--columns" if options.columns else "--depot"
        raise InputError(f"{source} has VROOM's keys, and its vehicles name their depots; leave out {flag}.")
    (document,) = without_ignored([given], f"{source},", options)
    if document.get("shipments"):
        raise Record({}, source).refusal("shipments", "goods carried between customers")
    account_for_keys(source, [document], _KEYS, options.ignore)
    jobs = read_records(document, "job", source, options)
    vehicles = read_records(document, "vehicle", source, options)
    _refuse_priorities(jobs)
    matrices = matrices_of(document, vehicles, source)
    priced = priced_matrix(vehicles, matrices)
    ends = [_ends(vehicle, bool(matrices)) for vehicle in vehicles]
    depots = {place.key: place for pair in ends for place in pair if place is not None}
    places = [*depots.values(), *(_job_place(job, bool(matrices)) for job in jobs)]
    draft = _draft(source, places, jobs)
    _give_loads(draft, jobs, vehicles)
    midnight = _first_midnight(jobs, vehicles)
    _give_times(draft, places, jobs, midnight)
    homes = [[None if place is None else list(depots).index(place.key) for place in pair] for pair in ends]
    _give_vehicles(draft, jobs, vehicles, homes, priced, midnight)
    give_roads(draft, matrices, [place.row or 0 for place in places], priced, options)
    return draft


def _refuse_priorities(jobs: Sequence[Record]) -> None:
    priorities = [job.whole("priority") or 0 for job in jobs]
    if len(set(priorities)) > 1:
        highest = jobs[priorities.index(max(priorities))]
        raise highest.refusal("priority", "priorities that differ")


def _place(record: Record, key: str, by_index: bool) -> Place | None:
    point = record.point(key)
    if point is not None:
        check_on_earth(Decimal(point[0]), Decimal(point[1]), f"{record.where}: the {key}")
    index = record.whole(f"{key}_index") if by_index else None
    if (index if by_index else point) is not None:
        return Place(index, point)
    if point is not None or f"{key}_index" in record:
        needed = f'"{key}_index", as the file has' if by_index else f'"{key}", as the file has no'
        raise InputError(f"{record.where} needs {needed} matrices.")
    return None


def _job_place(job: Record, by_index: bool) -> Place:
    place = _place(job, "location", by_index)
    if place is None:
        key = "location_index" if by_index else "location"
        raise InputError(f'{job.where} has no place; give it a "{key}".')
    return place


def _ends(vehicle: Record, by_index: bool) -> tuple[Place, Place | None]:
    start = _place(vehicle, "start", by_index)
    if start is None:
        raise InputError(
            f"{vehicle.where} has no start, and ctvrp does not support a route that begins at its first job; "
            "give it one."
        )
    return start, _place(vehicle, "end", by_index)


def _draft(source: str, places: Sequence[Place], jobs: Sequence[Record]) -> Draft:
    depots = len(places) - len(jobs)
    names = [f"depot {k + 1 if place.row is None else place.row}" for k, place in enumerate(places[:depots])]
    draft = Draft(
        source,
        ids=[*names, *(job.whole("id") or 0 for job in jobs)],
        deliveries=[0] * len(places),
        labels=[*names, *(job.text("description") or str(job.whole("id")) for job in jobs)],
        other_depots=list(range(1, depots)),
        metric=Metric.HAVERSINE,
        fleet=Fleet.AT_MOST,
        serve=Serve.MOST,
        load_rule=LoadRule.ON_BOARD,
        departure=Departure.OPENING,
        needs_capacity=False,
    )
    points = [place.point for place in places if place.point is not None]
    if len(points) == len(places):
        draft.points = points
        draft.on_globe = [(float(latitude), float(longitude)) for latitude, longitude in points]
    used("instance", "VROOM's problem: its jobs, its vehicles, and their starts and ends as depots")
    used("serve", "most: as in VROOM, more jobs beat a lower cost")
    return draft


def _give_loads(draft: Draft, jobs: Sequence[Record], vehicles: Sequence[Record]) -> None:
    """The outdated key "amount" gives the delivery of a job that has neither "delivery" nor "pickup"."""
    kinds = len(vehicles[0].wholes("capacity"))
    for vehicle in vehicles:
        _check_kinds(vehicle, "capacity", kinds)
    deliveries = [
        _amounts(job, "delivery" if "delivery" in job or "pickup" in job else "amount", kinds) for job in jobs
    ]
    pickups = [_amounts(job, "pickup", kinds) for job in jobs]
    at_depots: list[Amount] = [0] * len(draft.depots)
    loads = [
        Load([*at_depots, *(own[kind] for own in deliveries)], [*at_depots, *(own[kind] for own in pickups)])
        for kind in range(kinds)
    ]
    if loads:
        draft.set_loads(loads)


def _amounts(job: Record, key: str, kinds: int) -> list[int]:
    if not job.wholes(key):
        return [0] * kinds
    _check_kinds(job, key, kinds)
    return job.wholes(key)


def _check_kinds(record: Record, key: str, kinds: int) -> None:
    figures = len(record.wholes(key))
    if figures != kinds:
        raise InputError(
            f'{record.where}: "{key}" has {figures} figures, but the capacity of the first vehicle has '
            f"{kinds}; give each kind of load one."
        )


def _first_midnight(jobs: Sequence[Record], vehicles: Sequence[Record]) -> int:
    """Timestamps count from the midnight before the first of them, unless a vehicle may leave at any time."""
    windows = [vehicle.window("time_window") for vehicle in vehicles]
    if None in windows:
        return 0
    windows += [job.window("time_windows") for job in jobs]
    midnight = min(window[0] for window in windows if window) // DAY * DAY
    if midnight:
        used("times' origin", f"the timestamp {midnight}, which is midnight in UTC")
    return midnight


def _give_times(draft: Draft, places: Sequence[Place], jobs: Sequence[Record], midnight: int) -> None:
    """VROOM's setup begins within the window, and is skipped after a stop at the same place.

    At a place with one job it is more service. At a shared place it is part of the drive there, which is the
    same only if no window lies in between.
    """
    depots = len(draft.depots)
    sharing = defaultdict(list)
    for k, place in enumerate(places):
        sharing[place.key].append(k)
    draft.service_times = [None] * len(places)
    draft.setup_times = [None] * len(places)
    draft.opens = [None] * len(places)
    draft.closes = [None] * len(places)
    for k, job in enumerate(jobs, start=depots):
        setup = job.whole("setup") or 0
        service = job.whole("service") or 0
        others = sharing[places[k].key]
        if len(others) == 1:
            service += setup
        elif setup:
            _check_shared_setup(job, [jobs[other - depots] for other in others if other >= depots])
            draft.setup_times[k] = Time(setup, Unit.SECONDS)
        if service:
            draft.service_times[k] = Time(service, Unit.SECONDS)
        draft.opens[k], draft.closes[k] = _since(midnight, job.window("time_windows"))


def _since(midnight: int, window: tuple[int, int] | None) -> Ends:
    """The times carry their unit, since a flag or a table may give the durations in another."""
    if window is None:
        return None, None
    opens, closes = window
    return Time(opens - midnight, Unit.SECONDS), Time(closes - midnight, Unit.SECONDS)


def _check_shared_setup(job: Record, at_its_place: Sequence[Record]) -> None:
    if any(other.window("time_windows") for other in at_its_place):
        raise job.refusal("setup", "a setup within a time window at a place that other jobs or a depot share")
    if any(other.whole("setup") != job.whole("setup") for other in at_its_place):
        raise job.refusal("setup", "setups that differ at one place")


def _give_vehicles(
    draft: Draft,
    jobs: Sequence[Record],
    vehicles: Sequence[Record],
    homes: Sequence[Sequence[int | None]],
    priced: str,
    midnight: int,
) -> None:
    """Equal vehicles become one type. `homes` are the indexes of the start and the end of each."""
    needs = [set(job.wholes("skills")) for job in jobs]
    groups: dict[tuple[VehicleType, Ends], list[Record]] = defaultdict(list)
    for vehicle, (start, end) in zip(vehicles, homes, strict=True):
        capacity = vehicle.wholes("capacity")
        skills = set(vehicle.wholes("skills"))
        vehicle_type = VehicleType(
            capacity=capacity if len(capacity) > 1 else next(iter(capacity), None),
            start=start or 0,
            end=end,
            open=end is None,
            fixed_cost=vehicle.part("costs").whole("fixed") or 0,
            cost_per_distance=rate_of(vehicle, priced),
            max_distance=range_of(vehicle, priced),
            max_stops=vehicle.whole("max_tasks"),
            allowed=[k for k, own in enumerate(needs, start=len(draft.depots)) if own <= skills],
        )
        key = vehicle_type, _since(midnight, vehicle.window("time_window"))
        groups[key].append(vehicle)
        position = list(groups).index(key)
        draft.vehicle_lines.append(position)
        draft.vehicle_ids[vehicle.whole("id") or 0] = position
    for (vehicle_type, _), group in groups.items():
        names = tuple(each.text("description") or f"vehicle {each.whole('id')}" for each in group)
        after_first = f"{names[0]} and alike" if len(group) > 1 else names[0]
        title = group[0].text("type") or after_first
        draft.vehicle_types.append(replace(vehicle_type, name=title, count=len(group)))
        draft.vehicle_names.append(names)
    if any("time_window" in vehicle for vehicle in vehicles):
        draft.vehicle_opens = [opens for _, (opens, _) in groups]
        draft.vehicle_closes = [closes for _, (_, closes) in groups]
        draft.vehicle_shifts = [None] * len(groups)
