"""The colours of pictures and pages."""

INK = "#222222"
FAINT = "#6b6b6b"
COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000")
"""Okabe and Ito's palette for colour-blind readers, less its yellow, which is faint on white."""
