"""What the client and a worker tell each other."""

from typing import NamedTuple

from ctvrp.lexi.proof.incumbent import Incumbent
from ctvrp.lexi.records.entries import Entry, PackedNode
from ctvrp.lexi.settings import Settings
from ctvrp.result import Limit


class Plan(NamedTuple):
    """An incumbent's routes and their types. Under a cutoff, `upper_bound` may be the cost of no plan."""

    routes: list[list[int]]
    types: list[int]
    upper_bound: int

    @staticmethod
    def of(incumbent: Incumbent) -> "Plan":
        return Plan(incumbent.routes, incumbent.types, incumbent.cost)


class SearchSetup(NamedTuple):
    """What all tasks of one search have in common. A worker keeps its tools for as long as this stays."""

    name: str
    """A random name that tells this search from all others."""
    digest: str
    """The digest of the problem."""
    sought: list[int]
    """As in `Incumbent.sought`."""
    settings: Settings
    memory: float


class Task(NamedTuple):
    """Work on a node whose branch has this `bound`. Without a node, seek plans."""

    search: SearchSetup
    seed: int
    plan: Plan
    total_work: float
    """The work of all processes and runs so far. It sets the size of an enumeration."""
    seconds_left: float
    """Until the run's time limit."""
    enough_seconds: float
    """After this time the worker answers as soon as it has a node to spare."""
    most_seconds: float
    """After this time it answers at the next pause."""
    node: PackedNode | None = None
    bound: int = 0


class Answer(NamedTuple):
    """The worker's best plan and its work. The first of the `entries` continues the task's branch."""

    plan: Plan
    work: float
    entries: list[Entry]
    stopped: Limit | None = None
    """The limit that cut the task short, if any. The answer then holds only the plan."""
