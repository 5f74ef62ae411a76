"""One run of the annealing under rules: the plain one's gauges and temperature, with moves of its own."""

from ctvrp.jit import helper, kernel
from ctvrp.lexi.arrays import NEVER, draw
from ctvrp.lexi.heuristic import tuning
from ctvrp.lexi.heuristic.annealing import (
    Annealing,
    accepts,
    count_move,
    keep_plan,
    measure_rise,
    price_nudge,
)
from ctvrp.lexi.heuristic.archive import Archive, file_routes
from ctvrp.lexi.heuristic.plan import Plan, lay_out, undo
from ctvrp.lexi.heuristic.ruin import Queue
from ctvrp.lexi.heuristic.ruled.penalties import adapt_prices, reset, weigh_changes
from ctvrp.lexi.heuristic.ruled.recreate import insert, trim
from ctvrp.lexi.heuristic.ruled.ruin import ruin
from ctvrp.lexi.heuristic.ruled.rules import Rules
from ctvrp.lexi.network.network import Network


@kernel
def anneal_under(
    rules: Rules,
    network: Network,
    plan: Plan,
    queue: Queue,
    archive: Archive,
    run: Annealing,
    waiting: int,
    steps: int,
) -> int:
    """As `anneal`. The `waiting` customers must include the required, and be enough for a plan."""
    totals = plan.totals[0]
    gauges = run.gauges[0]
    own = rules.totals[0]
    totals.steps = 0
    heat = gauges.heat
    if waiting:
        lay_out(network, plan, run.tour, gauges.price)
        reset(rules)
        gauges.best = NEVER
    best = gauges.best
    while waiting or totals.steps < steps:
        cost = totals.cost
        starting = waiting > 0
        totals.penalty = 0.0
        count = waiting if starting else ruin(network, rules, plan, queue, gauges.moves)
        insert(network, rules, plan, queue, count, _leeway(rules, queue, run, starting), starting)
        trim(network, rules, plan, queue, count)
        rise = totals.cost - cost
        count_move(plan, run, heat)
        if accepts(plan, queue, run, rise) or starting:
            keep_plan(network, plan, archive, run, rise != 0)
        else:
            undo(network, plan)
            own.changes_weighed = 0
            weigh_changes(network, rules, plan)
        totals.changes = 0
        own.changes_weighed = 0
        waiting = 0
        if not starting:
            measure_rise(run, rise)
            adapt_prices(network, rules, plan, run, price_nudge(plan, run))
    if gauges.best < best:
        file_routes(network, archive, run.best, gauges.best)
    return totals.steps  # type: ignore[no-any-return]


@helper
def _leeway(rules: Rules, queue: Queue, run: Annealing, starting: bool) -> float:
    """Draw the greatest net cost at which an optional customer is still inserted in this move.

    At the start of a run it allows any detour. Later it is sometimes tiny, so that a group of customers that
    does not pay is dropped. Sometimes it is huge, so that a group that pays only as a whole can enter.
    """
    if starting:
        return 2.0 * rules.longest
    chance = draw(queue.random)
    return float(tuning.LEEWAY * run.gauges[0].rise * (chance / (1 - chance)) ** 2)
