"""Random numbers, distances and points.

A seed gives the same instance on every machine and Python: only `random.random` is drawn from,
whose sequence Python guarantees, and no library function of floats is applied to it.
"""

from random import Random

from ctvrp.quantities.distances.matrix import Matrix


def between(random: Random, low: int, high: int) -> int:
    return low + int(random.random() * (high - low + 1))


def random_matrix(random: Random, nodes: int, span: int) -> Matrix:
    rows = [[0] * nodes for _ in range(nodes)]
    for i in range(nodes):
        for j in range(i):
            rows[i][j] = rows[j][i] = between(random, 1, span)
    return Matrix(tuple(map(tuple, rows)))


def random_points(random: Random, nodes: int, span: int, clusters: int) -> list[tuple[int, int]]:
    """The depot in the middle of the square; the customers anywhere, or around each centre in turn."""
    spread = span // 12

    def anywhere(margin: int) -> tuple[int, int]:
        return between(random, margin, span - margin), between(random, margin, span - margin)

    def near(centre: int) -> int:
        return centre + between(random, 0, spread) - between(random, 0, spread)

    depot = (span // 2, span // 2)
    if not clusters:
        return [depot, *(anywhere(0) for _ in range(nodes - 1))]
    centres = [anywhere(spread) for _ in range(clusters)]
    return [depot, *((near(x), near(y)) for x, y in (centres[k % clusters] for k in range(nodes - 1)))]
