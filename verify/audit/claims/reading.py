"""Claims as they are handed in: a table, a folder of solution files, or the paper's own."""

import os
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from pathlib import Path
from typing import Any, NamedTuple

from ctvrp.errors import InputError
from ctvrp.io.keywords import Group, Option
from ctvrp.io.library.finding import ENDINGS, split_size
from ctvrp.io.tables.grid import Row
from ctvrp.io.tables.headers import PLACE_FIELDS, TOTAL_WORDS
from ctvrp.io.tables.ignoring import Ignored
from ctvrp.io.tables.keys import header_key
from ctvrp.io.tables.table import Table, missing_column, parse_columns, read_table
from ctvrp.io.tables.unused import says_nothing
from ctvrp.io.text.messages import listed, printable, quoted, warn
from ctvrp.io.text.notation import parse_whole
from ctvrp.quantities.numbers import MAX_DECIMALS
from verify.audit.claims.columns import FIELDS, OPTION_COLUMNS, check_columns, count_in
from verify.audit.standalone.recheck import MANIFEST
from verify.rounding import places

PAPER = (
    "Singamsetty and Thenepalle (2021), Designing optimal route for the distribution chain of a rural LPG "
    "delivery system, International Journal of Industrial Engineering Computations, "
    "doi:10.5267/j.ijiec.2020.11.001, CC BY 4.0"
)
"""The source of `paper.csv`: the figures of its Tables 2 and 3 and section 4."""

WITNESS_ENDING = ".witness.sol"
CERTIFICATE_ENDING = ".certificate.json"
_PLAN_ENDINGS = (".sol", ".opt", ".tour")
_OUTPUT_ENDINGS = (".json", ".txt", ".out", ".log")
"""Plans only in a folder without the others, and only if named after one of its `.vrp` files."""
_DASHES = "-–—"
_TOTALS = set(map(header_key, TOTAL_WORDS))


class Size(NamedTuple):
    """What a row says of its instance's size. Under a header such as "n" it may count the depot."""

    number: int
    header: str
    may_count_depot: bool


@dataclass(frozen=True)
class Claim:
    """That `value`, or the file `plan`, is optimal for `ctvrp.read(instance, **keywords)`."""

    id: str
    instance: str
    keywords: Mapping[str, Any] = field(default_factory=dict)
    value: Decimal | None = None
    plan: str | None = None
    where: str = ""
    """Its row in a table."""
    error: str | None = None
    """Why that row could not be read."""
    column: str | None = None
    """The header above the figure."""
    printed: Mapping[str, Any] = field(default_factory=dict)
    """The keywords from columns such as K and Q, which count only where they differ from the instance."""
    written_value: Decimal | None = None
    """The figure as it stands in the table, if `value` has got back zeros that were dropped there."""
    size: Size | None = None
    named_size: int | None = None
    """A number in the name of the plan's file, which may be that of the first customers."""
    routes_used: int | None = None
    """The number of vehicles that it says it uses."""
    notes: tuple[str, ...] = ()
    doubts: tuple[str, ...] = ()
    """Sentences on what was skipped in its row, and could change the verdict."""


def paper_claims(library: str | os.PathLike[str] | None = None) -> list[Claim]:
    """The 100 optima that the paper states.

    >>> claim = paper_claims()[-1]
    >>> claim.id, claim.instance, claim.keywords["n0"], str(claim.value)
    ('S4-frac', 'P-n21-k2', 17, '173.0046')
    """
    table = read_table(Path(__file__).with_name("paper.csv"), FIELDS, ["instance"])
    defaults = {"library": library} if library else {}
    return [
        Claim(
            table.text(row, "id"),
            table.text(row, "instance"),
            defaults | _keywords(table, row),
            table.number(row, "claimed"),
            column="claimed",
        )
        for row in table.rows
    ]


def read_claims(path: str, defaults: Mapping[str, Any]) -> list[Claim]:
    """The claims of a table or folder. `defaults` are keywords for what a row leaves open."""
    source = Path(os.path.expanduser(path))
    return _in_folder(source, defaults) if source.is_dir() else _in_table(source, defaults)


def _in_table(path: Path, defaults: Mapping[str, Any]) -> list[Claim]:
    # --columns gives these two to the instances' own tables, which have them by place.
    fields = {name: words for name, words in FIELDS.items() if name not in ("must_serve", "service_time")}
    headers = parse_columns(defaults.get("columns"), {**PLACE_FIELDS, **fields})
    own = {name: headers.pop(name) for name in fields if name in headers}
    ignore = Ignored(defaults.get("ignore"))
    table = read_table(path, FIELDS, ["instance"], own, ignore)
    for_instances = {**defaults, "columns": headers or None, "ignore": ",".join(ignore.unfound()) or None}
    defaults = {key: value for key, value in for_instances.items() if value is not None}
    if "claimed" not in table and "plan" not in table:
        raise InputError(missing_column(table.grid, table.header, "claimed"))
    rows = [row for row in table.rows if not _sums_up(table, row, path.parent)]
    if not rows:
        raise InputError(f"{table.grid.source}: there are no claims below the header.")
    rule_columns = check_columns(table, chosen="claimed" in own)
    claims = [_with_counts(table, row, _in_row(table, row, path.parent, defaults)) for row in rows]
    claims = [_with_skipped(table, row, claim, rule_columns) for row, claim in zip(rows, claims, strict=True)]
    return _with_one_rounding(claims)


def _with_counts(table: Table, row: Row, claim: Claim) -> Claim:
    """With the row's size and its vehicles used. A cell that is no whole number is held in doubt."""
    counts: dict[str, int] = {}
    doubts = []
    for name in ("routes_used", "size", "customers"):
        text = table.text(row, name)
        count = count_in(text)
        if count and count == int(count):
            counts[name] = int(count)
        elif not says_nothing(text.strip(_DASHES)):
            header = quoted(table.text(table.header, name))
            doubts.append(f"The row's {header} is {quoted(text)}, which is no whole number, and was skipped.")
    size = None
    if name := next((name for name in ("customers", "size") if name in counts), ""):
        size = Size(counts[name], table.text(table.header, name), may_count_depot=name == "size")
    return replace(claim, size=size, routes_used=counts.get("routes_used"), doubts=tuple(doubts))


def _with_skipped(table: Table, row: Row, claim: Claim, rule_columns: Sequence[int]) -> Claim:
    doubts = [
        f"The row's {quoted(table.header.cell(column))} of {quoted(row.cell(column))} may state a rule, "
        "and was skipped; --ignore sets the column aside."
        for column in rule_columns
        if not says_nothing(row.cell(column))
    ]
    return replace(claim, doubts=(*claim.doubts, *doubts))


def _with_one_rounding(claims: Sequence[Claim]) -> list[Claim]:
    """Spreadsheets drop the zeros at the end of a figure. This gives each as many decimals as its column has.

    Rows that state their rounding differently are columns of their own. A float that is printed in full
    says nothing about its neighbours.
    """

    def rounding(claim: Claim) -> tuple[object, object]:
        return claim.keywords.get("decimals"), claim.keywords.get("metric")

    most: dict[tuple[object, object], int] = {}
    for claim in claims:
        if claim.value is not None and places(claim.value) <= MAX_DECIMALS:
            most[rounding(claim)] = max(most.get(rounding(claim), 0), places(claim.value))
    padded = list(claims)
    for k, claim in enumerate(claims):
        decimals = most.get(rounding(claim), 0)
        if claim.value is not None and decimals and places(claim.value) < decimals:
            value = Decimal(f"{claim.value:.{decimals}f}")
            note = f"{claim.value:f} was read as {value:f}, like the other figures of its column."
            padded[k] = replace(claim, value=value, written_value=claim.value, notes=(*claim.notes, note))
    return padded


def _sums_up(table: Table, row: Row, folder: Path) -> bool:
    """Whether the row is headed "Total" or "Average gap", say, and names no file. If so, it warns."""
    instance = table.text(row, "instance")
    title = instance if instance.strip(_DASHES) else next(filter(None, row.cells), "")
    words = [title] if any(sign in title for sign in "/\\") else [title, *title.split()]
    if _TOTALS.isdisjoint(map(header_key, words)) or table.text(row, "plan").strip(_DASHES):
        return False
    if any(os.path.isfile(folder / (title + ending)) for ending in ENDINGS) or title.lower().endswith(
        ENDINGS
    ):
        return False
    warn(f"{printable(table.where(row))}: {quoted(title)} sums up other rows, and is skipped as no claim.")
    return True


def _in_row(table: Table, row: Row, folder: Path, defaults: Mapping[str, Any]) -> Claim:
    name, instance, plan = (table.text(row, key) for key in ("id", "instance", "plan"))
    name = name or f"row {row.number}"
    where = table.where(row)
    value = None
    column = table.text(table.header, "claimed") if table.text(row, "claimed") else None
    try:
        value = table.number(row, "claimed")
        stated = _keywords(table, row)
        keywords = {**defaults, **stated}
        printed = _printed(table, row, stated)
        if not instance or (value is None and not plan):
            raise InputError(f"{where}: the {'claimed value' if instance else 'instance'} is missing.")
    except InputError as error:
        return Claim(name, instance, value=value, error=str(error), column=column)
    if table.text(row, "n0"):
        keywords.pop("customers", None)
    # A bare name is a file beside the table only where no library was given to look it up in.
    endings = ("",) if defaults.get("library") else ("", ".vrp", ".txt")
    instance = _instance_beside(folder, instance, endings)
    plan = _beside(folder, plan)
    return Claim(name, instance, keywords, value, plan or None, where, column=column, printed=printed)


def _keywords(table: Table, row: Row) -> dict[str, Any]:
    """Those of `ctvrp.read` that the row states. Under a rule, a dash is an empty cell."""
    keywords = {}
    for option in OPTION_COLUMNS:
        text = table.text(row, option.keyword)
        if text.strip(_DASHES) if option.group is Group.RULES else text:
            keywords[option.keyword] = _cell_value(table, row, option)
    return keywords


def _cell_value(table: Table, row: Row, option: Option) -> object:
    key = option.keyword
    text = table.text(row, key)
    if option.cell == "whole":
        return parse_whole(text, f"{table.where(row, key)}: {key}", option.least)
    has_no_unit = re.fullmatch(r"[\d.,' ]*", text) is not None
    if option.cell == "number" or (option.cell == "time" and has_no_unit):
        return table.number(row, key)
    return text


def _printed(table: Table, row: Row, stated: Mapping[str, Any]) -> dict[str, Any]:
    """The row's K and Q, unless its own `vehicles` and `capacity` say better. A dash is an empty cell."""
    found: dict[str, Any] = {}
    for name, key in (("k", "vehicles"), ("q", "capacity")):
        text = table.text(row, name)
        if not text.strip(_DASHES):
            continue
        what = f"{table.where(row, name)}: {table.text(table.header, name)}"
        number = parse_whole(text, what, 1) if name == "k" else table.number(row, name)
        if key not in stated:
            found[key] = number
        elif number != stated[key]:
            warn(f"{printable(what)} is {number}, but the row's {key} of {stated[key]} is used.")
    return found


def _beside(folder: Path, written: str, endings: tuple[str, ...] = ("",)) -> str:
    """A path in a table counts from the table's folder if it is found there, with either kind of slash."""
    for spelling in (written, written.replace("\\", "/")):
        for ending in endings:
            if written and os.path.isfile(path := folder / (spelling + ending)):
                return str(path)
    return written


def _instance_beside(folder: Path, written: str, endings: tuple[str, ...]) -> str:
    """The same for an instance, whose name may end in a number of first customers."""
    found = _beside(folder, written, endings)
    sized = split_size(written)
    if found == written and sized and _beside(folder, sized[0], endings) != sized[0]:
        return str(folder / written.replace("\\", "/"))
    return found


def _in_folder(folder: Path, defaults: Mapping[str, Any]) -> list[Claim]:
    files = list(_files_under(folder))
    plans = [file for file in files if file.suffix.lower() in _PLAN_ENDINGS]
    stems = {file.name.partition(".")[0] for file in files if file.suffix.lower() == ".vrp"}
    plans = plans or [
        file
        for file in files
        if file.suffix.lower() in _OUTPUT_ENDINGS and file.name.partition(".")[0] in stems
    ]
    if not plans:
        raise InputError(f"{printable(folder)} holds no .sol or .opt files, so there is nothing to audit.")
    instances: dict[str, list[Path]] = {}
    taken = set(plans)
    for ending in ENDINGS:
        for file in files:
            if file.suffix.lower() == ending and file not in taken:
                instances.setdefault(file.stem.casefold(), []).append(file)
    names = [plan.stem for plan in plans]
    if len(set(names)) < len(names):
        names = [plan.relative_to(folder).as_posix() for plan in plans]
    claims = [_of_plan(*each, instances, defaults) for each in zip(names, plans, strict=True)]
    paired = {claim.instance for claim in claims}
    if alone := [printable(file.name) for file in files if file.suffix == ".vrp" and str(file) not in paired]:
        warn(f"There is no .sol or .opt file, and so no claim, for {listed(alone)}.")
    return claims


def _files_under(folder: Path) -> Iterator[Path]:
    """In order, without hidden files and the evidence of an earlier audit."""

    def refuse(error: OSError) -> None:
        raise error

    for parent, subfolders, names in os.walk(folder, onerror=refuse):
        ours = {"instances"} if MANIFEST in names else set()
        subfolders[:] = sorted(name for name in set(subfolders) - ours if not name.startswith("."))
        for name in sorted(names):
            if not name.startswith(".") and not name.endswith((WITNESS_ENDING, CERTIFICATE_ENDING)):
                yield Path(parent, name)


def _of_plan(
    name: str, plan: Path, instances: Mapping[str, list[Path]], defaults: Mapping[str, Any]
) -> Claim:
    """For a.b.sol the instance is a.b or a: beside it, elsewhere in the folder, or else by name.

    In R101.25.sol the number may be a size or a seed, so it is only kept as `named_size`.
    """
    sized = split_size(plan.stem)
    parts = plan.stem.split(".")
    if sized and len(parts) == 1 and plan.stem.casefold() not in instances:
        parts = [sized[0]]
    for length in range(len(parts), 0, -1):
        found = instances.get(".".join(parts[:length]).casefold(), [])
        found = [file for file in found if file.parent == plan.parent] or found
        if rivals := [printable(file) for file in found if file.suffix == found[0].suffix][1:]:
            choice = listed([printable(found[0]), *rivals], "or")
            error = f"{printable(plan)} could be for {choice}; put it beside its instance."
            return Claim(name, parts[0], plan=str(plan), error=error)
        if found:
            return Claim(name, str(found[0]), defaults, plan=str(plan), named_size=sized and sized[1])
    where = printable(plan)
    return Claim(name, parts[0], defaults, plan=str(plan), where=where, named_size=sized and sized[1])
