"""What a column adds to each row of the LP. A column is an edge, a route, or a letter: a route as a set."""

import numpy as np

from ctvrp.jit import helper, kernel
from ctvrp.lexi.arrays import Floats, Ints, Paths, Routes, Shorts, int64
from ctvrp.lexi.master.basis import Block
from ctvrp.lexi.proof.rows import ALL_TYPES, AT_LEAST, INSIDE, OUTSIDE, RANK_1, Rows, link_to

EDGES, ROUTES, LETTERS = range(3)
"""The forms of a master LP, by what its columns are."""
TAIL, HEAD = range(2)
"""Where a column that is an edge holds its lower and its higher node; an arc, its start and its end."""

_DIVISOR, _ENTRIES, _TALLY, _REMAINDER = range(4)
"""The rows of `counts`, which has a column for each row of the LP."""


def write_rows(rows: Rows, columns: Routes, form: int, block: Block, first: int, visits: Block) -> None:
    """Write the coefficients of the rows, each divided by twice the size of its factor.

    Those of the columns go to `block`, from its column `first` on. Those of y go to `visits`.
    """
    marks = rows.marks.T.astype(np.int16, order="C")
    links = np.ascontiguousarray(rows.links.T)
    _write_rows(
        rows, marks, links, columns.paths, form, block, first, visits, np.empty((4, rows.size), np.int16)
    )
    typed = np.flatnonzero(rows.vehicle != ALL_TYPES)
    if len(typed):
        block[:, first + typed] *= columns.types[:, None] == rows.vehicle[typed]


@kernel
def write_visits(costs: Floats, columns: Paths, types: Ints, form: int, block: Block, totals: Floats) -> None:
    """Write each column's cost to `totals`, and its coefficients in the nodes' rows to `block`.

    Each end of an arc counts as half a visit to its node. `costs` go by type.
    """
    for column in range(len(columns)):
        before = columns[column, TAIL] if form == EDGES else 0
        for at in range(HEAD if form == EDGES else 0, columns.shape[1]):
            node = columns[column, at]
            totals[column] += costs[types[column], before, node]
            block[column, before] += 0.5
            block[column, node] += 0.5
            before = node
            if node == 0:
                break


@kernel
def add_flows(columns: Paths, amounts: Floats, form: int, flows: Floats) -> None:
    """Add each column's amount to the edges that it drives, in both directions."""
    for column in range(len(amounts)):
        if amounts[column] > 1e-7:
            before = columns[column, TAIL] if form == EDGES else 0
            for at in range(HEAD if form == EDGES else 0, columns.shape[1]):
                node = columns[column, at]
                flows[before, node] += amounts[column]
                flows[node, before] += amounts[column]
                before = node
                if node == 0:
                    break


@kernel
def follow_flows(flows: Floats, tour: Paths) -> bool:
    """Whether the flows are whole. If so, use them up from the depot on, and write each stop to `tour`."""
    for i in range(len(flows)):
        for j in range(i):
            if abs(flows[i, j] - round(flows[i, j])) > 1e-4:
                return False
    node = 0
    for at in range(len(tour)):
        onward = 0
        for other in range(len(flows)):
            if flows[node, other] > 0.5:
                onward = other
        flows[node, onward] -= 1
        flows[onward, node] -= 1
        tour[at] = onward
        node = onward
    return True


@kernel
def _write_rows(
    rows: Rows,
    marks: Shorts,
    links: Shorts,
    columns: Paths,
    form: int,
    block: Block,
    first: int,
    visits: Block,
    counts: Shorts,
) -> None:
    """The kernel of `write_rows`. `marks` and `links` are transposed, so that loops over rows vectorise.

    For edges, x(S) / 2 equals the visits to S less the edges inside S. It also equals the same for the nodes
    outside S. The smaller side gives the sparser row, so its marks overwrite those of S.
    """
    n, size = marks.shape
    for row in range(size):
        counts[_DIVISOR, row] = max(1, rows.divisor[row])
        if form == EDGES:
            inside = 0
            for node in range(n):
                inside += rows.marks[row, node] != OUTSIDE
            flipped = inside > n // 2
            for node in range(n):
                marks[node, row] = (rows.marks[row, node] != OUTSIDE) != flipped
        for node in range(len(visits)):
            own = rows.factor[row] * marks[node, row] if form == EDGES else 0
            visits[node, row] = (rows.weights[row, node] + own) / abs(rows.factor[row])
    for column in range(len(columns)):
        out = block[column, first:]
        entries = counts[_ENTRIES]
        if form == EDGES:
            one = marks[columns[column, TAIL]]
            other = marks[columns[column, HEAD]]
            for row in range(size):
                entries[row] = -(one[row] & other[row])
        else:
            _follow(marks, links, columns[column], form == LETTERS, counts)
        for row in range(size):
            count = entries[row] if form != LETTERS or rows.kind[row] == AT_LEAST else min(entries[row], 1)
            if rows.kind[row] == RANK_1:
                count = counts[_TALLY, row]
            out[row] = np.int32(count if rows.factor[row] > 0 else -count)


@helper
def _follow(marks: Shorts, links: Shorts, path: Paths, full_memory: bool, counts: Shorts) -> None:
    """Count a route's entries into each set, and its tally if the set were a rank-1 cut."""
    divisor = counts[_DIVISOR]
    entries = counts[_ENTRIES]
    tally = counts[_TALLY]
    remainder = counts[_REMAINDER]
    for row in range(len(entries)):
        entries[row] = 0
        tally[row] = 0
        remainder[row] = 0
    last = 0
    for node in path:
        if node == 0:
            break
        here = marks[node]
        before = marks[last]
        for row in range(len(entries)):
            entries[row] += (here[row] != OUTSIDE) & (before[row] == OUTSIDE)
        onward = np.int16(link_to(int64(node)))
        back = np.int16(link_to(last))
        for row in range(len(entries)):
            kept = full_memory | (links[last, row] & onward != 0) & (links[node, row] & back != 0)
            total = np.int16(remainder[row] * kept + max(here[row] - INSIDE, 0))
            whole = total >= divisor[row]
            tally[row] += whole
            remainder[row] = total - divisor[row] * whole
        last = int64(node)
