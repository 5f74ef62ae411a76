"""VROOM's JSON output, which openrouteservice's optimization returns too.

Its job ids are whatever its input said, and its cost is by default the driving time. Both are known only
where that input is the instance.
"""

import re
from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from ctvrp.errors import InputError
from ctvrp.io.plans.documents import account_for_plan_keys, whole_number
from ctvrp.io.plans.figures import figures_in_document
from ctvrp.io.plans.names import Names
from ctvrp.io.plans.numbering import by_rows, choose_reading, fits_no_numbering, readings
from ctvrp.io.plans.solvers.printout import FIGURE, Printout, length_of, printout_of
from ctvrp.io.plans.trips import Trip
from ctvrp.io.text.account import used
from ctvrp.io.text.decoding import fold
from ctvrp.io.text.messages import quoted, warn
from ctvrp.problem import Problem
from ctvrp.quantities.numbers import as_decimal
from ctvrp.report.particulars import particulars_of
from ctvrp.routes.assignment import types_or_cheapest
from ctvrp.routes.journey import plan_cost
from ctvrp.rules import Rule

Step = Mapping[str, Any]


def is_vroom(document: Mapping[str, Any]) -> bool:
    routes = document.get("routes")
    steps = isinstance(routes, list) and any(isinstance(route, dict) and "steps" in route for route in routes)
    return steps or ("code" in document and ("error" in document or "unassigned" in document))


def parse_vroom(
    document: Mapping[str, Any], source: str, problem: Problem, numbering: str | None
) -> Printout:
    """A break is no stop."""
    if whole_number(document.get("code")):
        raise InputError(f"{source}: VROOM found no plan, and says {quoted(document.get('error', ''), 200)}.")
    routes = _objects(document.get("routes"), "routes", source)
    walks = [_steps(problem, route, source) for route in routes]
    summary = document.get("summary")
    totals = summary if isinstance(summary, dict) else {}
    if particulars_of(problem).vehicle_ids:
        trips = [_own_trip(problem, route, walk, source) for route, walk in zip(routes, walks, strict=True)]
        plan = printout_of(problem, [trip for trip in trips if trip.stops])
        plan = _with_own_cost(problem, plan, totals, source)
    else:
        unassigned = _objects(document.get("unassigned", []), "unassigned", source)
        plan = printout_of(problem, _trips(problem, walks, unassigned, numbering, source))
        plan = _with_length(problem, plan, totals, source)
    used("plan: routes", f"{source}, as VROOM writes them")
    account_for_plan_keys(source, [document], ("code", "routes", "unassigned", "summary"))
    return plan


def _trips(
    problem: Problem, walks: list[list[Step]], unassigned: list[Step], numbering: str | None, source: str
) -> list[Trip]:
    """In an instance other than VROOM's own input, the jobs and the depots have to be matched."""
    if Rule.OPEN in problem.rules:
        walks = list(map(_without_open_end, walks))
    ends = [step for walk in walks for step in walk if step["type"] in ("start", "end")]
    for key in ("location", "location_index"):
        if (depots := len({repr(step[key]) for step in ends if key in step})) > problem.depots:
            raise InputError(
                f"{source}: the routes start or end at several depots, {depots} in all, and the instance has "
                f"{problem.depots}."
            )
    stops = [[step for step in walk if step["type"] == "job"] for walk in walks]
    jobs = [*(job for route in stops for job in route), *unassigned]
    places = _places(problem, {_id(job, source): job for job in jobs}, ends, numbering, source)
    return [
        Trip(
            tuple(places[_id(job, source)] for job in route),
            _depot(problem, walk[0]),
            _depot(problem, walk[-1]),
        )
        for walk, route in zip(walks, stops, strict=True)
        if route
    ]


def _without_open_end(walk: list[Step]) -> list[Step]:
    """VROOM writes an end for an open route too, at the place of its last job."""
    if len(walk) < 3 or walk[-1]["type"] != "end":
        return walk
    keys = [key for key in ("location", "location_index") if key in walk[-1]]
    return walk[:-1] if keys and all(walk[-1][key] == walk[-2].get(key) for key in keys) else walk


def _with_length(problem: Problem, plan: Printout, summary: Step, source: str) -> Printout:
    """In an instance other than its own input, VROOM's total is kept only if it is the length."""
    length = length_of(problem, plan.routes, plan.vehicle_types)
    totals = [summary[key] for key in ("distance", "cost") if key in summary]
    numbers = [Decimal(str(total)) for total in totals if re.fullmatch(FIGURE, str(total))]
    if length is not None and length in numbers:
        return plan._replace(length=numbers[numbers.index(length)])
    if totals and length is not None:
        warn(f"{source}: VROOM's total of {quoted(totals[0])} is in a measure of its own.")
    figures = figures_in_document({"total": totals[0]} if totals else {}, source)
    return plan._replace(figures=tuple(figure._replace(likely=False) for figure in figures))


def _own_trip(problem: Problem, route: Step, walk: list[Step], source: str) -> Trip:
    """In the answer to the problem that was read, jobs and vehicles go by its ids."""
    vehicle = whole_number(route.get("vehicle"))
    vehicle_type = None if vehicle is None else particulars_of(problem).vehicle_ids.get(vehicle)
    if vehicle_type is None:
        raise InputError(f"{source}: the problem has no vehicle {quoted(route.get('vehicle'))}.")
    positions = {node: position for position, node in enumerate(problem.ids)}
    ids = [_id(step, source) for step in walk if step["type"] == "job"]
    if unknown := [job for job in ids if job not in positions]:
        raise InputError(
            f"{source}: the problem has no job {unknown[0]}; give the problem that this answers."
        )
    return Trip(tuple(positions[job] for job in ids), vehicle_type=vehicle_type)


def _with_own_cost(problem: Problem, plan: Printout, summary: Step, source: str) -> Printout:
    """VROOM rounds the cost of each route to a whole number. Within that, its total states nothing new."""
    if not re.fullmatch(FIGURE, str(summary.get("cost"))):
        return plan
    cost = Decimal(str(summary["cost"]))
    if problem.decimals and length_of(problem, plan.routes, plan.vehicle_types) is not None:
        types = types_or_cheapest(problem, plan.routes, plan.vehicle_types)
        exact = as_decimal(plan_cost(problem, plan.routes, types), problem.decimals)
        if 0 < abs(exact - cost) < len(plan.routes):
            used("plan: cost", f"{source}, worked out afresh: VROOM's {cost} is rounded route by route")
            return plan
    return plan._replace(cost=cost)


def _objects(value: object, key: str, source: str) -> list[Step]:
    if not isinstance(value, list) or not all(isinstance(item, dict) for item in value):
        raise InputError(f'{source}: "{key}" must be a list of objects, as VROOM writes it.')
    return value


def _steps(problem: Problem, route: Step, source: str) -> list[Step]:
    written = _objects(route.get("steps"), "steps", source)
    kinds = [fold(str(step.get("type"))).strip() for step in written]
    where = f"{source}, vehicle {quoted(route.get('vehicle', '?'))}"
    if kinds[:1] != ["start"]:
        raise InputError(f"{where}: the route lacks a start, and open routes too begin at a depot.")
    if kinds[-1] != "end" and Rule.OPEN not in problem.rules:
        raise InputError(
            f"{where}: the route lacks an end, and the instance has no open routes; give --open."
        )
    between = kinds[1:-1] if kinds[-1] == "end" else kinds[1:]
    for kind in between:
        if kind in ("pickup", "delivery"):
            raise InputError(f"{where}: shipments between customers are not supported.")
        if kind not in ("job", "break"):
            raise InputError(f"{where}: a step of type {quoted(kind)} is not supported.")
    return [{**step, "type": kind} for step, kind in zip(written, kinds, strict=True)]


def _depot(problem: Problem, step: Step) -> int | None:
    """The depot of a start or an end, where its place or its row of the matrix shows which it is."""
    if step["type"] not in ("start", "end") or problem.depots == 1:
        return None
    location = step.get("location")
    if (places := problem.distances.places) is None or not isinstance(location, list):
        row = whole_number(step.get("location_index"))
        return row if row is not None and row < problem.depots else None
    wanted = [f"{figure:.5f}" for figure in location if isinstance(figure, int | float | Decimal)]
    for depot, (first, second, *_) in enumerate(places.points[: problem.depots]):
        as_in_vroom = (second, first) if places.geographic else (first, second)
        if wanted == [f"{figure:.5f}" for figure in as_in_vroom]:
            return depot
    return None


def _id(job: Step, source: str) -> int:
    """Old versions call it "job"."""
    number = whole_number(job.get("id", job.get("job")))
    if number is None:
        raise InputError(f'{source}: each job needs a whole number for its "id", as VROOM writes it.')
    return number


def _places(
    problem: Problem, jobs: Mapping[int, Step], ends: list[Step], numbering: str | None, source: str
) -> dict[int, int]:
    """Each job's position: as the user says, by its description, or by the one numbering that fits."""
    options = readings(problem, jobs)
    indexes = {
        job: row
        for job, step in jobs.items()
        if (row := whole_number(step.get("location_index"))) is not None
    }
    depots = {row for step in ends if (row := whole_number(step.get("location_index"))) is not None}
    if depots and max(depots) < problem.depots:  # they are the first rows, and some may have no route
        depots = set(range(problem.depots))
    by_index = None
    if len(depots) == problem.depots and len(indexes) == len(jobs):
        rows = by_rows(indexes.values(), depots)
        by_index = {job: rows[index] for job, index in indexes.items()}
    if numbering is not None and jobs:
        chosen = by_index if by_index and numbering == "with-depot" else options.get(numbering)
        if not chosen:
            raise fits_no_numbering(f"{source}: the job ids")
        return chosen
    names = Names(problem)
    named = [names.matches(str(step.get("description", ""))) for step in jobs.values()]
    if all(
        len(found) == 1 and found[0] >= problem.depots and not problem.labels[found[0]].isdigit()
        for found in named
    ):
        return {job: found[0] for job, found in zip(jobs, named, strict=True)}
    options = {
        name: each
        for name, each in options.items()
        if not any(0 <= node < problem.depots for node in each.values())
    }
    if by_index and min(by_index.values()) >= problem.depots and len(set(by_index.values())) == len(jobs):
        if by_index in options.values():  # The rows of the matrix bear out one numbering, which settles it.
            options = {}
        options["with-depot"] = by_index
    return choose_reading(problem, options, f"{source}: the job ids")
