"""The ways in which a road table may know the places: by name, by id, or by their order."""

from collections.abc import Iterable, Iterator, Sequence

from ctvrp.errors import InputError
from ctvrp.io.drafts.draft import Draft
from ctvrp.io.drafts.weights import Weights
from ctvrp.io.tables.keys import name_key
from ctvrp.io.text.messages import quoted, suggestion

_MOST_COLUMNS = 4


class Mismatch(InputError):
    """A table does not fit the places. Of several readings, that with the greatest `share` is reported."""

    def __init__(self, message: str, share: float = 0) -> None:
        super().__init__(message)
        self.share = share


class Sites:
    """The places of a road table. Nodes of one name share a site, unless each is to have its `own`.

    `column` is where the names stand, if they are neither the places' names nor their ids.
    """

    def __init__(self, draft: Draft, names: Sequence[str], own: bool = False, column: str = "") -> None:
        self._draft = draft
        self._own = own
        self.column = column
        self._by_key: dict[tuple[str, int], int] = {}
        self.of_node = [self._by_key.setdefault(key, len(self._by_key)) for key in self._keys(names)]
        self.nodes = sorted({site: node for node, site in reversed(list(enumerate(self.of_node)))}.values())
        """The first of each site."""
        self.names = [names[node] for node in self.nodes]

    def __len__(self) -> int:
        return len(self.names)

    def find(self, labels: Iterable[str]) -> list[int | None]:
        """The site that each label names, if any."""
        return [self._by_key.get(key) for key in self._keys(labels)]

    def share(self, labels: Iterable[str]) -> float:
        """Of the sites, those that the labels name."""
        return len(set(self.find(labels)) - {None}) / len(self)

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
            return f"{quoted(name)}, which --depot names and {self._draft.source} lacks too{near}"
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
        seen: dict[str, int] = {}
        for key in map(name_key, labels):
            seen[key] = seen.get(key, 0) + self._own
            yield key, seen[key]


def other_namings(draft: Draft) -> list[Sites]:
    """By the table's other columns, such as the address. Those that tell most places apart come first."""
    ways = (Sites(draft, names, column=column) for column, names in draft.other_names.items())
    return sorted(ways, key=len, reverse=True)[:_MOST_COLUMNS]


def namings(draft: Draft) -> list[Sites]:
    """The likeliest first. Where names repeat, ids tell the places apart, and so go before them."""
    by_name = Sites(draft, draft.names)
    by_id = Sites(draft, [str(node) for node in draft.ids])
    shared = [Sites(draft, draft.site_ids)] if draft.site_ids else []
    if len(by_name) == len(draft.ids):
        return [by_name] if by_name.names == by_id.names else [by_name, by_id]
    return [by_id, *shared, by_name, Sites(draft, draft.names, own=True)]
