"""An instance as its file gives it, whatever the format, before the user's options are applied."""

from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction

from ctvrp.errors import InputError
from ctvrp.io.drafts.clock import Time, Unit
from ctvrp.io.drafts.route_limits import RouteLimit
from ctvrp.io.drafts.weights import Weights
from ctvrp.problem import Fleet, NodeId
from ctvrp.quantities.distances.metrics import Metric
from ctvrp.rules import LoadRule, Serve

Amount = int | Decimal
Point = tuple[Amount, ...]

KILOMETRES = {"km": Fraction(1), "m": Fraction(1, 1000), "mi": Fraction("1.609344")}
"""In each unit of distance."""


@dataclass
class Draft:
    """Every list is in file order, and `depot` is an index into them.

    `weights` give the distances if they are there, and then `points` are only for drawing.
    `metric` and `decimals` are the file's own rule for `points`, and `axes_on_globe` tells
    the user how a geographic metric would read them. `source` names the file in messages,
    and `notes` say how it was read.

    `required` are indexes too. `distance_unit` (m, km or mi) and `duration_unit` are None
    where they are not known. Among the times, None is an empty cell.

    `usual_fleet` is the format's own, where the file states none. `times_may_be_idle` lets the times be
    dropped if the `limits` cannot bind.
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
    decimals_are_ours: bool = False
    """The format has no rule of rounding, and `decimals` is our default."""
    scale: int = 1
    """The SCALE of a TSPLIB file."""
    weights: Weights | None = None
    capacity: Amount | None = None
    vehicles: int | None = None
    n0: int | None = None
    fleet: Fleet | None = None
    usual_fleet: Fleet = Fleet.EXACT
    required: list[int] = field(default_factory=list)
    prizes: list[Amount] | None = None
    stock: Amount | None = None
    serve: Serve | None = None
    load_rule: LoadRule | None = None
    distance_unit: str | None = None
    durations: Weights | None = None
    duration_unit: Unit | None = None
    service_times: list[Time | None] | None = None
    opens: list[Time | None] | None = None
    closes: list[Time | None] | None = None
    shift: Time | None = None
    limits: list[RouteLimit] = field(default_factory=list)
    times_may_be_idle: bool = False
    time_headers: dict[str, str] = field(default_factory=dict)
    """In a table, those of the fields service, opens, closes and window."""
    site_ids: list[str] | None = None
    """Where orders share a place, what the file calls the place of each."""
    other_names: dict[str, list[str]] = field(default_factory=dict)
    """The further columns by which a road table may know the places."""
    on_globe: list[tuple[float, float] | None] | None = None
    """The latitudes and longitudes that are known, be it of some nodes only."""
    depot_apart: bool = False
    """The file has no row for the depot, and a road table must know it."""
    depot_guessed: bool = False
    """Nothing but being the first row speaks for the depot."""
    may_serve_nobody: bool = False
    """The format's own tool allows a plan with no routes."""
    cut_to_size: bool = False
    """The smaller instances of the file's family are its first customers."""
    notes: list[str] = field(default_factory=list)

    @property
    def names(self) -> list[str]:
        """What to call each node."""
        return self.labels or [str(node) for node in self.ids]

    def locate(self, error: InputError) -> InputError:
        """The same error, said of this file."""
        message = str(error)
        return InputError(f"{self.source}: {message[0].lower()}{message[1:]}")
