"""A mix of rules, laid over a drawn problem so that its hidden plan just keeps them."""

from collections.abc import Callable

from hypothesis import strategies as st

from ctvrp.problem import Problem
from ctvrp.quantities.numbers import as_decimal
from ctvrp.rules import FLEET_RULES, LoadRule, Rule, Serve
from verify.rule_names import named_rules
from verify.strategies.features import Features
from verify.strategies.fleets import draw_fleet
from verify.strategies.hidden import HiddenPlan, Keywords, Sketch
from verify.strategies.numbers import one_in, take_shortcuts
from verify.strategies.timetable import draw_times

BROUGHT_ALONG = {Rule.HOURS: Rule.TIME, Rule.FREE_DEPARTURE: Rule.TIME, Rule.OPTIONAL: Rule.SERVE}
"""A problem with one of these rules has the other in force too."""

_HELPED_BY = {
    Rule.OPTIONAL: Rule.PRIZES,
    Rule.ALLOWED: Rule.TYPES,
    Rule.DEPOTS: Rule.TYPES,
    Rule.COSTS: Rule.TYPES,
}
"""These rules say little without the other, which is therefore often added where it is allowed."""


def draw_mix(draw: st.DrawFn, allowed: Features) -> frozenset[Rule]:
    """One or more of the rules that are allowed: now few, now nearly all."""
    rules = named_rules(allowed.rules)
    if not rules:
        return frozenset()
    eighths = draw(st.sampled_from([1, 3, 4, 6]))
    spare = draw(st.sampled_from(rules))
    mix = {rule for rule in rules if draw(st.integers(1, 8)) > 8 - eighths} or {spare}
    if {Rule.FEWEST, Rule.OPTIONAL} <= mix:  # no problem has both
        mix.remove(draw(st.sampled_from([Rule.FEWEST, Rule.OPTIONAL])))
    for rule, helper in _HELPED_BY.items():
        if rule in mix and helper in rules and one_in(draw, 2):
            mix.add(helper)
    return frozenset(mix | {BROUGHT_ALONG[rule] for rule in mix if rule in BROUGHT_ALONG})


def with_rules(draw: st.DrawFn, sketch: Sketch, rules: frozenset[Rule]) -> Problem:
    plan = HiddenPlan(draw, sketch, rules)
    parts: dict[Rule, Callable[[HiddenPlan], Keywords]] = {
        Rule.ONE_WAY: _one_way,
        Rule.MISSING_ROADS: _missing_roads,
        Rule.REQUIRED: _required,
        Rule.STOCK: _stock,
        Rule.PRIZES: _prizes,
        Rule.SERVE: _serve,
        Rule.ON_BOARD: lambda _: {"load_rule": LoadRule.ON_BOARD},
        Rule.TIME: draw_times,
        Rule.FEWEST: lambda _: {"fewest_vehicles": True},
    }
    keywords: Keywords = {}
    for rule, part in parts.items():
        if rule in rules:
            keywords |= part(plan)
    if not rules.isdisjoint(FLEET_RULES):
        keywords |= draw_fleet(plan, keywords.get("stock"))
    return sketch.problem.replace(**keywords)


def _one_way(plan: HiddenPlan) -> Keywords:
    """All roads differ by direction, or just a few."""
    times = plan.draw(st.sampled_from([4, 1, 1]))
    others = plan.by_road(lambda: (one_in(plan.draw, times), plan.sketch.length.draw(plan.draw)))
    for (i, j), (differs, length) in others.items():
        if differs and i < j:
            plan.rows[i][j] = length
    if not plan.sketch.allowed.non_metric:
        take_shortcuts(plan.rows)
    return {"distances": plan.table(plan.rows, plan.sketch.length.decimals)}


def _missing_roads(plan: HiddenPlan) -> Keywords:
    times = plan.draw(st.sampled_from([6, 3, 2]))
    spared = set() if plan.draw_too_tight() else {leg for route in plan.routes for leg in route.legs}
    closed = plan.by_road(lambda: one_in(plan.draw, times))
    plan.missing = {road for road in closed if closed[road]} - spared
    if Rule.ONE_WAY not in plan.rules:
        plan.missing = {(i, j) for i, j in plan.missing if i < j and (j, i) not in spared}
        plan.missing |= {(j, i) for i, j in plan.missing}
    return {"distances": plan.table(plan.rows, plan.sketch.length.decimals)}


def _required(plan: HiddenPlan) -> Keywords:
    among = plan.customers if plan.draw_too_tight() else plan.served
    chosen = plan.by_node(lambda: one_in(plan.draw, 3))
    return {"required": [node for node in among if chosen[node]] or [among[-1]]}


def _stock(plan: HiddenPlan) -> Keywords:
    deliveries, _, _, decimals = plan.sketch.problem.loads
    spare = -1 if plan.draw_too_tight() else plan.draw(st.sampled_from([0, 0, 0, 1, 2]))
    return {"stock": as_decimal(max(0, sum(deliveries[node] for node in plan.served) + spare), decimals)}


def _prizes(plan: HiddenPlan) -> Keywords:
    """About as much as a detour, so that some customers pay and some do not."""
    length = plan.sketch.length._replace(least=0)
    extra = plan.draw_extra_decimals(plan.sketch.length)
    factor = plan.draw(st.sampled_from([1, 2, 3])) * (7 if extra else 1)  # 7 fills the extra place
    decimals = length.decimals + extra
    prizes = plan.by_customer(lambda: as_decimal(factor * length.draw(plan.draw), decimals))
    if plan.in_own_format or not any(prizes):
        return {"prizes": prizes}
    # In PyVRP's dialect, a prize is what makes a customer optional.
    required = [node for node in plan.customers if not prizes[node]]
    return {"prizes": prizes, "serve": Serve.OPTIONAL, "required": required}


def _serve(plan: HiddenPlan) -> Keywords:
    """There is often leave to serve more than the hidden plan does."""
    problem = plan.sketch.problem
    more = plan.draw(st.sampled_from([problem.n, problem.n, 1, 0]))
    n0 = min(problem.n, problem.n0 + more) if plan.sketch.allowed.truncated else problem.n
    if Rule.OPTIONAL in plan.rules:
        return {"serve": Serve.OPTIONAL, "n0": n0}
    if Rule.FEWEST in plan.rules:
        return {"serve": Serve.MOST, "n0": n0}
    return {"serve": plan.draw(st.sampled_from([Serve.ANY, Serve.MOST])), "n0": n0}
