"""The benchmarks that have a depot's rules: their files, how each is read, and its published value."""

import csv
from collections.abc import Iterator
from decimal import Decimal, InvalidOperation
from pathlib import Path
from typing import NamedTuple

import ctvrp
from ctvrp import InputError, Problem

VALUES = "values.csv"


class Variant(NamedTuple):
    """A published value counts `unit`s of cost, and is rounded to `places`; None if it is exact.

    With `customers`, only the first so many of each file are kept, and its value does not apply.
    """

    pattern: str
    fleet: str
    unit: int = 1
    places: int | None = None
    customers: int | None = None


VARIANTS = {
    "asymmetric": Variant("variants/asymmetric/*.vrp", "exact"),
    "pickups": Variant("variants/pickups/*.vrpspd", "at-most", unit=10_000, places=2),
    "windows-25": Variant("variants/windows/*.25.*.vrptw", "free"),
    "windows-50": Variant("variants/windows/*.100.*.vrptw", "free", customers=50),
    "windows-100": Variant("variants/windows/*.100.*.vrptw", "free"),
    "limits": Variant("cvrplib/CMT/CMT[67].vrp", "free", places=2),
    "roads": Variant("variants/roads/*-n50-*.vrp", "exact"),
}


def read_variant(variant: Variant, data: Path) -> Iterator[tuple[str, Problem, int | None, int]]:
    """Each instance's name and problem, its published value as an exact cost, and that value's leeway."""
    values, paths = _values(data / VALUES), sorted(data.glob(variant.pattern))
    if not paths:
        raise InputError(f"{data} holds no {variant.pattern}.")
    for path in paths:
        if variant.customers is not None:
            problem = ctvrp.read(path, fleet=variant.fleet, first_customers=variant.customers)
            yield f"{path.name.partition('.')[0]}.{variant.customers}", problem, None, 0
            continue
        problem = ctvrp.read(path, fleet=variant.fleet)
        value, scale = values.get(path.relative_to(data).as_posix()), variant.unit * 10**problem.decimals
        leeway = 0
        if variant.places is not None:
            leeway = scale // (2 * 10**variant.places)
            if problem.decimals:  # the value is a sum of unrounded distances, each within half a unit of ours
                leeway += problem.n - 1
        yield path.stem, problem, None if value is None else round(value * scale), leeway


def _values(path: Path) -> dict[str, Decimal]:
    rows = csv.DictReader(path.read_text(encoding="utf-8-sig").splitlines())
    try:
        return {row["file"]: Decimal(row["value"]) for row in rows}
    except (KeyError, TypeError, InvalidOperation):
        raise InputError(f'{path} must have the columns "file" and "value", a number.') from None
