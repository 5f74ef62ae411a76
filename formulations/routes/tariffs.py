"""The duals in the form that the kernels read, and the reduced costs of given routes."""

from collections.abc import Sequence

import numpy as np

from formulations.routes.cuts import SubsetRow, membership
from formulations.routes.kernels import extension
from formulations.routes.kernels.extension import FORBIDDEN, MARKS, MARKS_PER_WORD, Tariff
from formulations.routes.network import Flags, Ints, RouteTable


def tariffs_of(arcs: Ints, penalties: dict[SubsetRow, int], ng_sets: Flags | None = None) -> list[Tariff]:
    """The kernels' prices for each type. At j a path remembers customer i if `ng_sets[j, i]`.

    Without `ng_sets` it forgets nothing: routes are elementary, and pay for each cut in full.
    """
    nodes = arcs.shape[1]
    own_marks = np.diag(np.arange(nodes) > 0)
    flips = np.hstack([own_marks, membership([cut.customers for cut in penalties], nodes)])
    if ng_sets is None:
        keeps = np.ones_like(flips)
    else:
        keeps = np.hstack([ng_sets, membership([cut.memory for cut in penalties], nodes)])
    prices = np.array([FORBIDDEN] * nodes + list(penalties.values()), dtype=np.int64)
    marks = _packed(flips), _packed(keeps), prices
    return [Tariff(of_type, *marks) for of_type in arcs]


def _packed(flags: Flags) -> Ints:
    padded = np.pad(flags, ((0, 0), (0, -flags.shape[1] % MARKS_PER_WORD)))
    words: Ints = padded.reshape(len(flags), -1, MARKS_PER_WORD) @ (1 << np.arange(MARKS_PER_WORD))
    return words


def mirrored(tariff: Tariff) -> Tariff:
    return tariff._replace(arcs=tariff.arcs.T.copy())


def reduced_costs(tariffs: Sequence[Tariff], routes: RouteTable) -> Ints:
    costs = np.empty(len(routes), dtype=np.int64)
    for vehicle, tariff in enumerate(tariffs):
        path = np.zeros(MARKS + tariff.flips.shape[1], dtype=np.int64)
        extension.price_routes(tariff, vehicle, routes, path, costs)
    return costs
