"""From a draft and the user's options to a `Problem`: the rules that all formats share."""

import re
from collections.abc import Sequence
from pathlib import PurePath

from ctvrp.distances.metrics import Coordinates, Metric
from ctvrp.distances.source import Distances
from ctvrp.errors import InputError
from ctvrp.io.drafts.capacity import settle_capacity
from ctvrp.io.drafts.draft import Draft
from ctvrp.io.drafts.options import Options
from ctvrp.io.drafts.plane import warn_of_plane
from ctvrp.io.drafts.weights import to_matrix
from ctvrp.io.roads.reader import read_road_matrix
from ctvrp.io.text.messages import printable, warn
from ctvrp.numbers import Number, exact
from ctvrp.problem import Fleet, Problem

_FLEET_IN_NAME = re.compile(r"-k([1-9][0-9]{0,5})(?![0-9a-z])", re.IGNORECASE)
_FLEET_IN_WORDS = re.compile(
    r"\b(?:no\.?|number) of (?:trucks|vehicles) ?[:=] ?([1-9][0-9]{0,5})\b", re.IGNORECASE
)


def assemble(draft: Draft, options: Options) -> tuple[Problem, bool]:
    """The problem, with the depot moved to the front, and whether its fleet size was guessed.

    It adds to `draft.notes`. A fault of the file is reported before a flag that is missing.
    """
    order = [draft.depot, *(k for k in range(len(draft.ids)) if k != draft.depot)]
    distances = _distances(draft, order, options)
    capacity = _capacity(draft, options)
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
    if fleet is Fleet.FREE and options.vehicles is not None:
        warn(
            f"{draft.source}: the fleet is free, so --vehicles {options.vehicles} sets no limit; "
            "leave it out, or give --fleet at-most or exact."
        )
    return problem, guessed


def _capacity(draft: Draft, options: Options) -> Number | None:
    if options.capacity is None:
        return draft.capacity
    return settle_capacity(options.capacity, "The capacity", [*draft.deliveries, *(draft.pickups or ())])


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
        source = printable(options.distances)
        draft.notes = [note for note in draft.notes if not note.startswith("The distances")]
        draft.notes.append(f"The distances are those of {source}, as written.")
        weights = read_road_matrix(options.distances, draft, options.ignore)
    if weights is None:
        coordinates = _coordinates(draft, order, *_rule(draft, options))
        draft.notes.append(f"The distances are {coordinates.metric}, to {coordinates.decimals} decimals.")
        warn_of_plane(coordinates, draft, metric_given=options.metric is not None)
        return coordinates
    if options.metric is not None:
        raise InputError(f"{source}: the distances are a matrix, so --metric does not apply; leave it out.")
    places = _coordinates(draft, order, draft.metric, 0) if draft.points else None
    if options.symmetrize:
        draft.notes.append(f"Where the two directions differ, the distance is their {options.symmetrize}.")
    names = [str(node) for node in draft.ids] if options.distances is None else draft.names
    matrix = to_matrix(weights, order, names, source, options.symmetrize, places)
    if options.decimals is not None and options.decimals < matrix.decimals:
        warn(
            f"{source}: --decimals {options.decimals} had no effect, as a matrix is taken as written; "
            "round its entries, or leave the flag out."
        )
    return matrix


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
