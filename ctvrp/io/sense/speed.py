"""The speed that the distances and the durations imply."""

from ctvrp.io.drafts.clock import Unit
from ctvrp.io.drafts.draft import KILOMETRES, LENGTH_NAMES
from ctvrp.io.sense.assembled import Assembled, about, per_line
from ctvrp.io.sense.lengths import likely_unit
from ctvrp.io.text.messages import doubt, warn
from ctvrp.quantities.distances.source import Distances

_SPEEDS = (2.5, 150)
"""In km an hour: from a walk to a motorway. They lie 60 times apart, as one unit of time from the next."""
_DETOUR = 1.3
_USUAL_KM = (0.1, 2000)
"""A usual road. Distances of no known unit are in one that puts them here."""


def check_speed(assembled: Assembled) -> None:
    problem = assembled.problem
    draft = assembled.draft
    options = assembled.options
    durations = problem.durations
    if options.speed is not None:
        return
    if durations is None or draft.duration_unit is None or options.duration_unit or not durations.reach():
        return
    hours = draft.duration_unit.seconds / Unit.HOURS.seconds
    # The problem may hold its times in a finer unit than the table's.
    finer = draft.duration_unit.seconds / Unit(durations.unit or draft.duration_unit).seconds
    speeds = [km * finer / hours for km in _km_per_figure(assembled, durations)]
    if not speeds or any(map(_is_usual, speeds)):
        return
    how = "taken" if draft.duration_unit_guessed else "read"
    finding = (
        f"{assembled.source_of('duration')}: the durations were {how} as {draft.duration_unit.plural}, "
        f"which makes the usual speed {about(speeds[0])} km/h"
    )
    matters = problem.times is not None and problem.times.limited
    say = doubt if matters else warn
    say(f"{finding}; {_advice(assembled, speeds[0], draft.duration_unit)}.")


def _is_usual(speed: float) -> bool:
    return _SPEEDS[0] <= speed <= _SPEEDS[1]


def _km_per_figure(assembled: Assembled, durations: Distances) -> list[float]:
    """One for each unit that the distances may have, the likeliest first."""
    distances = assembled.problem.distances.origin
    legs = assembled.legs(durations) if assembled.on_globe else []
    stated = assembled.options.distance_unit
    unit = stated or likely_unit(assembled)
    if legs and not unit:
        return [_DETOUR / per_line(legs)]
    usual_length = assembled.typical(distances)
    usual_time = assembled.typical(durations)
    if assembled.draft.durations_as_distances or not usual_length or not usual_time:
        return []
    if unit := unit or assembled.distance_unit:
        units = [unit] if unit in KILOMETRES else []
    elif assembled.has_clock and assembled.draft.road_tables.keys() >= {"distance", "duration"}:
        units = [name for name, km in KILOMETRES.items() if _USUAL_KM[0] <= usual_length * km <= _USUAL_KM[1]]
    else:
        units = []
    return [float(KILOMETRES[name]) * usual_length / usual_time for name in units]


def _advice(assembled: Assembled, speed: float, unit: Unit) -> str:
    """Either unit may be the wrong one, unless coordinates or a flag vouch for that of the distances."""
    choices = [
        f"if {other.plural} are meant, give --duration-unit {other}"
        for other in Unit
        if _is_usual(speed * unit.seconds / other.seconds)
    ]
    length = assembled.distance_unit
    if length in KILOMETRES and not assembled.on_globe and not assembled.options.distance_unit:
        choices += [
            f"if the distances are {LENGTH_NAMES[other]}, give --distance-unit {other}"
            for other in ("m", "km")
            if _is_usual(speed * KILOMETRES[other] / KILOMETRES[length])
        ]
    return ", ".join([*(choices or ["check both tables"]), f"and if that is right, --duration-unit {unit}"])
