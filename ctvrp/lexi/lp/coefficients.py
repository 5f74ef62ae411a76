"""What a column adds to each row of the LP. A column is an edge, a route, or a letter: a route as a set."""

import numpy as np

from ctvrp.jit import helper, kernel
from ctvrp.lexi.lp.basis import Block
from ctvrp.lexi.state.arrays import Floats, Paths, Shorts
from ctvrp.lexi.state.rows import AT_LEAST, INSIDE, OUTSIDE, RANK_1, Rows

EDGES, ROUTES, LETTERS = range(3)
TAIL, HEAD = range(2)
"""Where a column that is an edge holds its lower and its higher node; an arc, its start and its end."""

_DIVISOR, _ENTRIES, _TALLY, _REMAINDER = range(4)


def write_rows(rows: Rows, columns: Paths, form: int, block: Block, first: int, visits: Block) -> None:
    """The rows divided by 2 |factor|: by column from `block[:, first]` on, and by y in `visits`."""
    marks = rows.marks.T.astype(np.int16, order="C")
    _write_rows(rows, marks, columns, form, block, first, visits, np.empty((4, rows.size), np.int16))


@kernel
def write_visits(costs: Floats, columns: Paths, form: int, block: Block, totals: Floats) -> None:
    """Each column's cost, and half a visit for each end of each of its arcs."""
    for column in range(len(columns)):
        before = columns[column, TAIL] if form == EDGES else 0
        for at in range(HEAD if form == EDGES else 0, columns.shape[1]):
            node = columns[column, at]
            totals[column] += costs[before, node]
            block[column, before] += 0.5
            block[column, node] += 0.5
            before = node
            if node == 0:
                break


@kernel
def add_flows(columns: Paths, amounts: Floats, form: int, flows: Floats) -> None:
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
    """If the flows are whole, say so, and use them up from the depot on, writing down each stop."""
    for i in range(len(flows)):
        for j in range(i):
            if abs(flows[i, j] - round(flows[i, j])) > 1e-4:
                return False
    node = 0
    for at in range(len(tour)):
        onward = 0
        for other in range(len(flows)):
            onward = other if flows[node, other] > 0.5 else onward
        flows[node, onward] -= 1
        flows[onward, node] -= 1
        tour[at] = node = onward
    return True


@kernel
def _write_rows(
    rows: Rows,
    marks: Shorts,
    columns: Paths,
    form: int,
    block: Block,
    first: int,
    visits: Block,
    counts: Shorts,
) -> None:
    """`marks` has a row for each node, so that all rows are followed at once in vector code.

    For edges, x(S) / 2 is the visits to S less the edges inside it. The same holds for the rest of the
    nodes, and the smaller side gives the sparser row. So the marks of that side are put in place of S.
    """
    n, size = marks.shape
    for row in range(size):
        counts[_DIVISOR, row], inside = max(1, rows.divisor[row]), 0
        for node in range(n if form == EDGES else 0):
            inside += rows.marks[row, node] != OUTSIDE
        for node in range(n if form == EDGES else 0):
            marks[node, row] = (rows.marks[row, node] != OUTSIDE) != (inside > n // 2)
        for node in range(len(visits)):
            own = rows.factor[row] * marks[node, row] if form == EDGES else 0
            visits[node, row] = (rows.weights[row, node] + own) / abs(rows.factor[row])
    for column in range(len(columns)):
        out, entries = block[column, first:], counts[_ENTRIES]
        if form == EDGES:
            one, other = marks[columns[column, TAIL]], marks[columns[column, HEAD]]
            for row in range(size):
                entries[row] = -(one[row] & other[row])
        else:
            _follow(marks, columns[column], form == LETTERS, counts)
        for row in range(size):
            count = entries[row] if form != LETTERS or rows.kind[row] == AT_LEAST else min(entries[row], 1)
            count = counts[_TALLY, row] if rows.kind[row] == RANK_1 else count
            out[row] = np.int32(count if rows.factor[row] > 0 else -count)


@helper
def _follow(marks: Shorts, path: Paths, full_memory: bool, counts: Shorts) -> None:
    """Count a route's entries into each set, and its tally if the set were a rank-1 cut."""
    divisor, entries = counts[_DIVISOR], counts[_ENTRIES]
    tally, remainder = counts[_TALLY], counts[_REMAINDER]
    for row in range(len(entries)):
        entries[row] = tally[row] = remainder[row] = 0
    before = marks[0]
    for node in path:
        if node == 0:
            break
        here = marks[node]
        for row in range(len(entries)):
            entries[row] += (here[row] != OUTSIDE) & (before[row] == OUTSIDE)
        for row in range(len(entries)):
            carried = np.int16(remainder[row] + here[row] - INSIDE)
            total = carried if here[row] != OUTSIDE else np.int16(remainder[row] * full_memory)
            whole = total >= divisor[row]
            tally[row] += whole
            remainder[row] = total - divisor[row] * whole
        before = here
