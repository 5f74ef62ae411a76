"""Further cores: each runs the primal heuristic in a thread of its own, and hands in its plans."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from ctvrp.lexi import tuning
from ctvrp.lexi.budget import Budget, Stopped
from ctvrp.lexi.heuristic.cooling import LongCooling
from ctvrp.lexi.large.pace import cooled
from ctvrp.lexi.proof.incumbent import Incumbent


class _Seeker(threading.Thread):
    """It only reads the incumbent. The main thread checks and keeps what it finds."""

    def __init__(self, incumbent: Incumbent, seconds: float, seed: int) -> None:
        super().__init__(name=f"ctvrp-heuristic-{seed}", daemon=True)
        self._incumbent = incumbent
        self._seed = seed
        self.budget = Budget(seconds, float("inf"))
        self.found: tuple[int, list[list[int]]] = incumbent.cost, []

    def run(self) -> None:
        incumbent = self._incumbent
        budget = self.budget
        cooling = LongCooling(incumbent.network, incumbent.counts, budget, self._seed)
        whole = tuning.CLOCKED_COOLING_END * budget.time_limit * tuning.WORK_PER_SECOND
        with suppress(Stopped):
            while True:
                if incumbent.cost < cooling.cost:
                    cooling.adopt(incumbent.routes)
                done = budget.seconds * tuning.WORK_PER_SECOND
                cooling.advance(tuning.PLAN_TURN, cooled(done, whole, len(incumbent.network.distance)))
                if cooling.cost < self.found[0]:
                    self.found = cooling.cost, cooling.best


@contextmanager
def seeking(incumbent: Incumbent, budget: Budget, threads: int) -> Iterator[None]:
    """Run so many threads during the block. Their plans are offered at each check of the budget."""
    budget.reserve(threads * tuning.THREAD_BYTES * incumbent.network.distance.size)
    seconds = max(0.0, budget.time_limit - budget.seconds)
    seekers = [_Seeker(incumbent, seconds, seed) for seed in range(1, threads + 1)]

    def collect() -> None:
        for cost, routes in (seeker.found for seeker in seekers):
            if cost < incumbent.cost:
                incumbent.offer(routes)

    try:
        for seeker in seekers:
            seeker.start()
        with budget.giving_way_to(collect):
            yield
    finally:
        for seeker in seekers:
            seeker.budget.interrupt()
        for seeker in filter(_Seeker.is_alive, seekers):
            seeker.join()
        collect()
