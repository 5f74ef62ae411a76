"""The axes of a plan: to scale, with all points inside and room for their names."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator
from numpy.typing import ArrayLike

from ctvrp.plots.layout import SCHEMATIC, Floats, Layout
from ctvrp.plots.palette import FAINT

_ROOM_FOR_NAMES = (1.3, 0.7)  # inches, across and up
_LEFT = 0.8
_RIGHT = 0.3
_TOP = 0.5


def in_points(axes: Axes, pixels: ArrayLike) -> Floats:
    return np.asarray(pixels, dtype=np.float64) * float(72 / axes.figure.dpi)


def new_axes(layout: Layout, figure: Figure) -> Axes:
    """In an empty figure, which is made wider for more points, and as tall as the points need."""
    spans = _spans(layout)
    width = float(np.clip(1.1 * len(layout.points) ** 0.5, 8, 12))
    height = width * float(np.clip(spans[1] / spans[0], 0.4, 0.95))
    across = _LEFT + width + _RIGHT
    up = height + _TOP
    figure.set_layout_engine("none")
    figure.set_size_inches(across, up)
    return figure.add_axes((_LEFT / across, 0, width / across, height / up))


def extend_below(axes: Axes, inches: float) -> None:
    """Make the figure of `new_axes` longer, for the legend. The axes keep their size."""
    figure = axes.figure
    assert isinstance(figure, Figure)
    across, up = figure.get_size_inches()
    box = axes.get_position(original=True)
    figure.set_size_inches(across, up + inches)
    axes.set_position((box.x0, inches / (up + inches), box.width, box.height * up / (up + inches)))


def frame(axes: Axes, layout: Layout) -> None:
    inches = in_points(axes, axes.figure.bbox.size) * axes.get_position(original=True).size / 72
    inside = np.maximum(inches - _ROOM_FOR_NAMES, 0.8 * inches)
    half = (_spans(layout) / inside).max() * inches / (layout.squeeze, 1.0) / 2
    middle = (layout.points.min(axis=0) + layout.points.max(axis=0)) / 2
    axes.set_xlim(middle[0] - half[0], middle[0] + half[0])
    axes.set_ylim(middle[1] - half[1], middle[1] + half[1])
    axes.set_aspect(1 / layout.squeeze, adjustable="box")
    if layout.kind == "schematic":
        axes.set(xticks=[], yticks=[])
        axes.set_xlabel(SCHEMATIC, color=FAINT, fontsize=min(9, 1.9 * inches[0]))
    else:
        axes.grid(True, color="#ededed")
        axes.set_axisbelow(True)
        axes.tick_params(length=0, labelsize=8, labelcolor=FAINT)
    if layout.kind == "map":
        for axis, sides, length in zip((axes.xaxis, axes.yaxis), ("EW", "NS"), inches, strict=True):
            axis.set_major_locator(MaxNLocator(int(np.clip(length, 2, 7)), steps=[1, 2, 5, 10]))
            axis.set_major_formatter(FuncFormatter(lambda value, _, sides=sides: _degrees(value, sides)))


def _spans(layout: Layout) -> Floats:
    """How far the points reach on the ground, across and up. Neither is 0."""
    spans = np.ptp(layout.points, axis=0) * (layout.squeeze, 1.0)
    wide: Floats = np.maximum(spans, spans.max() / 100 or 1.0)
    return wide


def _degrees(value: float, sides: str) -> str:
    """A tick of a map.

    >>> _degrees(-12.5, "NS"), _degrees(181, "EW")
    ('12.5°S', '179°W')
    """
    value = round((float(value) + 180) % 360 - 180, 6)
    return f"{abs(value):.9g}°{sides[value < 0] if value else ''}"
