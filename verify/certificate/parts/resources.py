"""The resources that a route uses up: load, stops and time."""

from typing import Any, NamedTuple

from verify.certificate.parts.problem import Clock, Problem


class Resource(NamedTuple):
    """Something that a route uses up, in a form that reads the same from both of its ends.

    A path's *position* is twice what it has used by the middle of its last stop. For a load, that is twice
    the loads of the earlier stops, plus the load of the last. Going on from i to j leads to the position

        max(position + weight[i] + weight[j] + driving * duration, floor[j])

    A route can be cut at any stop into a forward path and a backward one, both of which start at the depot
    and end at that stop. The route is feasible if their positions sum to at most twice the capacity.
    This is why positions are taken at the middle: each path counts half of the shared stop. Doubling keeps
    the halves whole. With the loads 3, 4 and 5, cut at the 4, the positions are 10 and 14, or twice 12.

    The lists go by *vertex*, which is a node together with a direction. Vertex i is node i on a forward
    path. In a directed problem, vertex n + i is node i on a backward path. In an undirected problem the
    two directions are alike, and share the vertices 0 to n - 1.

    Attributes:
        capacity: How much a route may use.
        weight: What a stop uses.
        floor: The least position at a stop. For time, this is how a vehicle waits for a window.
        driving: What a unit of driving time adds to the position: 2 for time, and otherwise 0.
    """

    capacity: int
    weight: list[int]
    floor: list[int]
    driving: int = 0

    def meeting_at(self, middle: int) -> "Resource":
        """The same resource, shifted so that the forward position `middle` comes to lie at the capacity.

        This sets the halfway point of bidirectional labelling, which takes both directions as far as the
        position `capacity`. If one direction starts at a higher position, it gets there sooner, and the
        other does more of the work. The capacity is raised to match, so the feasible routes stay the same.
        """
        middle = min(max(middle, 0), 2 * self.capacity)
        forward_start = max(0, self.capacity - middle)
        backward_start = max(0, middle - self.capacity)
        n = len(self.floor) // 2
        forward_floor = [floor + 2 * forward_start for floor in self.floor[:n]]
        backward_floor = [floor + 2 * backward_start for floor in self.floor[n:]]
        capacity = self.capacity + forward_start + backward_start
        return self._replace(capacity=capacity, floor=forward_floor + backward_floor)


def additive_resource(problem: Problem, amounts: list[int], capacity: int) -> Resource:
    """A resource of which each stop uses its amount, in either direction."""
    by_vertex = amounts + amounts if problem.directed else amounts
    return Resource(capacity, weight=by_vertex, floor=by_vertex)


def time_resource(clock: Clock) -> Resource:
    """Forwards, time counts from the depot's opening. Backwards, it counts down from the horizon."""
    forward_floor = []
    backward_floor = []
    for opens, closes, service in zip(clock.opens, clock.closes, clock.service, strict=True):
        forward_floor.append(2 * opens + service)
        latest_middle = 2 * closes + service
        # Backwards, a window's closing acts as its opening does forwards.
        backward_floor.append(max(service, 2 * clock.horizon - latest_middle))
    weight = clock.service + clock.service
    return Resource(clock.horizon, weight, forward_floor + backward_floor, driving=2)


def on_board_pair(problem: Problem) -> list[Resource]:
    """The deliveries and the pickups. `try_extend_others` couples the two, to follow the load on board."""
    deliveries = additive_resource(problem, problem.deliveries, problem.capacity)
    pickups = additive_resource(problem, problem.pickups, problem.capacity)
    return [deliveries, pickups]


def step_resources(problem: Problem, step: Any, most_stops: int) -> tuple[Resource, list[Resource]]:
    """The resources that a "paths" step asks for: the main one, by which labels are sorted, and the others.

    Any choice is sound, since leaving a resource out only allows more routes. If the step follows the load
    on board, the others end with `on_board_pair`.
    """
    stops = additive_resource(problem, [0] + [1] * (problem.n - 1), most_stops)
    load: Resource | None = None
    if step["load"] == "stops":
        load = stops
    elif step["load"] == "deliveries":
        load = additive_resource(problem, problem.deliveries, problem.capacity)
    elif step["load"] == "pickups":
        load = additive_resource(problem, problem.pickups, problem.capacity)
    elif step["load"] == "on-board":
        # Where two paths meet, the vehicle holds the forward one's pickups and the backward one's deliveries.
        by_vertex = problem.pickups + problem.deliveries
        load = Resource(problem.capacity, weight=by_vertex, floor=by_vertex)

    # The main resource is the load, unless the step has none or goes "along" time. Then it is time.
    # Whichever of load and time is left over joins the others, with two exceptions: "load alone" leaves time
    # out, and the load "on-board" is already covered by `on_board_pair`.
    others = [stops] if step["count"] else []
    if load is not None and step.get("along") != "time":
        main = load
        if problem.clock is not None and step["along"] != "load alone":
            others.append(time_resource(problem.clock))
    else:
        assert problem.clock is not None  # the format allows such a step only in a problem with times
        main = time_resource(problem.clock)
        if load is not None and step["load"] != "on-board":
            others.append(load)
    if step["load"] == "on-board":
        others += on_board_pair(problem)

    if problem.directed:
        main = main.meeting_at(step["middle"])
    return main, others
