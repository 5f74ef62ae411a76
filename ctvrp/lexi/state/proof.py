"""The proof as it grows: a tree of branches, each with the exact steps taken in it and its bound."""

from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from ctvrp.lexi.state.arrays import Flags, Marks
from ctvrp.lexi.state.duals import Duals


class Memory(NamedTuple):
    """How paths were labelled: whom each customer remembers, the load, and whether stops were counted."""

    remembers: Flags
    load: str
    counted: bool


class Step(NamedTuple):
    """What a certificate's checker must repeat. `docs/certificates.md` defines the actions."""

    action: Literal["edges", "paths", "list", "thin", "search"]
    duals: Duals | None = None
    memory: Memory | None = None


class Branching(NamedTuple):
    """Up to `most` entries into a set of customers, or more. With no set, it counts the routes."""

    marks: Marks | None
    most: int


@dataclass
class Branch:
    """No plan in this branch costs less than `bound`. `steps` is None unless a certificate is wanted."""

    bound: int
    steps: list[Step] | None
    branching: Branching | None = None
    children: list["Branch"] = field(default_factory=list)
    _replaceable: bool = False

    def record(self, step: Step, bound: int = 0, passing: bool = False) -> None:
        """Note a step and its bound. A `passing` one is kept only while that bound is the best."""
        if self.steps is not None and (bound > self.bound or not passing):
            if self._replaceable and bound >= self.bound:
                self.steps.pop()
            light = step.duals and step.duals.essence()
            self.steps.append(step._replace(duals=light))
            self._replaceable = passing
        self.bound = max(self.bound, bound)

    def divide(self, branching: Branching) -> list["Branch"]:
        self.branching = branching
        self.children = [Branch(self.bound, None if self.steps is None else []) for _ in range(2)]
        return self.children

    def adopt(self, sequel: "Branch") -> None:
        """Go on as another branch did, which started where this one stands."""
        if self.steps is not None and sequel.steps is not None:
            self.steps += sequel.steps
        self.bound, self.branching, self.children = sequel.bound, sequel.branching, sequel.children

    def least(self) -> int:
        """The bound, as far as the branches below have raised it."""
        bounds, waiting = [], [self]
        while waiting:
            branch = waiting.pop()
            waiting += branch.children
            if not branch.children:
                bounds.append(branch.bound)
        return min(bounds)
