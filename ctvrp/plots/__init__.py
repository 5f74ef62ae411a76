"""Pictures of plans and sweeps. matplotlib is imported only when one is drawn."""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from ctvrp.errors import InputError
from ctvrp.io.text.atomic import write_atomically
from ctvrp.problem import Problem

if TYPE_CHECKING:
    from ctvrp.sweep import Sweep

__all__ = ["PICTURE_SUFFIXES", "plan_svg", "plot_plan", "plot_sweep"]

PICTURE_SUFFIXES = (".svg", ".png", ".pdf")


def plan_svg(problem: Problem, routes: Sequence[Sequence[int]], title: str = "") -> str:
    """The plan as an `<svg>` element that can be put into an HTML page, also beside others.

    `routes` hold positions, as in a `Result`. The plan need not be feasible.
    """
    from ctvrp.plots.rendering import inline_svg, render
    from ctvrp.plots.routes import draw_plan

    return inline_svg(render(lambda lettering: draw_plan(problem, routes, title, lettering), "svg"))


def plot_plan(
    path: str | os.PathLike[str], problem: Problem, routes: Sequence[Sequence[int]], title: str = ""
) -> None:
    """Draw the plan into a file, as SVG, PNG or PDF by its extension. Without routes, draw the nodes."""
    from ctvrp.plots.rendering import render
    from ctvrp.plots.routes import draw_plan

    picture = render(lambda lettering: draw_plan(problem, routes, title, lettering), _format(path))
    write_atomically(Path(path), picture)


def plot_sweep(path: str | os.PathLike[str], found: "Sweep", title: str = "") -> None:
    """Chart a sweep's lengths and marginal distances into a file, as SVG, PNG or PDF by its extension."""
    from ctvrp.plots.rendering import render
    from ctvrp.plots.sweep import draw_sweep

    write_atomically(Path(path), render(lambda lettering: draw_sweep(found, title, lettering), _format(path)))


def _format(path: str | os.PathLike[str]) -> str:
    suffix = Path(path).suffix.lower()
    if suffix not in PICTURE_SUFFIXES:
        raise InputError(f"{path}: a picture's name must end in one of {', '.join(PICTURE_SUFFIXES)}.")
    return suffix[1:]
