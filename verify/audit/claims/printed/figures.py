"""A claim for each figure in one block of a printed table."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

from ctvrp.io.tables.grid import Grid, Row
from ctvrp.io.tables.keys import header_key
from ctvrp.io.tables.table import Table
from ctvrp.io.text.messages import printable, quoted, warn
from ctvrp.io.text.notation import marks_shown
from verify.audit.claims.claim import Claim
from verify.audit.claims.printed import remarks
from verify.audit.claims.printed.cells import Name, figure_in, has_no_result
from verify.audit.claims.printed.layout import ResultRow, Section
from verify.audit.claims.printed.methods import Block, Method
from verify.audit.claims.printed.names import Names
from verify.audit.claims.table import claim_of_row, with_one_rounding


@dataclass(frozen=True)
class Figures:
    """The `block` of a `section` in the file `path`. `defaults` are keywords for what a row leaves open."""

    section: Section
    block: Block
    names: Names
    path: Path
    defaults: Mapping[str, Any]

    def claims(self) -> list[Claim]:
        """Row by row. Each method's figures have one rounding."""
        rows = list(self._rows())
        by_method: dict[str | None, dict[tuple[int, int], Claim]] = {}
        for column, method in enumerate(self.block.methods):
            for row, claim in self._claims_of(method, rows):
                by_method.setdefault(claim.method, {})[row, column] = claim
        placed: dict[tuple[int, int], Claim] = {}
        for claims in by_method.values():
            placed |= zip(claims, with_one_rounding(list(claims.values())), strict=True)
        return [placed[place] for place in sorted(placed)]

    def _rows(self) -> Iterator[tuple[ResultRow, Name]]:
        """Those that name an instance. It warns of each other row with figures, such as one of averages."""
        block = self.block
        name = None
        for each in self.section.rows:
            cell = each.row.cell(block.instance)
            if cell or block.naming is None:  # with a row for each method, only the first may have the name
                name = self.names.instance_in(cell)
            costs = [each.row.cell(method.columns.get("claimed", block.instance)) for method in block.methods]
            if name is not None:
                yield each, name
            elif not all(map(has_no_result, costs)):
                where = f"{printable(self.path)}, row {each.row.number}"
                title = cell or next(filter(None, each.row.cells))
                warn(f"{where}: {quoted(title)} is no known instance, so its row is skipped.")

    def _claims_of(self, method: Method, rows: list[tuple[ResultRow, Name]]) -> Iterator[tuple[int, Claim]]:
        """Each with the position of its row."""
        plain_rows = [self._plain(each.row, name, method) for each, name in rows]
        table = Table(Grid(printable(self.path), plain_rows), self.section.header(), method.columns)
        references = set()
        for position, ((each, name), row) in enumerate(zip(rows, plain_rows, strict=True)):
            figure = table.text(row, "claimed")
            if has_no_result(figure) and not header_key(table.text(row, "plan")):
                continue
            label = method.name
            if self.block.naming is not None and not method.is_reference:
                label = f"{row.cell(self.block.naming)} {label}".strip()
            elif self.block.naming is not None:  # the best known value is repeated beside each method
                if (name, figure) in references:
                    continue
                references.add((name, figure))
            claim = claim_of_row(table, row, self.path.parent, self.defaults, self.block.rules)
            claim = replace(claim, method=label, column_guessed=method.is_guessed)
            yield position, self._with_remarks(claim, each, name, method)

    def _plain(self, row: Row, name: Name, method: Method) -> Row:
        """The row with the bare name and the bare number, as a plain table of claims has them."""
        cells = [row.cell(column) for column in range(len(self.section.titles))]
        cells[self.block.instance] = name.instance
        for field in method.columns.keys() & {"claimed", "capacity", "q"}:
            column = method.columns[field]
            if figure := figure_in(cells[column]):
                cells[column] = figure.number
                if re.fullmatch(r"\d{1,3},\d{3}", figure.number) and not self._has_decimal_comma:
                    cells[column] = figure.number.replace(",", "")
        return row._replace(cells=cells)

    @cached_property
    def _has_decimal_comma(self) -> bool:
        figures = (figure_in(cell) for each in self.section.rows for cell in each.row.cells)
        return "," in marks_shown(figure.number for figure in figures if figure)

    def _with_remarks(self, claim: Claim, each: ResultRow, name: Name, method: Method) -> Claim:
        """The claim with all that the table says of it besides the figure."""
        row = each.row
        header = self.section.header()
        headings = (*each.headings, *map(row.cell, self.block.labels))
        size = claim.size or remarks.size_of(name, headings)
        cautions = list(remarks.cautions_on_instance(name, headings, has_size=size is not None))
        if each.is_uneven:
            cautions.append(
                "The row has another number of cells than the header, so its figures may have slipped."
            )
        cautions += [
            f"The row's {quoted(header.cell(column))} of {quoted(row.cell(column))} may say which problem is "
            "meant, and was skipped; --ignore sets the column aside."
            for column in self.block.unknown
            if row.cell(column)
        ]
        routes_used = claim.routes_used
        if "claimed" in method.columns and (figure := figure_in(row.cell(method.columns["claimed"]))):
            cautions += remarks.cautions_on_figure(figure, claim.method or "", headings)
            if routes_used is None and figure.vehicles:
                routes_used = int(figure.vehicles) or None
        return replace(claim, size=size, routes_used=routes_used, cautions=tuple(cautions))
