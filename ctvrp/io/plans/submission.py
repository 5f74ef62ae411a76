"""A plan as someone handed it in, in any format. The content tells which, as file endings vary."""

import re
from collections import Counter
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Any

from ctvrp.errors import InputError, strictly
from ctvrp.io.plans.documents import bare_json, parse_document, parse_json
from ctvrp.io.plans.figures import Figure
from ctvrp.io.plans.fleet import is_meant, stated_types, types_by_number, vehicle_order
from ctvrp.io.plans.limits import check_stops, most_stops, read_plan_content
from ctvrp.io.plans.listing import Listing, routes_by_name, routes_under_own_labels
from ctvrp.io.plans.models.arc_list import parse_arc_list
from ctvrp.io.plans.models.solution_file import is_gurobi_json, parse_gurobi_json, parse_solution_file
from ctvrp.io.plans.numbering import (
    NUMBERINGS,
    STANDARD,
    Placed,
    nearest_numbering,
    place,
    positions,
    whole_numberings,
)
from ctvrp.io.plans.sheet.reader import looks_like_sheet, parse_sheet
from ctvrp.io.plans.sol import Solution, another_plan, has_routes, parse_sol
from ctvrp.io.plans.solvers.cordeau import parse_cordeau
from ctvrp.io.plans.solvers.lkh import parse_lkh
from ctvrp.io.plans.solvers.ortools import parse_ortools
from ctvrp.io.plans.solvers.printout import Printout, length_of
from ctvrp.io.plans.solvers.pyvrp import is_of_command_line, parse_pyvrp
from ctvrp.io.plans.solvers.vroom import is_vroom, parse_vroom
from ctvrp.io.tables.opening import grids_in
from ctvrp.io.text.account import used
from ctvrp.io.text.decoding import FilePath
from ctvrp.io.text.messages import collecting_remarks, doubt, printable
from ctvrp.problem import NodeId, Problem
from ctvrp.provenance import Reading
from ctvrp.quantities.numbers import as_decimal
from ctvrp.result import Routes
from ctvrp.routes.journey import forgone
from ctvrp.rules import Rule, Serve

_SCALED_FROM = 5
"""A length that is this many times too large is taken to be in another unit."""

FORMATS = (
    "a .sol or .res file, a route sheet, routes by name, a list of arcs, or the output of ctvrp, CBC, "
    "Gurobi, LKH, OR-Tools, PyVRP or VROOM"
)


@dataclass(frozen=True)
class Submission:
    """Routes with their stops in some numbering, the cost that is stated, and what is unsure about both."""

    routes: tuple[tuple[NodeId, ...], ...]
    cost: Decimal | None = None
    numbering: str = STANDARD
    settled: bool = False
    """The format or the user left no doubt about the numbering."""
    former_length: Decimal | None = None
    """What a route sheet's totals add up to. It is no claim: a planner who moves a stop leaves them be."""
    asked: str | None = None
    """The numbering that the user named."""
    other_numberings: tuple[str, ...] = ()
    """Those in which the plan is whole too, and means other routes."""
    figures: tuple[Figure, ...] = ()
    """Others in the file that could be the cost."""
    doubts: tuple[str, ...] = ()
    """The warnings about a part of the file that was skipped, and may be what its author meant."""
    readings: tuple[Reading, ...] = ()
    """How the file was read."""
    notes: tuple[str, ...] = ()
    from_solver: bool = False
    """It is the printout of a solver that needs whole numbers, and is often given multiplied distances."""
    vehicle_types: tuple[int, ...] | None = None
    """One for each of `routes`, or None if the plan names none."""
    subtours: Routes = ()
    """Cycles of positions that touch no depot, as a solution of a 0-1 model may have."""

    def placed(self, problem: Problem) -> Placed:
        """The plan as positions in the problem, with the types that it names or that its depots imply."""
        return place(problem, self.routes, self.numbering, self.vehicle_types)


def read_submission(path: FilePath, problem: Problem, numbering: str | None = None) -> Submission:
    """Read a plan of `problem`. `numbering` only counts where the format leaves it open."""
    if numbering not in (None, *NUMBERINGS):
        raise InputError(f'The numbering is "{numbering}"; choose from {", ".join(NUMBERINGS)}.')
    source = printable(path)
    with strictly(problem.provenance.strict), collecting_remarks() as remarks:
        content = read_plan_content(path, problem.n)
        plan = _of_text(content, source, problem, numbering) if isinstance(content, str) else None
        if plan is None:
            sheet = parse_sheet(grids_in(content, source, most_stops(problem.n)), problem, numbering)
            plan = replace(
                _of_printout(sheet._replace(length=None), problem, source), former_length=sheet.length
            )
        check_stops(plan.routes, problem.n, source)
        plan = with_numbering(problem, plan)
        if len(problem.exact_types) > 1:
            named = plan.vehicle_types is not None
            used(
                "plan: vehicle types",
                source if named else "the cheapest that suit the routes",
                guessed=not named,
            )
    _refuse_several_plans(problem, plan, source)
    return replace(plan, asked=numbering, doubts=tuple(remarks.doubts), readings=tuple(remarks.readings))


def with_numbering(problem: Problem, plan: Submission) -> Submission:
    """The plan in the numbering that makes it whole, unless its own is settled or does so."""
    if plan.settled or not plan.routes:
        return plan
    whole = whole_numberings(problem, plan.routes, plan.numbering)
    chosen = whole[0] if whole else nearest_numbering(problem, plan.routes, plan.numbering)
    return renumbered(replace(plan, other_numberings=tuple(whole[1:])), chosen)


def renumbered(plan: Submission, numbering: str) -> Submission:
    """With a note that says so, if it is another numbering."""
    if numbering == plan.numbering:
        return plan
    note = f"The plan's stops were read as {NUMBERINGS[numbering]} (--numbering {numbering})."
    return replace(plan, numbering=numbering, notes=(note,))


def _refuse_several_plans(problem: Problem, plan: Submission, source: str) -> None:
    """In any format, plans that were run together have a multiple of the stops that one plan has."""
    stops = [node for route in positions(problem, plan.routes, plan.numbering)[0] for node in route]
    plans, rest = divmod(len(stops), problem.served_counts[-1])
    visits = Counter(stops)
    if plans > 1 and not rest and 1 < max(visits.values()) <= plans and problem.served_counts[-1] > 1:
        raise InputError(f"{source} has the stops of {plans} plans; keep one plan in the file.")


def _of_text(text: str, source: str, problem: Problem, numbering: str | None) -> Submission | None:
    """None for a table."""
    if text.startswith("vehicle,stop,name,"):  # Ours, whatever its names may look like.
        return None
    if document := bare_json(text):
        return _of_document(parse_json(document, source), source, problem, numbering)
    printout = (
        parse_lkh(text, source, problem)
        or parse_ortools(text, source, problem, numbering)
        or parse_pyvrp(text, source, problem, numbering)
    )
    if printout is not None:
        return replace(_of_printout(printout, problem, source), from_solver=True)
    if listing := routes_by_name(text, source, problem):
        return _of_listing(listing, source, problem, numbering)
    if looks_like_sheet(text) and not has_routes(text):
        return None
    printout = (
        parse_cordeau(text, source, problem)
        or parse_solution_file(text, source, problem, numbering)
        or parse_arc_list(text, source, problem, numbering)
    )
    if printout is not None:
        return _of_printout(printout, problem, source)
    if re.fullmatch(r"\s*\[\s*\[[\s\d,\[\]]*", text):  # a bare list of routes
        return _of_document({"routes": parse_json(text, source)}, source, problem, numbering, STANDARD)
    if listing := routes_under_own_labels(text, source, problem):
        return _of_listing(listing, source, problem, numbering)
    used("plan: routes", f"{source}, the lines of a .sol file")
    plan = _of_solution(parse_sol(text, source), problem, numbering)
    return replace(plan, from_solver=is_of_command_line(text))


def _of_listing(listing: Listing, source: str, problem: Problem, numbering: str | None) -> Submission:
    """An idle vehicle's line does not make it PyVRP's file, with a line for each vehicle."""
    solution = replace(parse_sol(listing.text, source), empty_routes=0)
    plan = _of_solution(solution, problem, STANDARD if listing.by_name else numbering)
    return plan if listing.vehicle_types is None else replace(plan, vehicle_types=listing.vehicle_types)


def _of_solution(solution: Solution, problem: Problem, numbering: str | None) -> Submission:
    """Routes may share a number in one plan, but then that plan has just the stops that it needs."""
    if solution.restart is not None or solution.skipped is not None:
        complete = problem.serve is Serve.EXACT and whole_numberings(problem, solution.routes, STANDARD)
        if solution.restart is not None and not complete:
            raise another_plan(solution.restart)
        if not complete:
            doubt(f"{solution.skipped} was taken for a load or a time; if it is a stop, remove its brackets.")
    settled = numbering is not None
    plan = Submission(
        solution.routes, solution.cost, numbering or STANDARD, settled, figures=solution.figures
    )
    if solution.types is not None:
        entries, where = solution.types
        return replace(plan, vehicle_types=stated_types(problem, entries, len(plan.routes), where))
    return replace(plan, vehicle_types=_types_by_line(problem, solution, plan))


def types_in(problem: Problem, solution: Solution) -> tuple[int, ...] | None:
    """The types that a `.sol` file in the standard numbering names; None if it names none."""
    return _of_solution(solution, problem, STANDARD).vehicle_types


def _types_by_line(problem: Problem, solution: Solution, plan: Submission) -> tuple[int, ...] | None:
    """PyVRP writes a line for each vehicle. An empty line shows that a file does so; else its cost must."""
    if len(problem.exact_types) == 1 or not solution.routes:
        return None
    order = vehicle_order(problem)
    types = types_by_number(order, solution.vehicles, first=0 if 0 in solution.vehicles else 1)
    if types is None:
        return None
    if solution.empty_routes and len(solution.routes) + solution.empty_routes == len(order):
        return types
    routes = positions(problem, plan.routes, with_numbering(problem, plan).numbering)[0]
    return types if len(routes) == len(types) and is_meant(problem, routes, types, plan.cost) else None


def _of_printout(printout: Printout, problem: Problem, source: str) -> Submission:
    """Most solvers state the length. With prizes, or with costs of the vehicles, that is not the cost."""
    routes = printout.routes
    length = printout.length
    types = printout.vehicle_types
    if len(problem.exact_types) > 1:
        stated = length if printout.cost is None else printout.cost
        meant = (each for each in printout.likely_types if is_meant(problem, routes, each, stated))
        types = next(meant, types)
    plan = Submission(
        routes,
        printout.cost,
        settled=True,
        figures=printout.figures,
        vehicle_types=types,
        subtours=printout.subtours,
    )
    if length is None or printout.cost is not None:
        return plan
    used("plan: cost", f"{source}, the total length")
    prizes = as_decimal(forgone(problem, routes), problem.decimals)
    own_costs = Rule.COSTS in problem.rules
    if not prizes and not own_costs:
        return replace(plan, cost=length)
    driven = length_of(problem, routes, types)
    rounding = Decimal("0.5").scaleb(int(length.as_tuple().exponent))
    if own_costs and driven is not None and abs(length - driven) <= rounding:
        return plan
    if own_costs or (driven and length > _SCALED_FROM * driven):
        return replace(plan, figures=(Figure("total", length, True, f"{source}: the total of {length}"),))
    return replace(plan, cost=length + prizes.normalize())


def _of_document(
    document: dict[str, Any], source: str, problem: Problem, numbering: str | None, usual: str = "ids"
) -> Submission:
    """What `ctvrp solve` writes holds ids. Other programs' documents may count in any way."""
    if is_vroom(document):
        printout = parse_vroom(document, source, problem, numbering)
        return replace(_of_printout(printout, problem, source), from_solver=True)
    if is_gurobi_json(document):
        return _of_printout(parse_gurobi_json(document, source, problem, numbering), problem, source)
    routes, ours, cost, types, figures = parse_document(document, source, problem)
    if ours:
        return Submission(routes, cost, "ids", settled=True, vehicle_types=types)
    numbers = all(isinstance(stop, int) for route in routes for stop in route)
    asked = numbering if numbers else None
    return Submission(routes, cost, asked or usual, asked is not None, figures=figures, vehicle_types=types)
