"""Turning a figure into a file: the same bytes for the same figure, whatever the user's style.

matplotlib has one style for the whole process, and some of it, such as how an SVG holds its text, can be set
nowhere else. A program with one thread cannot tell that we change the style and put it back. In any other,
a thread could see ours, spoil it or keep it, so there the figure is drawn in a worker process.
"""

import hashlib
import io
import math
import re
import sys
import threading
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

import matplotlib.style
from matplotlib import font_manager
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from ctvrp.jobs.workers.tasks import run_task
from ctvrp.plots.lettering import Lettering
from ctvrp.plots.palette import FAINT, INK

_STYLE = {
    "figure.dpi": 160,  # as saved, since the width of a text varies with it
    "font.size": 9,
    "text.color": INK,
    "text.parse_math": False,  # a "$" in a name is a dollar
    "axes.edgecolor": "#bbbbbb",
    "axes.labelcolor": FAINT,
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "axes.titlelocation": "left",
    "xtick.color": FAINT,
    "ytick.color": FAINT,
    "xtick.labelsize": 8,
    "ytick.labelsize": 8,
    "grid.color": "#ededed",
    "legend.frameon": False,
    "svg.fonttype": "none",  # names stay searchable, and the viewer finds fonts for them
    "svg.hashsalt": "ctvrp",
    "pdf.fonttype": 42,
}
_NO_DATES: dict[str, dict[str, Any]] = {
    "svg": dict.fromkeys(("Creator", "Date", "Format", "Type")),
    "pdf": {"CreationDate": None},
}
_ONE_AT_A_TIME = threading.Lock()
"""So that all threads share one worker or, where there is none, take turns with the style."""

Draw = Callable[[Lettering], Figure]


class _Picture(NamedTuple):
    content: bytes
    lettering: Lettering


def offscreen_figure() -> Figure:
    """A figure that can measure text, and that pyplot never hears of."""
    return FigureCanvasAgg(Figure()).figure


def render(draw: Draw, file_format: str) -> bytes:
    """Call `draw` under the project's style, and save its figure as "svg", "png" or "pdf"."""
    with _ONE_AT_A_TIME:
        picture = _render_in_worker(draw, file_format) if threading.active_count() > 1 else None
        if picture is None:
            picture = _render_here(draw, file_format)
    picture.lettering.warn_of_missing_letters()
    return picture.content


def _render_here(draw: Draw, file_format: str) -> _Picture:
    """The style and the warnings filters of the whole process are changed until this returns."""
    buffer = io.BytesIO()
    with matplotlib.style.context(["default", _STYLE]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        lettering = Lettering(embeds_glyphs=file_format != "svg")
        draw(lettering).savefig(
            buffer,
            format=file_format,
            bbox_inches="tight",
            pad_inches=0.2,
            metadata=_NO_DATES.get(file_format),
        )
    return _Picture(buffer.getvalue(), lettering)


def _render_in_worker(draw: Draw, file_format: str) -> _Picture | None:
    """None if that fails. An error of `draw` itself then shows when it is called again in this process."""
    if not Path(sys.executable or "").name.lower().startswith("python"):
        return None  # Python is embedded or frozen, and to start that program would start the host again
    fonts = _font_files()  # the host may have added its own

    def work() -> _Picture:
        for font in sorted(fonts - _font_files()):
            font_manager.fontManager.addfont(font)
        return _render_here(draw, file_format)

    try:
        kind, picture = run_task("plots", lambda tell: work, math.inf)
    except Exception:  # not everything can be pickled
        return None
    return picture if kind == "returned" else None


def _font_files() -> set[str]:
    return {str(font.fname) for font in font_manager.fontManager.ttflist}


def inline_svg(document: bytes) -> str:
    """The `<svg>` element alone, with ids and a style rule that touch nothing else on a page."""
    prefix = f"plot-{hashlib.sha256(document).hexdigest()[:10]}"
    svg = document.decode()
    svg = svg[svg.index("<svg") :]

    def scoped(tag: re.Match[str]) -> str:
        return re.sub(r'( id="|href="#|url\(#)', rf"\1{prefix}-", tag[0])

    svg = re.sub(r"<[^>]*>", scoped, svg)  # in text, "<" is escaped, so these are the tags
    svg = svg.replace('<style type="text/css">*{', f'<style type="text/css">.{prefix} *{{', 1)
    return svg.replace("<svg", f'<svg class="{prefix}" role="img" style="max-width: 100%; height: auto"', 1)
