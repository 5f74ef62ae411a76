"""One run of simulated annealing, whose move is to ruin a part of the plan and recreate it.

Two things adapt as it goes. The temperature is a falling multiple of what the gentler moves add to the
cost, so it owes nothing to the size of the distances. And each route has a price for overload, which
rises while it is overloaded and falls while no route is: that pushes a stubborn overload elsewhere.
"""

from typing import NamedTuple

import numpy as np

from ctvrp.jit import helper, kernel
from ctvrp.lexi.arrays import NEVER, Ints, draw, int64
from ctvrp.lexi.heuristic import tuning
from ctvrp.lexi.heuristic.archive import Archive, file_routes
from ctvrp.lexi.heuristic.plan import Plan, Records, fields, lay_out, penalty_with, undo, write_tour
from ctvrp.lexi.heuristic.recreate import recreate
from ctvrp.lexi.heuristic.ruin import Queue, ruin
from ctvrp.lexi.network.network import Network

GAUGES = fields(
    rise=np.float64,  # a running low quantile of what the moves that make the plan costlier add
    price=np.float64,  # a running median of the routes' prices, at which a new route starts
    heat=np.float64,  # the temperature, in rises
    cooling=np.float64,  # what a step takes off its logarithm
    price_speed=np.float64,  # how fast the prices move, as a share of the usual
    moves=np.int64,
    filed=np.int64,  # the last move whose plan went to the archive
    best=np.int64,  # the cost of `Annealing.best`, or NEVER
)

PROHIBITIVE = 1e30
"""A price at which no detour is worse than an overload."""


class Annealing(NamedTuple):
    """The state of one run, beside its plan."""

    gauges: Records
    """One record."""
    best: Ints
    """The tour of this run's cheapest plan that breaks no rule."""
    tour: Ints


@kernel
def anneal(
    network: Network, plan: Plan, queue: Queue, archive: Archive, run: Annealing, waiting: int, steps: int
) -> int:
    """Make moves for about this many steps, and return how many they took.

    If `waiting` customers are queued, a new run starts first, from `run.tour` completed with them.
    """
    totals = plan.totals[0]
    gauges = run.gauges[0]
    totals.steps = 0
    heat = gauges.heat
    if waiting:
        lay_out(network, plan, run.tour, gauges.price)
        gauges.best = NEVER
    best = gauges.best
    while waiting or totals.steps < steps:
        cost = totals.cost
        starting = waiting > 0
        totals.penalty = 0.0
        count = waiting if starting else ruin(network, plan, queue, gauges.moves)
        recreate(network, plan, queue, count, starting)
        rise = totals.cost - cost
        count_move(plan, run, heat)
        if accepts(plan, queue, run, rise) or starting:
            keep_plan(network, plan, archive, run, rise != 0)
        else:
            undo(network, plan)
        totals.changes = 0
        waiting = 0
        if not starting:
            measure_rise(run, rise)
            _adapt_price(network, plan, run, price_nudge(plan, run))
    if gauges.best < best:
        file_routes(network, archive, run.best, gauges.best)
    return totals.steps  # type: ignore[no-any-return]


@helper
def count_move(plan: Plan, run: Annealing, heat: float) -> None:
    """Count the move's steps, and cool from the `heat` that the run had at step 0."""
    totals = plan.totals[0]
    gauges = run.gauges[0]
    gauges.moves += 1
    totals.steps += tuning.MOVE_STEPS + tuning.CHANGE_STEPS * totals.changes
    gauges.heat = heat * np.exp(-gauges.cooling * totals.steps)


@helper
def accepts(plan: Plan, queue: Queue, run: Annealing, rise: float) -> bool:
    """Whether a move that adds `rise` to the cost may stand, by the Metropolis rule."""
    totals = plan.totals[0]
    gauges = run.gauges[0]
    allowance = -gauges.rise * gauges.heat * np.log(1 - draw(queue.random))
    return bool(rise + totals.penalty <= allowance and totals.driving >= plan.least_routes)


@helper
def keep_plan(network: Network, plan: Plan, archive: Archive, run: Annealing, changed: bool) -> None:
    """After an accepted move: note the plan if it is the run's best.

    Now and then another plan is filed in the archive, seldom enough that this takes little of the time.
    """
    totals = plan.totals[0]
    gauges = run.gauges[0]
    if totals.overloaded == 0 and totals.cost < gauges.best:
        gauges.best = totals.cost
        write_tour(network, plan, run.best)
    elif (
        changed
        and gauges.best < NEVER
        and (gauges.moves - gauges.filed) * tuning.FILED > network.selection.most
    ):
        gauges.filed = gauges.moves
        write_tour(network, plan, run.tour)
        cost = max(totals.cost, gauges.best) + totals.overloaded * (1 + int(gauges.rise))
        file_routes(network, archive, run.tour, cost)
        totals.steps += network.selection.most


@helper
def measure_rise(run: Annealing, rise: float) -> None:
    """Update `gauges.rise`, a running low quantile of the positive rises, with this move's."""
    gauges = run.gauges[0]
    if rise > 0:
        direction = tuning.SMALL_RISES - 1 if rise < gauges.rise else tuning.SMALL_RISES
        gauges.rise *= 1 + max(_haste(run), tuning.GAUGE_NUDGE) * direction


@helper
def price_nudge(plan: Plan, run: Annealing) -> float:
    """The share by which a price rises after this move, if its rule is broken."""
    gauges = run.gauges[0]
    routes = min(plan.totals[0].driving, tuning.NUDGED_ROUTES)
    return float(max(_haste(run), tuning.PRICE_NUDGE * gauges.price_speed * routes * np.sqrt(gauges.heat)))


@helper
def _haste(run: Annealing) -> float:
    """The least share by which a gauge moves. It is large at first, to correct poor guesses fast."""
    return float(tuning.FIRST_NUDGES / (run.gauges[0].moves + 2 * tuning.FIRST_NUDGES))


@helper
def nudged(plan: Plan, run: Annealing, price: float, broken: bool, nudge: float) -> float:
    """A price rises while its rule is broken, and falls while none is."""
    totals = plan.totals[0]
    if broken:
        return min(PROHIBITIVE, price * (1 + nudge))
    if totals.overloaded:
        return price
    return float(max(run.gauges[0].rise, price / (1 + nudge * tuning.PRICE_FALL / totals.driving)))


@helper
def toward(median: float, price: float) -> float:
    """Move a running median one small step towards this price."""
    return median * (1 + (tuning.GAUGE_NUDGE if price > median else -tuning.GAUGE_NUDGE))


@helper
def _adapt_price(network: Network, plan: Plan, run: Annealing, nudge: float) -> None:
    """Nudge the price of the route whose turn it is, and that of the next to start."""
    totals = plan.totals[0]
    gauges = run.gauges[0]
    route = plan.routes[plan.fleet[gauges.moves % totals.driving]]
    route.price = nudged(plan, run, route.price, route.overloaded, nudge)
    route.penalty = penalty_with(network, route, int64(0), int64(0))
    gauges.price = toward(gauges.price, route.price)
    if totals.driving < len(plan.fleet):
        plan.routes[plan.fleet[totals.driving]].price = gauges.price
