"""The distances and durations of roads, from a table or a routing service's answer, matched to the places."""

import re
from collections.abc import Sequence

from ctvrp.errors import InputError
from ctvrp.io.drafts.clock import Unit
from ctvrp.io.drafts.draft import Draft
from ctvrp.io.drafts.options import Options
from ctvrp.io.drafts.weights import Weights
from ctvrp.io.roads.doubts import say_sites
from ctvrp.io.roads.gaps import warn_of_stand_ins, warn_of_zeros
from ctvrp.io.roads.grids.reader import read_tables
from ctvrp.io.roads.measures import Kind, Measured
from ctvrp.io.roads.services.document import looks_like_json
from ctvrp.io.roads.services.reader import read_answer
from ctvrp.io.tables.grid import Grid
from ctvrp.io.tables.opening import grids_in, read_content
from ctvrp.io.text.decoding import FilePath
from ctvrp.io.text.limits import MAX_CELLS
from ctvrp.io.text.messages import current_remarks, printable

_MARKUP = re.compile(r"\s*<(?:!doctype|html|\?xml)", re.IGNORECASE)


def read_distances(path: FilePath | Grid, draft: Draft, options: Options) -> Weights:
    """It sets the draft's unit and adds to its notes. Durations in the same file become the draft's too.

    A table's durations are left alone where no rule needs them, so that a gap in them closes no road.
    """
    timed = options.shift or options.service_time or draft.shift or draft.service_times
    with_durations = options.durations is None and options.speed is None
    wanted = [
        Kind.DISTANCE,
        *[Kind.DURATION] * bool(with_durations and (timed or draft.opens or draft.closes)),
    ]
    at = len(draft.notes)
    found = _read(path, draft, options, wanted)
    distances = found.get(Kind.DISTANCE)
    durations = found.get(Kind.DURATION)
    notes = []
    if distances is not None:
        draft.distance_unit = distances.unit
        unit = f", in {distances.unit}" if distances.unit else ""
        notes.append(f"The distances are those of {distances.source}, as written{unit}.")
    elif durations is not None and options.speed is not None:
        raise InputError(
            f"{durations.source} holds durations alone, so --speed does not apply; leave it out."
        )
    else:
        distances = found[Kind.DURATION]
        draft.distance_unit = None
        notes.append(f"{distances.source} holds durations alone, so they serve as the distances too.")
        if Kind.DURATION in current_remarks().rounded:
            current_remarks().rounded.add(Kind.DISTANCE)
    if durations is not None and with_durations:
        notes.append(_adopt(durations, draft))
    draft.notes[at:at] = notes
    return distances.sites.spread(distances.weights)


def read_durations(path: FilePath | Grid, draft: Draft, options: Options) -> None:
    """Give the draft its durations and their unit. It adds to `draft.notes`."""
    draft.notes.append(_adopt(_read(path, draft, options, [Kind.DURATION])[Kind.DURATION], draft))


def _adopt(durations: Measured, draft: Draft) -> str:
    draft.durations = durations.sites.spread(durations.weights)
    draft.duration_unit = Unit(durations.unit or Unit.MINUTES)
    how = "in" if durations.unit else "taken as"
    return f"The durations are those of {durations.source}, {how} {draft.duration_unit.plural}."


def _read(
    path: FilePath | Grid, draft: Draft, options: Options, wanted: Sequence[Kind]
) -> dict[Kind, Measured]:
    source = printable(path)
    n = len(draft.ids)
    if n * n > MAX_CELLS:
        raise InputError(f"{source}: {n:,} places need more than {MAX_CELLS:,} {wanted[0]}s.")
    if isinstance(path, Grid):
        found = read_tables([path], draft, options, wanted)
    elif isinstance(content := read_content(path), str) and looks_like_json(content):
        found = read_answer(content, source, draft, wanted[0])
    elif isinstance(content, str) and _MARKUP.match(content):
        raise InputError(
            f"{source} is a web page or XML; save the service's answer as JSON, or a table as CSV."
        )
    else:
        found = read_tables(grids_in(content, source), draft, options, wanted)
    kind = min(found)
    weights, sites, _, source = found[kind]
    warn_of_zeros(weights, sites.names, source, kind, one_way=options.symmetrize is None)
    warn_of_stand_ins(weights, source, kind)
    say_sites(sites, draft, source)
    return found
