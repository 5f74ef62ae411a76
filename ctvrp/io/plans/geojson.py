"""A plan as GeoJSON (RFC 7946): a line for each route and a point for each node."""

import os
from collections.abc import Sequence
from itertools import pairwise
from typing import Any

from ctvrp.errors import InputError
from ctvrp.io.text.messages import warn
from ctvrp.problem import Problem
from ctvrp.quantities.numbers import unscale
from ctvrp.report.particulars import vehicle_names
from ctvrp.report.units import time_text
from ctvrp.report.wording import shows_route_costs, type_names
from ctvrp.result import Result
from ctvrp.routes.journey import path_of, route_cost, route_length, timetable

Position = tuple[float, float]


def check_coordinates(path: str | os.PathLike[str], problem: Problem) -> None:
    places = problem.distances.places
    if places is None:
        raise InputError(f"{path}: GeoJSON needs coordinates, and this instance has only distances.")
    if not places.geographic:
        warn(f"{path} will hold the instance's x and y, which a map would take for longitude and latitude.")


def features(problem: Problem, result: Result) -> dict[str, Any]:
    """The feature collection. A feature's `kind` is route, depot, served or unserved."""
    places = problem.distances.places
    assert places is not None
    points = [(point[0], point[1]) for point in places.points]
    if places.geographic:
        points = [(east if abs(east) <= 180 else (east + 180) % 360 - 180, north) for north, east in points]
    found: list[dict[str, Any]] = []
    visits: dict[int, dict[str, Any]] = {depot: {"kind": "depot"} for depot in range(problem.depots)}
    names = vehicle_names(problem, result.vehicle_types)
    driven = zip(result.routes, result.vehicle_types, strict=True)
    for vehicle, (route, vehicle_type) in enumerate(driven, start=1):
        path = [points[node] for node in path_of(problem, route, vehicle_type)]
        parts = _cut_at_antimeridian(path) if places.geographic else [path]
        shape, line = ("MultiLineString", parts) if parts[1:] else ("LineString", path)
        about = _about_route(problem, vehicle, route, vehicle_type)
        if any(names):
            about["vehicle_name"] = names[vehicle - 1]
        found.append(_feature(shape, line, about))
        for stop, node in enumerate(route, start=1):
            visits[node] = {"kind": "served", "vehicle": vehicle, "stop": stop}
        if problem.times:
            for call in timetable(problem, route, vehicle_type)[1 : len(route) + 1]:
                visits[call.node]["arrival"] = time_text(problem, call.arrives)
    prizes = problem.prizes if any(problem.exact_prizes) else ()
    for node, point in enumerate(points):
        about = visits.get(node, {"kind": "unserved"}) | {
            "id": problem.ids[node],
            "name": problem.labels[node],
        }
        if problem.required:
            about["required"] = node in problem.required
        if prizes:
            about["prize"] = prizes[node]
        found.append(_feature("Point", point, about | _amounts(problem, [node])))
    return {"type": "FeatureCollection", "features": found}


def _about_route(problem: Problem, vehicle: int, route: Sequence[int], vehicle_type: int) -> dict[str, Any]:
    length = unscale(route_length(problem, route, vehicle_type), problem.distances.decimals)
    about = {"kind": "route", "name": f"Route {vehicle}", "vehicle": vehicle, "length": length}
    if len(problem.exact_types) > 1:
        about["vehicle_type"] = vehicle_type
        about["type_name"] = type_names(problem)[vehicle_type]
    if shows_route_costs(problem):
        about["cost"] = unscale(route_cost(problem, route, vehicle_type), problem.decimals)
    return about | _amounts(problem, route)


def _amounts(problem: Problem, nodes: Sequence[int]) -> dict[str, int | float]:
    """A map's table has no lists, so a second kind of load is "demand_2" and "pickup_2"."""
    amounts = {}
    for kind, load in enumerate(problem.load_kinds):
        ending = f"_{kind + 1}" if kind else ""
        for key, column in (("demand", load.deliveries), ("pickup", load.pickups)):
            amounts[key + ending] = unscale(sum(column[node] for node in nodes), load.decimals)
    return amounts


def _feature(shape: str, coordinates: object, properties: dict[str, Any]) -> dict[str, Any]:
    geometry = {"type": shape, "coordinates": coordinates}
    return {"type": "Feature", "geometry": geometry, "properties": properties}


def _cut_at_antimeridian(path: list[Position]) -> list[list[Position]]:
    """Split the path where it crosses 180°, or a map would draw that leg the long way round.

    >>> _cut_at_antimeridian([(179.0, 0.0), (-179.0, 2.0)])
    [[(179.0, 0.0), (180.0, 1.0)], [(-180.0, 1.0), (-179.0, 2.0)]]
    """
    parts = [[path[0]]]
    for (east, north), (next_east, next_north) in pairwise(path):
        if abs(next_east - east) > 180:
            edge = 180.0 if east > 0 else -180.0
            width = next_east + 2 * edge - east
            crossing = north + (next_north - north) * ((edge - east) / width if width else 0)
            parts[-1].append((edge, crossing))
            parts.append([(-edge, crossing)])
        parts[-1].append((next_east, next_north))
    return parts
