"""Both coordinates in one cell: how it splits, and which of them comes first."""

import re
from collections.abc import Set

from ctvrp.errors import InputError
from ctvrp.io.drafts.options import Options
from ctvrp.io.tables.keys import header_key
from ctvrp.io.tables.table import Table
from ctvrp.io.tables.unused import Column, column_of, says_nothing, unused_columns
from ctvrp.io.text.messages import listed

PAIR_FIELDS = ("latlon", "lonlat", "xy")

_NUMBER = r"[-+]?\d+(?:\.\d+)?(?:e[-+]?\d+)?"
_WKT = re.compile(
    rf"(?:srid=(\d+); ?)?(?:multi)?point ?z?m? ?\(+ ?({_NUMBER}) ({_NUMBER})(?: {_NUMBER}){{0,2}} ?\)+",
    re.IGNORECASE,
)
_ON_GLOBE = [
    re.compile(pattern.format(lat=f"(?P<lat>{_NUMBER})", lon=f"(?P<lon>{_NUMBER})"), re.IGNORECASE)
    for pattern in (
        r"https?://\S*!3d{lat}!4d{lon}",  # Google's pin, which goes before the middle of its map.
        r"(?:geo:|https?://\S*?(?:[?&](?:q|ll|query|destination)=|/@|/place/)){lat}(?:,|%2c)[+ ]?{lon}",
        r"[{{]?\W?lat\w*\W? ?[:=] ?{lat}[,; ]+\W?(?:lon|lng)\w*\W? ?[:=] ?{lon}",
        r"[{{]?\W?(?:lon|lng)\w*\W? ?[:=] ?{lon}[,; ]+\W?lat\w*\W? ?[:=] ?{lat}",
        r"[{{].*coordinates\W? ?: ?\[ ?{lon}, ?{lat}",
        r"(?=-?\d+\.\d+ -?\d+\.){lat} {lon} -?[\d.]+ [\d.]+$",
    )
]
"""Links to maps, labelled figures, GeoJSON, and survey forms' points with an altitude and an accuracy."""
_PART = r"[-+−]?\d[\d.,°º˚'′’\"″” ]*?"
_SPLITS = [
    re.compile(pattern, re.IGNORECASE)
    for pattern in (
        rf"({_PART} ?[NSEW])[,; ]*({_PART} ?[NSEW])",
        rf"([NSEW] ?{_PART})[,; ]+([NSEW] ?{_PART})",
        r"([-+−]?[\d.]+°?)(?: ?[,;/] ?| )([-+−]?[\d.]+°?)",
        r"([-+−]?[\d,]+°?)(?: ?[;/] ?|,? )([-+−]?[\d,]+°?)",
    )
]
_HEADERS = re.compile(r"coord|koord|gps|position|location|geo|point|lat|lon|lng|wkt|^xy$|^pos$")
_ORDER_IN_HEADER = re.compile(r"(?P<latlon>lat\w*?(?:lon|lng))|(?P<lonlat>(?:lon|lng)\w*?lat)|(?P<xy>xy)")
_DECIMALS = re.compile(r"\d\.\d")
_GPS = "4326"
_WIDEST_DAY = 20
"""In degrees. Pairs that spread further may as well lie in a plane."""


def split_pair(text: str) -> tuple[str, str] | None:
    """The two coordinates, in the order in which they are written, or the latitude first if it says which.

    >>> [split_pair(text) for text in ("(14.62, 78.41)", "POINT (78.4 14.6)", "14,62; 78,41", "14.6")]
    [('14.62', '78.41'), ('78.4', '14.6'), ('14,62', '78,41'), None]
    """
    if point := _WKT.fullmatch(text):
        return point[2], point[3]
    if place := _on_globe(text):
        return place["lat"], place["lon"]
    bare = text[:100].strip("()[] ")
    return next(((found[1], found[2]) for split in _SPLITS if (found := split.fullmatch(bare))), None)


def _on_globe(text: str) -> re.Match[str] | None:
    return next(filter(None, (pattern.match(text[:1000]) for pattern in _ON_GLOBE)), None)


def adopt_pairs(table: Table, chosen: Set[str], options: Options) -> None:
    """Take the one column of positions, even from the names, as "Location" may be either."""
    named = [column_of(table, "name")] if "name" in table and "name" not in chosen else []
    found = [column for column in (*named, *unused_columns(table)) if holds_pairs(column)]
    if not found or (len(found) > 1 and options.distances is not None):
        return
    ask = "with --columns latlon=HEADER, lonlat=HEADER or xy=HEADER"
    if len(found) > 1:
        raise InputError(
            f"{table.where(table.header)}: {listed(c.title for c in found)} could each be the position; "
            f"choose {ask}."
        )
    (column,) = found
    field, sure = _order(column, options)
    if field is None:
        if options.distances is not None:
            return
        raise InputError(
            f"{table.grid.where(table.header, column.index)}: {column.title} does not show which coordinate "
            f"comes first, or whether they are degrees; say so {ask}."
        )
    if column in named:
        del table.columns["name"]
    table.columns[field] = column.index
    if not sure:
        table.guessed.add(field)


def holds_pairs(column: Column) -> bool:
    """A lone 12,5 is a number, so under a header that says nothing each half needs decimals of its own."""
    headed = _HEADERS.search(header_key(column.header))
    cells = [cell for cell in column.cells[:1000] if not says_nothing(cell)]
    sure = (cell for cell in cells if headed or _WKT.fullmatch(cell) or len(_DECIMALS.findall(cell)) > 1)
    return 0 < len(cells) <= 2 * sum(bool(split_pair(cell)) for cell in sure)


def _order(column: Column, options: Options) -> tuple[str | None, bool]:
    """The field, and whether the file states it. WKT has x first, and maps give the latitude first."""
    if any(map(_on_globe, column.cells)):
        return "latlon", True
    pairs = [pair for pair in map(split_pair, column.cells) if pair]
    if sides := re.search("^[nsew]|[nsew]$", pairs[0][0]):
        return ("latlon" if sides[0] in "ns" else "lonlat"), True
    points = [point for point in map(_WKT.fullmatch, column.cells) if point]
    stated = _ORDER_IN_HEADER.search(column.words.replace(" ", ""))
    if stated and not points:
        return stated.lastgroup, True
    if points and points[0][1]:
        return ("lonlat" if points[0][1] == _GPS else "xy"), True
    one, two = ([_size(part) for part in axis] for axis in zip(*pairs, strict=True))
    fits = {
        "latlon": _within(one, 90) and _within(two, 180),
        "lonlat": _within(one, 180) and _within(two, 90),
    }
    orders = [field for field, fit in fits.items() if fit and not (points and field == "latlon")]
    whole = not any(value % 1 for value in (*one, *two))
    planar = not options.metric.geographic if options.metric else whole and not column.says("gps")
    if planar or not orders:
        return "xy", False
    if options.metric is None and max(max(axis) - min(axis) for axis in (one, two)) > _WIDEST_DAY:
        return None, False
    as_geojson = column.cells[0].startswith("[")  # Which has the longitude first.
    return None if len(orders) > 1 and as_geojson else orders[0], False


def _size(part: str) -> float:
    number = re.match(r"[-+]?\d*[.,]?\d+", part.replace("−", "-"))
    return float(number[0].replace(",", ".")) if number else 0


def _within(values: list[float], limit: int) -> bool:
    return max(map(abs, values)) <= limit
