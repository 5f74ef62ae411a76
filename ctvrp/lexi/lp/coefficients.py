"""What a column adds to each row of the LP. A column is an edge, a route, or a letter: a route as a set."""

from ctvrp.jit import kernel
from ctvrp.lexi.state.arrays import Floats, Ints, Paths
from ctvrp.lexi.state.rows import AT_LEAST, OUTSIDE, SUBSET, Rows

EDGES, ROUTES, LETTERS = range(3)
TAIL, HEAD = range(2)
"""Where a column that is an edge holds its lower and its higher node."""


@kernel
def write_visits(distance: Ints, columns: Paths, form: int, matrix: Floats, lengths: Floats) -> None:
    """Each column's length, and half a visit for each end of each of its arcs."""
    for column in range(len(columns)):
        before = columns[column, TAIL] if form == EDGES else 0
        for at in range(HEAD if form == EDGES else 0, columns.shape[1]):
            node = columns[column, at]
            lengths[column] += distance[before, node]
            matrix[before, column] += 0.5
            matrix[node, column] += 0.5
            before = node
            if node == 0:
                break


@kernel
def add_flows(columns: Paths, amounts: Floats, form: int, flows: Floats) -> None:
    for column in range(len(columns)):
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
def write_rows(rows: Rows, columns: Paths, form: int, first: int, matrix: Floats) -> None:
    """The rows divided by 2 |factor|: the columns from `first` on, and, if that is not 0, the y before them.

    For edges, x(S) / 2 is the visits to S less the edges inside it. The same holds for the rest of the
    nodes, and the smaller side gives the sparser row.
    """
    n = rows.marks.shape[1]
    for row in range(len(rows.kind)):
        sign, marks, size = 1.0 if rows.factor[row] > 0 else -1.0, rows.marks[row], 0
        for node in range(n):
            size += marks[node] != OUTSIDE
        flipped = size > n // 2
        for node in range(n if first else 0):
            matrix[row, node] = rows.weights[row, node] / abs(rows.factor[row])
            matrix[row, node] += sign * (form == EDGES and (marks[node] != OUTSIDE) != flipped)
        for column in range(len(columns) if form == EDGES else 0):
            one, other = marks[columns[column, TAIL]] != OUTSIDE, marks[columns[column, HEAD]] != OUTSIDE
            matrix[row, first + column] = -sign * ((one != flipped) & (other != flipped))
        for column in range(0 if form == EDGES else len(columns)):
            entries = stops = was_inside = 0
            for at in range(columns.shape[1]):
                if columns[column, at] == 0:
                    break
                inside = int(marks[columns[column, at]] != OUTSIDE)
                entries += inside > was_inside
                stops += inside
                was_inside = inside
            if form == LETTERS and rows.kind[row] != AT_LEAST:
                entries = stops // 2 if rows.kind[row] == SUBSET else min(stops, 1)
            matrix[row, first + column] = sign * entries
