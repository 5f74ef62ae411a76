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
    DEPOTS = "depots"
    TYPES = "types"
    COSTS = "costs"
    OPEN = "open"
    MAX_DISTANCE = "max-distance"
    MAX_STOPS = "max-stops"
    ALLOWED = "allowed"
    HOURS = "hours"
    LOADS = "loads"
    FREE_DEPARTURE = "free-departure"
    FEWEST = "fewest"
    OPTIONAL = "optional"

    @property
    def phrase(self) -> str:
        """What a sentence calls it."""
        return _PHRASES[self]


FIRST_RULES = (
    Rule.ONE_WAY,
    Rule.MISSING_ROADS,
    Rule.REQUIRED,
    Rule.STOCK,
    Rule.PRIZES,
    Rule.SERVE,
    Rule.ON_BOARD,
    Rule.TIME,
)
"""What a solver means by taking "all" rules. Released solvers rely on it: never add one."""

FLEET_RULES = (
    Rule.DEPOTS,
    Rule.TYPES,
    Rule.COSTS,
    Rule.OPEN,
    Rule.MAX_DISTANCE,
    Rule.MAX_STOPS,
    Rule.ALLOWED,
    Rule.HOURS,
    Rule.LOADS,
    Rule.FREE_DEPARTURE,
    Rule.FEWEST,
    Rule.OPTIONAL,
)
"""The rules of real fleets. Without them there is one depot, one load, and one type that costs its length."""

_PHRASES = {
    Rule.ONE_WAY: "one-way distances",
    Rule.MISSING_ROADS: "missing roads",
    Rule.REQUIRED: "required customers",
    Rule.STOCK: "a stock",
    Rule.PRIZES: "prizes",
    Rule.SERVE: "serving any number or the most",
    Rule.ON_BOARD: "the load on board",
    Rule.TIME: "time windows or a shift",
    Rule.DEPOTS: "several depots",
    Rule.TYPES: "several vehicle types",
    Rule.COSTS: "fixed or running costs",
    Rule.OPEN: "open routes",
    Rule.MAX_DISTANCE: "a limit on distance",
    Rule.MAX_STOPS: "a limit on stops",
    Rule.ALLOWED: "allowed customers",
    Rule.HOURS: "a vehicle type's own hours",
    Rule.LOADS: "several loads",
    Rule.FREE_DEPARTURE: "a free departure",
    Rule.FEWEST: "the fewest routes first",
    Rule.OPTIONAL: "the choice of serving nobody",
}


class Serve(StrEnum):
    """How many nodes a plan serves, of which n0 is the most."""

    EXACT = "exact"
    ANY = "any"
    """At least one customer, and as many as cost least."""
    MOST = "most"
    """As many as it can."""
    OPTIONAL = "optional"
    """As many as cost least, even none."""


class Departure(StrEnum):
    """When a vehicle leaves, and its shift starts: as soon as it may, or at any later time."""

    OPENING = "opening"
    FREE = "free"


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
    """Raise if a problem has rules, the `lacking` ones, that an engine does not take."""
    if lacking:
        raise InputError(f"{engine} cannot solve a problem with {phrases(lacking)}.")
