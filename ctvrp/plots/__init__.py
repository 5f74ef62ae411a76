"""Pictures of plans and sweeps. matplotlib is imported only when one is drawn."""

import os
from collections.abc import Sequence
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
    problem: Problem, routes: Sequence[Sequence[int]], ax: "Axes | None" = None, *, title: str = ""
) -> "Axes":
    """Draw the plan into matplotlib axes, and return them. Without `ax`, pyplot opens a new figure.

    `routes` hold positions, as in a `Result`. The plan need not be feasible. The legend goes under the axes.

    >>> from matplotlib.figure import Figure
    >>> problem = Problem.from_coordinates([(0, 0), (3, 0), (3, 4)], [0, 1, 1], vehicles=1, capacity=2)
    >>> ax = draw_plan(problem, [[1, 2]], Figure().subplots())
    >>> ax.get_legend().get_texts()[0].get_text().split(", length")[0]
    'Route 1: 2 stops, load 2 of 2'
    """
    import matplotlib

    from ctvrp.plots.lettering import Lettering
    from ctvrp.plots.routes import draw_routes

    if ax is None:
        from matplotlib import pyplot

    canvas = (
        pyplot.figure() if ax is None else ax
    )  # outside the context, which would undo a notebook's set-up
    lettering = Lettering(embeds_glyphs=True)
    with matplotlib.rc_context({"text.parse_math": False, "text.usetex": False}):
        axes = draw_routes(problem, routes, title, lettering, canvas)
    lettering.warn_of_missing_letters()
    return axes


def plan_svg(problem: Problem, routes: Sequence[Sequence[int]], title: str = "") -> str:
    """The plan as an `<svg>` element that can be put into an HTML page, also beside others.

    `routes` hold positions, as in a `Result`. The plan need not be feasible.
    """
    from ctvrp.plots.rendering import inline_svg

    return inline_svg(_picture(problem, routes, title, "svg"))


def plot_plan(
    path: str | os.PathLike[str],
    problem: Problem,
    routes: Sequence[Sequence[int]],
    title: str = "",
    *,
    status: str = "",
    background_map: str | None = None,
) -> None:
    """Draw the plan into a file, as SVG, PNG, PDF or HTML by its extension. Without routes, draw the nodes.

    The HTML is a map to zoom and tap, with a table for each route and `status` under its title. It fetches
    nothing, unless `background_map` is the address of map tiles, with {z}, {x} and {y} in it.
    """
    suffix = _suffix(path, (*PICTURE_SUFFIXES, PAGE_SUFFIX))
    if suffix == PAGE_SUFFIX:
        from ctvrp.plots.page.writing import plan_page

        background = None if background_map is None else background_for(problem, background_map)
        write_atomically(Path(path), plan_page(problem, routes, title, status, background))
    else:
        write_atomically(Path(path), _picture(problem, routes, title, suffix[1:]))


def plot_sweep(path: str | os.PathLike[str], found: "Sweep", title: str = "") -> None:
    """Chart a sweep's lengths and marginal distances into a file, as SVG, PNG or PDF by its extension."""
    from ctvrp.plots.rendering import render
    from ctvrp.plots.sweep import draw_sweep

    file_format = _suffix(path, PICTURE_SUFFIXES)[1:]
    write_atomically(Path(path), render(lambda lettering: draw_sweep(found, title, lettering), file_format))


def _picture(problem: Problem, routes: Sequence[Sequence[int]], title: str, file_format: str) -> bytes:
    from ctvrp.plots.rendering import offscreen_figure, render
    from ctvrp.plots.routes import draw_routes

    def draw(lettering: "Lettering") -> "Figure":
        draw_routes(problem, routes, title, lettering, figure := offscreen_figure())
        return figure

    return render(draw, file_format)


def _suffix(path: str | os.PathLike[str], known: Sequence[str]) -> str:
    if (suffix := Path(path).suffix.lower()) not in known:
        raise InputError(f"{path}: a picture's name must end in one of {', '.join(known)}.")
    return suffix
