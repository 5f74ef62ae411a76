"""Users' names in a picture: short, harmless, and in a font that has their letters."""

import unicodedata
from collections.abc import Iterable
from typing import Any

from matplotlib import font_manager, ft2font

from ctvrp.io.text.messages import warn
from ctvrp.report.display import plain

_OWN_FONT = "DejaVu Sans"


class Lettering:
    """Chooses the fonts of one picture. An SVG embeds no glyphs, and leaves the choice to its viewer."""

    def __init__(self, embeds_glyphs: bool) -> None:
        self._embeds_glyphs = embeds_glyphs
        self._families: list[str] | None = None
        self._missing: set[str] = set()

    def choose_fonts(self, texts: Iterable[str]) -> None:
        """Take installed fonts until they cover `texts`. Call this before `label` and `style`."""
        if not self._embeds_glyphs:
            return
        letters = {letter for text in texts for letter in plain(text) if unicodedata.category(letter) != "Cf"}
        families = [_OWN_FONT]
        missing = _lacking(font_manager.findfont(_OWN_FONT), letters)
        for font in sorted(font_manager.fontManager.ttflist, key=lambda font: (font.name, font.fname)):
            if not missing:
                break
            # matplotlib's "Last Resort" font has a placeholder for every letter.
            if font.style == "normal" and font.weight == 400 and not font.name.startswith("Last Resort"):
                left = _lacking(font.fname, missing)
                if left != missing:
                    families.append(font.name)
                    missing = left
        self._families = families
        self._missing = missing

    def label(self, text: str, longest: int, instead: str | None = None) -> str:
        """`text` cut to `longest` letters, or `instead` if no font can draw it."""
        text = plain(text)
        if instead is not None and not self._missing.isdisjoint(text):
            return instead
        return text if len(text) <= longest else text[: longest - 1] + "…"

    def style(self) -> dict[str, Any]:
        """The properties of any text that a user wrote: the chosen fonts, and a "$" is a dollar."""
        fonts = {} if self._families is None else {"family": self._families}
        return {**fonts, "parse_math": False, "usetex": False}

    def warn_of_missing_letters(self) -> None:
        if self._missing:
            warn(
                f'No installed font has the letter "{min(self._missing)}", so such names are drawn as their '
                "place in the file (#1 is the first customer); draw an SVG, or install a font for them."
            )


def _lacking(font_file: str, letters: set[str]) -> set[str]:
    try:
        font = ft2font.FT2Font(str(font_file))
    except (OSError, RuntimeError):  # listed once, but since removed or damaged
        return letters
    return {letter for letter in letters if not font.get_char_index(ord(letter))}
