"""The findings as one HTML page that needs no other file, no script and no network."""

import functools
from collections.abc import Sequence
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

import jinja2

from ctvrp.display import counted, names, plain, route_length
from ctvrp.journey import forgone, missing_road
from ctvrp.numbers import show, two_places
from ctvrp.plots import plan_svg
from ctvrp.problem import Problem
from ctvrp.result import Routes
from verify.audit.claims.case import fingerprint
from verify.audit.entry import Entry, tally
from verify.audit.judging.finding import VERDICTS
from verify.audit.reports import records, text
from verify.audit.reports.measures import measures

MOST_PICTURES = 100
"""Beyond this the page would be too large to attach; later witnesses are listed without a picture."""
_MOST_STOPS = 2000


def render(entries: Sequence[Entry], source: str, flags: Sequence[str]) -> str:
    """`source` says where the claims come from, and `flags` are those that chose the evidence."""
    rows = [
        {"anchor": f"claim-{number}", "entry": entry, "measures": measured}
        for number, (entry, measured) in enumerate(zip(entries, measures(entries), strict=True), start=1)
    ]
    groups = {
        verdict: [row for row, entry in zip(rows, entries, strict=True) if entry.finding.verdict == verdict]
        for verdict in VERDICTS
    }
    return _template().render(
        source=source,
        flags=flags,
        date=datetime.now(UTC).strftime("%Y-%m-%d"),
        total=counted(len(entries), "claim"),
        counts=tally(entries),
        groups=groups,
        contradicted=[entry.claim.id for entry in entries if entry.finding.contradictions],
        versions=records.versions(entries),
        most_pictures=MOST_PICTURES,
    )


def _exhibit(entry: Entry, drawn: bool) -> dict[str, Any] | None:
    """The plan that shows why a claim fails: the faulty one, the witness, or else the optimum."""
    assert entry.case is not None
    problem, finding = entry.case.problem, entry.finding
    if finding.evidence == "plan check":
        title, routes = "The submitted plan", entry.submitted
    else:
        kind = "The witness" if finding.evidence == "witness" else "An optimal plan"
        title, routes = f"{kind}, of cost {text.figure(entry.figure(finding.exact_cost))}", finding.routes
    if not routes:
        return None
    served = {node for route in routes for node in route}
    unserved = [node for node in range(1, problem.n) if node not in served]
    small, prizes = problem.n <= _MOST_STOPS, forgone(problem, routes)
    return {
        "title": title,
        "svg": plan_svg(problem, routes) if drawn and small else None,
        "routes": _route_rows(problem, routes) if small else [],
        "unserved": names(problem, unserved, 100),
        "forgone": show(prizes, problem.decimals) if prizes else None,
    }


def _route_rows(problem: Problem, routes: Routes) -> list[tuple[str, str, str]]:
    """The stops, load and length of each route. A submitted one may use nodes or roads that do not exist."""
    loads, nodes, rows = problem.loads, range(problem.n), []
    for route in routes:
        stops = " → ".join(problem.labels[node] if node in nodes else "?" for node in (0, *route, 0))
        if not all(node in nodes for node in route):
            rows.append((stops, "?", "?"))
            continue
        out, back = (sum(column[node] for node in route) for column in (loads.deliveries, loads.pickups))
        load = f"{show(out, loads.decimals)} of {show(loads.capacity, loads.decimals)}"
        if loads.pickups != loads.deliveries:
            load += f", pickups {show(back, loads.decimals)}"
        length = (
            "no road"
            if missing_road(problem, route)
            else show(route_length(problem, route), problem.decimals)
        )
        rows.append((stops, load, length))
    return rows


@functools.cache
def _template() -> jinja2.Template:
    environment = jinja2.Environment(
        autoescape=True,
        finalize=lambda value: value if hasattr(value, "__html__") else plain(value),
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {
        "figure": text.figure,
        "two_places": lambda value: "-" if value is None else two_places(value),
        "optimum": text.optimum,
        "evidence": text.evidence,
        "exhibit": _exhibit,
        "fingerprint": fingerprint,
    }
    return environment.from_string(Path(__file__).with_name("page.html").read_text(encoding="utf-8"))
