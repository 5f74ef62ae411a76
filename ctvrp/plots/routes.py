"""The picture of a plan: the depot a square, each route in its own style, unserved customers hollow."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import Any, Literal

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import FuncFormatter, MaxNLocator

from ctvrp.display import counted, route_figures
from ctvrp.plots.layout import Floats, Layout, lay_out
from ctvrp.plots.lettering import Lettering
from ctvrp.plots.placing import place_labels
from ctvrp.plots.rendering import COLOURS, FAINT, INK
from ctvrp.problem import Problem

_WIDTH = 8.0  # inches
_MOST_LABELS = 130
_MOST_IN_LEGEND = 28
_MARKERS = "oD^vp"
_DASHES: tuple[Literal["-", "--", "-.", ":"], ...] = ("-", "--", "-.", ":")
_SCHEMATIC = "Schematic: positions are computed from the distances, and are not a map."


def draw_plan(problem: Problem, routes: Sequence[Sequence[int]], title: str, lettering: Lettering) -> Figure:
    """Draw `routes`, leaving out any stop that is not a node of the problem."""
    routes = [[node for node in route if 0 <= node < problem.n] for route in routes]
    labelled = problem.n <= _MOST_LABELS
    lettering.choose_fonts([title, *(problem.labels if labelled else problem.labels[:1])])
    layout = lay_out(problem)
    figure, axes = _frame(layout)
    axes.set_title(lettering.label(title, 90), fontsize=11, pad=10)
    size = _marker_size(axes.transData.transform(layout.points))

    keys = [_draw_route(axes, layout.points, route, number, size) for number, route in enumerate(routes)]
    entries = [
        (key, f"Route {number}: {counted(len(route), 'stop')}, {route_figures(problem, route)}")
        for number, (key, route) in enumerate(zip(keys[:_MOST_IN_LEGEND], routes, strict=False), start=1)
    ]
    if len(routes) > _MOST_IN_LEGEND:
        entries.append((Line2D([], [], linestyle=""), f"and {len(routes) - _MOST_IN_LEGEND:,} more"))
    served = {node for route in routes for node in route}
    depot = axes.plot(*layout.points[0], "s", color=INK, markeredgecolor="white", markersize=11, zorder=5)
    entries.append((depot[0], "Depot"))
    if unserved := [node for node in range(1, problem.n) if node not in served]:
        hollow = axes.plot(*layout.points[unserved].T, "o", color=FAINT, mfc="white", ms=size, zorder=4)
        entries.append((hollow[0], f"{'Unserved' if routes else 'Customers'} ({len(unserved):,})"))
    _add_legend(axes, entries)

    if labelled:
        texts = [lettering.label(label, 24, instead=f"#{k}") for k, label in enumerate(problem.labels)]
        legs = [leg for route in routes for leg in pairwise((0, *route, 0))]
        _add_labels(axes, layout.points, texts, served, legs, size)
    return figure


def _frame(layout: Layout) -> tuple[Figure, Axes]:
    """Axes that hold all points to scale, with room for labels, and as tall as the points need."""
    low, high = layout.points.min(axis=0), layout.points.max(axis=0)
    ground = np.array([layout.squeeze, 1.0])
    spans = (high - low) * ground
    spans = np.maximum(spans, spans.max() / 100 or 1.0)
    inches = np.array([_WIDTH, _WIDTH * np.clip(spans[1] / spans[0], 0.4, 0.95)])
    half = (spans / (inches - (1.3, 0.7))).max() * inches / ground / 2
    figure = Figure(figsize=(inches[0], inches[1]))
    FigureCanvasAgg(figure)
    axes = figure.add_axes((0, 0, 1, 1))
    middle = (low + high) / 2
    axes.set_xlim(middle[0] - half[0], middle[0] + half[0])
    axes.set_ylim(middle[1] - half[1], middle[1] + half[1])
    if layout.kind == "schematic":
        axes.set(xticks=[], yticks=[], xlabel=_SCHEMATIC)
    else:
        axes.grid(True)
        axes.tick_params(length=0)
    if layout.kind == "map":
        for axis, sides in ((axes.xaxis, "EW"), (axes.yaxis, "NS")):
            axis.set_major_locator(MaxNLocator(7, steps=[1, 2, 5, 10]))
            axis.set_major_formatter(FuncFormatter(lambda value, _, sides=sides: _degrees(value, sides)))
    return figure, axes


def _marker_size(nodes: Floats) -> float:
    """In points: smaller where nodes are many, or lie close together."""
    if len(nodes) > _MOST_LABELS:
        return max(1.0, 50 / math.sqrt(len(nodes)))
    nearest = np.sort(np.linalg.norm(nodes[:, None] - nodes, axis=2))[:, 1]
    return float(np.clip(np.median(nearest) / 3, 4.0, 6.5))


def _degrees(value: float, sides: str) -> str:
    """A tick of a map.

    >>> _degrees(-12.5, "NS"), _degrees(181, "EW")
    ('12.5°S', '179°W')
    """
    value = round((float(value) + 180) % 360 - 180, 6)
    return f"{abs(value):.9g}°{sides[value < 0] if value else ''}"


def _draw_route(axes: Axes, points: Floats, route: Sequence[int], number: int, size: float) -> Line2D:
    """Draw a route, with an arrow on its longest leg, and return its key for the legend.

    Routes differ in marker as well as colour, so that a grey print can be read.
    """
    colour = COLOURS[number % len(COLOURS)]
    dashes = _DASHES[number // len(COLOURS) % len(_DASHES)]
    style: dict[str, Any] = {
        "color": colour,
        "marker": _MARKERS[number % len(_MARKERS)],
        "markeredgecolor": "white",
        "markeredgewidth": size / 12,
    }
    path = points[[0, *route, 0]]
    axes.plot(*path.T, color=colour, marker="", linestyle=dashes, linewidth=size / 4, zorder=2)
    axes.plot(*path[1:-1].T, **style, linestyle="", markersize=size * 1.2, zorder=4)
    legs = np.diff(axes.transData.transform(path), axis=0)
    longest = int(np.hypot(*legs.T).argmax())
    if len(route) > 1 and size > 3 and legs[longest].any():
        turn = math.atan2(legs[longest, 1], legs[longest, 0])
        dart = np.array([1, -1 + 0.7j, -0.5, -1 - 0.7j, 1]) * np.exp(1j * turn)
        middle = path[longest : longest + 2].mean(axis=0)
        axes.plot(*middle, marker=np.column_stack([dart.real, dart.imag]), color=colour, ms=size * 1.6, mew=0)
    return Line2D([], [], **style, linestyle=dashes, linewidth=1.6, markersize=7.5)


def _add_legend(axes: Axes, entries: list[tuple[Line2D, str]]) -> None:
    keys, texts = zip(*entries, strict=True)
    columns = 2 if max(map(len, texts)) <= 56 else 1
    axes.legend(
        keys, texts, loc="upper left", bbox_to_anchor=(0, -24 / axes.bbox.height), ncols=columns,
        borderaxespad=0, handlelength=3,
    )  # fmt: skip


def _add_labels(
    axes: Axes, points: Floats, texts: list[str], served: set[int], legs: list[tuple[int, int]], size: float
) -> None:
    labels = [
        axes.annotate(
            text,
            (x, y),
            xytext=(0, 0),
            textcoords="offset points",
            ha="center",
            va="center",
            fontsize=4 + 0.65 * size,
            fontweight="bold" if node == 0 and text.isascii() else "normal",
            color=FAINT if served and node and node not in served else INK,
            bbox={"boxstyle": "round,pad=0.1", "facecolor": "white", "linewidth": 0, "alpha": 0.7},
            zorder=3,
        )
        for node, (text, (x, y)) in enumerate(zip(texts, points, strict=True))
    ]
    nodes = axes.transData.transform(points)
    sizes = np.array([label.get_window_extent().size for label in labels])
    gaps = np.array([9.0] + [size] * (len(texts) - 1))
    ends = nodes[np.array(legs, dtype=int).reshape(-1, 2)]
    for label, (x, y) in zip(
        labels, place_labels(nodes, sizes, gaps, ends, axes.bbox.get_points()), strict=True
    ):
        label.set_position((x, y))
