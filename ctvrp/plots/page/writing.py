"""Filling `page.html` in. Users' text reaches the page as escaped text or as JSON, and never as markup."""

import base64
import hashlib
import re
from collections.abc import Sequence
from importlib.resources import files
from typing import Any, NamedTuple

import jinja2
from markupsafe import Markup

from ctvrp.errors import InputError
from ctvrp.infeasibility.left_out import why_left
from ctvrp.plots.layout import SCHEMATIC, Layout, lay_out
from ctvrp.plots.page.background import Background
from ctvrp.plots.palette import COLOURS
from ctvrp.problem import Problem
from ctvrp.report.display import counted, plain
from ctvrp.report.particulars import details_of, vehicle_names
from ctvrp.report.routes import route_figures, vehicle_text, wait_at
from ctvrp.report.setting import setting_lines, window_text
from ctvrp.report.summary import tally, tally_lines
from ctvrp.report.units import cost_text, duration_text, length_text, time_text
from ctvrp.report.wording import amounts_text, carried_kinds, shows_pickups, titled
from ctvrp.routes.assignment import types_or_cheapest
from ctvrp.routes.journey import Stop, deliveries_to, itinerary, missing_road, pickups_at, road_from_a_depot
from ctvrp.system.versions import version

_DASHES = ("", "10 7", "12 6 2 6", "2 6")
_SIDE = 256
"""A plane is scaled into a square of this side, which Leaflet shows whole at zoom 0."""


class Row(NamedTuple):
    """A node in a table: what is said of it, by header. Its pop-up on the map says the same."""

    node: int
    name: str
    facts: dict[str, str]
    is_depot: bool = False


def plan_page(
    problem: Problem,
    routes: Sequence[Sequence[int]],
    vehicle_types: Sequence[int] | None,
    title: str,
    status: str,
    background: Background | None,
) -> str:
    if any(node not in problem.customers for route in routes for node in route):
        raise InputError(
            "The plan has a stop that is no customer, so it has no route tables; draw a picture."
        )
    types = types_or_cheapest(problem, routes, vehicle_types)
    if any(missing_road(problem, *driven) for driven in zip(routes, types, strict=True)):
        raise InputError("The plan drives a missing road, so it has no route tables; draw a picture.")
    layout = lay_out(problem)
    left = tally(problem, routes, types).left
    reasons = why_left(problem, routes, types) if routes else {}
    names = vehicle_names(problem, types)
    tours = [_tour(problem, k, route, types[k], names[k], len(routes)) for k, route in enumerate(routes)]
    unserved = [_unserved(problem, node, reasons.get(node, "")) for node in left]
    data = {
        "geographic": layout.kind == "map",
        "points": _points(layout),
        "depots": problem.depots,
        "names": [plain(label) for label in problem.labels],
        "routes": [
            {key: tour[key] for key in ("name", "stops", "path", "colour", "dashes")} for tour in tours
        ],
        "unserved": left,
        "background": background and {"address": background.address, "credit": background.credit},
    }
    # The source map is not shipped, and a browser's tools would ask for it.
    scripts = [re.sub(r"//# sourceMappingURL=\S+", "", _text("leaflet/leaflet.js")), _text("map.js")]
    return _template().render(
        title=title or titled(problem, "routes"),
        status=status,
        totals=tally_lines(problem, routes, brief=True, vehicle_types=types) if routes else [],
        schematic=SCHEMATIC if layout.kind == "schematic" else "",
        tours=tours,
        unserved=unserved,
        settings=[*setting_lines(problem), ("Written by", f"ctvrp {version()}")],
        data=data,
        policy=_policy(scripts, background),
        licence=Markup(_text("leaflet/LICENSE")),
        styles=[Markup(_text(name)) for name in ("leaflet/leaflet.css", "page.css")],
        scripts=map(Markup, scripts),
    )


def _tour(
    problem: Problem, index: int, route: Sequence[int], vehicle_type: int, name: str, count: int
) -> dict[str, Any]:
    """What the page shows of one of `count` routes: its line on the map, and its table."""
    stops = itinerary(problem, route, vehicle_type)
    with_pickups = shows_pickups(problem)
    return {
        "name": ": ".join(filter(None, [f"Route {index + 1}", vehicle_text(problem, vehicle_type, name)])),
        "stops": [int(node) for node in route],
        "path": [int(stop.node) for stop in stops],
        "colour": COLOURS[index % len(COLOURS)],
        "dashes": _DASHES[index // len(COLOURS)] if count <= len(COLOURS) * len(_DASHES) else "",
        "figures": f"{counted(len(route), 'stop')}, {route_figures(problem, route, True, vehicle_type)}",
        "rows": [_served(problem, stop, number, with_pickups) for number, stop in enumerate(stops)],
    }


def _served(problem: Problem, stop: Stop, number: int, with_pickups: bool) -> Row:
    node = stop.node
    customer = node in problem.customers
    at_start = number == 0
    facts = {}
    if stop.call is not None:
        facts["Arrive"] = "" if at_start else time_text(problem, stop.call.arrives)
        wait = wait_at(problem, stop)
        facts["Wait"] = duration_text(problem, wait) if wait else ""
        facts["Leave"] = time_text(problem, stop.call.leaves) if customer or at_start else ""
    facts["Deliver"] = _demand(problem, node) if customer else ""
    if with_pickups:
        facts["Pick up"] = amounts_text(problem, pickups_at(problem, [node])) if customer else ""
        facts["On board"] = amounts_text(problem, stop.on_board)
    facts["Leg"] = "" if at_start else length_text(problem, stop.leg, brief=True)
    facts["So far"] = "" if at_start else length_text(problem, stop.driven, brief=True)
    facts["Note"] = _remarks(problem, node) if customer else ""
    facts |= _contact(problem, node)
    return Row(node, problem.labels[node], facts, is_depot=not customer)


def _unserved(problem: Problem, node: int, reason: str) -> Row:
    prize = problem.exact_prizes[node]
    road = road_from_a_depot(problem, node)
    depot = "the depot" if problem.depots == 1 else "the nearest depot"
    facts = {
        "Demand": _demand(problem, node),
        "Prize": cost_text(problem, prize, brief=True) if prize else "",
        f"From {depot}": "no road" if road is None else length_text(problem, road, brief=True),
        "Note": _remarks(problem, node),
        "Why": reason,
    }
    return Row(node, problem.labels[node], facts | _contact(problem, node))


def _contact(problem: Problem, node: int) -> dict[str, str]:
    details = details_of(problem, node)
    return {"Contact": "; ".join(details[key] for key in ("address", "phone") if key in details)}


def _demand(problem: Problem, node: int) -> str:
    return amounts_text(problem, deliveries_to(problem, [node])) if carried_kinds(problem) else ""


def _remarks(problem: Problem, node: int) -> str:
    window = window_text(problem, node)
    details = details_of(problem, node)
    remarks = [
        "must be served" if node in problem.required else "",
        f"open {window}" if window else "",
        f"finish by {details['finish by']}" if "finish by" in details else "",
        details.get("notes", ""),
    ]
    return "; ".join(filter(None, remarks))


def _points(layout: Layout) -> list[list[float]]:
    """As Leaflet takes them: up, then across."""
    points = layout.points[:, ::-1]
    if layout.kind != "map":
        points = points - points.min(axis=0)
        points = points * (_SIDE / (points.max() or 1))
    rounded: list[list[float]] = points.round(6).tolist()
    return rounded


def _policy(scripts: list[str], background: Background | None) -> str:
    """The browser itself then runs no script but ours, and fetches nothing but the tiles."""
    hashes = (base64.b64encode(hashlib.sha256(script.encode()).digest()).decode() for script in scripts)
    allowed = " ".join(f"'sha256-{value}'" for value in hashes)
    images = f"data: {background.origin}" if background else "data:"
    return f"default-src 'none'; style-src 'unsafe-inline'; img-src {images}; script-src {allowed}"


def _text(name: str) -> str:
    return files("ctvrp.plots.page").joinpath(name).read_text(encoding="utf-8")


def _template() -> jinja2.Template:
    environment = jinja2.Environment(
        autoescape=True,
        finalize=lambda value: value if isinstance(value, Markup) else plain(value),
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    return environment.from_string(_text("page.html"))
