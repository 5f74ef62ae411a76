"""Where the vehicles and the depots stand: in a file that a flag names, or in sheets beside the orders."""

import os
import re
from collections.abc import Iterable, Mapping
from typing import Any

from ctvrp.io.tables.frames import grid_of
from ctvrp.io.tables.grid import Grid
from ctvrp.io.tables.json_tables import is_json, json_grid, load_json
from ctvrp.io.tables.keys import header_key
from ctvrp.io.tables.opening import grids_in, read_content
from ctvrp.io.tables.table import column_pairs
from ctvrp.io.text.messages import printable
from ctvrp.quantities.foreign import is_a

SHEET_NAMES = {
    "vehicles": re.compile(
        r"(?:vehicles?|fleet|trucks|vans|lorries)(?:types?|list|data|info)?|fahrzeuge|fuhrpark|flotte|flota"
        r"|vehicules|vehiculos|veiculos|veicoli|voertuigen|kendaraan"
    ),
    "depots": re.compile(
        r"(?:depots?|warehouses?|hubs)(?:list|data|info)?|lager|depositos?|almacenes|entrepots"
    ),
}
_TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".ods", ".json", ".jsonl")
_FIGURE = re.compile(r"[-+\d.,\s]*")


def is_table(keyword: str, given: object) -> bool:
    """Whether the value of `vehicles` or `depot` is a table, and no number, name or position.

    >>> is_table("vehicles", "fleet"), is_table("depot", "Yard"), is_table("depot", "yards.csv")
    (True, False, True)
    """
    if not isinstance(given, str):
        return isinstance(given, os.PathLike) or is_a(given, "pandas.DataFrame")
    if keyword == "vehicles":
        return not _FIGURE.fullmatch(given)
    return given.lower().endswith(_TABLE_SUFFIXES) or (os.sep in given and os.path.exists(given))


def tables_among(keywords: Mapping[str, Any]) -> dict[str, Any]:
    """Those keywords of `ctvrp.read` that give a table of vehicles or of depots."""
    return {key: keywords[key] for key in ("vehicles", "depot") if is_table(key, keywords.get(key))}


def grids_of(given: Any, what: str) -> list[Grid]:
    """`what` is "vehicles" or "depots". Of a workbook that has a sheet named for them, only that counts."""
    if is_a(given, "pandas.DataFrame"):
        return [grid_of(given, f"The DataFrame of {what}")]
    source = printable(given)
    content = read_content(given)
    if isinstance(content, str) and is_json(content):
        return [json_grid(load_json(content, source), source)]
    grids = list(grids_in(content, source))
    return sheets_named(grids, what) or grids


def sheets_named(grids: Iterable[Grid], what: str) -> list[Grid]:
    return [grid for grid in grids if SHEET_NAMES[what].fullmatch(header_key(grid.sheet))]


def split_columns(columns: str | Mapping[str, str] | None) -> dict[str, str | dict[str, str]]:
    """The user's headers for the "orders", the "vehicles" and the "depots".

    >>> split_columns("demand=Refills,vehicles.capacity=Size")
    {'orders': 'demand=Refills', 'vehicles': {'capacity': 'Size'}, 'depots': {}}
    """

    tables: dict[str, dict[str, str]] = {"vehicles": {}, "depots": {}}
    others = []
    for field, header in column_pairs(columns):
        table, dot, own = field.strip().partition(".")
        if dot and table.lower() in tables:
            tables[table.lower()][own] = header
        else:
            others.append((field, header))
    orders = ",".join(map("=".join, others)) if isinstance(columns, str) else dict(others)
    return {"orders": orders, **tables}
