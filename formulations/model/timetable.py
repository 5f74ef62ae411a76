"""The rule of time: how early and how late each customer can be served, on any route at all."""

from collections.abc import Callable, Sequence
from itertools import pairwise

from ctvrp.quantities.times import Times


class Timetable:
    """Times count from the depot's opening. `legs[i][j]` is the service at i and the drive to j.

    No plan starts to serve i before `earliest[i]` or after `latest[i]`. Both are taken over all paths,
    since a detour can be quicker than the direct road. The depot's are its opening and the last return.
    """

    def __init__(self, times: Times, roads: Sequence[Sequence[int | None]]) -> None:
        rows = zip(times.service, times.durations.matrix(0), strict=True)
        self.legs = legs = [[service + drive for drive in row] for service, row in rows]
        opening = times.opens[0]
        opens = [max(time - opening, 0) for time in times.opens]
        longest = max(opens) + sum(map(max, legs))
        closes = [longest if time is None else min(time - opening, longest) for time in times.closes]
        if times.shift is not None:
            closes[0] = min(closes[0], times.shift)

        def forward(i: int, j: int) -> int | None:
            return None if roads[i][j] is None else legs[i][j]

        self.earliest = _soonest(opens, closes, forward)
        # The latest times are the earliest ones of a clock that runs backward.
        mirrored = _soonest([-time for time in closes], [-time for time in opens], lambda j, i: forward(i, j))
        self.latest = [-time for time in mirrored]

    def in_time(self, path: Sequence[int]) -> bool:
        """False if no route can hold these stops in a row. From the depot and back, the answer is exact."""
        earliest, latest, legs = self.earliest, self.latest, self.legs
        time = earliest[path[0]]
        if time > latest[path[0]]:
            return False
        for i, j in pairwise(path):
            time += legs[i][j]
            if time < earliest[j]:
                time = earliest[j]
            if time > latest[j]:
                return False
        return True


def _soonest(opens: list[int], closes: list[int], leg: Callable[[int, int], int | None]) -> list[int]:
    """Dijkstra's earliest starts from the depot, with waiting. A node never reached in time is too late."""
    soonest = [max(opening, closing + 1) for opening, closing in zip(opens, closes, strict=True)]
    soonest[0] = opens[0]
    unsettled = set(range(len(opens)))
    while reached := [i for i in unsettled if soonest[i] <= closes[i]]:
        i = min(reached, key=soonest.__getitem__)
        unsettled.remove(i)
        for j in unsettled:
            if (duration := leg(i, j)) is not None:
                soonest[j] = min(soonest[j], max(soonest[i] + duration, opens[j]))
    return soonest
