"""How large an input may be. The limits on numbers are in `ctvrp.quantities`.

Those on plans depend on the instance, and are in `ctvrp.io.plans.limits`.
"""

from ctvrp.errors import InputError

MAX_FILE_BYTES = 128 * 2**20
MAX_UNPACKED_BYTES = 128 * 2**20
MAX_BATCH_BYTES = 2**30
"""Of a test set's pickle, which is read whole. An .npz file is read by the row, and has no limit."""
MAX_PACKING = 300
"""How many times its size a workbook may unpack to, once that is more than `FREELY_UNPACKED_BYTES`."""
FREELY_UNPACKED_BYTES = 4 * 2**20
MAX_NODES = 250_000
MAX_VEHICLE_LINES = 10_000
"""A fleet with more vehicles than this has no plan's file with a line for each."""
MAX_ROWS = 2**20
"""Of a table. It is also the most that a spreadsheet holds."""
MAX_COLUMNS = 2**14
"""Of a row, empty cells too. It is also the most that a spreadsheet holds."""
MAX_CELLS = 25_000_000
"""Of a table: enough for a matrix of 4,999 places."""
MAX_IMPLIED_CELLS = 1_000_000
"""Of a workbook: repeats and gaps, which take no room in the file but as much time as any other cell."""
IMPLIED_PER_CELL = 10
"""So many more are allowed for each cell that is written out, so that a sparse matrix is read."""
MAX_STYLES = 65_490
"""Of each kind, in an xlsx workbook. It is also the most cell formats that Excel holds."""
MAX_FORMATTING = 500_000
"""XML elements beside the cells, in one part of an xlsx workbook."""
MAX_JSON_PARTS = 5_000_000
"""Lists, objects and keys, which take far more memory than their text: Google's answer for 600 places."""


def check_nodes(count: int, where: str) -> None:
    """Refuse more nodes than `MAX_NODES`."""
    if count > MAX_NODES:
        raise InputError(f"{where}: {count:,} nodes are beyond the limit of {MAX_NODES:,}.")
