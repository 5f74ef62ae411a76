"""VROOM's JSON output, which openrouteservice's optimization returns too.

Its job ids are whatever its input said, and its cost is by default the driving time.
"""

import re
from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from ctvrp.errors import InputError
from ctvrp.io.plans.figures import figures_in_document
from ctvrp.io.plans.names import Names
from ctvrp.io.plans.numbering import by_rows, choose_reading, readings
from ctvrp.io.plans.solvers.printout import Printout, length_of
from ctvrp.io.text.messages import quoted, warn
from ctvrp.problem import Problem

Step = Mapping[str, Any]


def is_vroom(document: Mapping[str, Any]) -> bool:
    routes = document.get("routes")
    steps = isinstance(routes, list) and any(isinstance(route, dict) and "steps" in route for route in routes)
    return steps or ("code" in document and ("error" in document or "unassigned" in document))


def parse_vroom(
    document: Mapping[str, Any], source: str, problem: Problem, numbering: str | None
) -> Printout:
    """A break is no stop. The total is only kept if it is the length."""
    if _whole(document.get("code")):
        raise InputError(f"{source}: VROOM found no plan, and says {quoted(document.get('error', ''), 200)}.")
    walks = [_steps(route, source) for route in _objects(document.get("routes"), "routes", source)]
    ends = [step for walk in walks for step in (walk[0], walk[-1])]
    for key in ("location", "location_index"):
        if len({repr(step[key]) for step in ends if key in step}) > 1:
            raise InputError(f"{source}: the routes start or end at several depots, which is not supported.")
    stops = [[step for step in walk if step["type"] == "job"] for walk in walks]
    jobs = [
        *(job for route in stops for job in route),
        *_objects(document.get("unassigned", []), "unassigned", source),
    ]
    places = _places(problem, {_id(job, source): job for job in jobs}, ends, numbering, source)
    routes = tuple(tuple(places[_id(job, source)] for job in route) for route in stops if route)
    summary = document.get("summary")
    length = length_of(problem, routes)
    totals = (
        [summary[key] for key in ("distance", "cost") if key in summary] if isinstance(summary, dict) else []
    )
    if length is not None and length in totals:
        return Printout(routes, Decimal(str(totals[totals.index(length)])))
    if totals and length is not None:
        warn(f"{source}: VROOM's total of {quoted(totals[0])} is in a measure of its own.")
    figures = figures_in_document({"total": totals[0]} if totals else {}, source)
    return Printout(routes, figures=tuple(figure._replace(likely=False) for figure in figures))


def _objects(value: object, key: str, source: str) -> list[Step]:
    if not isinstance(value, list) or not all(isinstance(item, dict) for item in value):
        raise InputError(f'{source}: "{key}" must be a list of objects, as VROOM writes it.')
    return value


def _steps(route: Step, source: str) -> list[Step]:
    steps = _objects(route.get("steps"), "steps", source)
    kinds = [step.get("type") for step in steps]
    where = f"{source}, vehicle {quoted(route.get('vehicle', '?'))}"
    if kinds[:1] != ["start"] or kinds[-1] != "end":
        raise InputError(f"{where}: the route lacks a start or an end, and open routes are not supported.")
    for kind in kinds[1:-1]:
        if kind in ("pickup", "delivery"):
            raise InputError(f"{where}: shipments between customers are not supported.")
        if kind not in ("job", "break"):
            raise InputError(f"{where}: a step of type {quoted(kind)} is not supported.")
    return steps


def _whole(value: object) -> int | None:
    """A program that passes the file on may write 8 as 8.0 or "8"."""
    digits = (
        re.fullmatch(r"([0-9]{1,20})(\.0+)?", str(value))
        if isinstance(value, int | float | Decimal | str)
        else None
    )
    return int(digits[1]) if digits else None


def _id(job: Step, source: str) -> int:
    """Old versions call it "job"."""
    number = _whole(job.get("id", job.get("job")))
    if number is None:
        raise InputError(f'{source}: each job needs a whole number for its "id", as VROOM writes it.')
    return number


def _places(
    problem: Problem, jobs: Mapping[int, Step], ends: list[Step], numbering: str | None, source: str
) -> dict[int, int]:
    """Each job's position: as the user says, by its description, or by the one numbering that fits."""
    options = readings(problem, jobs)
    indexes = {
        job: row for job, step in jobs.items() if (row := _whole(step.get("location_index"))) is not None
    }
    depot = _whole(ends[0].get("location_index")) if ends else None
    by_index = None
    if depot is not None and len(indexes) == len(jobs):
        rows = by_rows(indexes.values(), depot)
        by_index = {job: rows[index] for job, index in indexes.items()}
    if numbering is not None and jobs:
        chosen = by_index if by_index and numbering == "with-depot" else options.get(numbering)
        return chosen or choose_reading(problem, {}, f"{source}: the job ids")
    names = Names(problem)
    named = [names.matches(str(step.get("description", ""))) for step in jobs.values()]
    if all(len(found) == 1 and found[0] and not problem.labels[found[0]].isdigit() for found in named):
        return {job: found[0] for job, found in zip(jobs, named, strict=True)}
    options = {name: each for name, each in options.items() if all(each.values())}
    if by_index and all(by_index.values()) and len(set(by_index.values())) == len(jobs):
        options = ({} if by_index in options.values() else options) | {"with-depot": by_index}
    return choose_reading(problem, options, f"{source}: the job ids")
