"""Time, counted from the moment when the depot opens."""

from typing import NamedTuple

import numpy as np

from ctvrp.lexi.arrays import Flags, Ints
from ctvrp.quantities.times import Times


class Timing(NamedTuple):
    """Service at a node starts between `opens` and `closes`, and a vehicle is back by the `horizon`.

    Without a closing time or a shift, the horizon is so late that no route can pass it. Where nothing can be
    late, the arrays are empty.
    """

    duration: Ints
    service: Ints
    opens: Ints
    closes: Ints
    horizon: int


_NONE = np.zeros(0, np.int64)
UNTIMED = Timing(_NONE.reshape(0, 0), _NONE, _NONE, _NONE, 0)


def timing_of(times: Times | None, kept: Ints, roads: Flags) -> Timing:
    """The times of the `kept` nodes. A missing road takes no time, since it is never driven."""
    if times is None or not times.limited:
        return UNTIMED
    duration = times.durations.array().take(kept, 0).take(kept, 1) * roads
    service, opens = np.array([times.service, times.opens], np.int64).take(kept, 1)
    start = times.opens[0]
    opens = np.maximum(opens - start, 0)
    ends = [None if end is None else end - start for end in times.closes]
    longest_route = int(opens.max() + service.sum() + duration.max(axis=1).sum())
    horizon = min(end for end in (longest_route, ends[0], times.shift) if end is not None)
    kept_ends = [ends[node] for node in kept.tolist()]
    closes = [horizon if end is None else min(end, horizon) for end in kept_ends]
    return Timing(duration, service, opens, np.array(closes, np.int64), horizon)


def timely_arcs(timing: Timing) -> Flags:
    """The arcs that arrive in time if service at their start begins as early as it may."""
    return np.asarray((timing.opens + timing.service)[:, None] + timing.duration <= timing.closes)
