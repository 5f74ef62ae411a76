"""The rules that each model has rows for. A problem with any other is refused."""

from ctvrp.rules import Rule

MODEL_RULES = (
    Rule.ONE_WAY,
    Rule.MISSING_ROADS,
    Rule.REQUIRED,
    Rule.STOCK,
    Rule.PRIZES,
    Rule.SERVE,
    Rule.ON_BOARD,
    Rule.TIME,
)
"""Of the 0-1 model, in each of its forms."""

CIRCUIT_RULES = (
    Rule.ONE_WAY,
    Rule.MISSING_ROADS,
    Rule.REQUIRED,
    Rule.STOCK,
    Rule.PRIZES,
    Rule.SERVE,
    Rule.ON_BOARD,
    Rule.TIME,
)
