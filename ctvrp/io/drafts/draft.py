"""An instance as its file gives it, whatever the format, before the user's options are applied."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple

from ctvrp.errors import InputError
from ctvrp.io.drafts.clock import Time, Unit
from ctvrp.io.drafts.road_table import RoadTable
from ctvrp.io.drafts.route_limits import RouteLimit
from ctvrp.io.drafts.weights import Weights
from ctvrp.problem import Fleet, NodeId
from ctvrp.quantities.distances.metrics import Metric
from ctvrp.quantities.vehicles import VehicleType
from ctvrp.rules import Departure, LoadRule, Serve

Amount = int | Decimal
Point = tuple[Amount, ...]

KILOMETRES = {"km": Fraction(1), "m": Fraction(1, 1000), "mi": Fraction("1.609344")}
"""In each unit of distance."""
LENGTH_NAMES = {"km": "kilometres", "m": "metres", "mi": "miles"}


class Load(NamedTuple):
    """One kind of load, by node. With several kinds, the capacities stand in the vehicle types."""

    deliveries: list[Amount]
    pickups: list[Amount] | None = None
    stock: Amount | None = None


class Needs(NamedTuple):
    """What an order asks of its vehicle: all these `skills`, and one of these `vehicles` and `depots`."""

    skills: Mapping[str, str]
    """Each as it is compared, and as it is written."""
    vehicles: frozenset[str] = frozenset()
    depots: frozenset[int] = frozenset()


TimeColumn = list[Time | None] | None

MOMENTS = ("opens", "closes", "finish_by", "vehicle_opens", "vehicle_closes")
STAYS = ("service_times", "setup_times")
TIMES = (*MOMENTS, *STAYS, "vehicle_shifts")
"""The fields of a draft that are columns of times."""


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
    distance_unit_guessed: bool = False
    durations: Weights | None = None
    duration_unit: Unit | None = None
    duration_unit_guessed: bool = False
    durations_as_distances: bool = False
    """The road table has driving times alone, which stand for the distances too."""
    road_tables: dict[str, RoadTable] = field(default_factory=dict)
    """Those that gave the "distance" and the "duration"."""
    service_times: TimeColumn = None
    setup_times: TimeColumn = None
    """Spent once on coming to a place, however many orders it has."""
    opens: TimeColumn = None
    closes: TimeColumn = None
    finish_by: TimeColumn = None
    shift: Time | None = None
    limits: list[RouteLimit] = field(default_factory=list)
    times_may_be_idle: bool = False
    time_headers: dict[str, str] = field(default_factory=dict)
    """In a table, those of the fields that hold times."""
    site_ids: list[str] | None = None
    """Where orders share a place, what the file calls the place of each."""
    other_names: dict[str, list[str]] = field(default_factory=dict)
    """The further columns by which a road table may know the places, by their headers."""
    after_roads: list[Callable[[], None]] = field(default_factory=list)
    """What the reader still has to say, once it is known which of the `other_names` the road tables use."""
    name_headers: dict[str, str] = field(default_factory=dict)
    """In a table, those of the fields id and name."""
    on_globe: list[tuple[float, float] | None] | None = None
    """The latitudes and longitudes that are known, be it of some nodes only."""
    points_lent: bool = False
    """The `points` are a routing service's, and so can neither confirm nor belie its figures."""
    depot_apart: bool = False
    """The orders have no row for the first depot, so one was added for it."""
    depot_guessed: bool = False
    """Nothing but being the first row speaks for the depot."""
    may_serve_nobody: bool = False
    """The format's own tool allows a plan with no routes."""
    warns_of_nobody: bool = False
    """The user is warned if a plan must serve someone all the same."""
    cut_to_size: bool = False
    """The smaller instances of the file's family are its first customers."""
    other_depots: list[int] = field(default_factory=list)
    other_loads: list[Load] = field(default_factory=list)
    vehicle_types: list[VehicleType] = field(default_factory=list)
    """Their depots and customers are indexes, and their times have no unit. `capacity`, unless it is None,
    is that of them all, and `vehicles` is the count of a single type."""
    vehicle_lines: list[int] = field(default_factory=list)
    """The type of each vehicle, where the file has a line for each."""
    vehicle_opens: TimeColumn = None
    vehicle_closes: TimeColumn = None
    vehicle_shifts: TimeColumn = None
    """These three go by type, where a table gives its hours with their units."""
    rate_unit: str | None = None
    range_unit: str | None = None
    """The units of length in the types' costs per distance and greatest distances, where they are stated."""
    vehicle_names: list[tuple[str, ...]] = field(default_factory=list)
    """By type."""
    vehicle_ids: dict[int, int] = field(default_factory=dict)
    """The type of each vehicle, where plans know it by an id."""
    load_headers: list[str] = field(default_factory=list)
    """In a table, that of each kind of load."""
    capacity_columns: list[int] = field(default_factory=list)
    """For each kind of load, which of the capacities in the table of vehicles limits it."""
    needs: list[Needs] | None = None
    details: list[dict[str, str]] | None = None
    """What the drivers are told of each place."""
    needs_capacity: bool = True
    """False where the format lets nothing be carried."""
    departure: Departure | None = None
    fewest_vehicles: bool = False
    backhauls: list[int] = field(default_factory=list)
    """No route begins with one of these, and none leads from them to one of the `linehauls`."""
    linehauls: list[int] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    @property
    def depots(self) -> list[int]:
        return [self.depot, *self.other_depots]

    @property
    def order(self) -> list[int]:
        """The index of each node of the problem: the depots, and then the customers in file order."""
        depots = set(self.depots)
        return [*self.depots, *(k for k in range(len(self.ids)) if k not in depots)]

    @property
    def counts_stated(self) -> bool:
        """Whether the file says how many vehicles there are, or that there is no limit."""
        types = self.vehicle_types
        unlimited = self.fleet is not None and bool(types)  # A type without a count then has any number.
        counted = any(vehicle.count is not None for vehicle in types)
        return self.vehicles is not None or len(types) > 1 or counted or unlimited

    @property
    def loads(self) -> list[Load]:
        """Each kind. The first is held in `deliveries`, `pickups` and `stock`."""
        return [Load(self.deliveries, self.pickups, self.stock), *self.other_loads]

    def set_loads(self, loads: Sequence[Load]) -> None:
        first, *self.other_loads = loads
        self.deliveries = first.deliveries
        self.pickups = first.pickups
        self.stock = first.stock

    def times_in(self, fields: Iterable[str]) -> list[Time]:
        """All that these of the `TIMES` hold."""
        return [time for name in fields for time in getattr(self, name) or () if time is not None]

    def change_times(self, fields: Iterable[str], change: Callable[[Time], Time | None]) -> None:
        for name in fields:
            if column := getattr(self, name):
                setattr(self, name, [time and change(time) for time in column])

    def change_vehicles(self, **fields: Any) -> None:
        """Give every vehicle type these fields. If there is no type yet, there is one afterwards."""
        types = self.vehicle_types or [VehicleType(start=self.depot)]
        self.vehicle_types = [replace(vehicle, **fields) for vehicle in types]

    def share_shift(self) -> None:
        """A shift that all vehicle types have is the problem's."""
        shifts: set[Any] = {vehicle.shift for vehicle in self.vehicle_types}
        if len(shifts) == 1 and None not in shifts:
            self.shift = Time(shifts.pop())
            self.change_vehicles(shift=None)

    def let_vehicles_idle(self) -> None:
        """Make PyVRP's fleet the usual one: at most the file's number, or any number if it has none."""
        if self.usual_fleet is Fleet.EXACT:
            self.usual_fleet = Fleet.AT_MOST if self.counts_stated else Fleet.FREE

    @property
    def names(self) -> list[str]:
        """What to call each node."""
        return self.labels or [str(node) for node in self.ids]

    def locate(self, error: InputError) -> InputError:
        """The same error, said of this file."""
        message = str(error)
        return InputError(f"{self.source}: {message[0].lower()}{message[1:]}")
