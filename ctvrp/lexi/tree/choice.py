"""Whether a node gets column generation, or only the edge bound. Counts decide it, never the clock.

Routes give the stronger bound, but the work of labelling them grows steeply with their length.
"""

from ctvrp.lexi import tuning


class Choice:
    """Short routes are always priced, and endless ones never.

    In between, routes get one trial: at once if the gap is wide, else once edges have stalled.
    """

    def __init__(self, serve: int, allowed: bool) -> None:
        self._serve, self._possible = serve, allowed
        self._trial: tuple[int, int] | None = None
        self._declined = 0

    def surely_routes(self, fleets: range, target: int) -> bool:
        """The longer routes are, the more their trial must have closed of the gap, as it is now known."""
        stops = self._serve / fleets[-1]
        if not self._possible or stops <= tuning.SHORT_ROUTE or self._trial is None:
            return self._possible and stops <= tuning.SHORT_ROUTE
        before, after = self._trial
        share = tuning.TRIAL_SHARE + stops / tuning.TRIAL_STOPS
        return stops <= tuning.ENDLESS_ROUTE and after - before >= share * (target - before)

    def routes(self, fleets: range, bound: int, target: int) -> bool:
        """Whether to price the routes of a node that its edges have left with this bound."""
        stops = self._serve / fleets[-1]
        if (
            not self._possible
            or self._trial is not None
            or not tuning.SHORT_ROUTE < stops <= tuning.ENDLESS_ROUTE
        ):
            return self.surely_routes(fleets, target)
        self._declined += 1
        wide = target - bound > tuning.WIDE_GAP * target and stops <= tuning.LONG_ROUTE
        return wide or self._declined > (stops / tuning.SHORT_ROUTE) ** tuning.STALL_POWER

    def note(self, fleets: range, before: int, after: int) -> None:
        """Routes raised a bound. The first long ones are the trial."""
        if self._trial is None and self._serve > tuning.SHORT_ROUTE * fleets[-1]:
            self._trial = before, after

    def give_up(self) -> None:
        self._possible = False
