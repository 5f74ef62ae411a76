"""What becomes of the columns that a table of vehicles leaves unused."""

from ctvrp.errors import InputError
from ctvrp.io.drafts.draft import TIMES, Draft
from ctvrp.io.drafts.fleet_facts import skill_in
from ctvrp.io.drafts.options import Options
from ctvrp.io.fleets.vehicle_headers import capacity_fields
from ctvrp.io.fleets.vehicle_rows import columns_of_marks
from ctvrp.io.tables.harmless import uncalculated, why_it_matters
from ctvrp.io.tables.headers import NO_WORDS
from ctvrp.io.tables.ignoring import ignore_flag
from ctvrp.io.tables.keys import name_key
from ctvrp.io.tables.load_measures import measure_of
from ctvrp.io.tables.table import Table
from ctvrp.io.tables.unit_columns import holds_units
from ctvrp.io.tables.unused import Column, account_for_columns, unused_columns

_DESCRIBES = (
    r"^(?:vehicle |truck )?(?:make|model|brand|manufacturer|year|colou?r|vin|chassis|driver(?: name| id)?"
    r"|type|class|category|fuel|fuel type|odometer(?: km)?)$|plate|registration|co 2|emissions?|carbon"
)
_UNSUPPORTED = {
    "a cost for time": (
        r"(?:cost|rate|wage|price)s? (?:\w+ )?(?:per )?(?:unit )?(?:h|hr|hour|min|minute|time|overtime)"
        r"|hourly|(?:time|overtime|hour) (?:cost|rate)"
    ),
    "a break": r"breaks?|lunch|pause",
    "several trips": r"trips|reloads?|multi ?trip",
}
_SPEED = r"speed|kmh|kmph|km h|kph|mph|velocidad|geschwindigkeit|vitesse"


def refuse_unsupported(table: Table) -> None:
    """Rules that no engine has. A column of them that is 0 or "no" throughout asks for nothing."""
    for column in unused_columns(table):
        for rule, words in _UNSUPPORTED.items():
            asked = column.values.difference(NO_WORDS)
            if rule == "several trips" and not column.says("reloads?|multi"):
                asked.discard("1")  # Here it counts the trips, and is no "yes".
            if asked and column.says(words):
                raise _refusal(table, column, rule)


def _refusal(table: Table, column: Column, rule: str) -> InputError:
    return InputError(
        f"{table.grid.where(table.header, column.index)}: {column.title} asks for {rule}, which is not "
        f"supported; to plan without it, give {ignore_flag(table.header, [column.index])}."
    )


def account_for_vehicles(table: Table, draft: Draft, options: Options) -> None:
    """A capacity for a named load that no order has is harmless. A skill is used if an order asks for it."""
    idle_capacities = []
    for k, field in enumerate(capacity_fields(table)):
        if k not in draft.capacity_columns:
            index = table.columns.pop(field)
            if measure_of(table.header.cell(index)).kind:
                idle_capacities.append(index)
    asked = {skill for needs in draft.needs or () for skill in needs.skills}
    for column in columns_of_marks(table):
        if (skill := skill_in(column.header)) in asked:
            table.columns[f"skill {skill}"] = column.index
    timed = bool(draft.times_in(TIMES) or draft.shift or options.shift)

    def why_unused(column: Column) -> str | None:
        if why := uncalculated(column):
            return why
        if column.index in idle_capacities or column.says(_DESCRIBES):
            return None
        if column.says(_SPEED) and column.holds_figures():
            return _why_speed_matters(table, column, options) if timed else None
        if holds_units(column):
            return 'so no unit was converted (write it in the header of its figures, as in "Range (mi)")'
        if column.says("trips") and column.values == {"1"}:
            return None
        if column.says("status|state"):
            return None if len(column.values) == 1 else "so every row counts (remove those that should not)"
        why = why_it_matters(column)
        if why and column.holds_figures():
            return f"{why} (to read it, give --columns vehicles.FIELD=HEADER)"
        return why

    account_for_columns(table, why_unused, of="vehicles' ")


def _why_speed_matters(table: Table, column: Column, options: Options) -> str | None:
    speeds = set(map(name_key, column.values))
    if len(speeds) > 1:
        raise _refusal(table, column, "a speed for each type")
    if options.speed is not None and speeds == {name_key(str(options.speed))} and not column.says("mph"):
        return None
    return "as the driving times are those of --speed or of a table"
