"""The distances and durations of roads, from a table or a routing service's answer, matched to the places."""

import re
from collections.abc import Sequence

from ctvrp.errors import InputError
from ctvrp.io.drafts.clock import Unit
from ctvrp.io.drafts.draft import TIMES, Draft
from ctvrp.io.drafts.options import Options
from ctvrp.io.drafts.weights import Weights
from ctvrp.io.roads.grids.reader import read_tables
from ctvrp.io.roads.measures import Kind, Measured, unit_in_name
from ctvrp.io.roads.services.document import json_start
from ctvrp.io.roads.services.reader import read_answer
from ctvrp.io.tables.grid import Grid
from ctvrp.io.tables.opening import grids_in, read_content
from ctvrp.io.text.account import harmless, used
from ctvrp.io.text.decoding import FilePath
from ctvrp.io.text.limits import MAX_CELLS
from ctvrp.io.text.messages import current_remarks, printable, quoted

_MARKUP = re.compile(r"\s*<(?:!doctype|html|\?xml)", re.IGNORECASE)
_PRINTED_ARRAY = re.compile(r"\s*(?:array\(|\[\[\s*[\d.e+-]+\s+[\d.])")


def read_distances(path: FilePath | Grid, draft: Draft, options: Options) -> Weights:
    """It sets the draft's unit. Durations in the same file become the draft's too.

    A table's durations are left alone where no rule needs them, so that a gap in them closes no road.
    """
    hours = (vehicle.window or vehicle.shift for vehicle in draft.vehicle_types)
    timed = options.shift or options.service_time or draft.shift or options.setup_time or any(hours)
    with_durations = options.durations is None and options.speed is None
    wanted = [Kind.DISTANCE]
    if with_durations and (timed or draft.times_in(TIMES)):
        wanted.append(Kind.DURATION)
    found = _read(path, draft, options, wanted)
    durations = found.get(Kind.DURATION)
    if Kind.DISTANCE in found:
        distances = found[Kind.DISTANCE]
        _adopt_distances(distances, printable(path), draft, options)
    else:
        distances = found[Kind.DURATION]
        _adopt_as_distances(distances, draft, options)
    _adopt_table(distances, Kind.DISTANCE, draft, options)
    if durations is not None and with_durations:
        _adopt_durations(durations, printable(path), draft, options)
    elif durations is not None and durations is not distances:
        harmless(f"the durations of {durations.where}, which a flag replaces")
    return distances.sites.spread(distances.weights)


def read_durations(path: FilePath | Grid, draft: Draft, options: Options) -> None:
    """Give the draft its durations and their unit."""
    durations = _read(path, draft, options, [Kind.DURATION])[Kind.DURATION]
    _adopt_durations(durations, printable(path), draft, options)


def _adopt_distances(distances: Measured, file: str, draft: Draft, options: Options) -> None:
    """The file's name is asked only where a speed needs a unit, which would else be km."""
    named = unit_in_name(file, Kind.DISTANCE) if options.speed else None
    guess = None if named == "km" else named
    draft.distance_unit = options.distance_unit or distances.unit or guess
    stated = options.distance_unit or (distances.unit and not distances.unit_guessed)
    draft.distance_unit_guessed = bool(draft.distance_unit and not stated)
    used("distances", distances.where, draft.distance_unit, guessed=draft.distance_unit_guessed)


def _adopt_as_distances(durations: Measured, draft: Draft, options: Options) -> None:
    for flag, value in (("--speed", options.speed), ("--distance-unit", options.distance_unit)):
        if value is not None:
            source = durations.table.source
            raise InputError(f"{source} holds durations alone, so {flag} does not apply; leave it out.")
    draft.distance_unit = None
    draft.durations_as_distances = True
    used("distances", f"{durations.where} holds durations alone, so they serve as the distances too")
    if Kind.DURATION in current_remarks().rounded:
        current_remarks().rounded.add(Kind.DISTANCE)


def _adopt_durations(durations: Measured, file: str, draft: Draft, options: Options) -> None:
    draft.durations = durations.sites.spread(durations.weights)
    unit = options.duration_unit or durations.unit or unit_in_name(file, Kind.DURATION)
    draft.duration_unit = Unit(unit or Unit.MINUTES)
    stated = options.duration_unit or (durations.unit and not durations.unit_guessed)
    draft.duration_unit_guessed = not stated
    used("durations", durations.where, draft.duration_unit, guessed=not stated)
    _adopt_table(durations, Kind.DURATION, draft, options)


def _adopt_table(measured: Measured, kind: Kind, draft: Draft, options: Options) -> None:
    """Say how it was matched to the places, unless it is that of the distances again."""
    table = measured.table
    is_new = table not in draft.road_tables.values()
    draft.road_tables[kind] = table
    if not is_new:
        return
    if table.by_order:
        names = [quoted(draft.names[node]) for node in measured.sites.nodes[:3]]
        if len(measured.sites) > 3:
            names.append("...")
        how = f"was taken to follow their order in {draft.source} ({', '.join(names)})"
    else:
        how = f"knows the places by their {quoted(table.matched_by) if table.matched_by else 'coordinates'}"
    if len(measured.sites) < len(draft.ids):
        how += "; rows that agree there are orders for one place"
    used(f"places of the {kind}s", f"{table.source} {how}", guessed=table.by_order and not options.match)


def _read(
    path: FilePath | Grid, draft: Draft, options: Options, wanted: Sequence[Kind]
) -> dict[Kind, Measured]:
    source = printable(path)
    n = len(draft.ids)
    if n * n > MAX_CELLS:
        raise InputError(f"{source}: {n:,} places need more than {MAX_CELLS:,} {wanted[0]}s.")
    if isinstance(path, Grid):
        return read_tables([path], draft, options, wanted)
    content = read_content(path)
    if isinstance(content, str) and _PRINTED_ARRAY.match(content):
        raise InputError(f"{source} is an array as numpy prints it; save it with numpy.savetxt instead.")
    if isinstance(content, str) and json_start(content) is not None:
        return read_answer(content, source, draft, options, wanted)
    if isinstance(content, str) and _MARKUP.match(content):
        raise InputError(
            f"{source} is a web page or XML; save the service's answer as JSON, or a table as CSV."
        )
    return read_tables(grids_in(content, source), draft, options, wanted)
