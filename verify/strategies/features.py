"""What a drawn problem may hold."""

from collections.abc import Iterable
from dataclasses import dataclass

from ctvrp.errors import InputError
from ctvrp.problem import Fleet
from ctvrp.rules import Rule, phrases
from verify.rule_names import named_rules

_NEED_A_MATRIX = (Rule.ONE_WAY, Rule.MISSING_ROADS)


@dataclass(frozen=True)
class Features:
    """What a drawn problem may hold. Each is a keyword of `problems`."""

    min_nodes: int = 2
    max_nodes: int = 7
    fleets: Iterable[Fleet | str] = tuple(Fleet)
    truncated: bool = True
    """n0 may be less than n."""
    pickups: bool = True
    """Pickups may differ from deliveries."""
    infeasible: bool = True
    """There may be no plan."""
    oversize: bool = True
    """A customer may be too big for any vehicle."""
    zero_demands: bool = True
    zero_distances: bool = True
    non_metric: bool = True
    """Distances may break the triangle inequality."""
    fractional: bool = True
    """Distances and loads may have decimals."""
    large: bool = True
    """Distances and loads may reach about 10 ** 13, and still differ by 1."""
    coordinates: bool = False
    """Every problem has points in the plane with rounded Euclidean distances, in place of a matrix."""
    rules: bool | Iterable[Rule | str] = ()
    """A depot's rules: True for all, or their names. A problem has some mix of them. `on-board` brings
    pickups with it, and `coordinates` leaves out one-way and missing roads."""

    def __post_init__(self) -> None:
        fleets = (self.fleets,) if isinstance(self.fleets, str) else tuple(self.fleets)
        if not fleets or any(fleet not in tuple(Fleet) for fleet in fleets):
            raise InputError(f"The fleets must be one or more of {', '.join(Fleet)}.")
        object.__setattr__(self, "fleets", tuple(map(Fleet, fleets)))
        asked = named_rules(self.rules)
        rules = tuple(rule for rule in asked if not (self.coordinates and rule in _NEED_A_MATRIX))
        if asked and not rules:
            raise InputError(
                f"Problems with coordinates cannot have {phrases(asked)}; ask for only one of the two."
            )
        object.__setattr__(self, "rules", rules)
        if not 2 <= self.min_nodes <= self.max_nodes:
            raise InputError(
                f"No problem has from {self.min_nodes} to {self.max_nodes} nodes; the smallest has 2."
            )
