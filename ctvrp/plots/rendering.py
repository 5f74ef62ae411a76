"""Turning a figure into a file: the same bytes for the same figure, whatever the user's style."""

import hashlib
import io
import re
import warnings
from collections.abc import Callable
from typing import Any

import matplotlib.style
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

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


def offscreen_figure() -> Figure:
    """A figure that can measure text, and that pyplot never hears of."""
    return FigureCanvasAgg(Figure()).figure


def render(draw: Callable[[Lettering], Figure], file_format: str) -> bytes:
    """Call `draw` under the project's style, and save its figure as "svg", "png" or "pdf"."""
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
    lettering.warn_of_missing_letters()
    return buffer.getvalue()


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
