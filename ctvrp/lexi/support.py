"""An LP solution, as the searches for violated cuts read it."""

from typing import NamedTuple

from ctvrp.lexi.arrays import Floats, Ints

TINY = 1e-6
WORTH_ADDING = 0.02
"""The least violation of a cut that is added, in entries."""


class Support(NamedTuple):
    """An LP solution: `served` lists the customers with y > 0, `partly` those with y < 1, by falling y."""

    flows: Floats
    visits: Floats
    served: Ints
    partly: Ints
