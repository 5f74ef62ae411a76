"""The paper's problem, drawn around a hidden plan so that most have one and its vehicles are full."""

from itertools import product
from math import ceil, hypot
from typing import NamedTuple

from hypothesis import assume
from hypothesis import strategies as st

from ctvrp.problem import Fleet, Problem
from ctvrp.quantities.distances.matrix import Matrix
from ctvrp.quantities.distances.metrics import Coordinates
from ctvrp.quantities.distances.source import Distances
from ctvrp.quantities.numbers import as_decimal
from ctvrp.rules import Rule
from verify.file_formats import FileFormat
from verify.strategies.features import Features
from verify.strategies.hidden import Sketch
from verify.strategies.numbers import SMALL_NODES, Scale, draw_scale, one_in, road_figures, take_shortcuts
from verify.strategies.rules import draw_mix, with_rules
from verify.strategies.whole_points import whole_points


class _Node(NamedTuple):
    delivery: int
    pickup: int
    route: int
    """Its route in a hidden plan, from which the capacity is derived."""
    point: tuple[int, int]
    distances: list[int]
    """To the nodes drawn before it."""


@st.composite
def drawn_problems(draw: st.DrawFn, allowed: Features) -> Problem:
    rules = draw_mix(draw, allowed)
    size = draw(st.integers(allowed.min_nodes, allowed.max_nodes))
    size = max(size, draw(st.integers(allowed.min_nodes, allowed.max_nodes)))  # the larger hide more bugs
    depots = 1
    if Rule.DEPOTS in rules:
        depots = min(draw(st.sampled_from([2, 2, 3])), max(2, size // 2), size - 1)
    most_customers = size - depots
    fleet = _fleet(draw, allowed, rules)
    lengths = (9, 2, 30, 99, 999) if size <= SMALL_NODES else (99, 9, 30, 99, 999, 999)
    length = draw_scale(draw, allowed, allowed.zero_distances, lengths)
    load = draw_scale(draw, allowed, allowed.zero_demands, (9, 1, 3, 30))
    planar = allowed.coordinates or one_in(draw, 3)
    hub = not planar and (Rule.FEWEST in rules or one_in(draw, 3))
    own_pickups = Rule.ON_BOARD in rules or (allowed.pickups and one_in(draw, 3))
    route_counts = [count for count in (1, 2, 3, 2, 3, 2, 4, most_customers) if count <= most_customers]
    routes = draw(st.sampled_from(route_counts))
    if Rule.TIME in rules and one_in(draw, 3):  # a long route has many orders
        routes = 1
    left_out = _left_out(draw, allowed, rules, size)
    slack = draw(st.sampled_from([0, 0, 0, 1, 2, load.most * load.unit, size * load.most * load.unit]))
    spare_vehicles = draw(st.sampled_from([0, 0, 0, 1, 2]))
    if Rule.FEWEST in rules:  # more routes must be allowed, for fewer to be a choice
        spare_vehicles += 1
    shortfall = draw(st.integers(1, 3)) if allowed.infeasible and one_in(draw, 5) else 0
    swapping = Rule.ON_BOARD in rules and not one_in(draw, 4)
    if swapping:  # only a long route in a full vehicle can overload whichever way it is driven
        routes = 2 if one_in(draw, 5) else 1
        left_out = min(left_out, 1)
        slack = min(slack, 1)
        spare_vehicles = 0
    if Rule.TYPES in rules and not one_in(draw, 4):  # it takes two routes to mix types
        routes = max(routes, 2)
    if size > SMALL_NODES:  # with long routes, few engines would reach a proof
        stops = draw(st.sampled_from([4, 3, 5, 6, 8]))
        routes = ceil(size / stops)
        slack = min(slack, load.most * load.unit)

    road = road_figures(draw, 0 if planar else size, lambda: length.draw(draw))
    nodes: dict[int, _Node] = {}
    for slot in range(size):
        # A node can be switched off and leave the rest as they are, so that failures shrink well.
        customer = slot >= depots
        needed = not customer or len(nodes) + size - slot <= max(allowed.min_nodes, depots + 1)
        present = draw(st.integers(0, 15)) > 0 or needed
        delivery = load.draw(draw) if customer else 0
        node = _Node(
            delivery,
            load.draw(draw) if customer and own_pickups else delivery,
            (slot + one_in(draw, 4)) % routes,
            (length.draw(draw), length.draw(draw)) if planar else (0, 0),
            [] if planar else [road() for _ in range(slot)],
        )
        if hub and customer:  # with the depots near everyone, the size of the fleet matters
            node.distances[:depots] = [max(length.least, far // 4) for far in node.distances[:depots]]
        if present:
            nodes[slot] = node

    if swapping:
        group = draw(st.sampled_from([size, size, 3, 2]))
        served_slots = list(nodes)[depots : max(depots + 1, len(nodes) - left_out)]
        nodes = _swapping_loads(nodes, served_slots, load.least, group)
    customers = list(nodes.values())[depots:]
    served = customers[: max(1, len(customers) - left_out)]
    capacity = max(1, _heaviest_route(served) + (-shortfall if shortfall else slack))
    if not allowed.oversize:
        capacity = max(capacity, *(max(node.delivery, node.pickup) for node in customers))
    vehicles = len({node.route for node in served}) + spare_vehicles
    if not shortfall and fleet is Fleet.EXACT:
        vehicles = min(vehicles, len(served))
    problem = Problem(
        _distances(nodes, planar, length, allowed),
        [as_decimal(node.delivery, load.decimals) for node in nodes.values()],
        vehicles,
        as_decimal(capacity, load.decimals),
        len(served) + depots,
        pickups=[as_decimal(node.pickup, load.decimals) for node in nodes.values()],
        fleet=fleet,
        depots=depots,
    )
    if not rules:
        return problem
    shares = [node.route for node in served]
    problem = with_rules(draw, Sketch(problem, allowed, size, list(nodes), shares, length), rules)
    assume(not allowed.file_format.lost(problem))
    return problem


def _fleet(draw: st.DrawFn, allowed: Features, rules: frozenset[Rule]) -> Fleet:
    """An exact fleet leaves little choice of the fewest routes, or of serving nobody."""
    fleets = list(map(Fleet, allowed.fleets))
    if rules & {Rule.FEWEST, Rule.OPTIONAL}:
        fleets += [fleet for fleet in fleets if fleet is not Fleet.EXACT]
    return draw(st.sampled_from(fleets))


def _left_out(draw: st.DrawFn, allowed: Features, rules: frozenset[Rule], size: int) -> int:
    """How many customers the hidden plan does not serve. Some rules say little unless there is a choice."""
    if not allowed.truncated and Rule.SERVE not in rules:
        return 0
    if rules & {Rule.REQUIRED, Rule.STOCK, Rule.PRIZES, Rule.SERVE}:
        return min(draw(st.sampled_from([0, 1, 1, 1, 2, 2, 3, size // 2])), size - 1)
    return draw(st.integers(1, size - 1)) if one_in(draw, 4 if rules else 2) else 0


def _swapping_loads(nodes: dict[int, _Node], slots: list[int], least: int, group: int) -> dict[int, _Node]:
    """Of each `group` on a hidden route, one sends back what the others get, so it ends as full."""
    swapped = dict(nodes)
    for route in {nodes[slot].route for slot in slots}:
        stops = [slot for slot in slots if nodes[slot].route == route]
        for start in range(0, len(stops), group):
            sender, *takers = stops[start : start + group]
            swapped |= {taker: nodes[taker]._replace(pickup=least) for taker in takers}
            returned = least + sum(nodes[taker].delivery - least for taker in takers)
            swapped[sender] = nodes[sender]._replace(delivery=least, pickup=returned)
    return swapped


def _heaviest_route(served: list[_Node]) -> int:
    routes = [[node for node in served if node.route == route] for route in {node.route for node in served}]
    return max(max(sum(n.delivery for n in route), sum(n.pickup for n in route)) for route in routes)


def _distances(nodes: dict[int, _Node], planar: bool, length: Scale, allowed: Features) -> Distances:
    if allowed.coordinates:
        return _coordinates([node.point for node in nodes.values()], length.decimals, allowed)

    def between(i: int, j: int) -> int:
        if i == j:
            return 0
        if not planar:
            return nodes[max(i, j)].distances[min(i, j)]
        x, y = nodes[i].point
        u, v = nodes[j].point
        return max(length.least, round(hypot(x - u, y - v)))

    rows = [[between(i, j) for j in nodes] for i in nodes]
    if not allowed.non_metric:
        take_shortcuts(rows)
    return Matrix.of([[as_decimal(value, length.decimals) for value in row] for row in rows])


def _coordinates(points: list[tuple[int, int]], decimals: int, allowed: Features) -> Distances:
    if allowed.file_format is FileFormat.SOLOMON:
        points = whole_points(points, distinct=not allowed.zero_distances)
    distances = Coordinates([[as_decimal(x, decimals) for x in point] for point in points], decimals=decimals)
    assume(allowed.zero_distances or len(set(points)) == len(points))
    assume(allowed.non_metric or is_metric(distances))  # rounding can break the inequality
    return distances


def is_metric(distances: Distances) -> bool:
    """Test the triangle inequality.

    Args:
        distances: A problem's distances or durations.

    Returns:
        Whether it holds among the roads that there are.
    """
    rows = distances.matrix()
    triangles = ((rows[i][j], rows[i][k], rows[k][j]) for i, j, k in product(range(len(rows)), repeat=3))
    return all(a is None or b is None or c is None or a <= b + c for a, b, c in triangles)
