"""From a draft and the user's options to a `Problem`: the rules that all formats share."""

import itertools
import re
from collections.abc import Sequence
from pathlib import PurePath

from ctvrp.distances.metrics import Coordinates, Metric
from ctvrp.distances.source import Distances
from ctvrp.errors import InputError
from ctvrp.io.drafts.draft import Draft
from ctvrp.io.drafts.options import Options
from ctvrp.io.drafts.weights import to_matrix
from ctvrp.io.roads.reader import read_road_matrix
from ctvrp.io.text.messages import printable, warn
from ctvrp.numbers import exact
from ctvrp.problem import Fleet, Problem

_FLEET_IN_NAME = re.compile(r"-k([1-9][0-9]{0,5})(?![0-9a-z])", re.IGNORECASE)
_FLEET_IN_WORDS = re.compile(
    r"\b(?:no\.?|number) of (?:trucks|vehicles) ?[:=] ?([1-9][0-9]{0,5})\b", re.IGNORECASE
)
_SAMPLE = 40


def assemble(draft: Draft, options: Options) -> tuple[Problem, bool]:
    """The problem, with the depot moved to the front, and whether its fleet size was guessed.

    It adds to `draft.notes`. A fault of the file is reported before a flag that is missing.
    """
    order = [draft.depot, *(k for k in range(len(draft.ids)) if k != draft.depot)]
    distances = _distances(draft, order, options)
    capacity = draft.capacity if options.capacity is None else options.capacity
    fleet = options.fleet or draft.fleet or Fleet.EXACT
    vehicles = draft.vehicles if options.vehicles is None else options.vehicles
    guessed = vehicles is None and fleet is not Fleet.FREE
    if guessed:
        vehicles = _guess_vehicles(draft)
    ask_vehicles = "the number of vehicles; give --vehicles, or --fleet free"
    if capacity is None:
        both = guessed and vehicles is None
        lacking = "a capacity or the number of vehicles; give --capacity and --vehicles"
        raise InputError(
            f"{draft.source} does not state {lacking if both else 'a capacity; give --capacity'}."
        )
    names, n0 = draft.names, _n0(draft, options)
    try:
        problem = Problem(
            distances,
            [draft.deliveries[k] for k in order],
            vehicles,
            capacity,
            n0,
            pickups=draft.pickups and [draft.pickups[k] for k in order],
            fleet=Fleet.FREE if vehicles is None else fleet,
            name=draft.name or PurePath(draft.source).stem,
            ids=[draft.ids[k] for k in order],
            labels=[names[k] for k in order],
        )
    except InputError as error:
        raise _in_file(draft, error) from None
    if draft.limits is not None:
        draft.notes += draft.limits.dismiss(problem)
    if guessed and vehicles is None:
        raise InputError(f"{draft.source} does not state {ask_vehicles}.")
    return problem, guessed


def _in_file(draft: Draft, error: InputError) -> InputError:
    message = str(error)
    return InputError(f"{draft.source}: {message[0].lower()}{message[1:]}")


def _n0(draft: Draft, options: Options) -> int | None:
    if options.customers is None:
        return draft.n0 if options.n0 is None else options.n0
    if options.n0 is not None:
        raise InputError("Give either n0 or customers, which is n0 - 1, but not both.")
    customers, most = exact(options.customers, "The number of customers"), len(draft.ids) - 1
    if customers != int(customers) or not 1 <= customers <= most:
        raise InputError(
            f"{draft.source}: {customers} customers cannot be served; give a whole number from 1 to {most}."
        )
    return int(customers) + 1


def _guess_vehicles(draft: Draft) -> int | None:
    for pattern, text, origin in (
        (_FLEET_IN_NAME, PurePath(draft.source).name, "the name"),
        (_FLEET_IN_NAME, draft.name, "NAME"),
        (_FLEET_IN_NAME, draft.comment, "COMMENT"),
        (_FLEET_IN_WORDS, draft.comment, "COMMENT"),
    ):
        if found := pattern.search(text):
            draft.notes.append(f'The number of vehicles is taken from "{found[0]}" in {origin}.')
            return int(found[1])
    return None


def _distances(draft: Draft, order: Sequence[int], options: Options) -> Distances:
    weights, source = draft.weights, draft.source
    if options.distances is not None:
        weights, source = read_road_matrix(options.distances, draft), printable(options.distances)
        draft.notes = [note for note in draft.notes if not note.startswith("The distances")]
        draft.notes.append(f"The distances are those of {source}, as written.")
    if weights is None:
        coordinates = _coordinates(draft, order, *_rule(draft, options))
        draft.notes.append(f"The distances are {coordinates.metric}, to {coordinates.decimals} decimals.")
        _warn_of_collapse(coordinates, source)
        return coordinates
    if options.metric is not None:
        raise InputError(f"{source}: the distances are a matrix, so --metric does not apply; leave it out.")
    places = _coordinates(draft, order, draft.metric, 0) if draft.points else None
    if options.symmetrize:
        draft.notes.append(f"Where the two directions differ, the distance is their {options.symmetrize}.")
    names = [str(node) for node in draft.ids] if options.distances is None else draft.names
    return to_matrix(weights, order, names, source, options.symmetrize, places)


def _rule(draft: Draft, options: Options) -> tuple[Metric, int]:
    """A type that rounds up or down does so at its own decimals. At others, the rule is half up."""
    decimals = draft.decimals if options.decimals is None else options.decimals
    if decimals != draft.decimals and draft.metric in (Metric.CEILING, Metric.FLOOR):
        return options.metric or Metric.EUCLIDEAN, decimals
    return options.metric or draft.metric, decimals


def _coordinates(draft: Draft, order: Sequence[int], metric: Metric, decimals: int) -> Coordinates:
    assert draft.points is not None
    try:
        return Coordinates([draft.points[k] for k in order], metric, decimals)
    except InputError as error:
        raise _in_file(draft, error) from None


def _warn_of_collapse(coordinates: Coordinates, source: str) -> None:
    """Warn if, on a sample, rounding moves the distances by a tenth, or turns a tenth of them into 0."""
    step = -(-len(coordinates) // _SAMPLE)
    sample = coordinates.written[::step]
    if coordinates.decimals > 4 or coordinates.reach() > 10**9:
        return
    metric = Metric.EUCLIDEAN if coordinates.metric in (Metric.CEILING, Metric.FLOOR) else coordinates.metric
    finer = Coordinates(sample, metric, coordinates.decimals + 2)
    pairs = [
        (100 * coordinates.between(i * step, j * step), finer.between(i, j))
        for i, j in itertools.combinations(range(len(sample)), 2)
        if sample[i] != sample[j]
    ]
    moved, total = sum(abs(rounded - fine) for rounded, fine in pairs), sum(fine for _, fine in pairs)
    if 10 * moved > total or 10 * sum(rounded == 0 for rounded, _ in pairs) > len(pairs):
        degrees = not coordinates.geographic and all(len(p) == 2 and abs(p[0]) <= 90 for p in sample)
        advice = ", or --metric haversine if these are latitudes and longitudes" if degrees else ""
        warn(
            f"{source}: rounding to {coordinates.decimals} decimals collapses the distances to a few values; "
            f"give more --decimals{advice}."
        )
