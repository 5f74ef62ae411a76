"""The problem that a certificate states."""

from collections.abc import Iterable
from itertools import chain, pairwise
from operator import itemgetter
from typing import Any

from verify.certificate.parts.basics import require, require_well_formed

# The most nodes of a problem, with the depot.
MAX_NODES = 2000

# The most characters of a number in the file, and the most decimals that it may stand for.
MAX_DIGITS = 60

# Distances or durations, as matrix[from][to]. None stands for a missing road.
Matrix = list[list[Any]]

# In a directed problem, (from, to). Otherwise an edge may be driven either way, and has its greater node
# first.
Edge = tuple[int, int]


def square(rows: Matrix, n: int) -> Matrix:
    """The full matrix, from full rows or from the triangle below the diagonal of a symmetric one."""
    lengths = [len(row) for row in rows]
    if lengths == [n] * n:
        return rows
    require_well_formed(lengths == list(range(n)), "a table of its problem is no triangle and no square")
    matrix = []
    for i, below_diagonal in enumerate(rows):
        above_diagonal = map(itemgetter(i), rows[i + 1 :])
        matrix.append([*below_diagonal, 0, *above_diagonal])
    return matrix


def none_is_negative(numbers: Iterable[int | None]) -> bool:
    """Whether all the numbers are at least 0. Entries that are None are skipped."""
    return min(filter(None, numbers), default=0) >= 0


class Clock:
    """The problem's time windows, service times and shift. All times count from the depot's opening.

    Attributes:
        durations: How long each road takes.
        service: How long each node's service takes.
        opens: The earliest start of each node's service.
        closes: The latest start of each node's service.
        horizon: A time by which every route of every plan is home.
    """

    def __init__(self, stated: Any, distances: Matrix, customers: set[int]) -> None:
        n = len(distances)
        self.validate(stated, n)
        self.durations = square(stated["durations"], n)
        roads = zip(chain(*distances), chain(*self.durations), strict=True)
        all_are_timed = all(distance is None or duration is not None for distance, duration in roads)
        require_well_formed(all_are_timed, "a road has no duration")

        self.service: list[int] = stated["service"]
        depot_opens = stated["opens"][0]
        self.opens: list[int] = [max(0, opens - depot_opens) for opens in stated["opens"]]

        self.horizon = self.ample_time(distances, [0, *customers])
        if stated["shift"] is not None:
            self.horizon = min(self.horizon, stated["shift"])
        if stated["closes"][0] is not None:
            self.horizon = min(self.horizon, stated["closes"][0] - depot_opens)

        self.closes = [self.horizon] * n
        for i, closes in enumerate(stated["closes"]):
            if closes is not None:
                self.closes[i] = min(closes - depot_opens, self.horizon)

    @staticmethod
    def validate(stated: Any, n: int) -> None:
        service = stated["service"]
        opens = stated["opens"]
        closes = stated["closes"]
        complete = len(service) == len(opens) == len(closes) == n and service[0] == 0
        require_well_formed(complete, "its problem lacks times by node, with no service at the depot")
        times = chain(*stated["durations"], service, opens, closes, [stated["shift"]])
        require_well_formed(none_is_negative(times), "its problem holds a negative time")
        for start, end in zip(opens, closes, strict=True):
            require_well_formed(end is None or start <= end, "a window is empty")

    def ample_time(self, distances: Matrix, nodes: list[int]) -> int:
        """A time that no route exceeds, so that the horizon is finite even if nothing closes.

        It is enough to wait for the last window, serve every node, and leave each by its slowest road.
        """
        waiting = max(self.opens[i] for i in nodes)
        serving = sum(self.service[i] for i in nodes)
        driving = 0
        for i in nodes:
            onward = [self.durations[i][j] for j in nodes if distances[i][j] is not None]
            driving += max(onward, default=0)
        return waiting + serving + driving

    def is_on_time(self, route: list[int]) -> bool:
        service_starts = 0
        for i, j in pairwise([0, *route, 0]):
            arrival = service_starts + self.service[i] + (self.durations[i][j] or 0)
            service_starts = max(arrival, self.opens[j])
            if service_starts > self.closes[j]:
                return False
        return True

    def can_be_on_time(self, i: int, j: int) -> bool:
        """Whether a vehicle that serves i as early as possible reaches j before it closes."""
        arrival: int = self.opens[i] + self.service[i] + self.durations[i][j]
        return arrival <= self.closes[j]


class Problem:
    """The file's part "problem", validated.

    A rule that the file lacks gets a value that never binds, such as a stock of all the deliveries.

    Attributes:
        n: The number of nodes, with the depot.
        customers: The nodes that a plan can serve. Those too heavy for a vehicle or the stock are left out.
        required: The nodes that every plan must serve.
        stock: The most that all vehicles together may deliver.
        prizes: What it costs to leave each node unserved.
        serve: "exact" if a plan serves n0 - 1 customers. With "any" it may serve fewer. With "most" it may
            too, but a plan that serves more is better at any cost.
        served_counts: How many customers a plan may serve.
        route_counts: How many routes a plan may have.
        one_way: Whether a distance may depend on the direction.
        on_board: Whether the load must fit after every stop. Otherwise only a route's total deliveries
            and its total pickups must each fit.
        clock: The times, if the problem has any.
        directed: Whether the direction in which a route is driven matters. Each of `one_way`, `on_board`
            and `clock` makes it so.
    """

    def __init__(self, stated: Any) -> None:
        self.stated = stated
        self.n = len(stated["distances"])
        n0 = stated["n0"]
        require_well_formed(2 <= n0 <= self.n <= MAX_NODES, f"2 <= n0 <= nodes <= {MAX_NODES} fails")
        self.distances = square(stated["distances"], self.n)
        self.capacity: int = stated["capacity"]
        self.deliveries: list[int] = stated["deliveries"]
        self.pickups: list[int] = stated["pickups"]
        self.required = frozenset(stated.get("required", ()))
        self.stock: int = stated.get("stock", sum(self.deliveries))
        self.prizes: list[int] = stated.get("prizes", [0] * self.n)
        self.validate()

        self.customers = {i for i in range(1, self.n) if self.can_carry(i)}
        self.serve: str = stated.get("serve", "exact")
        fewest_served = n0 - 1 if self.serve == "exact" else 1
        self.served_counts = range(fewest_served, n0)
        self.route_counts = range(stated["routes"][0], stated["routes"][1] + 1)

        self.one_way = len(stated["distances"][0]) > 0  # the first row of a triangle is empty
        self.on_board = "on_board" in stated
        self.clock = Clock(stated["time"], self.distances, self.customers) if "time" in stated else None
        self.directed = self.one_way or self.on_board or self.clock is not None

    def validate(self) -> None:
        by_node = [self.deliveries, self.pickups, self.prizes]
        complete = all(len(figures) == self.n and figures[0] == 0 for figures in by_node)
        require_well_formed(complete, "its problem lacks loads or prizes by node, with 0 for the depot")

        numbers = chain(*self.stated["distances"], *by_node, [self.capacity, self.stock])
        require_well_formed(none_is_negative(numbers), "its problem holds a negative number")

        for i in self.required:
            require_well_formed(0 < i < self.n, "its problem requires what is no customer")

        routes = self.stated["routes"]
        is_range = len(routes) == 2 and 1 <= routes[0] <= routes[1]
        require_well_formed(is_range, 'its "routes" are no range from 1 up')

        for decimals in (self.stated["decimals"], self.stated["load_decimals"]):
            require_well_formed(0 <= decimals <= MAX_DIGITS, f"its decimals are not 0 to {MAX_DIGITS}")

    def can_carry(self, node: int) -> bool:
        fits_vehicle = max(self.deliveries[node], self.pickups[node]) <= self.capacity
        return fits_vehicle and self.deliveries[node] <= self.stock

    def require_customers(self, nodes: list[int]) -> frozenset[int]:
        """Reject the file unless all these nodes are customers. Return them as a set."""
        require(self.customers.issuperset(nodes), "a set holds a node that is no customer, or too heavy")
        return frozenset(nodes)

    def usable_edges(self) -> list[Edge]:
        """All the edges that a plan might drive."""
        nodes = [0, *sorted(self.customers)]
        edges = [(i, j) for index, i in enumerate(nodes) for j in nodes[:index]]
        if self.directed:
            edges += [(j, i) for i, j in edges]
        edges = [(i, j) for i, j in edges if self.distances[i][j] is not None]
        if self.clock is not None:
            edges = [(i, j) for i, j in edges if self.clock.can_be_on_time(i, j)]
        return edges
