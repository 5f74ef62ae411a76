"""The findings as one HTML page that needs no other file, no script and no network."""

import functools
from collections.abc import Sequence
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

import jinja2

from ctvrp.io.text.messages import listed
from ctvrp.plots import plan_svg
from ctvrp.problem import Problem
from ctvrp.provenance import Reading
from ctvrp.quantities.loads import LoadKind
from ctvrp.quantities.numbers import show, two_places
from ctvrp.report.display import counted
from ctvrp.report.how_read import HEADER, how_read_rows
from ctvrp.report.wording import names, type_name
from ctvrp.result import Routes
from ctvrp.routes.journey import forgone, missing_road, path_of, route_length
from verify.audit.claims.case import fingerprint
from verify.audit.entry import Entry
from verify.audit.reports import methods, records, text
from verify.audit.reports.measures import measures
from verify.audit.reports.summary import by_standing, finding_sentence
from verify.audit.reports.templates import template
from verify.feasibility import check_plan

MOST_PICTURES = 100
MOST_DRAWN_NODES = 20_000
"""Beyond these the page would be too large to attach; later witnesses are listed without a picture."""
_MOST_STOPS = 2000
"""The page neither draws nor lists the routes of a problem with more nodes than this."""


def render(entries: Sequence[Entry], source: str, flags: Sequence[str], rechecker: Path | None = None) -> str:
    """`source` says where the claims come from, and `flags` are those that chose the evidence.

    `rechecker` is the program in the evidence folder, as seen from the page.
    """
    groups = by_standing(entries)
    numbers = {id(entry): number for number, entry in enumerate(entries, start=1)}
    return _template().render(
        sentence=finding_sentence(entries),
        source=source,
        flags=flags,
        date=datetime.now(UTC).strftime("%Y-%m-%d"),
        total=counted(len(entries), "claim"),
        groups=groups,
        methods=methods.summaries(entries),
        methods_header=methods.HEADER,
        anchor=lambda entry: f"claim-{numbers[id(entry)]}",
        exhibit=_Exhibits(),
        recheck=rechecker and text.recheck_command(rechecker),
        contradicted=[entry.claim.id for entry in entries if entry.finding.contradictions],
        measured=list(zip(entries, measures(entries), strict=True)),
        how_read=_how_read(entries),
        how_read_header=HEADER,
        versions=records.versions(entries),
    )


def _how_read(entries: Sequence[Entry]) -> list[tuple[str, list[tuple[str, str, str, str]]]]:
    """Each different table "how it was read", after the claims that it holds for."""
    claims: dict[tuple[Reading, ...], list[str]] = {}
    for entry in entries:
        if entry.readings:
            claims.setdefault(entry.readings, []).append(entry.claim.id)
    return [(listed(ids), how_read_rows(readings)) for readings, ids in claims.items()]


class _Exhibits:
    """The plans that show why claims fail, each with a picture while the page has room for one."""

    def __init__(self) -> None:
        self._pictures = 0
        self._nodes = 0

    def __call__(self, entry: Entry) -> dict[str, Any] | None:
        """The faulty plan, the witness, or else the best plan known."""
        finding = entry.finding
        faulty = finding.evidence == "plan check"
        routes = entry.submitted.routes if faulty else finding.routes
        named = entry.submitted.vehicle_types if faulty else finding.types
        if entry.case is None or finding.verdict != "refuted" or not routes:
            return None
        problem = entry.case.problem
        types = check_plan(problem, routes, vehicle_types=named).vehicle_types
        served = {node for route in routes for node in route}
        small = problem.n <= _MOST_STOPS
        drawn = small and self._count_picture(problem)
        prizes = forgone(problem, routes)
        return {
            "title": "The submitted plan" if faulty else text.plan_title(entry),
            "svg": plan_svg(problem, routes, vehicle_types=types) if drawn else None,
            "routes": _route_rows(problem, routes, types) if small else [],
            "unserved": names(problem, [node for node in problem.customers if node not in served], 100),
            "forgone": show(prizes, problem.decimals) if prizes else None,
        }

    def _count_picture(self, problem: Problem) -> bool:
        """Count one more, and say whether the page still has room for it."""
        self._pictures += 1
        self._nodes += problem.n
        return self._pictures <= MOST_PICTURES and self._nodes <= MOST_DRAWN_NODES


def _route_rows(problem: Problem, routes: Routes, types: Sequence[int]) -> list[tuple[str, str, str]]:
    """The stops, load and length of each route. A submitted one may use nodes or roads that do not exist."""
    nodes = range(problem.n)
    rows = []
    for route, position in zip(routes, types, strict=True):
        path = path_of(problem, route, position)
        stops = " → ".join(problem.labels[node] if node in nodes else "?" for node in path)
        if len(problem.exact_types) > 1:
            stops = f"{type_name(problem, position)}: {stops}"
        if not all(node in nodes for node in route):
            rows.append((stops, "?", "?"))
            continue
        load = "; ".join(_load_text(kind, route, position) for kind in problem.load_kinds)
        length = "no road"
        if not missing_road(problem, route, position):
            length = show(route_length(problem, route, position), problem.distances.decimals)
        rows.append((stops, load, length))
    return rows


def _load_text(kind: LoadKind, route: Sequence[int], position: int) -> str:
    def total(column: Sequence[int]) -> str:
        return show(sum(column[node] for node in route), kind.decimals)

    load = f"{total(kind.deliveries)} of {show(kind.capacities[position], kind.decimals)}"
    return load if kind.pickups == kind.deliveries else f"{load}, pickups {total(kind.pickups)}"


@functools.cache
def _template() -> jinja2.Template:
    return template(
        Path(__file__).with_name("page.html"),
        figure=text.figure,
        two_places=lambda value: "-" if value is None else two_places(value),
        optimum=text.optimum,
        evidence=text.evidence,
        gap=text.gap,
        file_name=lambda path: Path(path).name,
        fingerprint=fingerprint,
    )
