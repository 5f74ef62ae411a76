"""What each further customer costs: the optimum for each n0 in a range, and the largest n0 with a plan."""

import os
from bisect import bisect_left
from collections.abc import Callable, Iterable, Iterator
from dataclasses import asdict, dataclass, replace
from typing import Any

from ctvrp.errors import InputError
from ctvrp.infeasibility import simple_reason
from ctvrp.infeasibility.relaxing import without_costs
from ctvrp.jobs import Executor, Job, Journal, WorkerLost, job_key, open_executor, open_journal, run_jobs
from ctvrp.problem import Fleet, Problem
from ctvrp.quantities.numbers import unscale
from ctvrp.report.how_read import how_read_document
from ctvrp.result import Result, Status
from ctvrp.rules import Rule, Serve, refuse_rules
from ctvrp.solving import Alphabet, solve

__all__ = ["Step", "Sweep", "UnfinishedSweep", "sweep"]


@dataclass(frozen=True)
class Step:
    """The result for one n0, and how it differs from that for n0 - 1 where both are proved optimal.

    It is true if it has a plan.

    Attributes:
        n0: The nodes to serve, with the depots.
        result: The best plan and bound for that n0.
        exact_marginal: The cost less that for n0 - 1, scaled like `Result.exact_cost`.
        joins: The positions of the customers that this plan serves and the one before does not.
        leaves: Those that only the one before serves.
    """

    n0: int
    result: Result
    exact_marginal: int | None = None
    joins: tuple[int, ...] = ()
    leaves: tuple[int, ...] = ()

    def __bool__(self) -> bool:
        return bool(self.result)

    @property
    def served(self) -> int | None:
        """The customers in the plan, if there is one: n0 less the depots, unless there is a choice."""
        return sum(map(len, self.result.routes)) if self.result else None

    @property
    def marginal(self) -> int | float | None:
        """`exact_marginal` in the user's units."""
        return None if self.exact_marginal is None else unscale(self.exact_marginal, self.result.decimals)


@dataclass(frozen=True)
class Sweep:
    """A step for each n0, and what is known of the fleet's reach, inside the range or beyond it.

    Attributes:
        steps: The steps, by increasing n0.
        reached: The most nodes that a plan was found to serve, with the depots. None if no plan was found.
        out_of_reach: It is proved that no plan serves this many nodes, or more. At most n + 1.
        interrupted: Whether Ctrl-C ended the sweep.
        depots: How many depots each n0 counts.
    """

    steps: tuple[Step, ...]
    reached: int | None
    out_of_reach: int
    interrupted: bool = False
    depots: int = 1

    def __bool__(self) -> bool:
        """Whether any step has a plan."""
        return any(self.steps)

    @property
    def largest_n0(self) -> int | None:
        """The largest n0 that the fleet can serve; None if there is none, or it is not settled."""
        return self.reached if self.reached == self.out_of_reach - 1 else None

    def as_json(self, problem: Problem) -> dict[str, Any]:
        """The document that `ctvrp sweep --json` prints.

        Args:
            problem: The problem that was swept, which has the ids of the nodes.

        Returns:
            JSON data, with ids in place of positions.
        """
        steps = [
            {"n0": step.n0, "customers": step.n0 - problem.depots}
            | step.result.as_json(problem)
            | {
                "served": step.served,
                "marginal": step.marginal,
                "joins": [problem.ids[node] for node in step.joins],
                "leaves": [problem.ids[node] for node in step.leaves],
            }
            for step in self.steps
        ]
        reach = {"largest_n0": self.largest_n0, "reached": self.reached, "out_of_reach": self.out_of_reach}
        how_read = how_read_document(problem.provenance.readings)
        return {"steps": steps, **reach, "interrupted": self.interrupted, "how_read": how_read}


class UnfinishedSweep(InputError):
    """The journal or the cluster failed in the middle of a sweep.

    Attributes:
        found: The sweep as far as it got. The steps that were not solved are `unknown`.
    """

    def __init__(self, message: str, found: Sweep) -> None:
        super().__init__(message)
        self.found = found

    def __reduce__(self) -> tuple[Any, ...]:
        return UnfinishedSweep, (str(self), self.found)


def smallest_n0(problem: Problem) -> int:
    """The n0 that gives each route that must be driven one customer, and has room for the required."""
    return max(problem.route_counts[0], len(problem.required), 1) + problem.depots


def n0_range(problem: Problem, first: int | None, last: int | None) -> range:
    """The n0s from `first` (default: one customer a route) to `last` (default: all nodes)."""
    for end in (first, last):
        problem.replace(n0=end)  # refuses what is no n0
    last = problem.n if last is None else last
    first = min(smallest_n0(problem), last) if first is None else first
    if first > last:
        raise InputError(f"The sweep would run from n0 = {first} down to {last}; give the smaller one first.")
    return range(int(first), int(last) + 1)


def sweep(
    problem: Problem,
    first: int | None = None,
    last: int | None = None,
    *,
    time_limit: float = 60,
    memory_limit: float = 4.0,
    alphabet: Alphabet = "routes",
    jobs: int | None = 1,
    scheduler: str | None = None,
    journal: str | os.PathLike[str] | None = None,
    progress: Callable[[int, Result], None] | None = None,
) -> Sweep:
    """Solve `problem` for each n0 in a range, and find the largest n0 that has a plan.

    Ctrl-C returns what is known.

    Args:
        problem: The problem. Its own n0 does not count.
        first: The first n0. By default, the least that gives each route a customer and has room for the
            required ones.
        last: The last n0. By default, all nodes.
        time_limit: Seconds for each n0, not counting compilation.
        memory_limit: GB for each n0.
        alphabet: "routes" or "edges", as in `ctvrp.solve`.
        jobs: How many processes solve side by side. 1 is the caller's own, and None is one for each core.
        scheduler: The address of a Dask scheduler, whose workers are used instead.
        journal: A file that records each n0 as it is solved, and from which a later sweep resumes.
        progress: Called with each n0 and its result, in the order in which they are finished.

    Returns:
        A step for each n0 in the range, and the fleet's reach.

    Raises:
        ctvrp.InputError: The range or another argument is wrong, the search does not take the problem, or
            the journal or the scheduler cannot be used.
        UnfinishedSweep: The journal or the cluster failed after some n0 was solved.

    >>> line = Problem([[0, 1, 2, 5], [1, 0, 1, 4], [2, 1, 0, 3], [5, 4, 3, 0]], [0, 1, 1, 1], 1, 2)
    >>> found = sweep(line, alphabet="edges")
    >>> [(step.n0, step.result.cost, step.marginal) for step in found.steps], found.largest_n0
    ([(2, 2, None), (3, 4, 2), (4, None, None)], 3)
    """
    wanted = n0_range(problem, first, last)
    if alphabet == "edges":
        refuse_rules(problem.rules, "The search over edges")
    results: dict[int, Result] = {}
    reach = _Reach(problem)
    try:
        with open_journal(journal) as book, open_executor(jobs, scheduler) as executor:
            solver = _Solver(executor, book, (time_limit, memory_limit, alphabet))
            if not reach.monotone:
                reach.find_most(solver)
            for n0, result in solver.run(problem, (n0 for n0 in wanted if not reach.rules_out(n0))):
                results[n0] = result
                reach.learn(n0, result)
                if progress is not None:
                    progress(n0, result)
            if reach.monotone:
                reach.settle(solver)
    except KeyboardInterrupt:
        return _gathered(problem, wanted, results, reach, interrupted=True)
    except InputError as fault:
        if not results:
            raise
        raise UnfinishedSweep(str(fault), _gathered(problem, wanted, results, reach)) from fault
    return _gathered(problem, wanted, results, reach)


def _gathered(
    problem: Problem, wanted: range, results: dict[int, Result], reach: "_Reach", interrupted: bool = False
) -> Sweep:
    """A step for each n0 that is wanted, whether it was solved, follows from another, or is unknown."""
    unsolved = Result(Status.UNKNOWN, decimals=problem.decimals, stopped="interrupt" if interrupted else None)
    steps: list[Step] = []
    for n0 in wanted:
        result = results.get(n0, unsolved)
        if reach.rules_out(n0) and not result.proved:
            edge = reach.out_of_reach
            detail = f"follows from n0 = {edge}" if reach.monotone else f"no plan serves {edge} nodes or more"
            result = Result(Status.INFEASIBLE, decimals=problem.decimals, detail=detail)
        steps.append(_step(n0, result, steps[-1].result if steps else None))
    return Sweep(tuple(steps), reach.reached, reach.out_of_reach, interrupted, problem.depots)


def _step(n0: int, result: Result, before: Result | None) -> Step:
    if before is None or not (before.status is result.status is Status.OPTIMAL):
        return Step(n0, result)
    assert result.exact_cost is not None and before.exact_cost is not None
    now, then = ({node for route in plan.routes for node in route} for plan in (result, before))
    marginal = result.exact_cost - before.exact_cost
    return Step(n0, result, marginal, tuple(sorted(now - then)), tuple(sorted(then - now)))


@dataclass(frozen=True)
class _Solver:
    """Solves a problem for many n0, as jobs."""

    executor: Executor
    journal: Journal | None
    settings: tuple[float, float, Alphabet]

    def run(self, problem: Problem, n0s: Iterable[int]) -> Iterator[tuple[int, Result]]:
        """Yield results as they come. After one that Ctrl-C cut short, raise that interrupt."""
        time_limit, memory_limit, alphabet = self.settings
        content = problem.replace(n0=None).digest() if self.journal is not None else ""
        key = ("sweep", 1, content, float(time_limit), float(memory_limit), alphabet)
        jobs = (Job(job_key(*key, n0), _solve, (problem, n0, *self.settings), tag=n0) for n0 in n0s)
        for done in run_jobs(jobs, self.executor, self.journal, encode=asdict, decode=_decode, keep=_lasting):
            if isinstance(done.error, MemoryError):
                stopped = Result(Status.UNKNOWN, decimals=problem.decimals, stopped="memory")
                done = replace(done, value=stopped, error=None)
            if isinstance(done.error, WorkerLost):
                done = replace(done, value=Result(Status.ERROR, detail=str(done.error)), error=None)
            yield done.job.tag, done.result()
            if done.value.stopped == "interrupt":
                raise KeyboardInterrupt


def _solve(problem: Problem, n0: int, time_limit: float, memory_limit: float, alphabet: Alphabet) -> Result:
    return solve(
        problem.replace(n0=n0), time_limit, alphabet=alphabet, memory_limit=memory_limit, explain=False
    )


def _lasting(result: Result) -> bool:
    return result.stopped != "interrupt" and result.status is not Status.ERROR


def _decode(entry: dict[str, Any]) -> Result:
    typed: dict[str, Any] = {
        "status": Status(entry["status"]),
        "routes": tuple(map(tuple, entry["routes"])),
        "vehicle_types": tuple(entry.get("vehicle_types", ())),
    }
    return Result(**entry | typed)


def _is_monotone(problem: Problem) -> bool:
    """Whether, from `smallest_n0` on, an n0 without a plan rules out all larger ones.

    It does if a plan stays feasible when a customer who is not required is dropped. That fails where the
    shortcut may be a missing road, be late or be too long, and where n0 is only an upper limit. It also fails
    where a vehicle that must drive loses its only stop, and cannot take over a required customer from a
    vehicle of another type.
    """
    rules = problem.rules
    if problem.fleet is Fleet.EXACT and rules >= {Rule.TYPES, Rule.REQUIRED}:
        return False
    return rules.isdisjoint({Rule.MISSING_ROADS, Rule.TIME, Rule.MAX_DISTANCE, Rule.SERVE})


class _Reach:
    """Closes in on the most nodes that a plan serves."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._smallest = smallest_n0(problem)
        self._infeasible: set[int] = set()
        self._one_customer = problem.depots + 1
        self.monotone = _is_monotone(problem)
        self.reached: int | None = None
        self.out_of_reach = problem.n + 1 if self._smallest <= problem.n else self._one_customer

    def rules_out(self, n0: int) -> bool:
        if self._problem.serve is Serve.OPTIONAL:  # the plan that serves nobody may remain
            return False
        return self.out_of_reach <= (n0 if self._problem.serve is Serve.EXACT else self._one_customer)

    def learn(self, n0: int, result: Result) -> None:
        if result.routes:
            self.reached = max(sum(map(len, result.routes)) + self._problem.depots, self.reached or 0)
        elif result.status is Status.INFEASIBLE:
            self._infeasible.add(n0)
            if self.monotone and n0 >= self._smallest:
                self.out_of_reach = min(self.out_of_reach, n0 if n0 > self._smallest else self._one_customer)
        while self.out_of_reach - 1 in self._infeasible and not self.monotone:
            self.out_of_reach -= 1
        if (self.reached or 0) >= self.out_of_reach:
            raise RuntimeError(f"n0 = {self.reached} has a plan, yet it was proved to have none")

    def find_most(self, solver: _Solver) -> None:
        """Ask the engine for the most that a plan serves, whatever it costs."""
        n = self._problem.n
        [(_, result)] = solver.run(without_costs(self._problem).replace(serve=Serve.MOST), [n])
        self.learn(n, result)
        if result.proved:
            self.out_of_reach = (self.reached or self._problem.depots) + 1

    def settle(self, solver: _Solver) -> None:
        """Ask the engine about the n0s still open, downwards from the first that arithmetic rules out.

        Two runs that a limit stops end the asking.
        """
        problem = self._problem
        failures = 0
        unsettled = range(self.reached + 1 if self.reached else self._smallest, self.out_of_reach)
        hopeless = bisect_left(unsettled, True, key=lambda n0: bool(simple_reason(problem.replace(n0=n0))))
        packing = without_costs(problem)
        for n0 in reversed(unsettled[: hopeless + 1]):
            [(_, result)] = solver.run(packing, [n0])
            self.learn(n0, result)
            if not result.proved:
                failures += 1
            if result.routes or failures == 2:
                break
