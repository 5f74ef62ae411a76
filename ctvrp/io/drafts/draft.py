"""An instance as its file gives it, whatever the format, before the user's options are applied."""

from dataclasses import dataclass, field
from decimal import Decimal

from ctvrp.distances.metrics import Metric
from ctvrp.io.drafts.route_limits import RouteLimits
from ctvrp.io.drafts.weights import Weights
from ctvrp.problem import Fleet, NodeId

Amount = int | Decimal
Point = tuple[Amount, ...]


@dataclass
class Draft:
    """Every list is in file order, and `depot` is an index into them.

    `weights` give the distances if they are there, and then `points` are only for drawing.
    `metric` and `decimals` are the file's own rule for `points`, and `axes_on_globe` tells
    the user how a geographic metric would read them. `source` names the file in messages,
    and `notes` say how it was read.
    """

    source: str
    ids: list[NodeId]
    deliveries: list[Amount]
    depot: int = 0
    name: str = ""
    comment: str = ""
    labels: list[str] | None = None
    pickups: list[Amount] | None = None
    points: list[Point] | None = None
    axes_on_globe: str = "takes the latitude first"
    metric: Metric = Metric.EUCLIDEAN
    decimals: int = 0
    weights: Weights | None = None
    capacity: Amount | None = None
    vehicles: int | None = None
    n0: int | None = None
    fleet: Fleet | None = None
    limits: RouteLimits | None = None
    notes: list[str] = field(default_factory=list)

    @property
    def names(self) -> list[str]:
        """What to call each node."""
        return self.labels or [str(node) for node in self.ids]
