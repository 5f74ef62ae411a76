"""The background map, which is the only thing that a page ever fetches."""

import html
import re
from typing import NamedTuple

from ctvrp.errors import InputError
from ctvrp.io.text.messages import printable, quoted
from ctvrp.problem import Problem

OPENSTREETMAP = "https://tile.openstreetmap.org/{z}/{x}/{y}.png"

_OPENSTREETMAP_CREDIT = "© OpenStreetMap contributors"
_LINK = '<a href="https://www.openstreetmap.org/copyright">OpenStreetMap</a>'
_ADDRESS = re.compile(r"(https?://(?:\{s\}\.)?[a-z0-9.-]+(?::\d+)?)/(?:[^{}\s]|\{(?:[zxyr]|-y)\})*", re.I)


class Background(NamedTuple):
    """`origin` is the server in the words of a content security policy, which lets the page ask no other."""

    address: str
    origin: str
    credit: str
    """As HTML."""


def background_for(problem: Problem, address: str, credit: str | None = None) -> Background:
    """Tiles from an address with {z}, {x} and {y} in it. Refuses a problem that lies nowhere on Earth."""
    found = _ADDRESS.fullmatch(address)
    if not found or not all(part in address for part in ("{z}", "{x}", "y}")):
        raise InputError(
            f"The background map {quoted(address)} is no address of map tiles; give one like {OPENSTREETMAP}."
        )
    if (places := problem.distances.places) is None or not places.geographic:
        raise InputError("A background map needs latitudes and longitudes, and this instance has none.")
    origin = found[1].replace("{s}", "*")
    return Background(address, origin, _credit(origin.partition("//")[2].removeprefix("*."), credit))


def _credit(host: str, given: str | None) -> str:
    """Most tiles are made from OpenStreetMap, whose licence asks for its credit. So that is the default."""
    from_openstreetmap = f".{host.lower()}".endswith(".openstreetmap.org")
    if given is None:
        parts = [_OPENSTREETMAP_CREDIT] if from_openstreetmap else [f"Map: {host}", _OPENSTREETMAP_CREDIT]
    else:
        parts = [printable(given)] if given.strip() else []
        if from_openstreetmap and "OpenStreetMap" not in given:
            parts.append(_OPENSTREETMAP_CREDIT)
    return html.escape(", ".join(parts)).replace("OpenStreetMap", _LINK)
