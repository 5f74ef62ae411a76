"""The names of the rules that a depot may add to the paper's problem. `docs/rules.md` defines them."""

from collections.abc import Collection
from enum import StrEnum

from ctvrp.errors import InputError


class Rule(StrEnum):
    ONE_WAY = "one-way"
    MISSING_ROADS = "missing-roads"
    REQUIRED = "required"
    STOCK = "stock"
    PRIZES = "prizes"
    SERVE = "serve"
    ON_BOARD = "on-board"
    TIME = "time"

    @property
    def phrase(self) -> str:
        """What a sentence calls it."""
        return _PHRASES[self]


FIRST_RULES = (
    *(Rule.ONE_WAY, Rule.MISSING_ROADS, Rule.REQUIRED, Rule.STOCK),
    *(Rule.PRIZES, Rule.SERVE, Rule.ON_BOARD, Rule.TIME),
)
"""The rules that there were when a solver could first say that it takes them all. Never add to it."""

_PHRASES = {
    Rule.ONE_WAY: "one-way distances",
    Rule.MISSING_ROADS: "missing roads",
    Rule.REQUIRED: "required customers",
    Rule.STOCK: "a stock",
    Rule.PRIZES: "prizes",
    Rule.SERVE: "serving any number or the most",
    Rule.ON_BOARD: "the load on board",
    Rule.TIME: "time windows or a shift",
}


class Serve(StrEnum):
    """How many nodes a plan serves: n0; from 2 up to n0, whichever costs least; or as many as it can."""

    EXACT = "exact"
    ANY = "any"
    MOST = "most"


class LoadRule(StrEnum):
    """What must fit a vehicle: its deliveries and its pickups, each alone; or their mix after every stop."""

    TOTALS = "totals"
    ON_BOARD = "on-board"


def phrases(rules: Collection[Rule]) -> str:
    """The rules as a list in a sentence.

    >>> phrases({Rule.PRIZES, Rule.STOCK, Rule.ONE_WAY})
    'one-way distances, a stock and prizes'
    """
    *others, last = (rule.phrase for rule in Rule if rule in rules)
    return f"{', '.join(others)} and {last}" if others else last


def refuse_rules(lacking: Collection[Rule], engine: str) -> None:
    """No engine may ignore a rule. `lacking` are those of a problem that this one does not know."""
    if lacking:
        raise InputError(f"{engine} cannot solve a problem with {phrases(lacking)}.")
