"""Stabilising column generation. An LP that lacks routes has wild duals, so they are held in a box."""

from ctvrp.lexi import tuning
from ctvrp.lexi.master.master import Master


class Box:
    """Holds the nodes' duals of an LP within `width` of a centre, which is at first its last duals.

    The box follows the duals while they improve, and widens where pricing ends with them at its edge. It
    narrows while they wander without improving, as they do in the degenerate LPs of long routes.
    """

    def __init__(self, master: Master, upper_bound: int) -> None:
        self.first_width = tuning.FIRST_BOX
        """In mean arcs, as `width` is."""
        if len(master.visits):
            gap = (upper_bound - master.value) / master.mean_arc
            self.first_width = min(max(tuning.BOX_GAP * gap, tuning.NARROWEST_BOX), tuning.BOX)
        self.width = self.first_width
        self._master = master
        self._bound: float | None = None
        """The Lagrangian bound at the centre, as far as pricing has told."""
        self._null_steps = 0
        """The pricings since it last moved or narrowed."""
        master.box_duals(master.duals, self.width)

    def centre(self, bound: float, growth: float = 1) -> None:
        """Move the box to the LP's duals, which give this bound, and widen it by this factor."""
        self._bound = bound
        self._null_steps = 0
        self.width *= growth
        self._master.box_duals(self._master.duals, self.width)

    def follow(self, bound: float) -> None:
        """Move the box to the LP's duals if they are at its edge, and their bound is clearly the better.

        If that has not happened for a while, narrow it.
        """
        master = self._master
        if self._bound is None:
            self._bound = bound
        is_better = master.value - bound < tuning.BOX_FOLLOWING * (master.value - self._bound)
        if master.uses_artificials and is_better:
            self.centre(bound)
            return
        self._null_steps += 1
        if self._null_steps >= tuning.BOX_PATIENCE and self.width > tuning.NARROWEST_BOX:
            narrower = self.width / tuning.BOX_GROWTH
            master.narrow_box(self.width - narrower)
            self.width = narrower
            self._null_steps = 0
