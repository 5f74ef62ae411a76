"""The figures that the engine is held to, and its times beside the published ones."""

import csv
from collections.abc import Iterator, Sequence
from itertools import product
from pathlib import Path
from statistics import geometric_mean

from benchmarks.records import Record, Rows
from benchmarks.suites import SUITES
from benchmarks.tables import Cells, figure, groups, table
from ctvrp import InputError

Members = Sequence[dict[str, Record]]

PROOFS: dict[str, int | str | None] = {
    "xml100": 49,
    "classic": 87,
    "seven": 7,
    "x": 18,
    "shortage-xml100": 48,
    "shortage-classic": None,
}
PROOFS |= {
    "asymmetric": None,
    "pickups": 17,
    "windows-25": None,
    "windows-100": None,
    "homberger200": 24,
    "limits": None,
    "roads": None,
}
PROOFS |= {"taillard": 26, "dlp": 9, "xh": 4, "cordeau": 16, "tsp": None, "vehicles-first": 20}
PROOFS |= {"orienteering-small": None, "orienteering": "7 in 10", "open": "9 in 10", "backhauls": "9 in 10"}
"""How many cases of each suite are to be proved within its limit; None is all."""
AGAINST_EASY = {
    "taillard": "5 times faster",
    "xml100": "8 times faster",
    "windows-25": "Faster",
    "windows-100": "Faster",
}
COMPILE_SECONDS = 60
MODEL_PROOFS = {
    "paper": 100,
    "cvrp": 63,
    "cvrp-80": 60,
    "large": 10,
    "shortage-classic": 38,
    "windows-25": 54,
    "windows-50": 40,
    "fleets-50": 9,
}
"""How many cases of each suite the 0-1 model is to prove on each back end, within MODEL_SECONDS."""
MODEL_SECONDS = 60
MODEL_ENGINES = ("cbc", "cpsat", "benchmarks.both:solve")


def report(rows: Rows, published: Path | None) -> str:
    sections = [table("Targets", "Cases|Target|Measured", targets(rows))]
    sections.append(table("The 0-1 model", "Cases|Engine|Target|Proved|Slowest (s)", model_targets(rows)))
    if published is not None:
        sections.append(beside_published(rows, published))
    return "\n\n".join(filter(None, sections))


def ours(row: dict[str, Record], limit: float = 0) -> Record | None:
    """The run without a certificate, unless only the one with a certificate has a proof in the time."""
    runs = [row[name] for name in ("lexi", "certified") if name in row]
    return next((run for run in runs if run.proved_in(limit or run.time_limit)), runs[0] if runs else None)


def targets(rows: Rows) -> Iterator[Cells]:
    suites = dict(groups(rows))
    for name, wanted in PROOFS.items():
        suite, members = SUITES[name], suites.get(name, [])
        limit, certified = suite.time_limit, suite.engine == "certified"
        target = f"{wanted or 'All'} proved{' and verified' * certified}"
        yield f"{suite.title}, {limit:g} s", target, _proofs(members, limit)
        if name in AGAINST_EASY:
            yield "The same", f"{AGAINST_EASY[name]} than VRPSolverEasy", _speed(members, "easy", limit)
    windows = [*suites.get("windows-25", []), *suites.get("windows-100", [])]
    measured = _speed(windows, "easy", SUITES["windows-100"].time_limit)
    yield "Solomon's windows, both sizes", "Faster than VRPSolverEasy", measured
    for name in ("paper", "cvrp"):
        measured = _speed(suites.get(name, []), "baseline", SUITES[name].time_limit)
        yield SUITES[name].title, "No slower than the baseline", measured
    cold = [row["cold"] for row in suites.get("compile", []) if "cold" in row and row["cold"].proved]
    measured = f"{figure(cold[0].cpu_seconds)} s" if cold else "-"
    yield SUITES["compile"].title, f"At most {COMPILE_SECONDS} s", measured


def model_targets(rows: Rows) -> Iterator[Cells]:
    suites = dict(groups(rows))
    for (name, wanted), engine in product(MODEL_PROOFS.items(), MODEL_ENGINES):
        if runs := [row[engine] for row in suites.get(name, []) if engine in row]:
            proofs = [run.cpu_seconds for run in runs if run.proved_in(MODEL_SECONDS)]
            short = sum(not run.proved and (run.time_limit < MODEL_SECONDS or run.starved) for run in runs)
            count = f"{len(proofs)} of {len(runs)}" + (f" ({short} had less time)" if short else "")
            yield SUITES[name].title, engine, wanted, count, figure(max(proofs)) if proofs else "-"


def _proofs(members: Members, limit: float) -> str:
    runs = [run for row in members if (run := ours(row, limit))]
    if not runs:
        return "-"
    text = f"{sum(run.proved_in(limit) for run in runs)} of {len(runs)} proved"
    if certified := [row["certified"] for row in members if "certified" in row]:
        text += f"; {sum(run.verified_in(limit) for run in certified)} of {len(certified)} verified"
    short = sum(not run.proved and (run.time_limit < limit or run.starved) for run in runs)
    return text + f" ({short} had less time)" * (short > 0)


def _speed(members: Members, peer: str, limit: float) -> str:
    """The geometric mean over the cases that either proves, a time-out counting as the limit."""
    pairs = [(mine, row[peer]) for row in members if peer in row and (mine := ours(row, limit))]
    times = []
    for pair in pairs:
        shared = min(limit, *(run.time_limit for run in pair))
        if any(run.proved_in(shared) for run in pair):
            times.append([run.seconds if run.proved_in(shared) else shared for run in pair])
    if not times:
        return "-"
    proofs = sum(theirs.proved_in(limit) for _, theirs in pairs)
    ratios = [theirs / mine for mine, theirs in times]
    return (
        f"{figure(geometric_mean(ratios))} times faster over {len(ratios)} cases "
        f"(least {figure(min(ratios))}); it proves {proofs} of {len(pairs)}"
    )


def beside_published(rows: Rows, path: Path) -> str:
    """`path` is a CSV file with an instance's name, and then a column of seconds for each solver."""
    header, *lines = [*filter(None, csv.reader(path.read_text(encoding="utf-8-sig").splitlines()))] or [[]]
    if header[:1] != ["instance"]:
        raise InputError(f'{path} must start with a column "instance".')
    body = []
    for name, *seconds in lines:
        if run := ours(rows.get(name, {})):
            body.append(
                [name, figure(run.seconds) if run.proved else f"open at {run.time_limit:g}", *seconds]
            )
    title = "Seconds beside the published ones, which are from other hardware"
    return table(title, "|".join(["Instance", "Ours, not told", *header[1:]]), body)
