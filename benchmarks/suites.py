"""The cases of each suite."""

import csv
from collections.abc import Iterator
from importlib.resources import files
from pathlib import Path
from typing import NamedTuple

import ctvrp
from ctvrp import InputError, Problem
from ctvrp.generate import TABLE_6, generate
from ctvrp.io.plans.sol import read_sol

SUITES = {
    "paper": "The paper's rows",
    "paper-integer": "The paper's integer rows",
    "paper-fractional": "The paper's fractional rows",
    "table6": "Table 6's recipe",
    "cvrp": "Sets A, B, E, P to 63 nodes, all served",
    "cvrp-80": "Sets A, B, E, P to 63 nodes, 80% served",
    "cvrp-60": "Sets A, B, E, P to 63 nodes, 60% served",
    "large": "Sets A, B, E, P above 63 nodes, all served",
    "quick": "Every ninth case of all but the large suite",
}
MEDIUM_NODES = 63
SEEDS = range(10)
PAPER_CLAIMS = Path(str(files("verify") / "audit" / "claims" / "paper.csv"))


class Case(NamedTuple):
    """A problem with its published optimum, if any. The paper's figures do not count: some are wrong."""

    suite: str
    name: str
    problem: Problem
    published: int | None = None

    @property
    def time_limit(self) -> float:
        return 300 if self.suite == "large" else 60


def load(suite: str, library: Path | None, claims: Path = PAPER_CLAIMS) -> list[Case]:
    """The cases of a suite. Those of `paper` and `quick` keep the name of the part they are from."""
    if suite == "table6":
        drawn = [generate("paper", row.nodes, seed=seed) for row in TABLE_6 for seed in SEEDS]
        return [Case(suite, problem.name, problem) for problem in drawn]
    if library is None or not library.is_dir():
        raise InputError(f"The suite {suite} needs --library, a folder with the CVRPLIB instances.")
    if suite == "quick":
        parts = ("paper", "table6", "cvrp", "cvrp-80", "cvrp-60")
        return [case for part in parts for case in load(part, library, claims)][::9]
    if suite.startswith("paper"):
        return [case for case in _paper(library, claims) if belongs(case.suite, suite)]
    return list(_classic(suite, library))


def belongs(part: str, suite: str) -> bool:
    return part == suite or (suite == "paper" and part.startswith("paper-"))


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


def _classic(suite: str, library: Path) -> Iterator[Case]:
    paths = {path.stem: path for path in library.rglob("[ABEP]-n*-k*.vrp")}
    if not paths:
        raise InputError(f"{library} holds no instance of the sets A, B, E and P.")
    problems = {name: ctvrp.read(path) for name, path in paths.items()}
    for name, problem in sorted(problems.items(), key=lambda item: (item[1].n, item[0])):
        if (problem.n > MEDIUM_NODES) != (suite == "large"):
            continue
        if percent := suite.partition("-")[2]:
            n0 = round(problem.n * int(percent) / 100)
            yield Case(suite, f"{name}/{n0}", problem.replace(n0=n0))
        else:
            solution = paths[name].with_suffix(".sol")
            cost = read_sol(solution).cost if solution.exists() else None
            yield Case(suite, name, problem, None if cost is None else int(cost))
