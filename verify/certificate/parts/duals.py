"""The Lagrangian bound: what a step's duals say about the reduced costs of the rival's routes.

Any duals of the right sign give a true bound. Poor ones only fail to close the branch.
"""

from typing import Any, NamedTuple

from verify.certificate.parts.basics import Alarm, raise_if_timed_out, require
from verify.certificate.parts.buffers import Workspace
from verify.certificate.parts.packed_rows import crossing_charges, pack_sets
from verify.certificate.parts.problem import Edge, Problem
from verify.certificate.parts.rival import Rival
from verify.certificate.parts.rows import PricedRows


class Duals(NamedTuple):
    """The duals of one step, added up.

    A route's *reduced cost* is

        scale * length - 2 * (the `node_terms` of its customers and the depot)
                       - 2 * (dual * factor * the route's tally, over the rows)

    Duals count twice because a visit to a node, or to a set, uses two edges, and each edge is given one
    share. Since the rival satisfies every row and keeps to its cost limit,

        (the reduced costs of its routes) + 2 * depot_dual * (its number of routes)
                                          + (the penalties of the customers that it leaves out) <= budget

    Attributes:
        scale: What lengths are multiplied by, so that the duals can be integers.
        node_terms: For each node, its own dual, plus its weight in each row times that row's dual.
        rows: The cuts and branching rows whose dual is not 0, each with that dual.
        depot_dual: The dual of the depot, which each route earns twice.
        penalties: For each node, how much the bound rises if the rival leaves it out. This is at least 0.
        budget: The rival's scaled cost limit, less the terms of the dual objective that do not depend on
            its routes.
    """

    scale: int
    node_terms: list[int]
    rows: PricedRows
    depot_dual: int
    penalties: list[int]
    budget: int

    def slack(self, route_counts: range, least_cost: int) -> int:
        """What is left of the budget if every route has the reduced cost `least_cost`.

        If no route costs less, the slack must pay for the penalties, and for all that the routes cost
        beyond `least_cost`. So a negative slack shows that there is no rival.
        """
        per_route = least_cost + 2 * self.depot_dual
        least_spent = min(route_counts[0] * per_route, route_counts[-1] * per_route)
        return self.budget - least_spent

    def greatest_affordable_cost(self, route_counts: range) -> int:
        """The greatest `least_cost` at which the slack is not negative."""
        per_route = max(self.budget // route_counts[0], self.budget // route_counts[-1])
        return per_route - 2 * self.depot_dual


def add_up_duals(rival: Rival, step: Any, rows: PricedRows, alarm: Alarm) -> Duals:
    """Combine the step's duals of the nodes and the stock with these rows, whose duals are positive."""
    node_terms = list(step["nodes"])
    for row, dual in rows:
        raise_if_timed_out(alarm)
        for i, weight in row.weights:
            node_terms[i] += dual * weight

    # The stock is the row: the sum of delivery / stock over the served customers is at most 1.
    stock_dual = step.get("stock", 0)
    scale = step["scale"]
    values = serving_values(rival.problem, scale, step["nodes"], stock_dual)
    least_value, penalties = least_value_served(rival, values)
    right_sides = 2 * sum(dual * row.right_side for row, dual in rows)
    dual_objective = scale * sum(rival.problem.prizes) + least_value + right_sides - stock_dual
    return Duals(
        scale=scale,
        node_terms=node_terms,
        rows=rows,
        depot_dual=step["nodes"][0],
        penalties=penalties,
        budget=scale * rival.cost_limit - dual_objective,
    )


def serving_values(problem: Problem, scale: int, node_duals: list[int], stock_dual: int) -> list[int]:
    """The *value* of each node: what serving it adds to the bound.

    That is twice its dual, plus its share of the stock's dual, less the prize that is then not forgone.
    The shares are rounded down, so those of a plan's customers sum to at most the stock's dual.
    """
    values = []
    for dual, prize, delivery in zip(node_duals, problem.prizes, problem.deliveries, strict=True):
        stock_share = stock_dual * delivery // max(1, problem.stock)
        values.append(2 * dual + stock_share - scale * prize)
    return values


def least_value_served(rival: Rival, values: list[int]) -> tuple[int, list[int]]:
    """A lower bound on the values of the rival's customers, and a penalty for each node.

    Those values sum to at least the bound, plus the penalties of the customers that the rival leaves out.
    To see this, take any threshold, and let a customer's penalty be how far its value lies below that.
    Each optional customer that is served then has a value of at least the threshold less its penalty.
    """
    required = rival.problem.required
    fewest_optional = rival.fewest_served - len(required)
    most_optional = rival.most_served - len(required)

    # Any threshold is sound. To find the best, choose the optional customers by rising value. The least sum
    # takes all negative values, but at least `fewest_optional` and at most `most_optional` values. If one of
    # these two counts binds, the threshold is the last value taken. Otherwise it is 0.
    rising = sorted(values[i] for i in rival.optional)
    threshold = max([0, *rising[:fewest_optional]])
    threshold = min([threshold, *rising[max(most_optional - 1, 0) :]])

    penalties = [0] * len(values)
    for i in rival.optional:
        penalties[i] = max(0, threshold - values[i])
    of_optional = min(threshold * fewest_optional, threshold * most_optional) - sum(penalties)
    of_required = sum(values[i] for i in required)
    return of_required + of_optional, penalties


def edge_reduced_costs(
    workspace: Workspace, problem: Problem, edges: list[Edge], duals: Duals, potentials: list[int]
) -> list[int]:
    """A cost for each edge. Over a route they sum to its reduced cost, but for the rank-1 cuts.

    A route that enters a set also leaves it, so each edge across the set's border takes one share of the
    dual. A node's potential is added on leaving it and taken off on entering it, so on a route it cancels.
    """
    require(len(potentials) == problem.n, "a potential is missing or spare")
    # Both lists are subtracted from an edge's cost below, so the potentials have the opposite signs here.
    on_leaving = [term - potential for term, potential in zip(duals.node_terms, potentials, strict=True)]
    on_entering = [term + potential for term, potential in zip(duals.node_terms, potentials, strict=True)]
    set_rows = [(row, dual) for row, dual in duals.rows if not row.is_rank_1]
    charges = crossing_charges(workspace, problem.n, pack_sets(workspace, problem.n, set_rows), edges)
    scale = duals.scale
    distances = problem.distances
    return [
        scale * distances[i][j] - on_leaving[i] - on_entering[j] - charge
        for (i, j), charge in zip(edges, charges, strict=True)
    ]


def clipped(problem: Problem, edges: list[Edge], costs: list[int], duals: Duals) -> tuple[list[int], Duals]:
    """The edges' costs with the negative ones raised to 0, and the duals with a budget that allows for it.

    The budget grows by the most that one plan could have gained from the negative edges.
    """
    gains: dict[Edge, int] = {}
    for (i, j), cost in zip(edges, costs, strict=True):
        if cost >= 0:
            continue
        if i != 0 and j != 0:  # a plan drives between two customers at most once, in one of the directions
            pair = (max(i, j), min(i, j))
            gains[pair] = max(-cost, gains.get(pair, 0))
        elif problem.directed:
            gains[i, j] = -cost
        else:  # a route with one stop drives its edge out and back
            gains[i, j] = -2 * cost
    raised = [cost if cost > 0 else 0 for cost in costs]
    return raised, duals._replace(budget=duals.budget + sum(gains.values()))
