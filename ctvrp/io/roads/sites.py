"""The ways in which a road table may know the places: by name, by id, or by their order."""

import shlex
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

from ctvrp.errors import InputError
from ctvrp.io.drafts.draft import Draft
from ctvrp.io.drafts.road_table import ROW_ORDER, names_a_location
from ctvrp.io.drafts.weights import Weights
from ctvrp.io.tables.keys import header_key, name_key
from ctvrp.io.text.messages import listed, printable, quoted, suggestion

_MOST_COLUMNS = 4


class Mismatch(InputError):
    """A table does not fit the places. Of several readings, that with the greatest `share` is reported."""

    def __init__(self, message: str, share: float = 0) -> None:
        super().__init__(message)
        self.share = share


class Sites:
    """The places of a road table. Nodes of one name share a site, unless each is to have its `own`.

    `column` is where the `names` stand. If the user has `chosen` it, they may be numbers of the table's rows.
    """

    def __init__(
        self, draft: Draft, names: Sequence[str], column: str, own: bool = False, chosen: bool = False
    ) -> None:
        self._draft = draft
        self._own = own
        self.column = column
        self._by_key: dict[tuple[str, int], int] = {}
        self.of_node = [self._by_key.setdefault(key, len(self._by_key)) for key in self._keys(names)]
        first_nodes: dict[int, int] = {}
        for node, site in enumerate(self.of_node):
            first_nodes.setdefault(site, node)
        self.nodes = list(first_nodes.values())
        """The first of each site."""
        self.names = [names[node] for node in self.nodes]
        self.numbers = whole_numbers(self.names) if chosen else None

    def __len__(self) -> int:
        return len(self.names)

    def find(self, labels: Iterable[str]) -> list[int | None]:
        """The site that each label names, if any."""
        return [self._by_key.get(key) for key in self._keys(labels)]

    def share(self, labels: Iterable[str]) -> float:
        """Of the sites, those that the labels name."""
        return len(set(self.find(labels)) - {None}) / len(self)

    def rows_among(self, size: int) -> list[int] | None:
        """The row of each site in a table of this size that has no names. None if it does not fit."""
        if not self.numbers:
            return list(range(size)) if size == len(self) else None
        if min(self.numbers) == 0 and max(self.numbers) < size:
            return self.numbers
        from_one = min(self.numbers) > 0 and max(self.numbers) == size
        return [number - 1 for number in self.numbers] if from_one else None

    def first_rows(self) -> list[int]:
        """For each node, the first of its site."""
        return [self.nodes[site] for site in self.of_node]

    def lacking(self, labels: Sequence[str]) -> str | None:
        """The first site that no label names, and what may be meant, for a message."""
        found = self.find(labels)
        site = min(set(range(len(self))).difference(found), default=None)
        if site is None:
            return None
        name = self.names[site]
        others = [x for x, k in zip(labels, found, strict=True) if k is None]
        if self._draft.depot_apart and site == self.of_node[self._draft.depot]:
            near = suggestion(name, [label for label in labels if label][:5000])
            return f"{quoted(name)}, which is the depot, and no row of {self._draft.source} either{near}"
        return quoted(name) + suggestion(name, others[:5000])

    def counted(self) -> str:
        """How many there are, for a message."""
        draft = self._draft
        apart = f" {quoted(draft.names[draft.depot])}, which is none of its rows" if draft.depot_apart else ""
        return f"{draft.source} has {len(self):,} places with the depot{apart}"

    def spread(self, weights: Weights) -> Weights:
        """From a table by site to one by node."""
        if len(self) == len(self.of_node):
            return weights
        return [[weights[start][end] for end in self.of_node] for start in self.of_node]

    def _keys(self, labels: Iterable[str]) -> Iterator[tuple[str, int]]:
        """Each label as it is compared, with a count that tells namesakes apart if each has its own site."""
        seen: Counter[str] = Counter()
        for key in map(name_key, labels):
            if self._own:
                seen[key] += 1
            yield key, seen[key]


def whole_numbers(names: Sequence[str]) -> list[int] | None:
    """None unless all of them are."""
    keys = list(map(name_key, names))
    return list(map(int, keys)) if all(key.isdecimal() and len(key) < 9 for key in keys) else None


def own_columns(draft: Draft) -> dict[str, list[str]]:
    """The places' ids and names, under their headers."""
    columns = {_header(draft, "id"): [str(node) for node in draft.ids]}
    return columns | {_header(draft, "name"): draft.names}


def naming_columns(draft: Draft) -> dict[str, list[str]]:
    """All by which a road table may know the places."""
    return draft.other_names | own_columns(draft)


def _header(draft: Draft, field: str) -> str:
    """Where a table has only one of the two columns, it gives both the names and the ids."""
    return draft.name_headers.get(field) or next(iter(draft.name_headers.values()), field)


def match_flag(column: str) -> str:
    return f"--match {shlex.quote(printable(column[:100]))}"


def other_namings(draft: Draft, match: str | None) -> list[Sites]:
    """By the table's other columns, such as the address. Those that tell most places apart come first."""
    columns = draft.other_names if match is None else {}
    ways = (Sites(draft, names, column) for column, names in columns.items())
    return sorted(ways, key=len, reverse=True)[:_MOST_COLUMNS]


def location_namings(draft: Draft, match: str | None) -> list[Sites]:
    """By a column such as location_id. It goes before the ids, which are then those of the orders."""
    ways = other_namings(draft, match)
    if match is None and "name" in draft.name_headers:
        ways.append(Sites(draft, draft.names, draft.name_headers["name"]))
    return [sites for sites in ways if names_a_location(sites.column) and whole_numbers(sites.names)]


def namings(draft: Draft, match: str | None) -> list[Sites]:
    """The likeliest first. Where names repeat, ids tell the places apart, and so go before them."""
    if match not in (None, ROW_ORDER):
        return [_chosen(draft, str(match))]
    by_name = Sites(draft, draft.names, _header(draft, "name"))
    by_id = Sites(draft, [str(node) for node in draft.ids], _header(draft, "id"))
    shared = [Sites(draft, draft.site_ids, by_id.column)] if draft.site_ids else []
    if len(by_name) == len(draft.ids):
        return [by_name] if by_name.names == by_id.names else [by_name, by_id]
    return [by_id, *shared, by_name, Sites(draft, draft.names, by_name.column, own=True)]


def _chosen(draft: Draft, match: str) -> Sites:
    columns = naming_columns(draft)
    headers = {field: _header(draft, field) for field in ("id", "name")}
    headers |= {header_key(column): column for column in columns}
    column = headers.get(header_key(match))
    if column is None:
        raise InputError(
            f"{draft.source}: --match names {quoted(match)}, but no such column has a cell for every place; "
            f"give {listed([*map(quoted, columns), ROW_ORDER], 'or')}."
        )
    return Sites(draft, columns[column], column, chosen=True)
