"""The claims of all the printed tables in a file."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from ctvrp.errors import InputError
from ctvrp.io.tables.grid import Row
from ctvrp.io.tables.ignoring import Ignored
from ctvrp.io.text.decoding import fold
from ctvrp.io.text.messages import listed, printable, quoted, warn
from verify.audit.claims.claim import Claim
from verify.audit.claims.printed.cells import PrintedTable
from verify.audit.claims.printed.figures import Figures
from verify.audit.claims.printed.layout import Section, sections_of, turned
from verify.audit.claims.printed.methods import Block, Choice, block_of
from verify.audit.claims.printed.names import Names
from verify.audit.claims.table import TableFlags

ALL_METHODS = "all"


def claims_in_printed(
    tables: Mapping[int, PrintedTable], path: Path, defaults: Mapping[str, Any], methods: str | None
) -> list[Claim]:
    """The claims of a file's `tables`, which go by their numbers. The claims of one row are neighbours.

    `methods` are the headers of the columns to audit. The default is all that hold costs.
    """
    reader = _Reader(path, defaults, methods)
    by_table = {number: reader.claims_of(table) for number, table in tables.items()}
    reader.check_named_methods()
    several_tables = sum(map(bool, by_table.values())) > 1
    claims = []
    for number, found in by_table.items():
        for claim in found:
            method = f"{claim.method} (table {number})" if several_tables else claim.method
            claims.append(replace(claim, method=method, keywords=reader.flags.passed_on(claim.keywords)))
    if not claims:
        raise InputError(
            f"{printable(path)}: no table has a column of instances and one of costs; name them with "
            "--columns instance=HEADER and --methods HEADER, and the instances' folder with --library."
        )
    return _with_ids(claims)


def _with_ids(claims: Sequence[Claim]) -> list[Claim]:
    """With several methods a row's number is not enough, so an id names the instance and the method."""
    several_methods = len({claim.method for claim in claims}) > 1
    seen = Counter[str]()
    named = []
    for claim in claims:
        name = claim.id
        if several_methods:
            row = Path(claim.instance).name if re.fullmatch(r"row \d+", claim.id) else claim.id
            name = f"{row} / {claim.method}"
        seen[name] += 1
        named.append(replace(claim, id=name if seen[name] == 1 else f"{name} ({seen[name]})"))
    return named


class _Reader:
    """Reads the tables of one file, and remembers which of the headers that the user named it has met."""

    def __init__(self, path: Path, defaults: Mapping[str, Any], methods: str | None) -> None:
        self.flags = TableFlags(defaults)
        self._path = path
        self._defaults = defaults
        self._names = Names(path.parent, defaults)
        self._headers: list[str] = []
        named = [methods] if methods and methods != ALL_METHODS else []
        if claimed := self.flags.headers.get("claimed"):
            named.append(claimed)
        # The names of methods are matched with headers just as those of --ignore are.
        self._methods = Ignored(named) if named else None

    def check_named_methods(self) -> None:
        """Refuse a header that the user named, and that no table has."""
        asked = [header for field, header in self.flags.headers.items() if field != "claimed"]
        missing = [header for header in asked if fold(header) not in map(fold, self._headers)]
        missing += self._methods.unfound() if self._methods else []
        if missing and self._headers:
            among = listed(map(quoted, dict.fromkeys(filter(None, self._headers))), most=12)
            raise InputError(
                f"{printable(self._path)}: there is no column {quoted(missing[0])} among {among}."
            )

    def claims_of(self, table: PrintedTable) -> list[Claim]:
        claims: list[Claim] = []
        for section in sections_of(table):
            if not self._instance_columns(section):
                section = turned(section)
            blocks = [block for block in self._blocks(section) if block.methods]
            _warn_of_unused(section, blocks, f"{printable(self._path)}, line {section.line}")
            for block in blocks:
                claims += Figures(section, block, self._names, self._path, self._defaults).claims()
        return [replace(claim, cautions=(*table.cautions, *claim.cautions)) for claim in claims]

    def _instance_columns(self, section: Section) -> list[int]:
        return self._names.columns(section, self.flags.headers.get("instance"))

    def _blocks(self, section: Section) -> Iterator[Block]:
        """One for each column of instances. Each has as many columns before that as the first has."""
        instances = self._instance_columns(section)
        if not instances:
            return
        header = section.header()
        groups = Row(0, [title[0] if title else "" for title in section.titles])
        self._headers += header.cells
        aside = self.flags.ignore.apply(header) | self.flags.ignore.apply(groups)
        starts = [column - instances[0] for column in instances]
        for instance, start, end in zip(instances, starts, [*starts[1:], len(header.cells)], strict=True):
            columns = [k for k in range(start, end) if k not in instances and k not in aside]
            fields = {
                field: column
                for field, asked in self.flags.headers.items()
                for column in columns
                if field != "claimed" and fold(header.cells[column]) == fold(asked)
            }
            block = block_of(section, instance, columns, Choice(None, fields))
            if self._methods is not None:
                costs = {method.columns.get("claimed") for method in block.methods}
                chosen = self._methods.apply(header) | (self._methods.apply(groups) & costs)
                block = block_of(section, instance, columns, Choice(chosen, fields))
            yield block


def _warn_of_unused(section: Section, blocks: Sequence[Block], where: str) -> None:
    header = section.header()
    by_reason: dict[str, dict[str, None]] = {}
    for block in blocks:
        for reason, columns in block.unused.items():
            by_reason.setdefault(reason, {}).update(dict.fromkeys(quoted(header.cell(k)) for k in columns))
    if not blocks:
        warn(f"{where}: the table is skipped, as no instances with costs to audit were found in it.")
    elif by_reason:
        parts = [f"{listed(titles, most=12)} ({reason})" for reason, titles in by_reason.items()]
        warn(f"{where}: these columns are not audited: {'; '.join(parts)}. --methods chooses the columns.")
