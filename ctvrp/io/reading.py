"""Read an instance, from any source and in any format."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ctvrp.distances.metrics import Metric, check_decimals
from ctvrp.errors import InputError
from ctvrp.io.assembly import assemble
from ctvrp.io.drafts.depot import clear_depot, find_named
from ctvrp.io.drafts.draft import Draft
from ctvrp.io.drafts.options import METRIC_ALIASES, Options, choose
from ctvrp.io.drafts.weights import SYMMETRIZE
from ctvrp.io.library import archive
from ctvrp.io.library.examples import EXAMPLES
from ctvrp.io.library.finding import locate
from ctvrp.io.places.reader import parse_node_table
from ctvrp.io.tables.ignoring import Ignored
from ctvrp.io.tables.opening import grids_in, is_workbook
from ctvrp.io.text.decoding import FilePath, decode, read_bytes
from ctvrp.io.text.messages import printable, warn
from ctvrp.io.tsplib.document import looks_like_tsplib
from ctvrp.io.tsplib.reader import parse_tsplib
from ctvrp.numbers import Number
from ctvrp.problem import Fleet, Problem

_OTHER_FILES = {
    r"^ *route *#? *\d+ *:": "a solution, not an instance",
    r"^ *CUST +NO\. +XCOORD": "a Solomon instance with time windows, which are not supported",
    r"\A\s*<(!doctype|html|\?xml)": "a web page or XML; fetch the raw file, or save it as CSV or xlsx",
    r'\A\s*(\[\s*)?\{\s*"': "JSON; give a TSPLIB file, or a table as CSV or xlsx",
    r"\Aversion https://git-lfs": 'only a Git LFS pointer; fetch the file itself with "git lfs pull"',
}


@dataclass(frozen=True)
class Instance:
    """A problem, and how it was read.

    `path` is None for a built-in or downloaded instance. `vehicles_guessed` says that the number of
    vehicles comes from a name or a comment. `notes` are sentences for the user, the depot's first.
    """

    problem: Problem
    path: Path | None
    vehicles_guessed: bool
    notes: tuple[str, ...]


def read(
    instance: FilePath,
    *,
    library: FilePath | None = None,
    vehicles: int | None = None,
    capacity: Number | str | None = None,
    n0: int | None = None,
    customers: int | None = None,
    decimals: int | None = None,
    metric: str | None = None,
    fleet: str | None = None,
    depot: str | int | None = None,
    columns: str | Mapping[str, str] | None = None,
    distances: FilePath | None = None,
    symmetrize: str | None = None,
    ignore: str | Iterable[str] | None = None,
) -> Problem:
    """Read a TSPLIB/VRPLIB file, a CSV, TSV or xlsx table, or an instance by name.

    The keywords are the command-line flags, and override the file. Bad input raises `InputError`,
    and what was read in a way that may surprise gives an `InputWarning`.

    >>> problem = read("P-n21-k2", n0=17)
    >>> problem.n, problem.n0, problem.vehicles, problem.capacity
    (21, 17, 2, 160)
    """
    return load(**locals()).problem


def load(instance: FilePath, *, library: FilePath | None = None, **keywords: Any) -> Instance:
    """As `read`, with the same keywords, and also say how the instance was read."""
    options = _options(**keywords)
    found = locate(instance, library)
    if isinstance(found, Path):
        draft = _parse(read_bytes(found), printable(found), options)
    elif found in EXAMPLES:
        draft = EXAMPLES[found]()
        if options.columns:
            warn(f"{found}: --columns had no effect, as it is for tables.")
        if options.depot is not None:
            draft.depot = find_named(options.depot, draft)
            clear_depot(draft)
    else:
        draft = _parse(archive.read_member(found), found, options)
        draft.notes.append("The file comes from the downloaded benchmark archive.")
    problem, guessed = assemble(draft, options)
    options.ignore.warn_of_unfound(draft.source)
    return Instance(problem, found if isinstance(found, Path) else None, guessed, tuple(draft.notes))


def _options(
    metric: str | None = None,
    fleet: str | None = None,
    symmetrize: str | None = None,
    depot: str | int | None = None,
    decimals: int | None = None,
    ignore: str | Iterable[str] | None = None,
    **others: Any,
) -> Options:
    return Options(
        metric=choose(metric, list(Metric), "The metric", METRIC_ALIASES) if metric else None,
        fleet=choose(fleet, list(Fleet), "The fleet") if fleet else None,
        symmetrize=choose(symmetrize, list(SYMMETRIZE), "The way to symmetrize") if symmetrize else None,
        depot=None if depot is None else str(depot),
        decimals=None if decimals is None else check_decimals(decimals),
        ignore=Ignored(ignore),
        **others,
    )


def _parse(data: bytes, source: str, options: Options) -> Draft:
    if is_workbook(data):
        return parse_node_table(grids_in(data, source), source, options)
    text = decode(data, source)
    if looks_like_tsplib(text):
        return parse_tsplib(text, source, options)
    for pattern, kind in _OTHER_FILES.items():
        if re.search(pattern, text[:2000], re.IGNORECASE | re.MULTILINE):
            raise InputError(f"{source} is {kind}.")
    if re.match(r"\s*(NAME|COMMENT|TYPE)\s*:", text[:2000]) and source.lower().endswith(".vrp"):
        return parse_tsplib(text, source, options)
    return parse_node_table(grids_in(text, source), source, options)
