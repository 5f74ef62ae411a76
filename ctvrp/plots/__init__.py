"""Pictures of plans and sweeps. matplotlib is imported only when one is drawn."""

import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from ctvrp.errors import InputError
from ctvrp.io.text.atomic import write_atomically
from ctvrp.plots.page.background import background_for
from ctvrp.problem import Problem

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

    from ctvrp.plots.lettering import Lettering
    from ctvrp.sweep import Sweep

__all__ = ["PICTURE_SUFFIXES", "draw_plan", "plan_svg", "plot_plan", "plot_sweep"]

PICTURE_SUFFIXES = (".svg", ".png", ".pdf")
PAGE_SUFFIX = ".html"


def draw_plan(
    problem: Problem,
    routes: Sequence[Sequence[int]],
    ax: "Axes | None" = None,
    *,
    title: str = "",
    vehicle_types: Sequence[int] | None = None,
) -> "Axes":
    """Draw the plan into matplotlib axes, in the style of their figure. The legend goes under them.

    Args:
        problem: The problem. Without coordinates, its nodes are laid out by their distances.
        routes: The stops of each route, as positions, as in a `Result`. The plan need not be feasible.
        ax: The axes to draw into. Without them, pyplot opens a new figure.
        title: A line above the picture.
        vehicle_types: The type of each route, as in a `Result`. The default is the cheapest that are valid.

    Returns:
        The axes.

    Warns:
        ctvrp.InputWarning: No installed font has some letter of a name.

    >>> from matplotlib.figure import Figure
    >>> problem = Problem.from_coordinates([(0, 0), (3, 0), (3, 4)], [0, 1, 1], vehicles=1, capacity=2)
    >>> ax = draw_plan(problem, [[1, 2]], Figure().subplots())
    >>> ax.get_legend().get_texts()[0].get_text().split(", length")[0]
    'Route 1: 2 stops, load 2 of 2'
    """
    from ctvrp.plots.lettering import Lettering
    from ctvrp.plots.routes import draw_routes

    canvas: Axes | Figure
    if ax is None:
        from matplotlib import pyplot

        canvas = pyplot.figure()
    else:
        canvas = ax
    lettering = Lettering(embeds_glyphs=True)
    axes = draw_routes(problem, routes, vehicle_types, title, lettering, canvas)
    lettering.warn_of_missing_letters()
    return axes


def plan_svg(
    problem: Problem,
    routes: Sequence[Sequence[int]],
    title: str = "",
    *,
    vehicle_types: Sequence[int] | None = None,
) -> str:
    """The plan as an `<svg>` element that can be put into an HTML page, also beside others.

    Args:
        problem: The problem. Without coordinates, its nodes are laid out by their distances.
        routes: The stops of each route, as positions, as in a `Result`. The plan need not be feasible.
        title: A line above the picture.
        vehicle_types: The type of each route, as in a `Result`. The default is the cheapest that are valid.

    Returns:
        The element's text. Names are escaped in it.
    """
    from ctvrp.plots.rendering import inline_svg

    return inline_svg(_picture(problem, routes, vehicle_types, title, "svg"))


def plot_plan(
    path: str | os.PathLike[str],
    problem: Problem,
    routes: Sequence[Sequence[int]],
    title: str = "",
    *,
    vehicle_types: Sequence[int] | None = None,
    status: str = "",
    background_map: str | None = None,
    map_credit: str | None = None,
) -> None:
    """Draw the plan into a file, as SVG, PNG, PDF or HTML by its extension.

    The HTML is a map to zoom and tap, with a table for each route.

    Args:
        path: The file. One that exists is replaced only once the new one is whole.
        problem: The problem. Without coordinates, its nodes are laid out by their distances.
        routes: The stops of each route, as positions, as in a `Result`. With none, the nodes are drawn.
        title: A line above the picture.
        vehicle_types: The type of each route, as in a `Result`. The default is the cheapest that are valid.
        status: For HTML, a line under the title.
        background_map: For HTML, the address of map tiles, with {z}, {x} and {y} in it. Without it, the
            page fetches nothing.
        map_credit: The credit that those tiles need. The default names their host and OpenStreetMap.

    Raises:
        ctvrp.InputError: The extension is another, the file cannot be written, or `background_map` is no
            address of tiles or the problem has no latitudes and longitudes for it.

    Warns:
        ctvrp.InputWarning: In a PNG or PDF, no installed font has some letter of a name.
    """
    suffix = _suffix(path, (*PICTURE_SUFFIXES, PAGE_SUFFIX))
    if suffix == PAGE_SUFFIX:
        from ctvrp.plots.page.writing import plan_page

        background = None if background_map is None else background_for(problem, background_map, map_credit)
        write_atomically(Path(path), plan_page(problem, routes, vehicle_types, title, status, background))
    else:
        write_atomically(Path(path), _picture(problem, routes, vehicle_types, title, suffix[1:]))


def plot_sweep(path: str | os.PathLike[str], found: "Sweep", title: str = "") -> None:
    """Chart a sweep's lengths and marginal distances into a file, as SVG, PNG or PDF by its extension.

    Args:
        path: The file. One that exists is replaced only once the new one is whole.
        found: What `ctvrp.sweep.sweep` returned.
        title: A line above the chart.

    Raises:
        ctvrp.InputError: The extension is another, or the file cannot be written.
    """
    from ctvrp.plots.rendering import render
    from ctvrp.plots.sweep import draw_sweep

    file_format = _suffix(path, PICTURE_SUFFIXES)[1:]
    write_atomically(Path(path), render(lambda lettering: draw_sweep(found, title, lettering), file_format))


def difference_svg(
    problem: Problem, routes: Sequence[Sequence[int]], shared: Sequence[Sequence[int]], title: str
) -> str:
    """As `plan_svg`, with the routes that are `shared` with another plan in grey behind the others."""
    from ctvrp.plots.rendering import inline_svg

    return inline_svg(_picture(problem, routes, None, title, "svg", shared))


def histogram_svg(series: Mapping[str, Sequence[float]], measure: str, counted: str) -> str:
    """A stacked histogram as an `<svg>` element. `measure` and `counted` name its axes."""
    from ctvrp.plots.histogram import draw_histogram
    from ctvrp.plots.rendering import inline_svg, render

    return inline_svg(render(lambda _: draw_histogram(series, measure, counted), "svg"))


def _picture(
    problem: Problem,
    routes: Sequence[Sequence[int]],
    vehicle_types: Sequence[int] | None,
    title: str,
    file_format: str,
    shared: Sequence[Sequence[int]] = (),
) -> bytes:
    from ctvrp.plots.rendering import offscreen_figure, render
    from ctvrp.plots.routes import draw_routes

    def draw(lettering: "Lettering") -> "Figure":
        figure = offscreen_figure()
        draw_routes(problem, routes, vehicle_types, title, lettering, figure, shared)
        return figure

    return render(draw, file_format)


def _suffix(path: str | os.PathLike[str], known: Sequence[str]) -> str:
    suffix = Path(path).suffix.lower()
    if suffix not in known:
        raise InputError(f"{path}: a picture's name must end in one of {', '.join(known)}.")
    return suffix
