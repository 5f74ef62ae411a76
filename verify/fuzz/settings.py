"""What a campaign tests, and on which problems."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from ctvrp.errors import InputError
from ctvrp.problem import Fleet
from verify.engines import NamedEngine
from verify.engines.calling import checked_limit
from verify.exhaustive import MAX_NODES
from verify.strategies import Features

ORACLE = "oracle"
MAX_NODES_BY_DEFAULT = 8

PLAIN: dict[str, Any] = {
    "fleets": (Fleet.AT_MOST,),
    "truncated": False,
    "pickups": False,
    "infeasible": False,
    "oversize": False,
    "fractional": False,
    "large": False,
}
"""The CVRP as most solvers know it: small whole numbers, a plan exists, and VEHICLES is an upper limit."""


def features_for(engines: Iterable[NamedEngine], plain: bool | None = None, **choices: Any) -> Features:
    """Everything for the project's own engines and the plain CVRP for others, unless told otherwise."""
    if plain is None:
        plain = not all(engine.built_in for engine in engines)
    sizes = {"max_nodes": max(MAX_NODES_BY_DEFAULT, choices.get("min_nodes", 2))}
    return Features(**(sizes | (PLAIN if plain else {}) | choices))


@dataclass(frozen=True)
class Settings:
    """`time_limit` is for one engine on one problem, and `shrink_time` for shrinking one failure."""

    engines: tuple[NamedEngine, ...]
    features: Features
    time_limit: float = 60
    shrink_time: float = 60

    def __post_init__(self) -> None:
        checked_limit(self.time_limit)
        if self.features.max_nodes > MAX_NODES:
            raise InputError(f"The oracle takes up to {MAX_NODES} nodes, not {self.features.max_nodes}.")
        if any(engine.name == ORACLE for engine in self.engines):
            raise InputError(f'The name "{ORACLE}" is taken; call the engine something else.')
