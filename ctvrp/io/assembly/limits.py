"""A benchmark file's route limits and windows: dropped where they provably cannot bind, and else kept."""

import itertools
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

from ctvrp.errors import InputError
from ctvrp.io.drafts.clock import Time
from ctvrp.io.drafts.draft import Amount, Draft
from ctvrp.io.drafts.options import Options
from ctvrp.io.drafts.route_limits import PLACEHOLDER, RouteLimit
from ctvrp.io.text.account import used
from ctvrp.problem import Problem
from ctvrp.quantities.distances.metrics import Coordinates
from ctvrp.rules import FLEET_RULES, Departure, Rule

_MOST_TO_UNTANGLE = 250
"""Nodes. Untangling a tour takes cubic time at worst."""


def settle_limits(draft: Draft, untimed: Problem, options: Options) -> None:
    """Clear the draft's times if all its limits are idle; else make the shift or the vehicles hold them.

    Durations or a flag on time could make any of them bind. The proofs that a limit is idle, or that it is a
    shift, are for problems without rules of fleets. It adds to `draft.notes`.
    """
    if not draft.limits and not draft.times_may_be_idle:
        return
    plain = not draft.vehicle_types and untimed.rules.isdisjoint(FLEET_RULES)
    flags = (options.service_time, options.service_unit, options.shift)
    times_as_written = _time_is_length(draft, options) and all(flag is None for flag in flags)
    if plain and draft.times_may_be_idle and times_as_written:
        notes = _dismissals(draft, untimed)
        if notes is not None:
            draft.notes += notes
            draft.service_times = draft.opens = draft.closes = draft.shift = None
            return
    for limit in draft.limits:
        if limit.counts is None:  # It is a window or the shift already.
            continue
        if plain and _cannot_bind(limit, draft, untimed, options):
            draft.notes.append(f"Ignored {limit.what}, which no route can break.")
        elif plain and _is_a_shift(limit, draft, options):
            draft.shift = Time(min(limit.allowance, draft.shift.amount) if draft.shift else limit.allowance)
            used("shift", f"{limit.what}, which here is the same")
        else:
            _give_to_vehicles(limit, draft)


def _time_is_length(draft: Draft, options: Options) -> bool:
    """Whether a road takes as long as it is, in the unit of the file's own times."""
    others = (draft.durations, options.durations, options.speed, options.setup_time, options.time_unit)
    return all(other is None for other in others)


def _give_to_vehicles(limit: RouteLimit, draft: Draft) -> None:
    """A greatest length is every type's. A greatest duration is the shift after a free departure."""
    draft.let_vehicles_idle()
    if limit.counts == "length":
        used("max distance", limit.what)
        draft.change_vehicles()
        for k, vehicle in enumerate(draft.vehicle_types):
            if vehicle.max_distance is None or vehicle.max_distance > limit.allowance:
                draft.vehicle_types[k] = replace(vehicle, max_distance=limit.allowance)
    elif draft.shift is None and all(vehicle.shift is None for vehicle in draft.vehicle_types):
        draft.shift = Time(limit.allowance)
        used("shift", limit.what)
        if draft.departure is None:
            draft.departure = Departure.FREE
            used("departure", "free, as a limit on a route's duration means")
    else:
        raise InputError(f"{limit.where}: {limit.what} is not supported beside another shift; keep one.")


def _cannot_bind(limit: RouteLimit, draft: Draft, untimed: Problem, options: Options) -> bool:
    """Whether the depot's window is no longer than the limit, or no route is."""
    closes = draft.closes[draft.depot] if draft.closes else None
    comparable = limit.counts == "duration" or _time_is_length(draft, options)
    if comparable and closes and closes.amount - _openings(draft)[draft.depot] <= limit.allowance:
        return True
    longest = Fraction(_longest_route(untimed, _most_stops(untimed)), 10**untimed.decimals)
    return limit.counts == "length" and longest <= limit.allowance


def _is_a_shift(limit: RouteLimit, draft: Draft, options: Options) -> bool:
    """Without waiting, a route's duration counts from the opening. Without service, it is its length too."""
    openings = _openings(draft)
    may_wait = max(openings) > openings[draft.depot]
    if may_wait or (draft.shift and draft.shift.unit):
        return False
    if limit.counts == "duration":
        return True
    if options.shift and (options.shift.unit or options.shift.amount > limit.allowance):
        return False  # The flag replaces any shift, and the limit on the length would be lost with it.
    services = [options.service_time] if options.service_time else draft.service_times or []
    return _time_is_length(draft, options) and not any(time and time.amount for time in services)


def _openings(draft: Draft) -> list[Amount]:
    return [time.amount if time else 0 for time in draft.opens or [None] * len(draft.ids)]


def _dismissals(draft: Draft, problem: Problem) -> list[str] | None:
    """A note for each limit on why it does not matter, for any n0 and any fleet; None if one might."""
    if not draft.limits:
        return []
    stops = _most_stops(problem)
    service = max((time.amount for time in draft.service_times or () if time), default=0)
    any_route = _longest_route(problem, stops)
    notes = []
    for limit in draft.limits:
        room = (Fraction(limit.allowance) - (stops + 1) * Fraction(service)) * 10**problem.decimals
        if any_route <= room:
            notes.append(f"Ignored {limit.what}, which no route can break.")
        elif limit.allowance >= PLACEHOLDER and _best_order_fits(problem, stops, room):
            notes.append(f"Ignored {limit.what}, which no route of an optimal plan can break.")
        else:
            return None
    return notes


def _most_stops(problem: Problem) -> int:
    loads = problem.loads
    return min(
        sum(total <= loads.capacity for total in itertools.accumulate(sorted(amounts[1:])))
        for amounts in (loads.deliveries, loads.pickups)
    )


def _longest_route(problem: Problem, stops: int) -> int:
    """A route leaves the depot and each stop once, at worst by the longest road there."""
    if isinstance(problem.distances.origin, Coordinates):
        return (stops + 1) * problem.distances.reach()
    from_depot, *from_customers = map(max, problem.distances.matrix(missing=0))
    return from_depot + sum(sorted(from_customers, reverse=True)[:stops])


def _best_order_fits(problem: Problem, stops: int, room: Fraction) -> bool:
    """Whether every set of stops has an order that fits in `room`.

    An optimal plan drives each of its sets in the best order, which is no longer than the order of
    one tour through all nodes. That order must be allowed: where the load on board counts, the tour
    first visits all who lighten the vehicle. It looks at all pairs, so it is only tried on a matrix.
    """
    if isinstance(problem.distances.origin, Coordinates) or not problem.distances.complete:
        return False
    rows = problem.distances.matrix(missing=0)
    loads = problem.loads
    on_board = Rule.ON_BOARD in problem.rules
    later = {k for k in range(problem.n) if on_board and loads.pickups[k] > loads.deliveries[k]}
    tour = [0]
    for left in (set(range(1, problem.n)) - later, set(later)):
        while left:
            tour.append(min(left, key=rows[tour[-1]].__getitem__))
            left.remove(tour[-1])
    tour.append(0)
    if on_board and problem.distances.symmetric and problem.n <= _MOST_TO_UNTANGLE:
        turn = problem.n - len(later)
        while _untangle(tour, rows, 1, turn) or _untangle(tour, rows, turn, problem.n):
            pass
    return _longest_part(tour, rows, stops) <= room


def _untangle(tour: list[int], rows: Sequence[Sequence[int]], start: int, stop: int) -> bool:
    """Reverse each stretch within `tour[start:stop]` where that is shorter (2-opt); say if any was."""
    shortened = False
    for i, j in itertools.combinations(range(start, stop), 2):
        before = tour[i - 1]
        first = tour[i]
        last = tour[j]
        after = tour[j + 1]
        if rows[before][last] + rows[first][after] < rows[before][first] + rows[last][after]:
            tour[i : j + 1] = reversed(tour[i : j + 1])
            shortened = True
    return shortened


def _longest_part(tour: Sequence[int], rows: Sequence[Sequence[int]], stops: int) -> int:
    """Cutting a tour short lengthens a leg by at most `excess`, which is 0 under the triangle inequality."""
    driven = [0, *itertools.accumulate(rows[a][b] for a, b in itertools.pairwise(tour))]
    excess = max(
        rows[tour[i]][tour[j]] - (driven[j] - driven[i])
        for i, j in itertools.combinations(range(len(tour)), 2)
    )
    return driven[-1] + (stops + 1) * excess
