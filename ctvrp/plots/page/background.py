"""The background map, which is the only thing that a page ever fetches."""

import re
from typing import NamedTuple

from ctvrp.errors import InputError
from ctvrp.io.text.messages import quoted
from ctvrp.problem import Problem

OPENSTREETMAP = "https://tile.openstreetmap.org/{z}/{x}/{y}.png"

_ADDRESS = re.compile(r"(https?://(?:\{s\}\.)?[a-z0-9.-]+(?::\d+)?)/(?:[^{}\s]|\{(?:[zxyr]|-y)\})*", re.I)


class Background(NamedTuple):
    """`origin` is the server in the words of a content security policy, which lets the page ask no other."""

    address: str
    origin: str
    credit: str


def background_for(problem: Problem, address: str) -> Background:
    """Tiles from an address with {z}, {x} and {y} in it. Refuses a problem that lies nowhere on Earth."""
    found = _ADDRESS.fullmatch(address)
    if not found or not all(part in address for part in ("{z}", "{x}", "y}")):
        raise InputError(
            f"The background map {quoted(address)} is no address of map tiles; give one like {OPENSTREETMAP}."
        )
    if (places := problem.distances.places) is None or not places.geographic:
        raise InputError("A background map needs latitudes and longitudes, and this instance has none.")
    origin = found[1].replace("{s}", "*")
    if origin.lower().endswith(".openstreetmap.org"):
        return Background(
            address,
            origin,
            '© <a href="https://www.openstreetmap.org/copyright">OpenStreetMap</a> contributors',
        )
    return Background(address, origin, f"Map: {origin.partition('//')[2].removeprefix('*.')}")
