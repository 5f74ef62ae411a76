"""A ledger: files of optima that were certified before. Only a batch that is told to reads one.

A file has the line `FORMAT`, the line of the `COLUMNS`, and then a row for each instance, with commas.
`docs/ledger.md` has their meanings.
"""

import math
import os
from collections.abc import Iterable, Iterator
from dataclasses import replace
from decimal import ROUND_FLOOR, Decimal
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ctvrp.errors import InputError
from ctvrp.io.batches.instance import Instance
from ctvrp.io.batches.plans import routes_of, row_of
from ctvrp.io.text.atomic import write_atomically
from ctvrp.result import Routes
from verify.batch.checking import Checker
from verify.batch.proving import Bounds
from verify.batch.scaling import FLOAT64_NOISE, has_rounded_limits

VERSION = 1
_FORMAT_NAME = "# ctvrp-ledger, version "
FORMAT = f"{_FORMAT_NAME}{VERSION}"
COLUMNS = "instance,digest,digest32,optimum,bound,plan"

_DIGITS = 16
"""Of a digest, in hexadecimal."""
_LAST_PLACE = Decimal("1e-12")
_FLOAT32_ROUNDING = 2**-24
"""The most by which a float32 differs from the figure that it holds, as a share."""


class LedgerRow(NamedTuple):
    """An instance's position in its set, its digests, and its bounds. An open optimum is None.

    `digest32` is that of the instance with its points as float32. It is empty if that could change its plans.
    """

    instance: int
    digest: str
    digest32: str
    optimum: float | None
    bound: float
    plan: str

    @classmethod
    def of(cls, index: int, instance: Instance, bounds: Bounds) -> "LedgerRow":
        optimum = bounds.best if bounds.status == "optimal" else None
        as_float32 = replace(instance, points=instance.points.astype(np.float32).astype(np.float64))
        digest32 = "" if has_rounded_limits(instance) else short_digest(as_float32)
        plan = " ".join(map(str, bounds.plan))
        return cls(index, short_digest(instance), digest32, optimum, bounds.bound, plan)

    @classmethod
    def parse(cls, line: str) -> "LedgerRow":
        """Raises ValueError."""
        index, digest, digest32, optimum, bound, plan = line.split(",")
        row = cls(int(index), digest, digest32, float(optimum) if optimum else None, float(bound), plan)
        if not math.isfinite(row.bound + (row.optimum or 0)) or not all(map(str.isdecimal, plan.split())):
            raise ValueError
        return row

    def routes(self) -> Routes:
        return routes_of(map(int, self.plan.split()))

    def line(self) -> str:
        optimum = "" if self.optimum is None else f"{self.optimum:.12f}"
        bound = Decimal(repr(self.bound)).quantize(_LAST_PLACE, ROUND_FLOOR)
        return f"{self.instance},{self.digest},{self.digest32},{optimum},{bound:f},{self.plan}"

    def bounds(self, checker: Checker) -> Bounds | None:
        """For an instance that has one of the digests. None if the plan does not bear the row out."""
        instance = checker.instance
        # Rounding to float32 moves each end of each leg, and a plan has at most two legs for a customer.
        shift = math.sqrt(2) * _FLOAT32_ROUNDING * float(abs(instance.points).max())
        error = 0 if self.digest == short_digest(instance) else 4 * instance.customers * shift
        bounds = Bounds("open", max(0, self.bound - error))
        if not self.plan and self.optimum is None:
            return bounds
        checked = checker.check(self.routes())
        if checked.cost is None or not checked.surely_valid:
            return None
        bounds = bounds._replace(best=checked.cost, plan=row_of(self.routes()))
        error += float(_LAST_PLACE) + FLOAT64_NOISE * checked.cost
        if self.optimum is None:
            return bounds if self.bound <= checked.cost + error else None
        rounding = (2 * instance.customers + 1) / checker.lenient.scale
        if abs(checked.cost - self.optimum) > error or abs(self.optimum - self.bound) > rounding + error:
            return None
        return bounds._replace(status="optimal")


def short_digest(instance: Instance) -> str:
    return instance.digest()[:_DIGITS]


def read_rows(path: Path) -> Iterator[LedgerRow]:
    try:
        with path.open(encoding="ascii", errors="replace") as lines:
            first = lines.readline(100).strip()
            if first != FORMAT and first.startswith(_FORMAT_NAME):
                raise InputError(f"{path} is a ledger of another version than {VERSION}; upgrade ctvrp.")
            if first != FORMAT or lines.readline(100).strip() != COLUMNS:
                raise InputError(f'{path} is no ledger, which starts with "{FORMAT}" and its columns.')
            for number, line in enumerate(lines, start=3):
                try:
                    yield LedgerRow.parse(line.strip())
                except ValueError:
                    raise InputError(f"{path}, line {number}: the ledger's row is damaged.") from None
    except OSError as error:
        raise InputError(f"The ledger {path} cannot be read ({error.strerror}).") from None


def write_rows(path: Path, rows: Iterable[LedgerRow]) -> None:
    lines = [FORMAT, COLUMNS, *(row.line() for row in sorted(rows))]
    write_atomically(path, "\n".join(lines) + "\n")


class Ledger:
    """The rows of a file, or of a folder's .csv files, by digest."""

    def __init__(self, path: str | os.PathLike[str]) -> None:
        self.path = Path(path).expanduser()
        self.files = sorted(self.path.glob("*.csv")) if self.path.is_dir() else [self.path]
        if not self.files:
            raise InputError(f"The folder {self.path} has no ledger in it.")
        rows = [row for file in self.files for row in read_rows(file)]
        self._rows = {row.digest32: row for row in rows} | {row.digest: row for row in rows}

    def bounds(self, checker: Checker) -> Bounds | None:
        """Those of the checker's instance, with the plan checked and priced afresh. None without a row."""
        row = self._rows.get(short_digest(checker.instance))
        if row is None:
            return None
        bounds = row.bounds(checker)
        if bounds is None:
            raise self.damaged(checker.instance, "its plan is invalid, or does not fit its figures")
        return bounds

    def damaged(self, instance: Instance, why: str) -> InputError:
        row = short_digest(instance)
        return InputError(f"The ledger {self.path} is wrong in the row {row}: {why}; go on without it.")
