"""Each node's loads, times and prize, from whichever sections hold them."""

from collections.abc import Collection, Sequence
from decimal import Decimal

from ctvrp.errors import InputError
from ctvrp.io.drafts.draft import Amount, Load
from ctvrp.io.text.notation import Mark, parse_amount
from ctvrp.io.tsplib.document import Document
from ctvrp.io.tsplib.nodes import NodeSection
from ctvrp.io.tsplib.scope import COMBINED_SECTION, DELIVERY_SECTIONS, PICKUP_SECTIONS
from ctvrp.quantities.loads import key_of_kind

_COLUMNS = {
    **dict.fromkeys(DELIVERY_SECTIONS, ("demand",)),
    **dict.fromkeys(PICKUP_SECTIONS, ("pickup",)),
    COMBINED_SECTION: ("unused demand", "earliest time", "latest time", "service time", "pickup", "demand"),
    "TIME_WINDOW_SECTION": ("earliest time", "latest time"),
    "SERVICE_TIME_SECTION": ("service time",),
    "PRIZE_SECTION": ("prize",),
    "REQUIRED_SECTION": ("required mark",),
}


class Amounts:
    """The numbers of all per-node sections but the coordinates, by meaning and in the order of `ids`."""

    def __init__(self, document: Document, ids: Sequence[int], depots: Collection[int]) -> None:
        self._document = document
        self._columns: dict[str, dict[str, tuple[Decimal, ...]]] = {}
        for name, meanings in _COLUMNS.items():
            if name in document.sections:
                section = NodeSection(document, name)
                section.check_ids(ids, optional=depots if len(meanings) == 1 else ())
                if name in (*DELIVERY_SECTIONS, *PICKUP_SECTIONS):
                    meanings = tuple(key_of_kind(meanings[0], k) for k in range(section.usual_width))
                columns = zip(
                    *(section.numbers(node, meanings, _amount_or_never) for node in ids), strict=True
                )
                for meaning, column in zip(meanings, columns, strict=True):
                    self._columns.setdefault(meaning, {})[name] = column

    def other_loads(self) -> list[Load]:
        """The kinds of load after the first. Each has a column of its own in the sections."""
        demands, pickups = (self._kinds_of(meaning) for meaning in ("demand", "pickup"))
        if pickups and len(pickups) != max(1, len(demands)):
            name = self.section_of("pickup")
            raise InputError(
                f"{self._document.where(name)}: a row of {name} has {len(pickups)} amounts, but a demand has "
                f"{len(demands)}; give each one amount for each kind of load."
            )
        return [Load(demands[k], pickups[k] if pickups else None) for k in range(1, len(demands))]

    def _kinds_of(self, meaning: str) -> list[list[Amount]]:
        kinds: list[list[Amount]] = []
        while column := self.column(key_of_kind(meaning, len(kinds))):
            kinds.append(column)
        return kinds

    def column(self, meaning: str) -> list[Amount] | None:
        """Sections that both give it must agree, or one be all zeros."""
        if meaning not in self._columns:
            return None
        name = self.section_of(meaning)
        column = self._columns[meaning][name]
        for other, values in self._columns[meaning].items():
            if any(values) and values != column:
                raise InputError(
                    f"{self._document.where(other)}: {other} and {name} give different {meaning}s; keep one."
                )
        return list(column)

    def section_of(self, meaning: str) -> str:
        return min(self._columns[meaning], key=lambda name: not any(self._columns[meaning][name]))

    def check_unused_demands(self) -> None:
        """A file whose only amounts are in the column that readers ignore is not what it seems."""
        if any(self._all("unused demand")) and not any(self._all("demand") + self._all("pickup")):
            raise InputError(
                f"{self._document.where(COMBINED_SECTION)}: {COMBINED_SECTION} has amounts only in its "
                "second column, which is ignored; put pickups and deliveries in its last two."
            )

    def _all(self, meaning: str) -> list[Decimal]:
        return [value for column in self._columns.get(meaning, {}).values() for value in column]


def _amount_or_never(text: str, what: str, mark: Mark | None) -> Decimal:
    never = what.endswith("latest time") and text.lower() == "inf"
    return Decimal("inf") if never else parse_amount(text, what, mark)
