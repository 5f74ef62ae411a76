"""The parts put together, with the fleet, the capacity and the number to serve."""

import re
from pathlib import PurePath

from ctvrp.errors import InputError
from ctvrp.io.assembly.customers import prizes_in_order, required_positions
from ctvrp.io.assembly.distances import settle_distances
from ctvrp.io.assembly.limits import settle_limits
from ctvrp.io.assembly.timing import settle_times
from ctvrp.io.drafts.capacity import settle_capacity
from ctvrp.io.drafts.draft import Draft
from ctvrp.io.drafts.options import Options
from ctvrp.io.text.messages import warn
from ctvrp.problem import Fleet, Problem, remembering
from ctvrp.provenance import Provenance
from ctvrp.quantities.numbers import Number, exact
from ctvrp.rules import LoadRule, Serve

_FLEET_IN_NAME = re.compile(r"-k([1-9][0-9]{0,5})(?![0-9a-z])", re.IGNORECASE)
_FLEET_IN_WORDS = re.compile(
    r"\b(?:no\.?|number) of (?:trucks|vehicles) ?[:=] ?([1-9][0-9]{0,5})\b", re.IGNORECASE
)


def assemble(draft: Draft, options: Options) -> Problem:
    """The problem, with the depot moved to the front.

    It adds to `draft.notes`. A fault of the file is reported before a flag that is missing.
    """
    order = [draft.depot, *(k for k in range(len(draft.ids)) if k != draft.depot)]
    distances = settle_distances(draft, order, options)
    capacity = _capacity(draft, options)
    fleet = options.fleet or draft.fleet or _usual_fleet(draft, options)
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
    names = draft.names
    n0 = _n0(draft, options)
    required = required_positions(draft, order, options)
    prizes = prizes_in_order(draft, order)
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
            required=required,
            stock=draft.stock if options.stock is None else options.stock,
            prizes=prizes,
            serve=options.serve or draft.serve or Serve.EXACT,
            load_rule=options.load_rule or draft.load_rule or LoadRule.TOTALS,
        )
    except InputError as error:
        raise draft.locate(error) from None
    settle_limits(draft, problem, options)
    timing = settle_times(draft, order, distances, options)
    try:
        problem = problem.replace(**timing.keywords) if timing.keywords else problem
    except InputError as error:
        raise draft.locate(error) from None
    if guessed and vehicles is None:
        raise InputError(f"{draft.source} does not state {ask_vehicles}.")
    if fleet is Fleet.FREE and options.vehicles is not None:
        warn(
            f"{draft.source}: the fleet is free, so --vehicles {options.vehicles} sets no limit; "
            "leave it out, or give --fleet at-most or exact."
        )
    provenance = Provenance(
        notes=tuple(draft.notes),
        vehicles_guessed=guessed,
        fleet_stated=bool(options.fleet or options.vehicles or draft.fleet),
        load_rule_stated=bool(options.load_rule or draft.load_rule),
        times_of_day=timing.of_day,
        scale=draft.scale if options.distances is None else 1,
        may_serve_nobody=draft.may_serve_nobody and options.serve is None and not required,
        cut_to_size=draft.cut_to_size,
    )
    return remembering(problem, provenance)


def _usual_fleet(draft: Draft, options: Options) -> Fleet:
    """Where a format leaves the fleet free, a number of vehicles that the user gives is a limit."""
    if draft.usual_fleet is Fleet.EXACT:
        return Fleet.EXACT
    fleet = draft.usual_fleet if options.vehicles is None else Fleet.AT_MOST
    draft.notes.append(f"The fleet is {fleet}, as is usual for this kind of file; --fleet changes that.")
    return fleet


def _capacity(draft: Draft, options: Options) -> Number | None:
    if options.capacity is None:
        return draft.capacity
    return settle_capacity(options.capacity, "The capacity", [*draft.deliveries, *(draft.pickups or ())])


def _n0(draft: Draft, options: Options) -> int | None:
    if options.customers is None:
        return draft.n0 if options.n0 is None else options.n0
    if options.n0 is not None:
        raise InputError("Give either n0 or customers, which is n0 - 1, but not both.")
    customers = exact(options.customers, "The number of customers")
    most = len(draft.ids) - 1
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
