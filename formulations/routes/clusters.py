"""Splitting the plans by how many routes serve a cluster, where not all customers are served.

The relaxation may mix plans that serve much of a cluster with plans that serve little. No cut mends that.
Each case is a matter of the routes' customers alone, so a list may still keep only their shortest order.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from formulations.lazy.cuts import Cut
from formulations.model.loads import Load
from formulations.routes.cuts import LoadLimit, Mix, project
from formulations.routes.kernels.extension import FORBIDDEN
from formulations.routes.network import Ints


class Split(NamedTuple):
    """Either more than so many `routes` serve these customers, or at most so many do.

    `saving` estimates the length that the relaxation saves by being in neither case.
    """

    saving: float = 0
    customers: tuple[int, ...] = ()
    routes: int = 0

    def if_more(self) -> Cut:
        return Cut(self.customers, self.routes + 1, relief=(0,) * len(self.customers))

    def if_at_most(self, load: Load) -> LoadLimit:
        if self.routes == 0:
            return LoadLimit(self.customers, (1,) * len(self.customers), 0)
        amounts = tuple(load.amounts[i] for i in self.customers)
        return LoadLimit(self.customers, amounts, self.routes * load.capacity)


def best_split(mix: Mix, apart: Ints, load: Load) -> Split:
    point = project(mix)
    splits = [Split()]
    for members, distance in _clusters(apart):
        entries = sum(x for (i, j), x in point.driven.items() if (i in members) != (j in members)) / 2
        routes = int(entries)
        vehicles = sum(load.amounts[i] * point.served.get(i, 0) for i in members) / max(load.capacity, 1)
        violation = min(routes + 1 - entries, vehicles - routes if routes else entries)
        splits.append(Split(2 * distance * violation, tuple(sorted(members)), routes))
    return max(splits)


def _clusters(apart: Ints) -> Iterator[tuple[frozenset[int], int]]:
    """The sets of customers that single linkage forms, each with its distance from the nearest other node."""
    cluster_of = [frozenset([i]) for i in range(len(apart))]
    starts, ends = np.nonzero(np.triu(apart != FORBIDDEN, k=1))
    for k in np.argsort(apart[starts, ends]):
        pair = cluster_of[starts[k]], cluster_of[ends[k]]
        if pair[0] is not pair[1]:
            yield from ((members, int(apart[starts[k], ends[k]])) for members in pair if 0 not in members)
            joined = pair[0] | pair[1]
            for i in joined:
                cluster_of[i] = joined
