"""Vehicle types and further loads, drawn around the hidden plan."""

from collections.abc import Sequence
from decimal import Decimal
from itertools import accumulate
from typing import NamedTuple

from hypothesis import strategies as st

from ctvrp.problem import Fleet
from ctvrp.quantities.numbers import as_decimal
from ctvrp.quantities.vehicles import VehicleType
from ctvrp.rules import Rule
from verify.strategies.hidden import HiddenPlan, Keywords, Route
from verify.strategies.numbers import draw_scale, one_in

_OF_A_TYPE = frozenset(
    {
        Rule.DEPOTS,
        Rule.TYPES,
        Rule.COSTS,
        Rule.OPEN,
        Rule.MAX_DISTANCE,
        Rule.MAX_STOPS,
        Rule.ALLOWED,
        Rule.HOURS,
    }
)
"""The rules that take `vehicle_types` to state."""
_WHOLE_RATES = (1, 2, 3, 0)
_FRACTIONAL_RATES = (Decimal("0.5"), Decimal("1.25"), Decimal("1.1"))


class _Load(NamedTuple):
    """One kind, scaled."""

    deliveries: Sequence[int]
    pickups: Sequence[int]
    decimals: int
    slack: int
    """By how much a capacity exceeds what the hidden plan needs. It may be negative."""


def draw_fleet(plan: HiddenPlan, stock: Decimal | None) -> Keywords:
    """The keywords of the types and the loads. `stock` is that of the first load."""
    loads = [_first_load(plan)]
    keywords = Keywords()
    if Rule.LOADS in plan.rules:
        loads += [_further_load(plan) for _ in range(plan.draw(st.sampled_from([1, 1, 1, 2, 3])))]
        keywords = _load_keywords(plan, loads, stock)
    by_kind = [_capacities(plan, load) for load in loads]
    for vehicle, count, *capacity in zip(plan.types, _counts(plan), *by_kind, strict=True):
        vehicle["count"] = count
        vehicle["capacity"] = capacity if len(loads) > 1 else capacity[0]
    if Rule.COSTS in plan.rules:
        _draw_costs(plan)
    limits = {Rule.MAX_DISTANCE: _max_distance, Rule.MAX_STOPS: _max_stops, Rule.ALLOWED: _allowed}
    for rule, limit in limits.items():
        if rule in plan.rules:
            for position in plan.some_of(len(plan.types)):
                plan.types[position] |= limit(plan, plan.routes_of(position))
    if plan.rules.isdisjoint(_OF_A_TYPE):
        return keywords | {"capacity": plan.types[0]["capacity"]}
    return keywords | {"vehicle_types": [VehicleType(**vehicle) for vehicle in plan.types]}


def _first_load(plan: HiddenPlan) -> _Load:
    deliveries, pickups, capacity, decimals = plan.sketch.problem.loads
    load = _Load(deliveries, pickups, decimals, slack=0)
    return load._replace(slack=capacity - _needed(plan, load, plan.routes))


def _further_load(plan: HiddenPlan) -> _Load:
    draw = plan.draw
    allowed = plan.sketch.allowed
    scale = draw_scale(draw, allowed, allowed.zero_demands, (9, 1, 3, 30))
    deliveries = plan.by_customer(lambda: scale.draw(draw))
    pickups = deliveries
    if (allowed.pickups or Rule.ON_BOARD in plan.rules) and one_in(draw, 2):
        pickups = plan.by_customer(lambda: scale.draw(draw))
    slack = -1 if plan.draw_too_tight() else draw(st.sampled_from([0, 0, 1, 2, scale.most * scale.unit]))
    return _Load(deliveries, pickups, scale.decimals, slack)


def _load_keywords(plan: HiddenPlan, loads: list[_Load], stock: Decimal | None) -> Keywords:
    """Where there is a stock, some of the kinds have one."""
    deliveries = [[as_decimal(amount, load.decimals) for amount in load.deliveries] for load in loads]
    pickups = [[as_decimal(amount, load.decimals) for amount in load.pickups] for load in loads]
    keywords: Keywords = {
        "demands": list(zip(*deliveries, strict=True)),
        "pickups": list(zip(*pickups, strict=True)),
    }
    if stock is not None:
        stocks = [stock, *(sum(column[node] for node in plan.served) for column in deliveries[1:])]
        limited = plan.some_of(len(loads))
        keywords["stock"] = [figure if kind in limited else None for kind, figure in enumerate(stocks)]
    return keywords


def _needed(plan: HiddenPlan, load: _Load, routes: list[Route]) -> int:
    """The least capacity with which these routes can be driven."""
    needed = 0
    for route in routes:
        changes = (load.pickups[node] - load.deliveries[node] for node in route.stops)
        on_board = list(accumulate(changes, initial=sum(load.deliveries[node] for node in route.stops)))
        needed = max(needed, *(on_board if Rule.ON_BOARD in plan.rules else (on_board[0], on_board[-1])))
    return needed


def _capacities(plan: HiddenPlan, load: _Load) -> list[Decimal]:
    """By type. One that the hidden plan leaves idle is as large as some route of it needs."""
    capacities = []
    for position in range(len(plan.types)):
        routes = plan.routes_of(position) or [plan.draw(st.sampled_from(plan.routes))]
        if len(plan.types) > 1 and one_in(plan.draw, 4):
            routes = plan.routes
        capacities.append(max(0, _needed(plan, load, routes) + load.slack))
    if not plan.sketch.allowed.oversize:
        capacities[0] = max(capacities[0], *load.deliveries, *load.pickups)
    return [as_decimal(capacity, load.decimals) for capacity in capacities]


def _counts(plan: HiddenPlan) -> list[int | None]:
    """By type: as many as the hidden plan uses, be that none; or some to spare; or any number."""
    problem = plan.sketch.problem
    if len(plan.types) == 1:
        return [problem.vehicles]
    exact = problem.fleet is Fleet.EXACT
    counts: list[int | None] = []
    for position in range(len(plan.types)):
        used = len(plan.routes_of(position))
        spare = plan.draw(st.sampled_from([0, 0, None] if exact else [0, 0, 0, 1, 2, None]))
        if position == plan.routes[0].type:  # one type has a count above 0, as a valid fleet must
            if exact:
                spare = 1 if plan.draw_too_tight() else 0
        elif used and plan.draw_too_tight():
            spare = -1
        counts.append(None if spare is None else used + spare)
    return counts


def _draw_costs(plan: HiddenPlan) -> None:
    """A fixed cost is about as much as a detour. In orienteering, no type pays for distance."""
    draw = plan.draw
    length = plan.sketch.length._replace(least=0)
    rates: tuple[int | Decimal, ...] = _WHOLE_RATES
    if plan.sketch.allowed.fractional and length.unit == 1 and one_in(draw, 3):
        rates = _FRACTIONAL_RATES + _WHOLE_RATES
    if Rule.PRIZES in plan.rules and one_in(draw, 5):
        rates = (0,)
    extra = plan.draw_extra_decimals(length)
    factor = draw(st.sampled_from([1, 0, 2, 5])) * (7 if extra else 1)  # 7 fills the extra place
    for vehicle in plan.types:
        vehicle["fixed_cost"] = as_decimal(factor * length.draw(draw), length.decimals + extra)
        vehicle["cost_per_distance"] = draw(st.sampled_from(rates))


def _max_distance(plan: HiddenPlan, routes: list[Route]) -> Keywords:
    length = plan.sketch.length
    longest = max(sum(plan.rows[i][j] for i, j in route.legs) for route in routes or plan.routes[:1])
    generous = length.most * length.unit // 3
    spare = -1 if plan.draw_too_tight() else plan.draw(st.sampled_from([0, 0, 0, 1, generous]))
    limit = max(0, longest + spare)
    if plan.draw_extra_decimals(length):
        return {"max_distance": as_decimal(10 * limit + 5, length.decimals + 1)}
    return {"max_distance": as_decimal(limit, length.decimals)}


def _max_stops(plan: HiddenPlan, routes: list[Route]) -> Keywords:
    if not routes:
        return {"max_stops": plan.draw(st.sampled_from([1, 2, 1, 0]))}
    needed = max(len(route.stops) for route in routes)
    return {"max_stops": needed - 1 if plan.draw_too_tight() else needed}


def _allowed(plan: HiddenPlan, routes: list[Route]) -> Keywords:
    times = plan.draw(st.sampled_from([3, 2, 2, 1]))
    barred = plan.by_node(lambda: one_in(plan.draw, times))
    needed = [] if plan.draw_too_tight() else [node for route in routes for node in route.stops]
    return {"allowed": [node for node in plan.customers if node in needed or not barred[node]]}
