"""The phases of one solve: the most served, the fewest routes, and then the least cost."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from ctvrp.lexi import tuning
from ctvrp.lexi.budget import Budget
from ctvrp.lexi.early_bound import EarlyBound
from ctvrp.lexi.large.phases import close_any_root, pace_for
from ctvrp.lexi.network.building import networks_of
from ctvrp.lexi.network.network import fleets_by_totals, possible_fleets
from ctvrp.lexi.node.context import Context
from ctvrp.lexi.node.support import Support
from ctvrp.lexi.priorities import FewestRoutes, MostServed, Priority
from ctvrp.lexi.proof.branch import Branch
from ctvrp.lexi.proof.incumbent import Incumbent
from ctvrp.lexi.settings import Settings
from ctvrp.problem import Problem
from ctvrp.result import Limit, Result, Routes, Status
from ctvrp.rules import Rule, Serve


class Start(NamedTuple):
    """A valid plan to start from, in the problem's numbers; or no routes."""

    routes: Routes
    types: Sequence[int]


class Search:
    """Runs the phases, and gives a result at any moment of them."""

    def __init__(self, problem: Problem, budget: Budget, settings: Settings, support: Support) -> None:
        self.root = Branch(0, [] if settings.certify else None)
        self._problem = problem
        self._budget = budget
        self._settings = settings
        self._support = support
        self._networks = networks_of(problem)
        self._counts = possible_fleets(self._networks.relaxed, problem.route_counts)
        self._may_serve_nobody = problem.route_counts[0] == 0 and not problem.required
        self._priority: Priority | None = None
        """What is being proved before the cost."""
        self._early: EarlyBound | None = None
        self._incumbent: Incumbent | None = None
        """It is set once the search for the least cost begins."""
        self._is_cut_off = False
        """Whether the caller's cutoff hides some plans, so that finding none is no proof of infeasibility."""

    def run(self, starts: list[Start], cutoff: int | None) -> None:
        """Search until the proof is complete, or the budget raises `Stopped`."""
        if not self._counts:
            return
        problem = self._problem
        incumbent = Incumbent(self._networks, self._counts)
        if self._may_serve_nobody:
            incumbent.cost = incumbent.network.selection.all_prizes
        has_priorities = problem.serve is Serve.MOST or problem.fewest_vehicles
        if cutoff is not None and cutoff < incumbent.cutoff and not has_priorities:
            # Act as if a plan were in hand, at the first possible cost above the caller's cutoff.
            incumbent.cost = max(0, cutoff // incumbent.step + 1) * incumbent.step
            self._is_cut_off = True
        highest_rank = max(map(self._rank, starts))
        for start in starts:
            if self._rank(start) == highest_rank:
                positions = self._networks.relaxed.positions
                incumbent.offer(
                    [positions.searchsorted(route).tolist() for route in start.routes], start.types
                )
        if problem.serve is Serve.MOST:
            incumbent, self.root.more = self._prove_priority(MostServed, incumbent)
        if problem.fewest_vehicles and (incumbent.routes or self.root.more is None):
            incumbent, self.root.fewer = self._prove_priority(FewestRoutes, incumbent)
        nothing_better = self.root.fewer or self.root.more
        if nothing_better is not None and not incumbent.routes:  # then that is the proof that no plan exists
            self.root = nothing_better
            return
        self._minimise_cost(incumbent, f"cost up to {cutoff}" if self._is_cut_off else "cost")

    def _rank(self, start: Start) -> tuple[bool, int, int]:
        """What comes before a plan's cost. Higher is better."""
        served = sum(map(len, start.routes)) if self._problem.serve is Serve.MOST else 0
        routes = len(start.routes) if self._problem.fewest_vehicles else 0
        return bool(start.routes), served, -routes

    def _prove_priority(self, kind: type[Priority], start: Incumbent) -> tuple[Incumbent, Branch]:
        """The best plan by this priority, and the proof that none is better by it."""
        self._priority = kind(start, self._budget, self._settings, self._support)
        proof = self._priority.prove(self._bound_early)
        return self._priority.best, proof

    def _bound_early(self, plan: Incumbent) -> None:
        """Bound the cost once, if that is wanted."""
        is_wanted = self._settings.early_bound and self._problem.n > tuning.EARLY_BOUND_NODES
        if is_wanted and self._early is None and plan.routes and not self._may_serve_nobody:
            self._early = EarlyBound(self._problem, self._networks, plan, self._settings)
            self._early.search(self._budget)

    def _minimise_cost(self, incumbent: Incumbent, name: str) -> None:
        """The proof has this name in a checkpoint."""
        budget = self._budget
        self._incumbent = incumbent
        self._support.recorder.begin(name, incumbent, self.root)
        pace = pace_for(incumbent, budget, self._settings, self.root.least)
        with budget.giving_way_to(pace.take_short_turns):
            close_any_root(Context(incumbent, budget, self._settings, pace, self._support), self.root)

    def proof(self, result: Result) -> Branch:
        """The tree behind the last result. The search cannot go on afterwards."""
        root = self.root
        networks = [self._networks]
        if self._early is not None and result.priorities_open:
            root = self._early.root
            networks.append(self._early.networks)
        root.adopt_best_rivals()
        if not self._settings.certify:
            return root
        if self._problem.serve is Serve.MOST:
            served = sum(map(len, result.routes))
            most = self._networks.relaxed.selection.most
            networks += [self._networks.serving(served, served), self._networks.serving(served + 1, most)]
        counts = self._problem.route_counts
        root.rests_on_packing = any(
            possible_fleets(own.relaxed, counts) != fleets_by_totals(own.relaxed, counts) for own in networks
        )
        return root

    def result(self, stopped: Limit | None = None, finished: bool = False) -> Result:
        """The best plan and bound so far. Only a `finished` search can be optimal or infeasible."""
        incumbent = self._incumbent
        bound = 0
        if incumbent is not None:
            bound = min(self.root.least(), incumbent.cost)
            if finished and bound < incumbent.cost:
                raise AssertionError("the search ended with a branch still open")
        elif self._priority is not None:
            incumbent = self._priority.best
            if self._early is not None:
                bound = self._early.bound
        seconds = self._budget.seconds
        result = Result(Status.UNKNOWN, (), None, bound, self._problem.decimals, seconds, stopped=stopped)
        result = replace(result, priorities_open=self._incumbent is None and bound > 0)
        if incumbent is not None and incumbent.routes:
            return self._with_plan(result, incumbent, Status.OPTIMAL if finished else Status.FEASIBLE)
        nothing_found = finished and not self._is_cut_off
        if self._may_serve_nobody:
            prizes = self._networks.relaxed.selection.all_prizes
            result = replace(result, status=Status.FEASIBLE, exact_cost=prizes, exact_forgone=prizes)
            return replace(result, status=Status.OPTIMAL, exact_bound=prizes) if nothing_found else result
        return replace(result, status=Status.INFEASIBLE, exact_bound=None) if nothing_found else result

    def _with_plan(self, result: Result, incumbent: Incumbent, status: Status) -> Result:
        """The routes are put in the problem's numbers, and in a fixed order and direction."""
        problem = self._problem
        plan = []
        length = 0
        for route, vehicle in zip(incumbent.routes, incumbent.types, strict=True):
            network = self._networks.by_type[vehicle]
            stops = route if network.directed else min(route, route[::-1])
            plan.append((tuple(network.positions[stops].tolist()), vehicle))
            length += int(network.lengths[[0, *stops], [*stops, 0]].sum())
        plan.sort()
        selection = self._networks.relaxed.selection
        served = [node for route in incumbent.routes for node in route]
        length_as_cost = length * 10 ** (problem.decimals - problem.distances.decimals)
        return replace(
            result,
            status=status,
            routes=tuple(stops for stops, _ in plan),
            vehicle_types=tuple(vehicle for _, vehicle in plan),
            exact_cost=incumbent.cost,
            exact_forgone=selection.all_prizes - int(selection.prizes[served].sum()),
            exact_length=length_as_cost if Rule.COSTS in problem.rules else None,
        )
