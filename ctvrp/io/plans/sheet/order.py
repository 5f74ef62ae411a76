"""Which vehicle calls where, and in what order, when a sheet's rows and its numbers disagree.

A planner either moves a row, and leaves its numbers stale, or retypes a number, and leaves the row where it
is. The figures tell which: a row that has not moved adds its leg to the running distance of the row above.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from itertools import groupby, pairwise

from ctvrp.errors import InputError
from ctvrp.io.tables.grid import Row
from ctvrp.io.tables.keys import header_key
from ctvrp.io.text.messages import doubt, quoted, warn
from ctvrp.quantities.distances.source import Distances


@dataclass(eq=False)
class Call:
    """A row of the sheet. An empty `vehicle` is that of the rows around it."""

    row: Row
    where: str
    name: str
    node: int
    at_depot: bool
    vehicle: str
    stop: Decimal | None
    leg: Decimal | None
    running: Decimal | None
    implied: bool = False
    """It stands for the end of an open route, which has no row."""
    follows: bool = False
    """Whether its figures go on from those of the row above."""
    astray: bool = False
    """Whether its leg is not the way from the row above, on a sheet where most legs are."""


def with_open_ends(calls: Sequence[Call]) -> list[Call]:
    """Our sheet has no row for the end of an open route, so one is put before the next vehicle's start."""
    depots = Counter(call.vehicle for call in calls if call.at_depot)
    ended: list[Call] = []
    start = None
    for call in (*calls, None):
        if start is not None and (call is None or call.at_depot):
            last = ended[-1]
            ended.append(replace(start, where=last.where, stop=None, leg=None, running=None, implied=True))
            start = None
        if call is not None:
            ended.append(call)
            if call.at_depot and depots[call.vehicle] == 1 and call.running == 0:
                start = call
    return ended


def calls_by_vehicle(
    calls: Sequence[Call], distances: Distances, slack: Decimal, header: str
) -> list[list[Call]]:
    """Each vehicle's rows in the order of driving.

    `slack` is how far the figures may be off for their rounding, and `header` is that of the stop numbers.
    """
    astray = []
    for above, call in pairwise(calls):
        call.vehicle = call.vehicle or (above.vehicle if call.at_depot else "")
        if call.implied:
            call.follows = above.follows
        elif call.running is not None and call.leg is not None and above.running is not None:
            call.follows = abs(above.running + call.leg - call.running) <= slack
            way = distances.get(above.node, call.node)
            if way is None or abs(Decimal(way).scaleb(-distances.decimals) - call.leg) > slack:
                astray.append(call)
    if 2 * len(astray) < len(calls):
        for call in astray:
            call.astray = True
    around = _around(calls)
    at_home = sum(call.vehicle in ("", vehicle) for call, vehicle in around.items())
    shuffled = _is_shuffled(calls, at_home)
    vehicles, joining = _share_out(calls, {} if shuffled else around, shuffled)
    walks = {vehicle: _in_order(own, shuffled, header) for vehicle, own in vehicles.items()}
    for call in joining:
        _join(call, walks.setdefault(call.vehicle, []))
    return [[call for call in walk if not call.implied] for walk in walks.values()]


def _around(calls: Sequence[Call]) -> dict[Call, str]:
    """For each customer's row that stands between two depot rows of one vehicle, that vehicle."""
    depots = [k for k, call in enumerate(calls) if call.at_depot]
    return {
        call: calls[first].vehicle
        for first, last in pairwise(depots)
        if calls[first].vehicle == calls[last].vehicle
        for call in calls[first + 1 : last]
    }


def _is_shuffled(calls: Sequence[Call], at_home: int) -> bool:
    """Whether the sheet was sorted by some other column, so that its order says nothing."""
    customers = [call for call in calls if not call.at_depot]
    if 2 * at_home >= len(customers) or not all(call.vehicle and call.stop is not None for call in calls):
        return False
    runs = [vehicle for vehicle, _ in groupby(call.vehicle for call in calls)]
    depots = Counter(call.vehicle for call in calls if call.at_depot)
    return len(runs) > len(set(runs)) or (not at_home and 2 in depots.values())


def _share_out(
    calls: Sequence[Call], around: dict[Call, str], shuffled: bool
) -> tuple[dict[str, list[Call]], list[Call]]:
    """The rows that stand with each vehicle, and those that join one from elsewhere on the sheet."""
    vehicles: dict[str, list[Call]] = {}
    joining = []
    depots = Counter(call.vehicle for call in calls if call.at_depot)
    stayed = {
        call: _has_stayed(calls, k, around[call])
        for k, call in enumerate(calls)
        if call.vehicle and around.get(call, call.vehicle) != call.vehicle
    }
    latest = ""
    for call in calls:
        host = around.get(call)
        call.vehicle = call.vehicle or host or latest
        if not call.vehicle:
            raise InputError(f"{call.where}: {quoted(call.name)} has no vehicle; give it one.")
        latest = call.vehicle
        said = f"{call.where}: {quoted(call.name)} has vehicle {quoted(call.vehicle)}"
        if host not in (None, call.vehicle):
            among = f"{said}, but stands among the stops of vehicle {quoted(host)}"
            if call.running is None or stayed[call] is None:
                raise InputError(f"{among}; move the row, or change its vehicle.")
            if stayed[call]:
                joining.append(call)
                continue
            warn(f"{among}, to which it was given.")
            call.vehicle = host
            call.stop = None
        elif host is None and not call.at_depot and depots[call.vehicle] > 1 and not shuffled:
            if call.running is not None:
                raise InputError(f"{said}, but stands outside that vehicle's rows; move it between them.")
            joining.append(call)
            continue
        vehicles.setdefault(call.vehicle, []).append(call)
    return vehicles, joining


def _has_stayed(calls: Sequence[Call], k: int, host: str) -> bool | None:
    """Whether a row's figures join it to the host's rows above and below. None if only to one side."""
    first = last = k
    while calls[first].follows and calls[first].vehicle != host:
        first -= 1
    while calls[last].vehicle != host and calls[last + 1].follows:
        last += 1
    above = calls[first].vehicle == host
    below = calls[last].vehicle == host
    if above and below:  # After a start, the sums alone fit any first stop that is as far from the depot.
        return not calls[first].at_depot or not calls[last].astray
    after_a_stop = above and not calls[first].at_depot  # Any first stop follows any start.
    return None if below or after_a_stop else False


def _in_order(calls: list[Call], shuffled: bool, header: str) -> list[Call]:
    """One vehicle's rows, as they stand unless it is plain that their stop numbers are meant."""
    customers = [call for call in calls if not call.at_depot]
    numbered = [(call.stop, call) for call in customers if call.stop is not None]
    misplaced = next((b for (x, _), (y, b) in pairwise(numbered) if y < x), None)
    if misplaced is None:
        return _between_depots(calls, customers) if shuffled else calls
    said = f"{misplaced.where}: the stop numbers of vehicle {quoted(misplaced.vehicle)} are out of order"
    figures = any(call.running is not None for call in customers)
    retyped = figures and all(call.follows for call in calls[1:])
    if figures and not retyped and not shuffled:
        warn(f"{said}, and the order of the rows was taken.")
        return calls
    by_number = [call for _, call in sorted(numbered, key=lambda pair: pair[0])]
    if (retyped or shuffled) and len({stop for stop, _ in numbered}) == len(customers):
        why = "seem sorted by another column" if shuffled else "have not moved"
        warn(f"{said}, and were followed, as the rows {why}.")
        return _between_depots(calls, by_number)
    first = min(stop for stop, _ in numbered)
    consecutive = [call.stop for call in by_number] == [first + k for k in range(len(customers))]
    if consecutive and header_key(header) != "stop":
        doubt(f"{said}, and {quoted(header)} was followed; remove that column if the rows are in order.")
        return _between_depots(calls, by_number)
    raise InputError(
        f"{said}; put the rows in the order of driving, and number them anew or clear the numbers."
    )


def _between_depots(calls: list[Call], customers: list[Call]) -> list[Call]:
    """Stops that were put in order, after the row of the vehicle's start and before that of its end."""
    depots = [call for call in calls if call.at_depot and not call.implied]
    if len(depots) > 2 or any(call.stop is None for call in depots):
        return customers
    depots.sort(key=lambda call: call.stop or 0)
    if depots and customers and (depots[0].stop or 0) <= (customers[0].stop or 0):
        return [depots[0], *customers, *depots[1:]]
    return [*customers, *depots]


def _join(call: Call, walk: list[Call]) -> None:
    """Put a row before the first stop that has its number or a later one, and else last."""
    customers = [k for k, other in enumerate(walk) if not other.at_depot]
    later = (k for k in customers if call.stop is not None and (walk[k].stop or 0) >= call.stop)
    place = next(later, customers[-1] + 1 if customers else min(1, len(walk)))
    walk.insert(place, call)
    number = sum(not other.at_depot for other in walk[: place + 1])
    warn(
        f"{call.where}: {quoted(call.name)} was made stop {number} of vehicle {quoted(call.vehicle)}; "
        "move the row to choose its place."
    )
