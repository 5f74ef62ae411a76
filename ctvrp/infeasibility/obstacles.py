"""Customers that no route can serve, whoever else is on it."""

from ctvrp.infeasibility.roads import ENDLESS, MOST_NODES, driving_times, earliest_arrivals
from ctvrp.problem import Problem
from ctvrp.quantities.times import Times
from ctvrp.report.display import amount_text, counted, plain
from ctvrp.report.units import duration_text, overrun, time_text
from ctvrp.routes.journey import deadline, first_late, missing_road, timetable


def unservable(problem: Problem) -> dict[int, str]:
    """The customers that no plan can serve for a simple reason, each with that reason as a clause."""
    oversize = {node: f"it {why}" for node in range(1, problem.n) if (why := _too_large(problem, node))}
    return _out_of_reach(problem) | _beyond_stock(problem) | oversize


def barred_customers(problem: Problem, fewest: int) -> str | None:
    """A required customer cannot be served, or fewer than the `fewest` that a plan serves can."""
    oversize = {node: why for node in range(1, problem.n) if (why := _too_large(problem, node))}
    barred = unservable(problem)
    for node in problem.required:
        if node in barred:
            return f"{_name(problem, node)} must be served, but {barred[node]}"
    if problem.n - 1 - len(barred) >= fewest:
        return None
    wanted = f"the plan must serve {counted(fewest, 'customer')}, but only"
    if problem.n - 1 - len(oversize) < fewest:
        node = min(oversize)
        example = f"customer {plain(problem.labels[node])} {oversize[node]}"
        if fewest == problem.n - 1:
            return example
        room = amount_text(problem, problem.loads.capacity)
        fitting = f"{problem.n - 1 - len(oversize):,} can fit a vehicle of capacity {room}"
        return f"{wanted} {fitting} ({example.rpartition(';')[0]})"
    node = min(barred.keys() - oversize.keys())
    if fewest == problem.n - 1:
        return f"{_name(problem, node)} must be served, but {barred[node]}"
    return (
        f"{wanted} {problem.n - 1 - len(barred):,} can be served (for {_name(problem, node)}, {barred[node]})"
    )


def _name(problem: Problem, node: int) -> str:
    label = plain(problem.labels[node])
    return f"customer {label}" if label.isdigit() else label


def _too_large(problem: Problem, node: int) -> str | None:
    deliveries, pickups, capacity, _ = problem.loads
    for kind, size in (("demand", deliveries[node]), ("pickup", pickups[node])):
        if size > capacity:
            room = amount_text(problem, capacity)
            return f"has a {kind} of {amount_text(problem, size)}; a vehicle carries {room}"
    return None


def _beyond_stock(problem: Problem) -> dict[int, str]:
    if (stock := problem.exact_stock) is None:
        return {}
    return {
        node: f"its demand is {amount_text(problem, demand)} and the stock is {amount_text(problem, stock)}"
        for node, demand in enumerate(problem.loads.deliveries)
        if demand > stock
    }


def _out_of_reach(problem: Problem) -> dict[int, str]:
    """Those that lack roads or time. A detour may beat the direct road, so all ways are tried."""
    times = problem.times
    doubtful = [
        node
        for node in range(1, problem.n)
        if missing_road(problem, [node]) or (times and first_late(times, [node]))
    ]
    if not doubtful or problem.n > MOST_NODES:
        return {}
    table = driving_times(problem)
    zeros = (0,) * problem.n
    opens, service = (times.opens, times.service) if times else (zeros, zeros)
    arrivals = earliest_arrivals(table, opens, service)
    returns = earliest_arrivals(table.T, zeros, service)
    reasons: dict[int, str | None] = {}
    for node in doubtful:
        if arrivals[node] == ENDLESS:
            reasons[node] = "no road leads there from the depot"
        elif returns[node] == ENDLESS:
            reasons[node] = "no road leads back from there to the depot"
        elif times:
            reasons[node] = _too_late(problem, times, node, arrivals[node], returns[node])
    return {node: why for node, why in reasons.items() if why}


def _too_late(problem: Problem, times: Times, node: int, arrives: int, way_back: int) -> str | None:
    """No vehicle `arrives` earlier, or has a quicker `way_back`."""
    if (closes := times.closes[node]) is not None and arrives > closes:
        return "no vehicle can be there before {} and it closes at {}".format(
            *overrun(time_text, problem, arrives, closes)
        )
    back = max(arrives, times.opens[node]) + times.service[node] + way_back
    if (end := deadline(times, 0)) is None or back <= end:
        return None
    waits = times.opens[node] > arrives
    opening = f"it opens at {time_text(problem, times.opens[node])}, so " * waits
    if waits or end == times.closes[0]:
        ending = "the depot closes" if end == times.closes[0] else "the shift ends"
        returned, limit = overrun(time_text, problem, back, end)
        return f"{opening}no vehicle can be back before {returned} and {ending} at {limit}"
    direct = not missing_road(problem, [node]) and timetable(times, [node])[-1].arrives == back
    taken, shift = overrun(duration_text, problem, back - times.opens[0], end - times.opens[0])
    return f"the round trip takes {'' if direct else 'at least '}{taken} and the shift is {shift}"
