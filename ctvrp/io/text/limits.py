"""How large an input may be. The limits on numbers are in `ctvrp.numbers` and `ctvrp.distances.metrics`."""

from ctvrp.errors import InputError

MAX_FILE_BYTES = 128 * 2**20
MAX_UNPACKED_BYTES = 128 * 2**20
MAX_NODES = 250_000
MAX_ROWS = 2**20
"""Of a table. It is also the most that a spreadsheet holds."""
MAX_COLUMNS = 2**14
"""Of a row, empty cells too. It is also the most that a spreadsheet holds."""
MAX_CELLS = 25_000_000
"""Of a table: enough for a matrix of 4,999 places."""
MAX_JSON_PARTS = 5_000_000
"""Lists, objects and keys, which take far more memory than their text: Google's answer for 600 places."""


def check_nodes(count: int, where: str) -> None:
    """Refuse more nodes than `MAX_NODES`."""
    if count > MAX_NODES:
        raise InputError(f"{where}: {count:,} nodes are beyond the limit of {MAX_NODES:,}.")
