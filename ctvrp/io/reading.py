"""Read an instance, from any source and in any format."""

import os
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from decimal import Decimal
from pathlib import Path
from typing import Any

from ctvrp.distances.metrics import Metric, check_decimals
from ctvrp.errors import InputError
from ctvrp.io.assembly.first_customers import keep_first_customers
from ctvrp.io.assembly.problem import assemble
from ctvrp.io.drafts.clock import Time, parse_time
from ctvrp.io.drafts.depot import clear_depot, find_named
from ctvrp.io.drafts.draft import Draft
from ctvrp.io.drafts.options import METRIC_ALIASES, Options, choose
from ctvrp.io.drafts.weights import SYMMETRIZE
from ctvrp.io.library import archive, set_x
from ctvrp.io.library.examples import EXAMPLES
from ctvrp.io.library.finding import locate_sized
from ctvrp.io.objects import parse_object
from ctvrp.io.places.reader import parse_node_table
from ctvrp.io.solomon import looks_like_solomon, parse_solomon
from ctvrp.io.tables.frames import road_grid
from ctvrp.io.tables.grid import Grid
from ctvrp.io.tables.ignoring import Ignored
from ctvrp.io.tables.opening import grids_in, is_workbook
from ctvrp.io.text.decoding import FilePath, decode, read_bytes
from ctvrp.io.text.messages import collecting_remarks, printable, warn
from ctvrp.io.text.notation import parse_amount
from ctvrp.io.tsplib.document import looks_like_tsplib
from ctvrp.io.tsplib.reader import parse_tsplib
from ctvrp.numbers import Number, exact
from ctvrp.problem import Fleet, Problem, remembering
from ctvrp.rules import LoadRule, Serve

_OTHER_FILES = {
    r"^ *route *#? *\d+ *:": "a solution, not an instance",
    r"\A\s*<(!doctype|html|\?xml)": "a web page or XML; fetch the raw file, or save it as CSV or xlsx",
    r'\A\s*(\[\s*)?\{\s*"': "JSON; give a TSPLIB file, or a table as CSV or xlsx",
    r"\Aversion https://git-lfs": 'only a Git LFS pointer; fetch the file itself with "git lfs pull"',
}


@dataclass(frozen=True)
class Instance:
    """A problem, and the parts of its provenance that the commands show."""

    problem: Problem
    path: Path | None
    vehicles_guessed: bool
    notes: tuple[str, ...]
    load_rule_stated: bool = False
    times_of_day: bool = False
    fleet_stated: bool = False


def read(
    instance: FilePath | Any,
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
    distances: FilePath | Any | None = None,
    symmetrize: str | None = None,
    ignore: str | Iterable[str] | None = None,
    must_serve: str | int | Iterable[str | int] | None = None,
    stock: Number | str | None = None,
    serve: str | None = None,
    load_rule: str | None = None,
    durations: FilePath | Any | None = None,
    speed: Number | str | None = None,
    service_time: Number | str | None = None,
    shift: Number | str | None = None,
    first_customers: int | None = None,
) -> Problem:
    """Read a TSPLIB/VRPLIB or Solomon file, a CSV, TSV or xlsx table, or an instance by name.

    `instance` may also be a pandas DataFrame of places, the dict of `vrplib.read_instance`, PyVRP's
    `ProblemData` or `Model`, or a networkx graph. A feature of theirs that we lack is refused by name.
    `distances` and `durations` are files, DataFrames or square arrays.

    The keywords are the command-line flags, and override the file. Bad input raises `InputError`,
    and what was read in a way that may surprise gives an `InputWarning`.

    >>> problem = read("P-n21-k2", n0=17)
    >>> problem.n, problem.n0, problem.vehicles, problem.capacity
    (21, 17, 2, 160)
    """
    keywords = {key: value for key, value in locals().items() if value is not None}
    keywords.pop("instance", None)
    with collecting_remarks() as remarks:
        problem = _read(instance, **keywords)
    return remembering(problem, replace(problem.provenance, doubts=tuple(remarks.doubts)))


def load(instance: FilePath | Any, **keywords: Any) -> Instance:
    """As `read`, with the same keywords, and also say how the instance was read."""
    problem = read(instance, **keywords)
    how = problem.provenance
    facts = (how.load_rule_stated, how.times_of_day, how.fleet_stated)
    return Instance(problem, how.path, how.vehicles_guessed, how.notes, *facts)


def _read(
    instance: FilePath | Any,
    library: FilePath | None = None,
    first_customers: int | None = None,
    **keywords: Any,
) -> Problem:
    options = _options(**keywords)
    found = None
    if isinstance(instance, str | os.PathLike):
        found, named_size = locate_sized(instance, library)
        first_customers = one_size(instance, named_size, first_customers)
        draft = _open(found, options)
    else:
        draft, options = parse_object(instance, options)
    problem = assemble(draft, options)
    options.ignore.warn_of_unfound(draft.source)
    path = found if isinstance(found, Path) else None
    provenance = replace(problem.provenance, path=path, keywords=frozenset(keywords))
    in_set_x = {problem.name, Path(draft.source).stem} & set_x.files().keys()
    if in_set_x and provenance.vehicles_guessed and options.fleet is None:
        provenance = replace(provenance, notes=(*provenance.notes, set_x.FLEET_NOTE))
    problem = remembering(problem, provenance)
    try:
        return problem if first_customers is None else keep_first_customers(problem, first_customers)
    except InputError as error:
        raise draft.locate(error) from None


def one_size(instance: FilePath, named: int | None, asked: int | None) -> int | None:
    """The number of first customers, of which both the instance's name and the user may speak."""
    if named is not None and asked not in (None, named):
        raise InputError(
            f"{printable(instance)} names the first {named} customers, but {asked} are asked for; keep one."
        )
    return asked if named is None else named


def _open(found: Path | str, options: Options) -> Draft:
    if isinstance(found, Path):
        draft = _parse(read_bytes(found), printable(found), options)
    elif found in EXAMPLES:
        draft = EXAMPLES[found]()
        if options.columns:
            warn(f"{found}: --columns had no effect, as it is for tables.")
        if options.depot is not None:
            draft.depot = find_named(options.depot, draft)
            clear_depot(draft)
    elif found in set_x.files():
        draft = _parse(set_x.read_file(found), found, options)
        draft.notes.append("The file is the downloaded one of set X (Uchoa and others, 2017).")
    else:
        draft = _parse(archive.read_member(found), found, options)
        draft.notes.append("The file comes from the downloaded benchmark archive.")
    return draft


def _options(
    metric: str | None = None,
    fleet: str | None = None,
    symmetrize: str | None = None,
    depot: str | int | None = None,
    decimals: int | None = None,
    ignore: str | Iterable[str] | None = None,
    must_serve: str | int | Iterable[str | int] | None = None,
    stock: Number | str | None = None,
    serve: str | None = None,
    load_rule: str | None = None,
    speed: Number | str | None = None,
    service_time: Number | str | None = None,
    shift: Number | str | None = None,
    distances: Any = None,
    durations: Any = None,
    **others: Any,
) -> Options:
    return Options(
        distances=_roads(distances, "The table of distances"),
        durations=_roads(durations, "The table of durations"),
        metric=choose(metric, list(Metric), "The metric", METRIC_ALIASES) if metric else None,
        fleet=choose(fleet, list(Fleet), "The fleet") if fleet else None,
        symmetrize=choose(symmetrize, list(SYMMETRIZE), "The way to symmetrize") if symmetrize else None,
        depot=None if depot is None else str(depot),
        decimals=None if decimals is None else check_decimals(decimals),
        ignore=Ignored(ignore),
        must_serve=_names(must_serve),
        stock=None if stock is None else _amount(stock, "The stock"),
        serve=choose(serve, list(Serve), "How many to serve") if serve else None,
        load_rule=choose(load_rule, list(LoadRule), "The load rule") if load_rule else None,
        speed=None if speed is None else _amount(speed, "The speed"),
        service_time=None if service_time is None else _time(service_time, "The service time"),
        shift=None if shift is None else _time(shift, "The shift"),
        **others,
    )


def _roads(given: Any, source: str) -> FilePath | Grid | None:
    return given if given is None or isinstance(given, str | os.PathLike) else road_grid(given, source)


def _names(given: str | int | Iterable[str | int] | None) -> tuple[str, ...]:
    if given is None:
        return ()
    return (
        tuple(map(str, given))
        if isinstance(given, Iterable) and not isinstance(given, str)
        else (str(given),)
    )


def _amount(given: Number | str, what: str) -> int | Decimal:
    return parse_amount(given, what) if isinstance(given, str) else exact(given, what)


def _time(given: Number | str, what: str) -> Time:
    return parse_time(given, what) if isinstance(given, str) else Time(exact(given, what))


def _parse(data: bytes, source: str, options: Options) -> Draft:
    if is_workbook(data):
        return parse_node_table(grids_in(data, source), source, options)
    text = decode(data, source)
    if looks_like_tsplib(text):
        return parse_tsplib(text, source, options)
    if looks_like_solomon(text):
        return parse_solomon(text, source, options)
    for pattern, kind in _OTHER_FILES.items():
        if re.search(pattern, text[:2000], re.IGNORECASE | re.MULTILINE):
            raise InputError(f"{source} is {kind}.")
    if re.match(r"\s*(NAME|COMMENT|TYPE)\s*:", text[:2000]) and source.lower().endswith(".vrp"):
        return parse_tsplib(text, source, options)
    return parse_node_table(grids_in(text, source), source, options)
