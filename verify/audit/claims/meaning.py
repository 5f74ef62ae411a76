"""From a claim as it was written to the case that is judged: which reading is used, and which stay open."""

from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal

from ctvrp.errors import InputError
from ctvrp.io.assembly.first_customers import keep_first_customers
from ctvrp.io.plans.numbering import NUMBERINGS, positions
from ctvrp.io.plans.submission import Submission
from ctvrp.problem import Fleet, Problem
from ctvrp.report.display import counted
from ctvrp.routes.leeway import as_held
from ctvrp.rules import Rule
from verify.audit.claims.case import Alternative, Case, Doubt
from verify.audit.claims.claim import Claim
from verify.audit.claims.rounding import with_rounding
from verify.plan.figures import understand
from verify.plan.review import fleet_may_be_looser
from verify.plan.roundings import rounding_flags, rounding_text
from verify.rounding import coordinates_of

_ACCEPT = "To judge the claim as it was read, give --as-read."
"""It ends the sentence of every doubt."""


def case_of(claim: Claim, problem: Problem, plan: Submission | None, as_read: bool = False) -> Case:
    """The case to judge for a claim, given the `problem` and the `plan` that it names.

    With `as_read`, our own rounding is part of the problem, and nothing that was skipped is held in doubt.
    """
    as_written = None
    if claim.written_value is not None:
        as_written = case_of(
            replace(claim, value=claim.written_value, written_value=None), problem, plan, as_read
        )
    problem = as_held(problem) if as_read else problem
    value = claim.value
    if plan is not None and not plan.routes:  # a file with a cost alone claims a value
        if value is None and plan.cost is None:
            raise InputError(f"{claim.plan} holds neither routes nor a cost.")
        value = plan.cost if value is None else value
        plan = None
    doubts = [Doubt(f"{sentence} {_ACCEPT}") for sentence in (*claim.doubts, *problem.provenance.doubts)]
    priced_with = None
    if plan is not None:
        understood = understand(problem, plan)
        plan = understood.plan
        priced_with = understood.priced_with
        # A cost that does not match can only spoil a confirmation, and an unread plan only a refutation.
        doubts += [Doubt(f"{sentence} {_ACCEPT}", ("confirmed",)) for sentence in understood.unmatched]
        doubts += [Doubt(f"{sentence} {_ACCEPT}", ("refuted",)) for sentence in plan.doubts]
    case = _plain_case(_with_routes_used(problem, claim.routes_used), value, plan)
    alternatives = [*_other_units(case), *_other_numberings(case)]
    for other in (*_first_customers(case, problem), *_exactly_the_routes_used(case, problem)):
        further = (*_other_units(other.case), *_other_numberings(other.case))
        alternatives += [other, *(_combined(other, each) for each in further)]
    if priced_with is not None and "decimals" not in problem.provenance.keywords:
        alternatives.append(_other_pricing(case, problem, priced_with))
    return replace(
        case,
        routes_used=claim.routes_used,
        alternatives=tuple(alternatives),
        doubts=() if as_read else tuple(doubts),
        notes=() if plan is None else plan.notes,
        as_written=as_written,
    )


def _plain_case(problem: Problem, value: Decimal | None, plan: Submission | None) -> Case:
    """With the readings of the fleet, the load rule and the rounding that the problem leaves open."""
    provenance = problem.provenance
    guessed_exact = provenance.vehicles_guessed and problem.fleet is Fleet.EXACT
    rule_stated = provenance.load_rule_stated and problem.loads.pickups != problem.loads.deliveries
    case = Case(
        problem,
        value,
        plan,
        provenance.vehicles_guessed,
        # A fleet that admits the submitted plan also admits a witness with as many routes.
        fleet_open=guessed_exact and plan is None and "fleet" not in provenance.keywords,
        looser_fleet_open=fleet_may_be_looser(problem),
        fewer_vehicles_open=_vehicles_may_come_first(problem),
        load_rule_open=not rule_stated,
    )
    return with_rounding(case)


def _vehicles_may_come_first(problem: Problem) -> bool:
    """Many results with time windows are the shortest plan among those with the fewest vehicles."""
    keywords = problem.provenance.keywords
    limited = problem.fleet is Fleet.AT_MOST and "vehicles" in keywords
    exact = problem.fleet is Fleet.EXACT and not fleet_may_be_looser(problem)
    stated = limited or exact or "fleet" in keywords
    return not stated and Rule.TIME in problem.rules and problem.windows is not None


def _with_routes_used(problem: Problem, used: int | None) -> Problem:
    """Where the fleet is open, a claim that names its vehicles is the best plan with no more than those."""
    if used is None or problem.provenance.fleet_stated:
        return problem
    if problem.fleet is Fleet.AT_MOST and used > problem.vehicles:
        return problem
    own_exact_fleet = problem.fleet is Fleet.EXACT and used == problem.vehicles
    return problem.replace(vehicles=used, fleet=Fleet.EXACT if own_exact_fleet else Fleet.AT_MOST)


def _exactly_the_routes_used(case: Case, problem: Problem) -> Iterator[Alternative]:
    """Where the instance's own fleet is exact, the vehicles used may be an exact fleet too."""
    if problem.fleet is Fleet.EXACT and case.problem.fleet is Fleet.AT_MOST:
        used = case.problem.vehicles
        exact = _plain_case(case.problem.replace(fleet=Fleet.EXACT), case.value, case.plan)
        words = f"exactly {counted(used, 'vehicle')}"
        yield Alternative(exact, words, f"--vehicles {used}", f"--vehicles {used} --fleet at-most")


def _combined(first: Alternative, second: Alternative) -> Alternative:
    """`second` is another reading of the case of `first`."""
    words = f"{first.words} and {second.words}"
    return Alternative(second.case, words, f"{first.allow} {second.allow}", first.insist)


def _other_units(case: Case) -> Iterator[Alternative]:
    """Programs that read a file with SCALE give its costs as whole numbers, multiplied by that."""
    problem = case.problem
    scale = problem.provenance.scale
    value = case.value
    if scale == 1 or "decimals" in problem.provenance.keywords:
        return
    if value is None or value.adjusted() > 30 or value != int(value):
        return
    unscaled = Decimal(int(value)).scaleb(-Decimal(scale).adjusted())
    words = f"the figure in the unit of the file's SCALE of {scale:,}"
    insist = f"--decimals {problem.distances.origin.decimals}"
    yield Alternative(replace(case, value=unscaled), words, f"--claim {unscaled:f}", insist)


def _other_numberings(case: Case) -> Iterator[Alternative]:
    """The plan under each other numbering of the stops in which it is whole."""
    plan = case.plan
    if plan is None:
        return
    for name in plan.other_numberings:
        other = replace(case, plan=replace(plan, numbering=name, other_numberings=()))
        words = f"the plan's stops read as {NUMBERINGS[name]}"
        yield Alternative(other, words, f"--numbering {name}", f"--numbering {plan.numbering}")


def _first_customers(case: Case, problem: Problem) -> Iterator[Alternative]:
    """With Solomon's files, "25 customers" means the first 25, and so does a plan that serves just those."""
    provenance = problem.provenance
    if not provenance.cut_to_size or not provenance.keywords.isdisjoint({"first_customers", "n0"}):
        return
    plan = None if case.plan is None else _as_first_customers(case.plan, problem)
    count = problem.n0 - 1
    if plan is not None:
        count = sum(map(len, positions(problem, plan.routes, plan.numbering)[0]))
    elif case.plan is not None:
        return
    if count < problem.n - 1 and problem.n0 in (count + 1, problem.n):
        smaller = _plain_case(keep_first_customers(problem, count), case.value, plan)
        words = f"only the first {counted(count, 'customer')}"
        yield Alternative(smaller, words, f"--first-customers {count}", f"--n0 {problem.n0}")


def _as_first_customers(plan: Submission, problem: Problem) -> Submission | None:
    """The plan in a numbering in which it serves just the first so many customers, if one is open."""
    by_number = all(isinstance(stop, int) for route in plan.routes for stop in route)
    others = NUMBERINGS if by_number and not plan.settled else ()
    for numbering in (plan.numbering, *others):
        routes, strangers = positions(problem, plan.routes, numbering)
        stops = sorted(node for route in routes for node in route)
        if stops and not strangers and stops == list(range(1, len(stops) + 1)):
            return replace(plan, numbering=numbering, other_numberings=())
    return None


def _other_pricing(case: Case, problem: Problem, priced_with: Problem) -> Alternative:
    """The rounding that gives a figure of the plan's file is the one that its author worked with."""
    points = coordinates_of(priced_with)
    assert points is not None and case.plan is not None
    other = replace(
        case,
        problem=priced_with,
        value=None,
        plan=replace(case.plan, cost=None),
        unrounded=points.approximate,
        if_unrounded=None,
    )
    words = f"{rounding_text(points, points.approximate)}, which give a figure in the plan's file,"
    return Alternative(other, words, rounding_flags(problem, priced_with), rounding_flags(problem, problem))
