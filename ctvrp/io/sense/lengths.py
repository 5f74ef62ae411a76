"""Roads against straight lines: their unit, and single places whose roads are too short."""

import itertools
import math
import statistics
from collections import Counter, defaultdict

from ctvrp.io.drafts.draft import KILOMETRES, LENGTH_NAMES
from ctvrp.io.drafts.options import Check
from ctvrp.io.sense.assembled import Assembled, Leg, about, per_line
from ctvrp.io.text.messages import doubt, warn
from ctvrp.quantities.distances.source import Distances

_DETOURS = (0.95, 12)
"""The usual road as a multiple of the straight line. Miles that are taken for km come to about 0.8."""
_LONGEST_USUAL_KM = 2000
_SHORT = 0.7
"""Of the straight line. A road that is shorter is no matter of rounding or of where a gate is."""
_SHORT_OF_USUAL = 0.45
"""The same in an unknown unit, as a share of the usual figure for such a line."""
_SLACK_KM = 0.5
_FEWEST_LEGS = 20
_FEWEST_WITNESSES = 3
_WIDE_ERROR = 0.2
_FAR_BETTER = 6
"""Two places count as swapped if their roads to so many others are off by a fifth, and a swap cuts the
squared error so many times."""
_LEAST_CORRELATION = 0.5
"""Of roads with straight lines. Real tables lie far above it, and shuffled ones near 0."""


def check_unit(assembled: Assembled) -> None:
    """The distances' unit against the coordinates. It is a doubt where a speed, rate or range hangs on it."""
    unit = assembled.distance_unit
    if unit not in KILOMETRES or assembled.options.distance_unit:
        return
    distances = assembled.problem.distances.origin
    source = assembled.source_of("distance")
    taken = f"{source}: the distances were {'taken' if assembled.distance_unit_guessed else 'read'} as"
    if legs := _legs_on_globe(assembled):
        likely = likely_unit(assembled)
        if likely not in (None, unit):
            leg = _usual(legs)
            draft = assembled.draft
            options = assembled.options
            matters = options.speed or options.max_distance or draft.rate_unit or draft.range_unit
            say = doubt if matters else warn
            say(
                f"{taken} {LENGTH_NAMES[unit]}, but the road from {assembled.name(leg.start)} to "
                f"{assembled.name(leg.end)} is {about(leg.figure)} where the coordinates lie "
                f"{about(leg.line)} km apart; {_advice(str(likely), unit)}."
            )
    elif assembled.distance_unit_guessed and unit == "km":
        usual = assembled.typical(distances)
        if usual > _LONGEST_USUAL_KM:
            doubt(f"{taken} kilometres, which makes a usual road {about(usual)} km; {_advice('m', unit)}.")


def _advice(likely: str, unit: str) -> str:
    return f"if {LENGTH_NAMES[likely]} are meant, give --distance-unit {likely}, and if not, {unit}"


def _legs_on_globe(assembled: Assembled) -> list[Leg]:
    comparable = assembled.on_globe and assembled.has_road_distances
    return assembled.legs(assembled.problem.distances.origin) if comparable else []


def _usual(legs: list[Leg]) -> Leg:
    ratio = per_line(legs)
    return min(legs, key=lambda leg: abs(leg.figure / leg.line - ratio))


def likely_unit(assembled: Assembled) -> str | None:
    """That in which the roads are a little longer than straight lines, if any. The present one goes first."""
    legs = _legs_on_globe(assembled)
    if not legs:
        return None
    least, most = _DETOURS
    for unit in (assembled.distance_unit, *KILOMETRES):
        if unit in KILOMETRES and least <= per_line(legs) * KILOMETRES[unit] <= most:
            return unit
    return None


def check_detours(assembled: Assembled) -> None:
    """The figures of each table against the coordinates. One that follows the rows may be out of order."""
    tables = list(assembled.road_tables())
    if not tables and assembled.on_globe and assembled.has_road_distances:
        finding = misfit(assembled, "distance", assembled.problem.distances.origin, by_order=False)
        if finding:
            assembled.doubt(Check.DETOURS, f"{assembled.draft.source}: {finding}; check the coordinates")
    for kind, table, figures in tables:
        unsure = table.by_order and assembled.options.match is None
        finding = misfit(assembled, kind, figures, unsure)
        if finding and unsure and Check.DETOURS not in assembled.options.accept:
            doubt(
                f"{table.source} was taken to follow the order of the places in {assembled.draft.source}, "
                f"but {finding}; put both in one order, or if they are, give --match row-order."
            )
        elif finding and assembled.options.match is None:
            advice = "check the coordinates, and that the table is for these places"
            assembled.doubt(Check.DETOURS, f"{table.source}: {finding}; {advice}")


def misfit(assembled: Assembled, kind: str, table: Distances, by_order: bool) -> str | None:
    """How the figures contradict the coordinates, as a clause."""
    legs = assembled.legs(table)
    if not legs:
        return None
    if (fit := correlation(legs)) is not None and fit < _LEAST_CORRELATION:
        return f"the {kind}s of the places do not go with their coordinates"
    if by_order and (pair := _swapped(legs)):
        return f"its {kind}s fit the coordinates far better with {assembled.names(pair)} swapped"
    in_km = kind == "distance" and assembled.on_globe and assembled.has_road_distances
    unit = assembled.distance_unit if in_km else None
    if unit in KILOMETRES:
        likely = likely_unit(assembled)
        if assembled.options.distance_unit not in (None, likely):
            return None
        unit = likely or unit
        km = float(KILOMETRES[unit])
        if per_line(legs) * km > _DETOURS[1]:
            return f"the roads are {about(per_line(legs) * km)} times as long as straight lines"
        slack = _SLACK_KM + km / 10**table.decimals
        short = [leg for leg in legs if leg.figure * km + slack < _SHORT * leg.line]
    elif by_order and len(legs) >= _FEWEST_LEGS:
        limit = _SHORT_OF_USUAL * per_line(legs)
        short = [leg for leg in legs if leg.figure + 1 / 10**table.decimals < limit * leg.line]
    else:
        return None
    return _shortest(assembled, kind, short, unit) if short else None


def _swapped(legs: list[Leg]) -> tuple[int, int] | None:
    """Two nodes whose figures go with each other's coordinates, and not with their own."""
    usual = per_line(legs)
    leaving: dict[int, dict[int, Leg]] = defaultdict(dict)
    for leg in legs:
        leaving[leg.start][leg.end] = leg

    def error(figure: Leg, line: Leg) -> float:
        return math.log(figure.figure / (usual * line.line)) ** 2

    most = max(map(len, leaving.values()))
    full = [node for node, row in leaving.items() if 2 * len(row) >= most]
    for a, b in itertools.combinations(full, 2):
        pairs = [(leaving[a][end], leaving[b][end]) for end in leaving[a].keys() & leaving[b].keys()]
        as_read = sum(error(first, first) + error(second, second) for first, second in pairs)
        if len(pairs) >= _FEWEST_WITNESSES and as_read > 2 * len(pairs) * _WIDE_ERROR**2:
            swapped = sum(error(first, second) + error(second, first) for first, second in pairs)
            if _FAR_BETTER * swapped < as_read:
                return a, b
    return None


def correlation(legs: list[Leg]) -> float | None:
    """Of the figures with the lines; None if there are too few to tell. Stand-ins are left out."""
    usual = statistics.median([leg.figure / leg.line for leg in legs] or [0])
    real = [leg for leg in legs if leg.figure < 20 * usual * leg.line]
    lines = [leg.line for leg in real]
    figures = [leg.figure for leg in real]
    if len(real) < _FEWEST_LEGS or max(lines) < 1.5 * min(lines):
        return None
    return statistics.correlation(lines, figures) if len(set(figures)) > 1 else 0


def _shortest(assembled: Assembled, kind: str, short: list[Leg], unit: str | None) -> str:
    """An example at the place that has the most such roads."""
    counts = Counter(node for leg in short for node in (leg.start, leg.end))
    leg = max(short, key=lambda leg: (counts[leg.start], leg.line / leg.figure))
    figure = f"{about(leg.figure)} {unit or ''}".rstrip()
    line = f"{about(leg.line)} km" if assembled.on_globe else about(leg.line)
    return (
        f"the {kind} from {assembled.name(leg.start)} to {assembled.name(leg.end)} is only {figure}, "
        f"though their coordinates lie {line} apart"
    )
