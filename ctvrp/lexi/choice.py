"""Whether a case is priced over routes, or only over edges. Counts decide it, never the clock.

Routes give the stronger bound, but the work of labelling them grows steeply with their length.
"""

_SHORT, _LONG, _ENDLESS = 8, 20, 32
"""In stops. Short routes are always priced, long ones only once edges have stalled, endless ones never."""
_WIDE_GAP = 0.05


class Choice:
    """In between, routes get one trial: at once if the gap is wide, else once edges have stalled."""

    def __init__(self, serve: int, allowed: bool) -> None:
        self._serve = serve
        self._pays: bool | None = None if allowed else False
        self._possible = allowed
        self._declined = 0

    def surely_routes(self, fleets: range) -> bool:
        return self._possible and (self._serve <= _SHORT * fleets[-1] or bool(self._pays))

    def routes(self, fleets: range, bound: int, target: int) -> bool:
        """Whether to price the routes of a case that its edges have left with this bound."""
        stops = self._serve / fleets[-1]
        if self._pays is not None or stops <= _SHORT or stops > _ENDLESS:
            return self.surely_routes(fleets) and stops <= _ENDLESS
        self._declined += 1
        wide = target - bound > _WIDE_GAP * target and stops <= _LONG
        return wide or self._declined > (stops / _SHORT) ** 4

    def judge(self, fleets: range, gain: float, gap: int) -> None:
        """The first long routes are the trial. The longer they are, the more of the gap they must close."""
        stops = self._serve / fleets[-1]
        if self._pays is None and stops > _SHORT:
            self._pays = gain >= (0.3 + stops / 60) * gap

    def give_up(self) -> None:
        self._pays = self._possible = False
