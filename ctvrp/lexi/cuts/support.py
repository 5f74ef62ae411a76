"""An LP solution, as the separation routines read it."""

from typing import NamedTuple

from ctvrp.lexi.state.arrays import Floats, Ints

TINY = 1e-6


class Support(NamedTuple):
    """An LP solution: `served` lists the customers with y > 0, `partly` those with y < 1, by falling y.

    Searches start from the customers in `seeds`.
    """

    flows: Floats
    visits: Floats
    served: Ints
    partly: Ints
    seeds: Ints
