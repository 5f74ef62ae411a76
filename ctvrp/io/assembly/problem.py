"""The parts put together, with the loads and the number to serve."""

from collections.abc import Sequence
from pathlib import PurePath
from typing import Any

from ctvrp.errors import InputError
from ctvrp.io.assembly.customers import prizes_in_order, required_positions
from ctvrp.io.assembly.distances import settle_distances
from ctvrp.io.assembly.fleet import settle_fleet
from ctvrp.io.assembly.limits import settle_limits
from ctvrp.io.assembly.timing import settle_times
from ctvrp.io.assembly.vehicle_lengths import convert_lengths
from ctvrp.io.drafts.draft import Draft, Load
from ctvrp.io.drafts.options import Options
from ctvrp.io.tables.load_measures import measure_of
from ctvrp.io.text.account import used
from ctvrp.io.text.messages import warn
from ctvrp.problem import Fleet, Problem, remembering
from ctvrp.quantities.numbers import exact
from ctvrp.report.particulars import Particulars
from ctvrp.rules import FLEET_RULES, LoadRule, Serve


def assemble(draft: Draft, options: Options) -> Problem:
    """The problem, with the depots moved to the front.

    It adds to `draft.notes`. A fault of the file is reported before a flag that is missing.
    """
    order = draft.order
    distances = settle_distances(draft, order, options)
    convert_lengths(draft, distances.unit or draft.distance_unit, options)
    unit = distances.unit or draft.distance_unit
    untimed_fleet = settle_fleet(draft, options, unit)
    keywords = _node_keywords(draft, order, options) | _load_keywords(draft, order, options)
    try:
        problem = Problem(distances, **keywords, **untimed_fleet.keywords)
    except InputError as error:
        raise draft.locate(error) from None
    settle_limits(draft, problem, options)
    timing = settle_times(draft, order, distances, options)
    fleet = settle_fleet(draft, options, unit)  # Limits and times may have changed the vehicles.
    changes = dict(timing.keywords)
    if fleet != untimed_fleet:
        changes |= fleet.keywords
    try:
        problem = problem.replace(**changes) if changes else problem
    except InputError as error:
        raise draft.locate(error) from None
    if fleet.unknown:
        raise InputError(
            f"{draft.source} does not state the number of vehicles; give --vehicles, or --fleet free."
        )
    if problem.fleet is Fleet.FREE and options.vehicles is not None:
        warn(
            f"{draft.source}: the fleet is free, so --vehicles {options.vehicles} sets no limit; "
            "leave it out, or give --fleet at-most or exact."
        )
    may_serve_nobody = draft.may_serve_nobody and options.serve is None and not problem.required
    if may_serve_nobody:
        problem = _settle_nobody(draft, problem)
    provenance = Particulars(
        notes=tuple(draft.notes),
        vehicles_guessed=fleet.guessed,
        fleet_stated=bool(options.fleet or options.vehicles or draft.fleet),
        load_rule_stated=bool(options.load_rule or draft.load_rule),
        times_of_day=timing.of_day,
        scale=draft.scale if options.distances is None else 1,
        may_serve_nobody=may_serve_nobody and problem.serve is not Serve.OPTIONAL,
        cut_to_size=draft.cut_to_size,
        vehicle_lines=tuple(draft.vehicle_lines),
        details={node: own for node, own in zip(draft.ids, draft.details or (), strict=False) if own},
        vehicle_names=tuple(draft.vehicle_names),
        vehicle_ids=draft.vehicle_ids,
        load_units=tuple(measure_of(header).label for header in draft.load_headers),
    )
    return remembering(problem, provenance)


def _node_keywords(draft: Draft, order: Sequence[int], options: Options) -> dict[str, Any]:
    names = draft.names
    return {
        "n0": _n0(draft, options),
        "name": draft.name or PurePath(draft.source).stem,
        "ids": [draft.ids[k] for k in order],
        "labels": [names[k] for k in order],
        "depots": len(draft.depots),
        "required": required_positions(draft, order, options),
        "prizes": prizes_in_order(draft, order),
        "serve": options.serve or draft.serve or Serve.EXACT,
    }


def _load_keywords(draft: Draft, order: Sequence[int], options: Options) -> dict[str, Any]:
    """With several kinds of load, each amount is a tuple."""
    if draft.other_loads and options.stock is not None:
        raise InputError(
            f"{draft.source} has several kinds of load, so one --stock will not do; leave it out."
        )
    stock = draft.stock if options.stock is None else options.stock
    kinds = [Load(draft.deliveries, draft.pickups, stock), *draft.other_loads]

    def by_node(columns: Sequence[Sequence[object]]) -> list[Any]:
        amounts = list(zip(*columns, strict=True)) if draft.other_loads else columns[0]
        return [amounts[k] for k in order]

    return {
        "demands": by_node([kind.deliveries for kind in kinds]),
        "pickups": draft.pickups and by_node([kind.pickups or kind.deliveries for kind in kinds]),
        "stock": [kind.stock for kind in kinds] if draft.other_loads else stock,
        "load_rule": options.load_rule or draft.load_rule or LoadRule.TOTALS,
    }


def _settle_nobody(draft: Draft, problem: Problem) -> Problem:
    """The format allows a plan without routes. A problem with a rule of fleets does so too.

    Any other keeps `serve="any"`, since its stored certificates are for that problem.
    """
    if not problem.rules.isdisjoint(FLEET_RULES):
        used("serve", "optional: as in PyVRP, a plan may serve nobody")
        return problem.replace(serve=Serve.OPTIONAL)
    if draft.warns_of_nobody:
        warn(
            f"{draft.source} requires no client, but here a plan serves at least one; PyVRP may serve none. "
            'To allow that, give serve="optional".'
        )
    return problem


def _n0(draft: Draft, options: Options) -> int | None:
    if options.customers is None:
        return draft.n0 if options.n0 is None else options.n0
    if options.n0 is not None:
        raise InputError("Give either n0 or customers, which is n0 - 1, but not both.")
    customers = exact(options.customers, "The number of customers")
    most = len(draft.ids) - len(draft.depots)
    if customers != int(customers) or not 1 <= customers <= most:
        raise InputError(
            f"{draft.source}: {customers} customers cannot be served; give a whole number from 1 to {most}."
        )
    return int(customers) + len(draft.depots)
