"""Whether a case is priced over routes, or only over edges. Counts decide it, never the clock.

Routes give the stronger bound, but the work of labelling them grows steeply with their length.
"""

_SHORT, _LONG, _ENDLESS = 8, 20, 32
"""In stops. Short routes are always priced, long ones only once edges have stalled, endless ones never."""
_WIDE_GAP = 0.05


class Choice:
    """In between, routes get one trial: at once if the gap is wide, else once edges have stalled."""

    def __init__(self, serve: int, allowed: bool) -> None:
        self._serve, self._possible = serve, allowed
        self._trial: tuple[int, int] | None = None
        self._declined = 0

    def surely_routes(self, fleets: range, target: int) -> bool:
        """The longer routes are, the more their trial must have closed of the gap, as it is now known."""
        stops = self._serve / fleets[-1]
        if not self._possible or stops <= _SHORT or self._trial is None:
            return self._possible and stops <= _SHORT
        before, after = self._trial
        return stops <= _ENDLESS and after - before >= (0.2 + stops / 50) * (target - before)

    def routes(self, fleets: range, bound: int, target: int) -> bool:
        """Whether to price the routes of a case that its edges have left with this bound."""
        stops = self._serve / fleets[-1]
        if not self._possible or self._trial is not None or not _SHORT < stops <= _ENDLESS:
            return self.surely_routes(fleets, target)
        self._declined += 1
        wide = target - bound > _WIDE_GAP * target and stops <= _LONG
        return wide or self._declined > (stops / _SHORT) ** 4

    def note(self, fleets: range, before: int, after: int) -> None:
        """Routes raised a bound. The first long ones are the trial."""
        if self._trial is None and self._serve > _SHORT * fleets[-1]:
            self._trial = before, after

    def give_up(self) -> None:
        self._possible = False
