"""A plan as someone handed it in, in any format. The content tells which, as file endings vary."""

import json
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Any

from ctvrp.errors import InputError
from ctvrp.io.plans.limits import check_stops, most_stops, read_plan_content
from ctvrp.io.plans.listing import numbered
from ctvrp.io.plans.names import Names
from ctvrp.io.plans.numbering import NUMBERINGS, STANDARD
from ctvrp.io.plans.sheet.reader import looks_like_sheet, parse_sheet
from ctvrp.io.plans.sol import has_routes, parse_sol
from ctvrp.io.plans.solvers.lkh import parse_lkh
from ctvrp.io.plans.solvers.ortools import parse_ortools
from ctvrp.io.plans.solvers.printout import Printout, stated_cost
from ctvrp.io.plans.solvers.pyvrp import parse_pyvrp
from ctvrp.io.plans.solvers.vroom import is_vroom, parse_vroom
from ctvrp.io.tables.opening import grids_in
from ctvrp.io.text.decoding import FilePath
from ctvrp.io.text.messages import printable
from ctvrp.io.text.notation import parse_amount
from ctvrp.problem import NodeId, Problem

FORMATS = "a .sol file, a route sheet, routes by name, or the output of ctvrp, LKH, OR-Tools, PyVRP or VROOM"


@dataclass(frozen=True)
class Submission:
    """Routes with their stops in some numbering, and the cost that the file states.

    If `settled`, the format left no doubt about the numbering. `former_length` is what the totals of a route
    sheet add up to: they are no claim, as a planner who moves a stop leaves them as they were.
    """

    routes: tuple[tuple[NodeId, ...], ...]
    cost: Decimal | None = None
    numbering: str = STANDARD
    settled: bool = False
    former_length: Decimal | None = None
    asked: str | None = None
    """The numbering that the user named."""


def read_submission(path: FilePath, problem: Problem, numbering: str | None = None) -> Submission:
    """Read a plan of `problem`. `numbering` only counts where the format leaves it open."""
    if numbering not in (None, *NUMBERINGS):
        raise InputError(f'The numbering is "{numbering}"; choose from {", ".join(NUMBERINGS)}.')
    content = read_plan_content(path, problem.n)
    source = printable(path)
    plan = _of_text(content, source, problem, numbering) if isinstance(content, str) else None
    if plan is None:
        sheet = parse_sheet(grids_in(content, source, most_stops(problem.n)), problem, numbering)
        plan = Submission(sheet.routes, settled=True, former_length=sheet.length)
    check_stops(plan.routes, problem.n, source)
    return replace(plan, asked=numbering)


def _of_text(text: str, source: str, problem: Problem, numbering: str | None) -> Submission | None:
    """None for a table."""
    if text.lstrip().startswith("{"):
        document = _parse_json(text, source)
        if not is_vroom(document):
            return _of_document(document, source)
        printout: Printout | None = parse_vroom(document, source, problem, numbering)
    elif text.startswith("vehicle,stop,name,"):  # Ours, whatever its names may look like.
        return None
    else:
        printout = (
            parse_lkh(text, source, problem)
            or parse_ortools(text, source, problem, numbering)
            or parse_pyvrp(text, source, problem, numbering)
        )
    if printout is not None:
        return Submission(printout.routes, stated_cost(problem, printout, source), settled=True)
    if by_name := numbered(text, source, Names(problem)):
        solution = parse_sol(by_name, source)
        return Submission(solution.routes, solution.cost, settled=True)
    if looks_like_sheet(text) and not has_routes(text):
        return None
    solution = parse_sol(text, source)
    return Submission(solution.routes, solution.cost, numbering or STANDARD)


def _parse_json(text: str, source: str) -> Any:
    try:
        return json.loads(text, parse_float=Decimal)
    except json.JSONDecodeError as error:
        raise InputError(f"{source}, line {error.lineno}: this is not valid JSON ({error.msg}).") from None
    except (ValueError, RecursionError):
        raise InputError(f"{source}: this JSON is too large or too deeply nested for a plan.") from None


def _of_document(document: dict[str, Any], source: str) -> Submission:
    """What `ctvrp solve` writes holds ids."""
    routes, cost = document.get("routes"), document.get("cost")
    wrong = InputError(f'{source}: "routes" must be a list of routes, each a list of node ids.')

    def node(stop: object) -> NodeId:
        """Programs that keep ids in arrays of floats write 8 as 8.0."""
        if isinstance(stop, Decimal) and stop.adjusted() < 20 and stop == stop.to_integral_value():
            return int(stop)
        if isinstance(stop, bool) or not isinstance(stop, int | str):
            raise wrong
        return stop

    if not isinstance(routes, list) or not all(isinstance(route, list) for route in routes):
        raise wrong
    stops = tuple(tuple(map(node, route)) for route in routes if route)
    stated = None if cost is None else parse_amount(str(cost), f"{source}: the cost")
    return Submission(stops, stated, "ids")
