"""The switches of one run."""

from typing import NamedTuple

from ctvrp.lexi import tuning


class Settings(NamedTuple):
    """Mostly shortcuts that tests turn off, so that small problems reach the code behind them."""

    heuristic: bool = True
    """Run the primal heuristic."""
    cuts: bool = True
    """Separate cuts of any kind."""
    capacity_cuts: bool = True
    """Without capacity cuts, rank-1 cuts have all the work to do."""
    early_enumeration: bool = True
    """Enumerate routes under the edge LP's duals, where they are few."""
    column_generation: bool = True
    """Without column generation, every bound comes from edges or from a pool of enumerated routes."""
    neighbours: int = tuning.NEIGHBOURS
    """The nearest customers in each first ng-set."""
    enumeration: bool = True
    """If off, routes are enumerated only where nothing is left to branch on."""
    early_search: bool = True
    """If off, the Lexi-search starts only where nothing is left to fix or branch on."""
    large: bool = False
    """Treat any problem as a large one."""
    early_bound: bool = False
    """Bound the cost before the most served or the fewest routes are proved. Judges of claims do not."""
    certify: bool = False
    """Keep the steps of the proof, for a certificate."""
