"""The picture of a plan: each depot a square, each route in its own style, unserved customers hollow."""

import math
import textwrap
from collections.abc import Sequence
from typing import Any, Literal

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from ctvrp.plots.frame import extend_below, frame, in_points, new_axes
from ctvrp.plots.layout import Floats, lay_out
from ctvrp.plots.lettering import Lettering
from ctvrp.plots.names import MOST_NAMES, add_names
from ctvrp.plots.palette import COLOURS, FAINT, INK
from ctvrp.problem import Problem
from ctvrp.report.display import counted
from ctvrp.report.particulars import vehicle_names
from ctvrp.report.routes import route_figures
from ctvrp.report.wording import type_name, type_names
from ctvrp.routes.assignment import types_or_cheapest
from ctvrp.routes.journey import path_of

_MARKERS = "oD^vp"
_SHARED_COLOUR = "#cccccc"
_DASHES: tuple[Literal["-", "--", "-.", ":"], ...] = ("-", "--", "-.", ":")
_MOST_IN_LEGEND = len(COLOURS) * len(_DASHES)
"""With more routes the styles repeat, and a legend would tell none apart."""

# In points:
_UNDER_TICKS = 24
_LEGEND_ROW = 13.6
_KEY_ROW = 11
_LETTER = 5.0


def draw_routes(
    problem: Problem,
    routes: Sequence[Sequence[int]],
    vehicle_types: Sequence[int] | None,
    title: str,
    lettering: Lettering,
    canvas: Axes | Figure,
    shared: Sequence[Sequence[int]] = (),
) -> Axes:
    """Draw into the given axes, or fill an empty figure. A stop that is no node is left out.

    The plan's `shared` routes, which another plan has too, are grey.
    """
    routes = [[node for node in route if 0 <= node < problem.n] for route in routes]
    types = types_or_cheapest(problem, routes, vehicle_types)
    named = problem.n <= MOST_NAMES
    lettering.choose_fonts(
        [title, *type_names(problem), *vehicle_names(problem, types), *(problem.labels if named else ())]
    )
    layout = lay_out(problem)
    axes = canvas if isinstance(canvas, Axes) else new_axes(layout, canvas)
    frame(axes, layout)
    style = lettering.style()
    if title:
        axes.set_title(lettering.label(title, 90), loc="left", fontsize=11, pad=10, **style)
    size = _marker_size(axes, layout.points)
    entries = _draw_plan(axes, problem, layout.points, routes, types, size, shared)
    below = _add_legend(axes, entries, style)
    if named:
        texts = [lettering.label(label, 24, instead=f"#{k}") for k, label in enumerate(problem.labels)]
        paths = [path_of(problem, *driven) for driven in zip(routes, types, strict=True)]
        phrases = add_names(axes, layout.points, texts, problem.depots, paths, size, style)
        below = _add_key(axes, phrases, below, style)
    if axes is not canvas:
        extend_below(axes, below / 72 + 0.15)
    return axes


def _marker_size(axes: Axes, points: Floats) -> float:
    """In points: smaller where nodes are many, or lie close together."""
    if len(points) > MOST_NAMES:
        return float(np.clip(in_points(axes, axes.bbox.size).max() / 9 / math.sqrt(len(points)), 1.0, 4.5))
    nodes = in_points(axes, axes.transData.transform(points))
    nearest = np.sort(np.linalg.norm(nodes[:, None] - nodes, axis=2))[:, 1]
    return float(np.clip(np.median(nearest) / 4, 4.0, 6.5))


def _draw_plan(
    axes: Axes,
    problem: Problem,
    points: Floats,
    routes: Sequence[Sequence[int]],
    types: Sequence[int],
    size: float,
    shared: Sequence[Sequence[int]],
) -> list[tuple[Line2D, str]]:
    """Draw the routes, the depots and the unserved, and return the entries of the legend."""
    many = len(routes) > _MOST_IN_LEGEND
    entries = []
    names = vehicle_names(problem, types)
    for number, (route, vehicle_type) in enumerate(zip(routes, types, strict=True)):
        told_apart = vehicle_type if len(problem.exact_types) > 1 else number
        marker = _MARKERS[told_apart % len(_MARKERS)]
        path = points[list(path_of(problem, route, vehicle_type))]
        key = _draw_route(axes, path, len(route), number, marker, size, many)
        figures = "" if many else route_figures(problem, route, True, vehicle_type, names[number])
        entries.append((key, f"Route {number + 1}: {counted(len(route), 'stop')}, {figures}"))
    if many:
        entries = _summary_entries(problem, routes, types, [key for key, _ in entries])
    if shared:
        for route, vehicle_type in zip(shared, types_or_cheapest(problem, shared, None), strict=True):
            path = points[list(path_of(problem, route, vehicle_type))]
            grey = axes.plot(*path.T, "o-", color=_SHARED_COLOUR, linewidth=1, markersize=size, zorder=1.7)
        entries.append((grey[0], f"{counted(len(shared), 'route')} in both plans"))
    homes = points[: problem.depots].T
    depots = axes.plot(*homes, "s", color=INK, markeredgecolor="white", markersize=11, zorder=5)
    entries.append((depots[0], "Depot" if problem.depots == 1 else f"Depots ({problem.depots:,})"))
    if unserved := sorted(set(problem.customers).difference(*routes, *shared)):
        hollow = axes.plot(
            *points[unserved].T, "o", color=FAINT, mfc="white", ms=size, mew=size / 6, zorder=4
        )
        entries.append((hollow[0], f"{'Unserved' if routes else 'Customers'} ({len(unserved):,})"))
    return entries


def _summary_entries(
    problem: Problem, routes: Sequence[Sequence[int]], types: Sequence[int], keys: list[Line2D]
) -> list[tuple[Line2D, str]]:
    """For more routes than a legend tells apart: one entry for all, and one for each of several types."""
    stops = counted(sum(map(len, routes)), "stop")
    entries = [(keys[0], f"{len(routes):,} routes with {stops}; legs at the depot are faint")]
    if len(problem.exact_types) > 1:
        for k in sorted(set(types))[:_MOST_IN_LEGEND]:
            text = f"{type_name(problem, k)}: {counted(types.count(k), 'route')}"
            entries.append((keys[types.index(k)], text))
    return entries


def _draw_route(
    axes: Axes, path: Floats, stops: int, number: int, marker: str, size: float, many: bool
) -> Line2D:
    """Draw a route from its depot on, with an arrow on its longest leg, and return its key for the legend.

    Routes, or with several types the types, differ in marker, so that a grey print can be read. Among
    `many`, the legs at the depot would hide all else, and are faint.
    """
    colour = COLOURS[number % len(COLOURS)]
    dashes = "-" if many else _DASHES[number // len(COLOURS)]
    style: dict[str, Any] = {
        "color": colour,
        "marker": marker,
        "markeredgecolor": "white",
        "markeredgewidth": size / 12,
    }
    line: dict[str, Any] = {"color": colour, "marker": "", "linestyle": dashes}
    customers = path[1 : stops + 1]
    if many:
        axes.plot(*path.T, **line, linewidth=size / 7, alpha=0.22, zorder=1.8)
    axes.plot(*(customers if many else path).T, **line, linewidth=max(size / 4, 0.9), zorder=2)
    axes.plot(*customers.T, **style, linestyle="", markersize=size * 1.2, zorder=4)
    there_and_back = stops == 1 and (path[0] == path[-1]).all()
    if stops and not there_and_back and not many:
        _draw_arrow(axes, path, colour, size)
    return Line2D([], [], **style, linestyle=dashes, linewidth=1.6, markersize=7.5)


def _draw_arrow(axes: Axes, path: Floats, colour: str, size: float) -> None:
    """In the middle of the longest leg."""
    legs = np.diff(axes.transData.transform(path), axis=0)
    longest = int(np.hypot(*legs.T).argmax())
    if not legs[longest].any():
        return
    turn = math.atan2(legs[longest, 1], legs[longest, 0])
    dart = np.array([1, -1 + 0.7j, -0.5, -1 - 0.7j, 1]) * np.exp(1j * turn)
    middle = path[longest : longest + 2].mean(axis=0)
    arrow = np.column_stack([dart.real, dart.imag])
    axes.plot(*middle, marker=arrow, color=colour, ms=max(size * 1.6, 8), mew=0)


def _add_legend(axes: Axes, entries: list[tuple[Line2D, str]], style: dict[str, Any]) -> float:
    """Under the axes. Returns how far below them it ends, in points."""
    keys, texts = zip(*entries, strict=True)
    width, height = in_points(axes, axes.bbox.size)
    columns = int(np.clip(width // (_LETTER * max(map(len, texts)) + 30), 1, 3))
    legend = axes.legend(
        keys, texts, loc="upper left", bbox_to_anchor=(0, -_UNDER_TICKS / height), ncols=columns,
        borderaxespad=0, handlelength=3, frameon=False, fontsize=9,
    )  # fmt: skip
    for text in legend.get_texts():
        text.update(style)
    return _UNDER_TICKS + _LEGEND_ROW * math.ceil(len(entries) / columns) + 6


def _add_key(axes: Axes, phrases: list[str], below: float, style: dict[str, Any]) -> float:
    """The names that are drawn as numbers, under the legend. Returns how far below the axes they end."""
    if not phrases:
        return below
    unbroken = "    ".join(phrase.replace(" ", "\N{NO-BREAK SPACE}") for phrase in phrases)
    letters = max(int(in_points(axes, axes.bbox.size)[0] / _LETTER), 36)
    lines = textwrap.wrap(unbroken, letters, break_on_hyphens=False)
    axes.annotate(
        "\n".join(lines), (0, 0), (4, -below - 4), xycoords="axes fraction", textcoords="offset points",
        va="top", fontsize=8, linespacing=1.35, color=INK, **style,
    )  # fmt: skip
    return below + 4 + _KEY_ROW * len(lines)
