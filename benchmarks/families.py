"""The benchmarks with fleets: their files, how each is read, and its published value."""

import csv
import re
from collections.abc import Iterator
from decimal import Decimal, InvalidOperation
from fractions import Fraction
from pathlib import Path
from typing import Any, NamedTuple

import ctvrp
from benchmarks.variants import VALUES
from ctvrp import InputError, Problem


class Family(NamedTuple):
    """The files that match any of the `patterns`, read with these `keywords`.

    A published value counts `unit`s of cost. It is exact, or else shown to `places` decimals, and a sum of
    distances that had `arc_places`. A `score` is the prizes that are collected.
    """

    patterns: tuple[str, ...]
    keywords: dict[str, Any] | None = None
    unit: Fraction = Fraction(1)
    places: int | None = None
    arc_places: int = 6
    score: bool = False
    most_nodes: int | None = None


class Published(NamedTuple):
    """A value as an exact cost, give or take `leeway`. If the fewest routes come first, it has `routes`."""

    cost: int | None = None
    leeway: int = 0
    proved: bool = False
    routes: int | None = None


_UNROUNDED = {"decimals": 6}
FAMILIES = {
    "taillard": Family(("mixed/taillard/*.txt",), places=2, arc_places=3),
    "dlp": Family(("mixed/dlp/*.txt",), places=2),
    "xh": Family(("mixed/xh/*.vrp",), _UNROUNDED, unit=Fraction(100), places=2, arc_places=3),
    "cordeau": Family(("depots/cordeau/*.txt",), places=2),
    "orienteering-small": Family(("orienteering/p[1-3].*.txt",), score=True),
    "orienteering": Family(("orienteering/p[4-7].*.txt",), score=True),
    "open": Family(("open/*.vrp",), _UNROUNDED, places=2, most_nodes=101),
    "backhauls": Family(("backhauls/*/*.vrpb",), _UNROUNDED, places=2, most_nodes=101),
    "tsp": Family(("tsp/*.tsp",)),
    "vehicles-first": Family(
        ("solomon/C[12]??.txt", "solomon/R1??.txt"), _UNROUNDED | {"fewest_vehicles": True}, places=2
    ),
    "homberger200": Family(("homberger200/*.txt",), {"fleet": "free"}),
    "sites": Family(("sites/*.vrp",), {"decimals": 3}, unit=Fraction(1, 1000)),
    "depots-windows": Family(("depots/cordeau-windows/*.txt",), places=2),
}


def read_family(suite: str, data: Path) -> Iterator[tuple[str, Problem, Published]]:
    """Each instance's name, its problem and its value, by size. `data` may be the families' parent."""
    family = FAMILIES[suite]
    data = data / "families" if (data / "families").is_dir() else data
    rows = _rows(data / VALUES)
    paths = sorted(path for pattern in family.patterns for path in data.glob(pattern))
    if not paths:
        raise InputError(f"{data} holds no {family.patterns[0]}.")
    problems = {path: ctvrp.read(path, **family.keywords or {}) for path in paths}
    for path, problem in sorted(problems.items(), key=lambda item: item[1].n):
        if family.most_nodes is None or problem.n <= family.most_nodes:
            row = rows.get((path.relative_to(data).as_posix(), problem.fewest_vehicles))
            published = _published(row, family, problem) if row and row["value"] else Published()
            yield f"{suite.removesuffix('-small')}/{path.stem}", problem, published


def _rows(path: Path) -> dict[tuple[str, bool], dict[str, str]]:
    """By file, and by whether the value is for the fewest vehicles."""
    if not path.is_file():
        raise InputError(f"{path} is missing; --data must name the folder of the families.")
    rows = list(csv.DictReader(path.read_text(encoding="utf-8-sig").splitlines()))
    if rows and not {"file", "value", "proved", "fleet convention"} <= rows[0].keys():
        raise InputError(f'{path} must have the columns "file", "value", "proved" and "fleet convention".')
    return {(row["file"], "fewest" in row["fleet convention"]): row for row in rows}


def _published(row: dict[str, str], family: Family, problem: Problem) -> Published:
    try:
        value = Fraction(Decimal(row["value"]))
    except InvalidOperation:
        raise InputError(f'The value of {row["file"]} is "{row["value"]}", which is no number.') from None
    scale = family.unit * 10**problem.decimals
    cost = sum(problem.exact_prizes) - value * scale if family.score else value * scale
    leeway = Fraction(0)
    if family.places is not None:
        leeway = scale / 10**family.places  # Some tables cut their last place off, and some round it.
        finer = max(0, problem.distances.decimals - family.arc_places)
        if problem.distances.decimals:
            arcs = len(problem.customers) + problem.route_counts[-1]
            leeway += Fraction(arcs * 10**finer * max(vehicle.rate for vehicle in problem.exact_types), 2)
    routes = re.search(r"(\d+) vehicles", row["fleet convention"]) if problem.fewest_vehicles else None
    return Published(round(cost), int(leeway), row["proved"] == "yes", int(routes[1]) if routes else None)
