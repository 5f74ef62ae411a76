"""A linear model with integer data, free of any solver."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

Terms = dict[int, int]
"""Coefficients by the index of their variable."""
Sense = Literal["<=", "=="]


class Variable(NamedTuple):
    """A bounded, non-negative variable and its non-negative cost."""

    name: str
    lower: int
    upper: int
    cost: int
    integer: bool


class Row(NamedTuple):
    name: str
    terms: Terms
    sense: Sense
    limit: int

    def excess(self, values: Sequence[float]) -> float:
        """By how much `values` break this row; at most 0 if they keep it."""
        difference = sum(weight * values[index] for index, weight in self.terms.items()) - self.limit
        return difference if self.sense == "<=" else abs(difference)

    def coarsened(self, largest: int) -> Row:
        """A row that this one implies for integer variables, with no coefficient much above `largest`.

        Dividing an inequality and rounding both sides down keeps every integer solution.

        >>> Row("load", {0: 4999, 1: 9999}, "<=", 12000).coarsened(10)
        Row(name='load', terms={0: 4, 1: 9}, sense='<=', limit=12)
        """
        unit = -(-max(map(abs, self.terms.values()), default=0) // largest)
        if unit <= 1 or self.sense == "==":
            return self
        terms = {index: weight // unit for index, weight in self.terms.items() if weight // unit}
        return self._replace(terms=terms, limit=self.limit // unit)


@dataclass
class Model:
    """Minimise the variables' cost, subject to the rows."""

    variables: list[Variable] = field(default_factory=list)
    rows: list[Row] = field(default_factory=list)

    def variable(self, name: str, lower: int = 0, upper: int = 1, cost: int = 0, integer: bool = True) -> int:
        """Add a variable, binary unless told otherwise, and return its index."""
        self.variables.append(Variable(name, lower, upper, cost, integer))
        return len(self.variables) - 1

    def require(self, name: str, terms: Terms, sense: Sense, limit: int) -> None:
        self.rows.append(Row(name, terms, sense, limit))

    def forbid(self, indices: Iterable[int]) -> None:
        """Fix variables at 0."""
        for index in indices:
            self.variables[index] = self.variables[index]._replace(upper=0)

    def cost(self, values: Sequence[int]) -> int:
        return sum(variable.cost * value for variable, value in zip(self.variables, values, strict=True))

    def admits(self, values: Sequence[int]) -> bool:
        """Whether `values` keep every bound and row, in exact arithmetic."""
        return all(
            variable.lower <= value <= variable.upper
            for variable, value in zip(self.variables, values, strict=True)
        ) and all(row.excess(values) <= 0 for row in self.rows)


def total(indices: Iterable[int], weight: int = 1) -> Terms:
    """The sum of some variables, times `weight`."""
    return dict.fromkeys(indices, weight)


def combine(parts: Iterable[Mapping[int, int]]) -> Terms:
    """The sum of several sums, without the variables that cancel."""
    terms: Terms = {}
    for part in parts:
        for index, weight in part.items():
            terms[index] = terms.get(index, 0) + weight
    return {index: weight for index, weight in terms.items() if weight}
