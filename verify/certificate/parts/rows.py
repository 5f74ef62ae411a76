"""The rows of the master problem: cuts and branching decisions.

The file gives only their sets. The coefficients are derived here, so that no file can state a false row.
"""

from typing import Any, NamedTuple

from verify.certificate.parts.basics import divide_up, require
from verify.certificate.parts.problem import Problem

# The greatest denominator of a rank-1 cut.
MAX_DENOMINATOR = 1024

# A capacity cut is multiplied by this, and its fractions are then rounded to integers.
CAPACITY_CUT_SCALE = 256


class Row(NamedTuple):
    """An inequality that the rival satisfies:

        factor * tally + (the sum of the weights of the customers that it serves) >= right_side

    The *tally* is a sum over the rival's routes. Before the routes are enumerated, a route adds how often
    it enters the set. Afterwards it adds 1 if it touches the set at all, since a letter does not know the
    order of its stops. There are two exceptions:

    - If the row is `watched`, a route always adds its entries, and letters keep count of them. This is for
      the branching row "the set is entered more than k times", which even a single route can satisfy.
    - In a rank-1 cut, a route adds the sum of its customers' numerators over the denominator, rounded down.

    If the row has a `vehicle_type`, only the routes of that type add to the tally.

    Attributes:
        inside: The row's set of customers.
        weights: Pairs of a customer and its weight. All others have the weight 0.
        denominator: That of a rank-1 cut, and 0 for any other row.
        numerators: For a rank-1 cut, pairs of a customer and its numerator.
        memory: For a rank-1 cut with a node memory, its customers. It remembers every edge between them.
        memory_edges: For a rank-1 cut with an edge memory, its edges, each with the lower node first. On an
            edge that a cut does not remember, a label forgets its remainder.
    """

    inside: frozenset[int]
    factor: int
    right_side: int
    weights: tuple[tuple[int, int], ...] = ()
    watched: bool = False
    denominator: int = 0
    numerators: tuple[tuple[int, int], ...] = ()
    memory: frozenset[int] = frozenset()
    memory_edges: frozenset[tuple[int, int]] = frozenset()
    vehicle_type: int | None = None

    @property
    def is_rank_1(self) -> bool:
        return self.denominator > 0

    def counts_routes_of(self, vehicle_type: int) -> bool:
        return self.vehicle_type in (None, vehicle_type)


# Rows, each with its dual.
PricedRows = list[tuple[Row, int]]


def cut_row(problem: Problem, cut: Any) -> Row:
    """The row of one of the file's "cuts". Rejects a cut that might not hold for every plan."""
    if "type" in cut:
        return type_cut(problem, cut["kind"], cut["type"])
    inside = problem.require_customers(cut["set"])
    if cut["kind"] == "rank-1":
        return rank_1_cut(problem, inside, cut)

    counted = problem.require_customers(cut["counted"])
    require(counted <= inside, "a cut counts a customer outside its set")
    if cut["kind"] == "connect":
        return connectivity_cut(inside, counted)
    load = problem.loads[0]
    amounts = load.deliveries if cut["kind"] == "deliveries" else load.pickups
    return capacity_cut(inside, {i: amounts[i] for i in counted}, load.largest_capacity)


def type_cut(problem: Problem, kind: str, vehicle_type: int) -> Row:
    """A limit on a type's number of routes. Each route enters the set of all customers exactly once."""
    least, most = problem.require_type(vehicle_type).routes
    everyone = frozenset(problem.customers)
    if kind == "most-routes":
        return Row(everyone, factor=-1, right_side=-most, vehicle_type=vehicle_type)
    return Row(everyone, factor=1, right_side=least, vehicle_type=vehicle_type)


def connectivity_cut(inside: frozenset[int], counted: frozenset[int]) -> Row:
    """If the counted customer is served, some route visits the set."""
    require(len(counted) == 1, 'a "connect" cut must count one customer')
    return Row(inside, factor=1, right_side=0, weights=tuple((i, -1) for i in counted))


def capacity_cut(inside: frozenset[int], loads: dict[int, int], capacity: int) -> Row:
    """A rounded capacity cut, in which a counted customer may go unserved:

        tally >= vehicles - (the sum of min(1, load / last_load) over the unserved)

    No vehicle holds more than `capacity`, so serving all of them takes `vehicles`. If all but one are full,
    the last carries `last_load`. So to save a vehicle, at least that much must be left out, and no customer
    alone saves more than one.
    """
    total = sum(loads.values())
    require(total > 0, "a capacity cut counts no load")
    vehicles = divide_up(total, capacity)
    last_load = total - (vehicles - 1) * capacity
    savings = {i: divide_up(CAPACITY_CUT_SCALE * min(loads[i], last_load), last_load) for i in loads}
    # The savings of the unserved are all savings, less those of the served.
    return Row(
        inside,
        factor=CAPACITY_CUT_SCALE,
        right_side=CAPACITY_CUT_SCALE * vehicles - sum(savings.values()),
        weights=tuple((i, -saving) for i, saving in savings.items()),
    )


def rank_1_cut(problem: Problem, inside: frozenset[int], cut: Any) -> Row:
    """A Chvatal-Gomory cut on the rows "a customer is served at most once", negated to read as >=.

    No two routes share a customer. So together they tally no more than one route through the whole set.
    """
    numerators = cut["numerators"]
    denominator = cut["denominator"]
    require(len(inside) == len(cut["set"]), "a rank-1 cut names a customer twice")
    require(len(numerators) == len(inside), "a numerator is missing or spare")
    require(2 <= denominator <= MAX_DENOMINATOR, f"a denominator is not from 2 to {MAX_DENOMINATOR}")
    are_proper = all(0 < numerator < denominator for numerator in numerators)
    require(are_proper, "a numerator makes no proper fraction")
    most_tally = sum(numerators) // denominator
    row = Row(
        inside,
        factor=-1,
        right_side=-most_tally,
        denominator=denominator,
        numerators=tuple(zip(cut["set"], numerators, strict=True)),
    )
    if "memory" in cut:
        return row._replace(memory=inside | problem.require_customers(cut["memory"]))
    edges = cut["memory_edges"]
    require(all(len(edge) == 2 for edge in edges), "an edge of a memory does not have two ends")
    problem.require_customers([i for edge in edges for i in edge])
    return row._replace(memory_edges=frozenset((min(edge), max(edge)) for edge in edges))
