"""The cases of each suite."""

import csv
import math
from collections.abc import Iterator
from importlib.resources import files
from itertools import cycle
from pathlib import Path
from random import Random
from typing import NamedTuple

import ctvrp
from benchmarks.families import FAMILIES, read_family
from benchmarks.variants import VALUES, VARIANTS, read_variant
from ctvrp import InputError, Problem
from ctvrp.generate import TABLE_6, generate
from ctvrp.io.plans.sol import read_sol


class Suite(NamedTuple):
    """With the limit and the engine that a run has unless it is told otherwise."""

    title: str
    time_limit: float = 60
    engine: str = "lexi"
    open_ended: bool = False
    """Whether its cases are expected to stay open, so that the certificates of bounds are checked too."""


SUITES = {
    "paper": Suite("The paper's rows"),
    "paper-integer": Suite("The paper's integer rows"),
    "paper-fractional": Suite("The paper's fractional rows"),
    "table6": Suite("Table 6's recipe"),
    "cvrp": Suite("Sets A, B, E, P to 63 nodes, all served"),
    "cvrp-80": Suite("Sets A, B, E, P to 63 nodes, 80% served"),
    "cvrp-60": Suite("Sets A, B, E, P to 63 nodes, 60% served"),
    "large": Suite("Sets A, B, E, P above 63 nodes, all served", 300),
    "classic": Suite("Sets A, B, E, P, all served"),
    "xml100": Suite("XML100, free fleet"),
    "unit-square": Suite("100 customers in the unit square, six decimals", 60, "certified"),
    "seven": Suite("Seven of the sets M and X", 300, "certified"),
    "x": Suite("Set X to 200 nodes, free fleet", 600, "certified"),
    "x-330": Suite("Set X, 201 to 330 nodes", 60, "certified", open_ended=True),
    "x-1001": Suite("Set X above 330 nodes", 120, "certified", open_ended=True),
    "sizes": Suite("Uniform points, 70% served", 120, "certified", open_ended=True),
    "shortage-xml100": Suite("XML100, 55% to 85% served", 60, "certified"),
    "shortage-classic": Suite("Sets A, B, E, P of 45 to 80 nodes, 50% to 85% served", 60, "certified"),
    "asymmetric": Suite("One-way distances", 120, "certified"),
    "pickups": Suite("Pickups, with the load on board", 120, "certified"),
    "windows-25": Suite("Solomon's windows, 25 customers", 120, "certified"),
    "windows-50": Suite("Solomon's windows, 50 customers", 120, "certified"),
    "windows-100": Suite("Solomon's windows, 100 customers", 120, "certified"),
    "homberger200": Suite("Gehring and Homberger's windows, 200 customers", 300, "certified"),
    "limits": Suite("CMT6 and CMT7, with a route limit", 120, "certified"),
    "roads": Suite("Belgian roads, 50 nodes", 120, "certified"),
    "taillard": Suite("Taillard's mixed fleets", 300, "certified", open_ended=True),
    "dlp": Suite("DLP's mixed fleets on real roads", 300, "certified", open_ended=True),
    "xh": Suite("XH's mixed fleets", 300, "certified", open_ended=True),
    "cordeau": Suite("Cordeau's several depots", 300, "certified", open_ended=True),
    "orienteering-small": Suite("Team orienteering, sets 1 to 3", 60, "certified", open_ended=True),
    "orienteering": Suite("Team orienteering, sets 4 to 7", 60, "certified", open_ended=True),
    "open": Suite("Open routes to 101 nodes", 60, "certified", open_ended=True),
    "backhauls": Suite("Backhauls to 101 nodes", 60, "certified", open_ended=True),
    "tsp": Suite("Travelling salesman", 60, "certified", open_ended=True),
    "vehicles-first": Suite(
        "Solomon's C1, C2 and R1, fewest vehicles first", 300, "certified", open_ended=True
    ),
    "sites": Suite("Site dependencies with windows", 300, "certified", open_ended=True),
    "depots-windows": Suite("Several depots with windows", 300, "certified", open_ended=True),
    "fleets-50": Suite("Taillard's and Cordeau's cases of 50 customers", 60, "cbc,cpsat"),
    "compile": Suite("The first compile", 300, "cold"),
    "quick": Suite("Every ninth case of the suites to 63 nodes"),
}
UNIONS = {"paper": ("paper-integer", "paper-fractional"), "classic": ("cvrp", "large")}
SEVEN = ("M-n121-k7", "M-n151-k12", "X-n106-k14", "X-n110-k13", "X-n115-k10", "X-n148-k46", "X-n157-k13")
MEDIUM_NODES = 63
X_NODES = {"x": range(201), "x-330": range(201, 331), "x-1001": range(331, 1002)}
SIZES = (100, 200, 1000, 2000)
SEEDS = range(10)
UNIT_SQUARES = 50
PAPER_CLAIMS = Path(str(files("verify") / "audit" / "claims" / "paper.csv"))


class Case(NamedTuple):
    """A problem with its published optimum, if any. The paper's figures do not count: some are wrong.

    A rounded value stands for any cost within `leeway` of it. One that is only `best_known` may be beaten,
    and one that is `unproved` may be ruled out too. Where the fewest routes come first, the value has
    `published_routes`. Where it is a score, it is held as the prizes forgone.
    """

    suite: str
    name: str
    problem: Problem
    published: int | None = None
    leeway: int = 0
    best_known: bool = False
    unproved: bool = False
    published_routes: int | None = None


def load(
    suite: str, library: Path | None, claims: Path = PAPER_CLAIMS, data: Path | None = None
) -> list[Case]:
    """The cases of a suite. One that is in several has the same name, and `suite`, in all."""
    if suite == "table6":
        drawn = [generate("paper", row.nodes, seed=seed) for row in TABLE_6 for seed in SEEDS]
        return [Case(suite, problem.name, problem) for problem in drawn]
    if suite == "sizes":
        drawn = [generate("uniform", n, n0=1 + round(0.7 * (n - 1))) for n in SIZES]
        return [Case(suite, problem.name, problem) for problem in drawn]
    if suite == "unit-square":
        return [Case(suite, f"unit-square-{seed}", _unit_square(seed)) for seed in range(UNIT_SQUARES)]
    if suite == "compile":
        return [Case(suite, "first-compile", generate("uniform", 10, vehicles=2))]
    if suite == "fleets-50":
        cases = [case for part in ("taillard", "cordeau") for case in load(part, library, claims, data)]
        return [case for case in cases if belongs(case.suite, case.name, suite)]
    if suite in FAMILIES:
        if data is None:
            raise InputError(f"The suite {suite} needs --data, a folder with {VALUES} and the instances.")
        return [
            Case(
                suite,
                name,
                problem,
                value.cost,
                value.leeway,
                not value.proved,
                not value.proved,
                value.routes,
            )
            for name, problem, value in read_family(suite, data)
        ]
    if suite in VARIANTS:
        if data is None or not (data / VALUES).is_file():
            raise InputError(f"The suite {suite} needs --data, a folder with {VALUES} and the instances.")
        return [Case(suite, *read, best_known=True) for read in read_variant(VARIANTS[suite], data)]
    if library is None or not library.is_dir():
        raise InputError(f"The suite {suite} needs --library, a folder with the CVRPLIB instances.")
    if suite == "quick":
        parts = ("paper", "table6", "cvrp", "cvrp-80", "cvrp-60")
        return [case for part in parts for case in load(part, library, claims)][::9]
    if suite.startswith("paper"):
        cases = list(_paper(library, claims))
    elif suite == "seven":
        cases = [case for name in SEVEN for case in _published(library, name, "x" if "X" in name else suite)]
    elif suite in X_NODES:
        cases = [case for case in _published(library, "X-n*-k*", suite) if case.problem.n in X_NODES[suite]]
    elif suite.endswith("xml100"):
        cases = _published(library, "XML100_*", "xml100")
    else:
        cases = _classic(library)

    if suite == "shortage-xml100":
        return list(_shortages(suite, cases, range(55, 86, 5)))
    if suite == "shortage-classic":
        return list(
            _shortages(suite, [case for case in cases if 45 <= case.problem.n <= 80], range(50, 86, 5))
        )
    if suite.startswith("cvrp-"):
        return [_truncated(suite, case, int(suite[5:])) for case in cases if case.suite == "cvrp"]
    return [case for case in cases if belongs(case.suite, case.name, suite)]


def belongs(part: str, name: str, suite: str) -> bool:
    """Whether a suite holds the case of this `Case.suite` and name."""
    if suite == "fleets-50":
        return name.startswith("taillard/c50_") or name == "cordeau/p01"
    return name in SEVEN if suite == "seven" else part in UNIONS.get(suite, (suite,))


def _unit_square(seed: int) -> Problem:
    """As in papers on learned routing: 100 uniform customers, demands of 1 to 9, and a capacity of 50."""
    random = Random(seed)
    points = [(random.random(), random.random()) for _ in range(101)]
    distances = [[round(10**6 * math.dist(one, other)) for other in points] for one in points]
    demands = [0, *(random.randint(1, 9) for _ in points[1:])]
    return Problem(distances, demands, vehicles=100, capacity=50, fleet="free")


def _paper(library: Path, claims: Path) -> Iterator[Case]:
    for row in csv.DictReader(claims.read_text(encoding="utf-8-sig").splitlines()):
        try:
            name, instance, metric = row["id"], row["instance"], row["metric"] or None
            vehicles, capacity, n0, decimals = (
                int(row[k]) for k in ("vehicles", "capacity", "n0", "decimals")
            )
        except (KeyError, TypeError, ValueError):
            raise InputError(f"{claims} must have the columns and numbers of {PAPER_CLAIMS}.") from None
        problem = ctvrp.read(
            instance,
            library=library,
            vehicles=vehicles,
            capacity=capacity,
            n0=n0,
            decimals=decimals,
            metric=metric,
        )
        yield Case("paper-fractional" if decimals else "paper-integer", name, problem)


def _published(library: Path, pattern: str, suite: str) -> list[Case]:
    """By size and name. The sets X and XML100 have a free fleet, and the others that of their names."""
    paths = {path.stem: path for path in library.rglob(f"{pattern}.vrp")}
    if not paths:
        raise InputError(f"{library} holds no instance named {pattern}.")
    cases = []
    for name, path in paths.items():
        solution = path.with_suffix(".sol")
        cost = read_sol(solution).cost if solution.exists() else None
        problem = ctvrp.read(path, fleet="free" if name.startswith("X") else "exact")
        cases.append(Case(suite, name, problem, None if cost is None else int(cost)))
    return sorted(cases, key=lambda case: (case.problem.n, case.name))


def _classic(library: Path) -> list[Case]:
    cases = _published(library, "[ABEP]-n*-k*", "cvrp")
    return [case._replace(suite="large") if case.problem.n > MEDIUM_NODES else case for case in cases]


def _truncated(suite: str, case: Case, percent: int) -> Case:
    n0 = round(case.problem.n * percent / 100)
    return Case(suite, f"{case.name}/{n0}", case.problem.replace(n0=n0))


def _shortages(suite: str, cases: list[Case], percents: range) -> Iterator[Case]:
    """The instances take the shares in turn. The fleet is exactly what average customers would fill."""
    for case, percent in zip(cases, cycle(percents)):
        loads, customers = case.problem.loads, case.problem.n - 1
        served = round(customers * percent / 100)
        vehicles = -(-sum(loads.deliveries) * served // (customers * loads.capacity))
        problem = case.problem.replace(n0=served + 1, vehicles=vehicles, fleet="exact")
        yield Case(suite, f"{case.name}/{served + 1}-k{vehicles}", problem)
