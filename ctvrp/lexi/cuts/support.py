"""An LP solution, as the separation routines read it."""

from typing import NamedTuple

from ctvrp.lexi.arrays import Floats, Ints


class SupportGraph(NamedTuple):
    """The edges and customers that an LP solution uses."""

    flows: Floats
    visits: Floats
    """The value of y, by node."""
    served: Ints
    """The customers with y > 0, by falling y."""
    partly: Ints
    """Those of them with y < 1."""
    seeds: Ints
    """The customers from which the searches for cuts start."""
