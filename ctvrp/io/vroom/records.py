"""The jobs and the vehicles, with their values checked, and all that we cannot honour refused by name."""

from collections.abc import Mapping
from decimal import Decimal
from numbers import Real
from typing import Any

from ctvrp.errors import InputError
from ctvrp.io.drafts.options import Options
from ctvrp.io.tables.grid import Row
from ctvrp.io.tables.harmless import account_for_keys
from ctvrp.io.tables.ignoring import flag_for
from ctvrp.io.text.account import set_aside
from ctvrp.io.text.messages import printable, quoted
from ctvrp.quantities.numbers import signed, whole

_READ = {
    "job": (
        *("id", "description", "location", "location_index", "setup", "service", "amount", "delivery"),
        *("pickup", "skills", "priority", "time_windows"),
    ),
    "vehicle": (
        *("id", "description", "type", "profile", "start", "start_index", "end", "end_index", "capacity"),
        *("costs", "skills", "time_window", "max_tasks", "max_travel_time", "max_distance", "speed_factor"),
        "steps",
    ),
}
"""A vehicle's `steps` are only where VROOM's search starts."""
_COSTS = ("fixed", "per_hour", "per_km", "per_task_hour")
_UNSUPPORTED = {
    "breaks": "breaks",
    "setup_per_type": "a setup time for each vehicle type",
    "service_per_type": "a service time for each vehicle type",
}


class Record:
    """A job or a vehicle. A key that holds null counts as absent."""

    def __init__(self, values: Mapping[str, Any], where: str) -> None:
        self._values = {key: value for key, value in values.items() if value is not None}
        self.where = where

    def __contains__(self, key: str) -> bool:
        return key in self._values

    def text(self, key: str) -> str:
        return printable(self._values.get(key, "")).strip()

    def whole(self, key: str) -> int | None:
        return whole(self._values[key], self._what(key), least=0) if key in self else None

    def figure(self, key: str) -> int | Decimal | None:
        return signed(self._values[key], self._what(key)) if key in self else None

    def wholes(self, key: str) -> list[int]:
        return [whole(item, self._what(key), least=0) for item in self._list(key, self._values.get(key, []))]

    def part(self, key: str) -> "Record":
        values = self._values.get(key, {})
        if not isinstance(values, Mapping):
            raise InputError(f"{self._what(key)} must be an object.")
        return Record(values, self.where)

    def point(self, key: str) -> tuple[int | Decimal, int | Decimal] | None:
        """The latitude and the longitude, which VROOM writes the other way round."""
        if key not in self:
            return None
        figures = self._list(key, self._values[key])
        if len(figures) != 2:
            raise InputError(f"{self._what(key)} must be [longitude, latitude].")
        return signed(figures[1], self._what(key)), signed(figures[0], self._what(key))

    def window(self, key: str) -> tuple[int, int] | None:
        """`time_window` is one pair, and `time_windows` a list of them."""
        given = self._list(key, self._values.get(key, []))
        pairs = [given] if given and key == "time_window" else given
        if len(pairs) > 1:
            raise self.refusal(key, "several time windows")
        if not pairs:
            return None
        ends = [whole(end, self._what(key), least=0) for end in self._list(key, pairs[0])]
        if len(ends) != 2 or ends[0] > ends[1]:
            raise InputError(f"{self._what(key)} must hold a start and an end that is no earlier.")
        return ends[0], ends[1]

    def refusal(self, key: str, rule: str) -> InputError:
        return InputError(
            f"{self._what(key)} asks for {rule}, which ctvrp does not support; to plan without that, give "
            f"{flag_for([key])}."
        )

    def _what(self, key: str) -> str:
        return f"{self.where}: {quoted(key)}"

    def _list(self, key: str, value: Any) -> list[Any]:
        if not isinstance(value, list | tuple):
            raise InputError(f"{self._what(key)} must be a list.")
        if any(item is None for item in value):
            raise InputError(f"{self._what(key)} holds null, NaN or Infinity; write a number in its place.")
        return list(value)


def read_records(document: Mapping[str, Any], kind: str, source: str, options: Options) -> list[Record]:
    """Those of a `kind`, "job" or "vehicle", without the keys that the user sets aside."""
    given = document.get(f"{kind}s")
    if not isinstance(given, list) or not given or not all(isinstance(each, Mapping) for each in given):
        raise InputError(f'{source}: "{kind}s" must be a list of one or more objects.')
    given = without_ignored(given, f"{source}, the {kind}s'", options)
    records = []
    ids = set()
    for values in given:
        own = values.get("id")
        if not isinstance(own, Real | Decimal):
            raise InputError(f'{source}: each {kind} needs a whole number for its "id".')
        record = Record(values, f"{source}, {kind} {own}")
        if record.whole("id") in ids:
            raise InputError(f"{record.where}: another {kind} has this id too; give each its own.")
        ids.add(record.whole("id"))
        for key, rule in _UNSUPPORTED.items():
            if values.get(key):
                raise record.refusal(key, rule)
        records.append(record)
    account_for_keys(source, given, _READ[kind], options.ignore)
    if kind == "vehicle":
        costs = [values["costs"] for values in given if isinstance(values.get("costs"), Mapping)]
        account_for_keys(source, costs, _COSTS, options.ignore)
    return records


def without_ignored(records: list[Any], whose: str, options: Options) -> list[dict[str, Any]]:
    """`--ignore` sets a key aside even if it is one that would be read."""
    keys = list(dict.fromkeys(str(key) for record in records for key in record))
    aside = {keys[k] for k in options.ignore.apply(Row(0, keys)) if k < len(keys)}
    for key in sorted(aside):
        set_aside(f"{whose} key {quoted(key)}")
    return [{key: value for key, value in record.items() if key not in aside} for record in records]
