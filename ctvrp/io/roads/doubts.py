"""Signs that a road table was matched to the places wrongly."""

import itertools
import math
import re
import statistics
from collections.abc import Sequence

from ctvrp.io.drafts.draft import Draft
from ctvrp.io.drafts.weights import Weights
from ctvrp.io.roads.sites import Sites
from ctvrp.io.tables.headers import DEPOT_WORDS
from ctvrp.io.tables.keys import header_key
from ctvrp.io.text.messages import doubt, quoted

_TO_FIRST = re.compile(r"(?:to|dest\w*)\W+(?:from|orig\w*)\b", re.IGNORECASE)
_SAMPLE = 60
_FEWEST_PAIRS = 10
_LEAST_CORRELATION = 0.5
"""Of roads with straight lines. Real tables lie far above it, and shuffled ones near 0."""


def say_order(weights: Weights, sites: Sites, draft: Draft, source: str) -> None:
    """A note that a table without names follows the places, or a warning where that is in doubt."""
    first = ", ".join([*(quoted(draft.names[node]) for node in sites.nodes[:3]), *["..."] * (len(sites) > 3)])
    said = f"{source} names no places, so it was taken to follow their order in {draft.source} ({first})"
    if _unlike_the_map(weights, sites, draft):
        doubt(f"{said}, but its figures do not go with their coordinates; check the order.")
    elif draft.depot or draft.depot_apart:
        doubt(f"{said}; check that the depot is number {sites.of_node[draft.depot] + 1} in it.")
    elif (note := f"{said}.") not in draft.notes:
        draft.notes.append(note)


def _unlike_the_map(weights: Weights, sites: Sites, draft: Draft) -> bool:
    if not draft.points:
        return False
    points = [[float(x) for x in draft.points[node]] for node in sites.nodes[:_SAMPLE]]
    pairs = [(i, j) for i, j in itertools.combinations(range(len(points)), 2) if weights[i][j] > 0]
    lines = [math.dist(points[i], points[j]) for i, j in pairs]
    roads = [weights[i][j] for i, j in pairs]
    if len(pairs) < _FEWEST_PAIRS or len(set(lines)) < 2 or len(set(roads)) < 2:
        return False
    return statistics.correlation(lines, roads) < _LEAST_CORRELATION


def warn_of_direction(weights: Weights, heading: str, source: str) -> None:
    """A corner such as "To \\ From" may mean that the rows are the destinations."""
    if _TO_FIRST.match(heading) and weights != list(map(list, zip(*weights, strict=True))):
        doubt(
            f"{source}: each row was read as the roads from its place, though the corner says "
            f"{quoted(heading)}; if the rows are the destinations, transpose the table."
        )


def warn_of_other_depot(labels: Sequence[str], sites: Sites, draft: Draft, source: str) -> None:
    """The first row of the orders passes for the depot, though only the road table may have the true one."""
    others = (label for label, site in zip(labels, sites.find(labels), strict=True) if site is None)
    if draft.depot_guessed and (other := next((x for x in others if header_key(x) in DEPOT_WORDS), None)):
        doubt(
            f"{draft.source}: {quoted(draft.names[draft.depot])} was taken for the depot; "
            f"if that is {quoted(other)} of {source}, say so with --depot."
        )


def say_sites(sites: Sites, draft: Draft, source: str) -> None:
    """How they were matched. Rows of one name are one place, unless their coordinates differ."""
    if sites.column and (by := f"{source} knows the places by their {sites.column}.") not in draft.notes:
        draft.notes.append(by)
    later = [node for node, site in enumerate(sites.of_node) if sites.nodes[site] != node]
    points = draft.points
    if apart := [
        node for node in later if points and points[node] != points[sites.nodes[sites.of_node[node]]]
    ]:
        doubt(
            f"{draft.source}: the rows named {quoted(draft.names[apart[0]])} differ in their coordinates, "
            f"but are one place in {source}; if they are two, name them apart in both."
        )
    elif later and not draft.site_ids and not sites.column:
        note = f"Rows of one name, as {quoted(draft.names[later[0]])}, are orders for one place of {source}."
        draft.notes += [note] * (note not in draft.notes)
