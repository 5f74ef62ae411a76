"""From a claim as it was written to the case that is judged: which reading is used, and which stay open."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from decimal import Decimal

from ctvrp.errors import InputError
from ctvrp.io.assembly.first_customers import keep_first_customers
from ctvrp.io.plans.numbering import NUMBERINGS, positions
from ctvrp.io.plans.submission import Submission
from ctvrp.problem import Fleet, Problem
from ctvrp.provenance import Basis
from ctvrp.quantities.numbers import as_decimal
from ctvrp.report.display import counted
from ctvrp.routes.leeway import as_held
from ctvrp.rules import Departure, Rule, Serve
from verify.audit.claims.case import Alternative, Case, Doubt
from verify.audit.claims.claim import Claim
from verify.audit.claims.rounding import with_rounding
from verify.plan.figures import understand, with_vehicles_of_cost
from verify.plan.pricing import drives_for_free, is_cost, is_orienteering
from verify.plan.review import fleet_may_be_looser
from verify.plan.roundings import rounding_flags, rounding_text
from verify.plan.stated_best import suspected_damage
from verify.rounding import coordinates_of

_TEAM_ORIENTEERING = {Rule.DEPOTS, Rule.MAX_DISTANCE, Rule.OPTIONAL}
"""With these rules and nothing to pay for driving, a figure is always a score."""
_ACCEPT = "To judge the claim as it was read, give --as-read."
"""It ends the sentence of every doubt."""


def case_of(claim: Claim, problem: Problem, plan: Submission | None, as_read: bool = False) -> Case:
    """The case to judge for a claim, given the `problem` and the `plan` that it names.

    With `as_read`, our own rounding is part of the problem, and nothing that was skipped is held in doubt.
    """
    as_written = None
    if claim.written_value is not None:
        unpadded = replace(claim, value=claim.written_value, written_value=None)
        as_written = case_of(unpadded, problem, plan, as_read)
    problem = as_held(problem) if as_read else problem
    value = claim.value
    if plan is not None and not plan.routes and not _serves_nobody(problem, plan):  # it claims a value
        if value is None and plan.cost is None:
            raise InputError(f"{claim.plan} holds neither routes nor a cost.")
        value = plan.cost if value is None else value
        plan = None
    doubts = _doubts((*claim.doubts, *problem.provenance.doubts), "confirmed", "refuted")
    doubts += _doubts(claim.cautions, "refuted")
    priced_with = None
    if plan is not None:
        plan, unmatched, priced_with = understand(problem, plan)
        if plan.cost is None and value is not None:
            plan = with_vehicles_of_cost(problem, plan, value)
        # A cost that does not match can only spoil a confirmation, and an unread plan only a refutation.
        doubts += _doubts(unmatched, "confirmed")
        doubts += _doubts(plan.doubts, "refuted")
        if damage := suspected_damage(problem, plan):
            doubts += _doubts([damage], "refuted")
    case = _plain_case(_with_routes_used(problem, claim.routes_used), value, plan)
    if problem.fewest_vehicles:  # the vehicles are then half of the claim, under every reading
        case = replace(case, routes_used=claim.routes_used)
    return replace(
        case,
        routes_used=claim.routes_used,
        alternatives=_alternatives(case, problem, priced_with, as_read),
        doubts=() if as_read else tuple(doubts),
        notes=() if plan is None else plan.notes,
        as_written=as_written,
    )


def _doubts(sentences: Iterable[str], *verdicts: str) -> list[Doubt]:
    """Each withdraws these verdicts."""
    return [Doubt(f"{sentence} {_ACCEPT}", verdicts) for sentence in sentences]


def _alternatives(
    case: Case, problem: Problem, priced_with: Problem | None, as_read: bool
) -> tuple[Alternative, ...]:
    """The open readings that are whole cases, and their combinations. `problem` is the one that was read."""
    alternatives = [*_other_units(case), *_other_numberings(case)]
    for other in (*_first_customers(case, problem), *_exactly_the_routes_used(case, problem)):
        further = (*_other_units(other.case), *_other_numberings(other.case))
        alternatives += [other, *(_combined(other, each) for each in further)]
    if priced_with is not None and "decimals" not in problem.provenance.keywords:
        alternatives.append(_other_pricing(case, problem, priced_with))

    # Each of these may hold alone, or together with any reading before it.
    independent = [_free_departure, _fewest_vehicles]
    if not as_read:
        independent.append(_cost_or_score)
    for other_reading in independent:
        combined = [_combined(first, each) for first in alternatives for each in other_reading(first.case)]
        alternatives += [*other_reading(case), *combined]
    return tuple(alternatives)


def _serves_nobody(problem: Problem, plan: Submission) -> bool:
    """Whether a submission without routes is a plan, and not just a figure."""
    return problem.serve is Serve.OPTIONAL and (plan.cost is None or is_cost(problem, (), plan.cost))


def _plain_case(problem: Problem, value: Decimal | None, plan: Submission | None) -> Case:
    """With the readings of the fleet, the load rule and the rounding that the problem leaves open."""
    provenance = problem.provenance
    one_type = len(problem.exact_types) == 1
    # The k in the name of an instance with open routes is read as a limit, and is a guess all the same.
    limited = problem.fleet is Fleet.EXACT or (problem.fleet is Fleet.AT_MOST and Rule.OPEN in problem.rules)
    guessed = provenance.vehicles_guessed and limited and one_type and "fleet" not in provenance.keywords
    own_pickups = any(kind.pickups != kind.deliveries for kind in problem.load_kinds)
    case = Case(
        problem,
        value,
        plan,
        provenance.vehicles_guessed,
        # A fleet that admits the submitted plan also admits a witness with as many routes.
        fleet_open=guessed and plan is None,
        looser_fleet_open=fleet_may_be_looser(problem),
        fewer_vehicles_open=_vehicles_may_come_first(problem) and one_type,
        load_rule_open=not (provenance.load_rule_stated and own_pickups),
        scored=is_orienteering(problem),
    )
    return with_rounding(case)


def _vehicles_may_come_first(problem: Problem) -> bool:
    """Many results with time windows are the shortest plan among those with the fewest vehicles."""
    keywords = problem.provenance.keywords
    limited = problem.fleet is Fleet.AT_MOST and "vehicles" in keywords
    exact = problem.fleet is Fleet.EXACT and not fleet_may_be_looser(problem)
    stated = limited or exact or not keywords.isdisjoint({"fleet", "fewest_vehicles"})
    if stated or problem.fewest_vehicles or problem.serve is Serve.OPTIONAL:
        return False
    return Rule.TIME in problem.rules and problem.windows is not None


def _with_routes_used(problem: Problem, used: int | None) -> Problem:
    """Where the fleet is open, a claim that names its vehicles is the best plan with no more than those.

    No limit on all routes together can be stated for several types, and the fewest routes need none.
    """
    if used is None or problem.provenance.fleet_stated or len(problem.exact_types) > 1:
        return problem
    if problem.fleet is not Fleet.EXACT and problem.fewest_vehicles:
        return problem
    if problem.fleet is Fleet.AT_MOST and used > problem.vehicles:
        return problem
    own_exact_fleet = problem.fleet is Fleet.EXACT and used == problem.vehicles
    return problem.replace(vehicles=used, fleet=Fleet.EXACT if own_exact_fleet else Fleet.AT_MOST)


def _with_problem(case: Case, change: Callable[[Problem], Problem]) -> Case:
    """The case with a changed problem, under each of its roundings."""
    if_unrounded = None if case.if_unrounded is None else change(case.if_unrounded)
    return replace(case, problem=change(case.problem), if_unrounded=if_unrounded)


def _free_departure(case: Case) -> Iterator[Alternative]:
    """Other tools, and the literature, count a route's duration from whenever its vehicle leaves."""
    problem = case.problem
    provenance = problem.provenance
    in_file = any(row.field == "departure" and row.basis is Basis.STATED for row in provenance.readings)
    built_in_python = provenance.path is None and not provenance.readings
    if in_file or built_in_python or not provenance.keywords.isdisjoint({"departure", "shift"}):
        return
    may_wait = problem.times is not None and any(problem.times.opens[problem.depots :])
    has_shift = any(vehicle.shift is not None for vehicle in problem.exact_types)
    if may_wait and has_shift and problem.departure is Departure.OPENING:
        other = _with_problem(case, lambda each: each.replace(departure=Departure.FREE))
        yield Alternative(other, "a free departure", "--departure free", "--departure opening")


def _fewest_vehicles(case: Case) -> Iterator[Alternative]:
    """For several types. With one, `Case.fewer_vehicles_open` leaves every lower limit open."""
    problem = case.problem
    if len(problem.exact_types) > 1 and problem.serve is not Serve.ANY and _vehicles_may_come_first(problem):
        other = _with_problem(case, lambda each: each.replace(fewest_vehicles=True))
        yield Alternative(other, "the fewest vehicles first", "--fewest-vehicles", f"--fleet {problem.fleet}")


def _cost_or_score(case: Case) -> Iterator[Alternative]:
    """Where only the prizes count, a figure may be those collected or those forgone."""
    problem = case.problem
    value = case.value
    if value is None or not drives_for_free(problem) or problem.rules >= _TEAM_ORIENTEERING:
        return
    converted = as_decimal(sum(problem.exact_prizes), problem.decimals) - value
    if converted >= 0:
        words = f"the figure as the prizes {'forgone' if case.scored else 'collected'}"
        yield Alternative(replace(case, scored=not case.scored), words, f"--claim {converted:f}", "--as-read")


def _exactly_the_routes_used(case: Case, problem: Problem) -> Iterator[Alternative]:
    """Where the instance's own fleet is exact, the vehicles used may be an exact fleet too."""
    if problem.fleet is Fleet.EXACT and case.problem.fleet is Fleet.AT_MOST:
        used = case.problem.vehicles
        exact = _plain_case(case.problem.replace(fleet=Fleet.EXACT), case.value, case.plan)
        exact = replace(exact, routes_used=case.routes_used)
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
    count = problem.served_counts[-1]
    if plan is not None:
        count = sum(map(len, positions(problem, plan.routes, plan.numbering)[0]))
    elif case.plan is not None:
        return
    if count < len(problem.customers) and problem.n0 in (count + problem.depots, problem.n):
        smaller = _plain_case(keep_first_customers(problem, count), case.value, plan)
        smaller = replace(smaller, routes_used=case.routes_used)
        words = f"only the first {counted(count, 'customer')}"
        yield Alternative(smaller, words, f"--first-customers {count}", f"--n0 {problem.n0}")


def _as_first_customers(plan: Submission, problem: Problem) -> Submission | None:
    """The plan in a numbering in which it serves just the first so many customers, if one is open."""
    by_number = all(isinstance(stop, int) for route in plan.routes for stop in route)
    others = NUMBERINGS if by_number and not plan.settled else ()
    for numbering in (plan.numbering, *others):
        routes, strangers = positions(problem, plan.routes, numbering)
        stops = sorted(node for route in routes for node in route)
        if stops and not strangers and stops == list(problem.customers[: len(stops)]):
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
