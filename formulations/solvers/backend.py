"""The seam to an integer solver: what it is asked, what it answers, and what it can count exactly."""

from collections.abc import Callable, Sequence
from math import gcd
from typing import NamedTuple

from ctvrp.result import Limit
from formulations.model.linear import Model, Row, Variable


class Task(NamedTuple):
    """A model to solve within `seconds`. It has the solution `hint`, and none that costs under `floor`.

    With `ceiling`, solutions that cost more do not count. A `partitioning` model has few rows, many long
    columns and a tight relaxation, so a back end does best to branch quickly.
    """

    model: Model
    seconds: float
    hint: list[int] | None
    floor: int
    ceiling: int | None = None
    partitioning: bool = False


class Answer(NamedTuple):
    """Solutions, the best last, and a proved bound. Unless `stopped`, the search was complete."""

    solutions: Sequence[list[int]] = ()
    bound: int = 0
    stopped: Limit | None = None


class Backend(NamedTuple):
    """A solver, with the largest cost of a plan and the largest coefficient that it is trusted with."""

    name: str
    solve: Callable[[Task], Answer]
    largest_cost: int
    largest_coefficient: int


class SolverFailure(RuntimeError):
    """A solver crashed, or gave an answer that cannot be right."""


class Digest(NamedTuple):
    """A model cut down for a back end: without the variables fixed at 0, and with numbers it can hold.

    Costs are rounded down to multiples of `unit`, and rows only get weaker, so the bounds of this
    model, times `unit`, hold for the original. If `exact`, no cost had to be rounded.
    """

    model: Model
    kept: list[int]
    unit: int
    exact: bool

    def shrink(self, values: Sequence[int]) -> list[int]:
        return [values[index] for index in self.kept]

    def expand(self, values: Sequence[int], size: int) -> list[int]:
        by_index = dict(zip(self.kept, values, strict=True))
        return [by_index.get(index, 0) for index in range(size)]


def digest(model: Model, backend: Backend, paid: int, ceiling: int | None = None) -> Digest:
    """Fit a model to what `backend` can tell apart.

    Its solutions pay at most `paid` costs, and at most `ceiling` in all if that is given.
    """
    kept = [index for index, variable in enumerate(model.variables) if variable.upper]
    variables = [model.variables[index] for index in kept]
    costs = [variable.cost for variable in variables]
    common = gcd(*costs) or 1
    costliest = max(costs) * paid if ceiling is None else min(max(costs) * paid, ceiling)
    # A solver also sums the costs of all variables, which must fit 64 bits.
    worst = max(costliest, sum(costs) // 256) // common
    unit = common * max(-(-worst // backend.largest_cost), 1)
    position = {index: place for place, index in enumerate(kept)}
    rows = []
    for name, terms, sense, limit in model.rows:
        row = Row(name, {position[i]: w for i, w in terms.items() if w and i in position}, sense, limit)
        if not _always_holds(row, variables):
            rows.append(row.coarsened(backend.largest_coefficient))
    variables = [variable._replace(cost=variable.cost // unit) for variable in variables]
    return Digest(Model(variables, rows), kept, unit, exact=unit == common)


def _always_holds(row: Row, variables: Sequence[Variable]) -> bool:
    if row.sense == "==":
        return not row.terms and row.limit == 0
    return sum(w * variables[i].upper for i, w in row.terms.items() if w > 0) <= row.limit
