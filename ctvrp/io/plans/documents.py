"""Plans in JSON: ours, our GeoJSON, and other programs' lists of routes."""

import json
import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from decimal import Decimal
from typing import Any, NamedTuple

from ctvrp.errors import InputError
from ctvrp.io.plans.figures import Figure, figures_in_document, is_known_label
from ctvrp.io.plans.fleet import stated_type, stated_types
from ctvrp.io.text.account import harmless, left, used
from ctvrp.io.text.messages import quoted
from ctvrp.io.text.notation import parse_amount
from ctvrp.problem import NodeId, Problem
from ctvrp.rules import FLEET_RULES

FORMAT = "ctvrp-plan"
_VERSION = 2
"""In version 2 the plan means nothing without its vehicle types, or may have no routes."""

_OUR_KEYS = (
    *("format", "version", "status", "cost", "length", "bound", "gap", "score", "routes", "vehicle_types"),
    *("type_names", "vehicle_names", "names", "unserved", "seconds", "detail", "stopped", "how_read"),
)


class Document(NamedTuple):
    """Routes as they are written. They hold ids if the document is `ours`."""

    routes: tuple[tuple[NodeId, ...], ...]
    ours: bool
    cost: Decimal | None = None
    vehicle_types: tuple[int, ...] | None = None
    figures: tuple[Figure, ...] = ()


def version_for(problem: Problem) -> int:
    """The earliest version of the format that can hold a plan of the problem."""
    return 1 if problem.rules.isdisjoint(FLEET_RULES) else _VERSION


def bare_json(text: str) -> str | None:
    """The text of a JSON object, without a code fence or lines of comment. None if it is something else."""
    bare = re.sub(r"^[^\S\n]*(?:```|//).*", "", text, flags=re.MULTILINE)
    return bare if re.match(r"\s*\{(?!\s*\()", bare) else None  # and no set of arcs


def parse_json(text: str, source: str) -> Any:
    try:
        return json.loads(text, parse_float=Decimal)
    except json.JSONDecodeError as error:
        raise InputError(f"{source}, line {error.lineno}: this is not valid JSON ({error.msg}).") from None
    except (ValueError, RecursionError):
        raise InputError(f"{source}: this JSON is too large or too deeply nested for a plan.") from None


def parse_document(document: Mapping[str, Any], source: str, problem: Problem) -> Document:
    version = document.get("version")
    if document.get("format") == FORMAT and isinstance(version, int) and version > _VERSION:
        raise InputError(f"{source} is a plan of version {version}, and needs a later ctvrp.")
    if document.get("type") == "FeatureCollection":
        return _of_geojson(document, source, problem)
    routes = document.get("routes")
    if not isinstance(routes, list) or not all(isinstance(route, list) for route in routes):
        raise _no_routes(source)
    stops = tuple(tuple(_node(stop, source) for stop in route) for route in routes if route)
    used("plan: routes", f'{source}, key "routes"')
    types = None
    if document.get("vehicle_types") is not None:
        given = stated_types(problem, document["vehicle_types"], len(routes), f'{source}, "vehicle_types"')
        types = tuple(vehicle_type for vehicle_type, route in zip(given, routes, strict=True) if route)
    cost = None
    if document.get("cost") is not None:
        cost = parse_amount(str(document["cost"]), f"{source}: the cost")
        used("plan: cost", f'{source}, key "cost"')
    ours = "unserved" in document
    account_for_plan_keys(source, [document], _OUR_KEYS if ours else ("routes", "cost", "vehicle_types"))
    return Document(stops, ours, cost, types, () if ours else figures_in_document(document, source))


def account_for_plan_keys(source: str, records: Iterable[Mapping[str, Any]], known: Collection[str]) -> None:
    """A single value is no part of a route, and is checked if it could be the cost. A list could be one."""
    lists: dict[str, bool] = defaultdict(bool)
    for record in records:
        for key, value in record.items():
            if key not in known:
                inner = value.values() if isinstance(value, Mapping) else [value]
                lists[str(key)] |= any(isinstance(each, list | Mapping) and len(each) > 0 for each in inner)
    for key, has_lists in lists.items():
        part = f"{source}, key {quoted(key)}"
        if has_lists and not is_known_label(key):
            left(part, f"{part} was ignored, but may be part of the plan; remove it if it means nothing.")
        else:
            harmless(part)


def whole_number(value: object) -> int | None:
    """A program that passes a file on may write 8 as 8.0 or "8"."""
    if not isinstance(value, int | float | Decimal | str):
        return None
    digits = re.fullmatch(r"([0-9]{1,20})(\.0+)?", str(value))
    return int(digits[1]) if digits else None


def _no_routes(source: str) -> InputError:
    return InputError(f'{source}: "routes" must be a list of routes, each a list of node ids.')


def _node(stop: object, source: str) -> NodeId:
    """Programs that keep ids in arrays of floats write 8 as 8.0."""
    if isinstance(stop, Decimal) and stop.adjusted() < 20 and stop == stop.to_integral_value():
        return int(stop)
    if isinstance(stop, bool) or not isinstance(stop, int | str):
        raise _no_routes(source)
    return stop


def _of_geojson(document: Mapping[str, Any], source: str, problem: Problem) -> Document:
    """Each served point says its vehicle and its place among the stops. The lines only draw that."""
    features = document.get("features")
    listed = features if isinstance(features, list) else []
    properties = [feature.get("properties") for feature in listed if isinstance(feature, dict)]
    by_kind = defaultdict(list)
    for about in properties:
        if isinstance(about, dict):
            by_kind[str(about.get("kind"))].append(about)
    served = by_kind["served"]
    numbered = all(
        whole_number(about.get(key)) is not None for about in served for key in ("vehicle", "stop")
    )
    if not numbered or not (served or by_kind["depot"]):
        raise InputError(
            f'{source}: this GeoJSON is no plan of ctvrp, in which each served point has its "id", and a '
            'number for its "vehicle" and its "stop".'
        )
    routes: dict[int, dict[int, NodeId]] = defaultdict(dict)
    for about in served:
        vehicle, stop = (whole_number(about[key]) or 0 for key in ("vehicle", "stop"))
        if stop in routes[vehicle]:
            raise InputError(f"{source}: vehicle {vehicle} has two stops {stop}; renumber them.")
        routes[vehicle][stop] = _node(about.get("id"), source)
    vehicles = sorted(routes)
    stated = {whole_number(about.get("vehicle")): about.get("vehicle_type") for about in by_kind["route"]}
    types = None
    if all(stated.get(vehicle) is not None for vehicle in vehicles):
        types = tuple(stated_type(problem, stated[vehicle], source) for vehicle in vehicles)
    used("plan: routes", f'{source}, the "vehicle" and "stop" of each point')
    in_order = tuple(tuple(node for _, node in sorted(routes[vehicle].items())) for vehicle in vehicles)
    return Document(in_order, True, vehicle_types=types)
