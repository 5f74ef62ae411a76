"""How large a plan may be. Each limit grows with the instance, and is far beyond any valid plan of it."""

import re
from collections.abc import Sized
from itertools import islice

from ctvrp.errors import InputError
from ctvrp.io.tables.opening import read_content
from ctvrp.io.text.decoding import FilePath
from ctvrp.io.text.limits import MAX_FILE_BYTES
from ctvrp.io.text.messages import printable

_PART = re.compile(r"\w+|[\[{\n]")
"""What the time to parse a plan goes by: a word or number, an opening bracket, or a line."""


def most_stops(nodes: int) -> int:
    """Of a plan, and so also the rows of its sheet."""
    return 20_000 + 10 * nodes


def read_plan_content(path: FilePath, nodes: int) -> str | bytes:
    """As `read_content`, but a file far too long for a plan of so many nodes raises `InputError`."""
    content = read_content(path, most_bytes=min(16 * 2**20 + 2**10 * nodes, MAX_FILE_BYTES))
    most_parts = 250_000 + 200 * nodes
    if isinstance(content, str) and next(islice(_PART.finditer(content), most_parts, None), None):
        raise InputError(
            f"{printable(path)}: the file is beyond the limit of {most_parts:,} words, numbers, brackets and "
            f"lines for a plan of {nodes:,} nodes; keep only the plan in it."
        )
    return content


def check_stops(routes: tuple[Sized, ...], nodes: int, source: str) -> None:
    """Raise `InputError` for more than `most_stops`."""
    stops = sum(map(len, routes))
    if stops > most_stops(nodes):
        raise InputError(
            f"{source}: {stops:,} stops are beyond the limit of {most_stops(nodes):,} for a plan of "
            f"{nodes:,} nodes; is the plan for another instance?"
        )
