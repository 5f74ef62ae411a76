"""A batch's audit as one HTML page that needs no other file, no script and no network."""

import heapq
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from ctvrp.errors import InputError
from ctvrp.io.batches.plans import routes_of
from ctvrp.io.text.atomic import write_atomically
from ctvrp.io.text.messages import listed
from ctvrp.plots import difference_svg, histogram_svg
from ctvrp.report.display import counted
from ctvrp.result import Routes
from ctvrp.system.versions import version
from verify.audit.reports.templates import template
from verify.batch import text
from verify.batch.entry import Entry
from verify.batch.running import Audit
from verify.batch.summary import AuditedBatch

MOST_LISTED = 10
MOST_DRAWN = 3
"""Of the worst instances."""


def write_report(path: Path, audit: Audit, method: str) -> None:
    """`method` names the plans in the row for a paper."""
    found = audit.so_far()
    above = (entry for entry in found.entries if entry.verdict == "refuted")
    worst = heapq.nlargest(MOST_LISTED, above, key=lambda entry: entry.gap or ())
    cells = text.paper_cells(found, method)
    html = Path(__file__).with_name("page.html")
    files = {"Instances": audit.batch.file, "Plans": audit.plans and audit.plans.file}
    page = template(html, figure=text.figure, interval=text.interval, gap=text.gap).render(
        found=found,
        headline=text.headline(found),
        total=counted(found.instances, "instance"),
        files=[(label, file) for label, file in files.items() if file],
        date=datetime.now(UTC).strftime("%Y-%m-%d"),
        version=version(),
        facts=text.facts(found),
        notes=text.notes(found),
        histogram=_histogram(found),
        worst=worst,
        drawn=_exhibits(audit, worst[:MOST_DRAWN]),
        causes=[_cause(found, cause) for cause in found.causes],
        cells=cells,
        latex=text.latex_rows(cells),
        markdown=text.markdown_rows(cells),
    )
    write_atomically(path, page)


def _histogram(found: AuditedBatch) -> str | None:
    """Of the gaps or, without plans, of the optima."""
    if not text.has_plans(found):
        optima = [entry.optimum for entry in found.entries if entry.optimum is not None]
        return histogram_svg({"proved optima": optima}, "Optimum", "Instances") if optima else None
    optimal = []
    above = []
    unproved = []
    for entry in found.entries:
        if entry.gap is None:
            continue
        least_percent = 100 * entry.gap[0]
        if entry.optimum is None:
            unproved.append(least_percent)
        elif least_percent:
            above.append(least_percent)
        else:
            optimal.append(least_percent)
    series = {"optimal": optimal, "above the optimum": above, "optimum open: at least this": unproved}
    return histogram_svg(series, "Gap to the optimum (%)", "Plans") if found.mean_gap else None


def _exhibits(audit: Audit, entries: list[Entry]) -> list[dict[str, Any]]:
    try:
        return [_exhibit(audit, entry) for entry in entries]
    except InputError:  # the figures are too large to have 6 decimals
        return []


def _exhibit(audit: Audit, entry: Entry) -> dict[str, Any]:
    """The pictures of the plan and of the best one. Only the routes in which they differ have colours."""
    assert audit.plans is not None
    instance = audit.batch[entry.index]
    problem = instance.problem()
    routes, _ = audit.plans[entry.index]
    best = routes_of(entry.bounds.plan)

    def either_way(route: tuple[int, ...]) -> tuple[int, ...]:
        return route if instance.open else min(route, route[::-1])

    shared = set(map(either_way, routes)) & set(map(either_way, best))

    def picture(plan: Routes, title: str, cost: float | None) -> str:
        own = sorted((route for route in plan if either_way(route) not in shared), key=min)
        common = [route for route in plan if either_way(route) in shared]
        return difference_svg(problem, own, common, f"{title}: {text.figure(cost)}")

    best_title = "The best plan found" if entry.optimum is None else "The optimum"
    return {
        "entry": entry,
        "plan": picture(routes, "The plan", entry.valid_cost),
        "best": picture(best, best_title, entry.bounds.best),
    }


def _cause(found: AuditedBatch, cause: str) -> dict[str, Any]:
    entries = [entry for entry in found.entries if entry.checked and cause in entry.checked.causes]
    examples = (entry for entry in entries if entry.checked and entry.checked.causes[0] == cause)
    return {
        "name": cause,
        "plans": len(entries),
        "instances": listed((entry.index for entry in entries), most=MOST_LISTED),
        "example": next(examples, None),
    }
