"""What VROOM minimises, as the distances and the costs of vehicle types.

A route costs `fixed`, plus `per_hour` for its driving time and `per_km` for its length, or else the entries
of a matrix of costs. Our routes cost a rate for one matrix, so that matrix serves as the distances.
"""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Any

from ctvrp.errors import InputError
from ctvrp.io.drafts.clock import Unit
from ctvrp.io.drafts.draft import Draft
from ctvrp.io.drafts.options import Options
from ctvrp.io.drafts.weights import Weights
from ctvrp.io.roads.reader import read_durations
from ctvrp.io.text.account import harmless, used
from ctvrp.io.text.limits import MAX_CELLS
from ctvrp.io.text.messages import listed, quoted
from ctvrp.io.vroom.records import Record
from ctvrp.quantities.numbers import MAX_DECIMALS, whole

_HOUR = Unit.HOURS.seconds
_UNITS = {"durations": "s", "distances": "m", "costs": None}
_LIMITS = {"durations": "max_travel_time", "distances": "max_distance"}

Matrices = Mapping[str, Any]


def matrices_of(document: Mapping[str, Any], vehicles: Sequence[Record], source: str) -> Matrices:
    """Those of the vehicles' one profile. It is empty if VROOM would ask a routing engine."""
    profiles = {vehicle.text("profile") or "car" for vehicle in vehicles}
    if len(profiles) > 1:
        raise InputError(
            f"{source}: the profiles {listed(map(quoted, sorted(profiles)))} ask for a speed for each type, "
            "which ctvrp does not support; give all vehicles one."
        )
    for vehicle in vehicles:
        if vehicle.figure("speed_factor") not in (None, 1):
            raise vehicle.refusal("speed_factor", "a speed for each type")
    by_profile = document.get("matrices")
    if not by_profile:
        return {"durations": document["matrix"]} if document.get("matrix") else {}
    (profile,) = profiles
    matrices = by_profile.get(profile) if isinstance(by_profile, Mapping) else None
    if not isinstance(matrices, Mapping) or not matrices.get("durations"):
        raise InputError(f'{source}: "matrices" has no "durations" for the profile {quoted(profile)}.')
    return matrices


def priced_matrix(vehicles: Sequence[Record], matrices: Matrices) -> str:
    """Which of "costs", "durations" and "distances" a route pays for."""
    costs = [vehicle.part("costs") for vehicle in vehicles]
    by_time = any(own.whole("per_hour") != 0 for own in costs)
    by_length = any(own.whole("per_km") for own in costs)
    for vehicle, own in zip(vehicles, costs, strict=True):
        if own.whole("per_task_hour"):
            raise vehicle.refusal("costs", 'a cost for time at the jobs ("per_task_hour")')
        if matrices.get("costs") and (own.whole("per_km") or own.whole("per_hour") not in (None, _HOUR)):
            raise vehicle.refusal("costs", "a rate beside a matrix of costs")
        if by_time and own.whole("per_km"):
            raise vehicle.refusal("costs", 'a cost for distance beside a cost for time ("per_hour" is not 0)')
    if matrices.get("costs"):
        return "costs"
    return "distances" if by_length else "durations"


def rate_of(vehicle: Record, priced: str) -> Fraction:
    """For each second, metre or unit of cost."""
    costs = vehicle.part("costs")
    if priced == "distances":
        return Fraction(costs.whole("per_km") or 0, 1000)
    per_hour = costs.whole("per_hour")
    return Fraction(_HOUR if per_hour is None else per_hour, _HOUR)


def range_of(vehicle: Record, priced: str) -> int | None:
    """A route can be limited only in the matrix that it pays for."""
    for matrix, key in _LIMITS.items():
        if key in vehicle and matrix != priced:
            raise vehicle.refusal(key, f"a limit on the {matrix} while a route pays for the {priced}")
    return vehicle.whole(_LIMITS[priced]) if priced in _LIMITS else None


def give_roads(draft: Draft, matrices: Matrices, rows: Sequence[int], priced: str, options: Options) -> None:
    """`rows` are those of each node in the `matrices`. Flags stand in for a matrix that the file lacks."""
    source = draft.source
    if options.distances is not None and priced != "distances":
        raise InputError(
            f"{source}: a route pays for its {priced}, so --distances does not apply; give a routing "
            "service's answer with --durations."
        )
    if options.durations is not None:
        read_durations(options.durations, draft, options)
        if draft.duration_unit is not Unit.SECONDS:
            raise InputError(
                f"{source}: VROOM counts in seconds, so the durations must; if they do, give --duration-unit "
                "s."
            )
    elif matrices:
        draft.durations = _weights(matrices, "durations", rows, source)
        draft.duration_unit = Unit.SECONDS
        used("durations", f"the matrix of {source}", Unit.SECONDS)
    if priced == "durations":
        draft.weights = draft.durations
        draft.durations_as_distances = True
    elif matrices.get(priced):
        draft.weights = _weights(matrices, priced, rows, source)
    if draft.weights is None and options.distances is None:
        raise InputError(
            f"{source} has no matrix of {priced}, which VROOM would ask a routing engine for; save that "
            f"engine's table for these places, and give it with --{priced}."
        )
    draft.distance_unit = _UNITS[priced]
    if priced == "distances":
        draft.rate_unit = "m"
        draft.range_unit = "m"
    used("distances", f"the {priced}, as those are what VROOM minimises here", draft.distance_unit)
    if matrices.get("distances") and priced != "distances":
        harmless(f"{source}, the matrix of distances, which no route pays for")


def _weights(matrices: Matrices, name: str, rows: Sequence[int], source: str) -> Weights:
    table = matrices[name]
    if not isinstance(table, list) or not all(
        isinstance(row, list) and len(row) == len(table) for row in table
    ):
        raise InputError(f"{source}: the {name} must be a square matrix.")
    if max(rows) >= len(table):
        raise InputError(f"{source}: the index {max(rows)} is beyond the {len(table):,} rows of the {name}.")
    if len(rows) ** 2 > MAX_CELLS:
        raise InputError(f"{source}: {len(rows):,} jobs and depots need more than {MAX_CELLS:,} {name}.")
    what = f"{source}: an entry of the {name}"

    def entry(figure: Any) -> int:
        return figure if type(figure) is int and figure >= 0 else whole(figure, what, least=0)

    unit: int = 10**MAX_DECIMALS
    return [
        [0 if a == b else unit * entry(table[i][j]) for b, j in enumerate(rows)] for a, i in enumerate(rows)
    ]
