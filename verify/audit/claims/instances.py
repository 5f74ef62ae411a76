"""Reading the instances and plans that claims name."""

import functools
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from ctvrp.errors import InputError
from ctvrp.io.library.download import DownloadError
from ctvrp.io.library.examples import EXAMPLES
from ctvrp.io.library.finding import locate
from ctvrp.io.plans.submission import read_submission
from ctvrp.io.reading import Instance, load
from ctvrp.io.text.messages import printable, warn
from ctvrp.numbers import as_decimal
from ctvrp.problem import Fleet
from verify.audit.claims.case import Case
from verify.audit.claims.meaning import case_of
from verify.audit.claims.reading import Claim

_REMEMBERED = 256


class Reader:
    """Reads an instance once for neighbouring claims, and tries a download that fails only once."""

    def __init__(self, numbering: str | None) -> None:
        self._numbering = numbering
        self._offline: str | None = None
        self._locate = functools.cache(locate)
        self._load = functools.lru_cache(_REMEMBERED)(self._read)

    def compared(self, claim: Claim) -> Claim:
        """The claim with the K and Q of its row as keywords, unless they only repeat the instance's."""
        keywords, notes = dict(claim.keywords), []
        for key, printed in claim.printed.items():
            others = {
                name: value for name, value in {**claim.keywords, **claim.printed}.items() if name != key
            }
            try:
                problem = self._instance(claim.instance, others).problem
            except InputError:  # the instance lacks it; any other fault is met again
                keywords[key] = printed
                continue
            loads = problem.loads
            own = problem.vehicles if key == "vehicles" else as_decimal(loads.capacity, loads.decimals)
            if printed != own and not (key == "vehicles" and problem.fleet is Fleet.FREE):
                keywords[key] = printed
                what = "fleet" if key == "vehicles" else key
                notes.append(
                    f"The table's {what} of {printed} is used, and differs from the instance's {own}."
                )
                warn(f"{claim.where} ({printable(claim.instance)}): t{notes[-1][1:]}")
        return replace(claim, keywords=keywords, printed={}, notes=tuple(notes))

    def case(self, claim: Claim) -> Case:
        if claim.error is not None:
            raise InputError(claim.error)
        instance = self._instance(claim.instance, claim.keywords)
        plan = None if claim.plan is None else read_submission(claim.plan, instance.problem, self._numbering)
        return case_of(claim, instance, plan)

    def source(self, claim: Claim) -> Path | None:
        """The instance's file; None for one that is built in or downloaded."""
        return self._instance(claim.instance, claim.keywords).path

    def _instance(self, name: str, given: Mapping[str, Any]) -> Instance:
        keywords = dict(given)
        if isinstance(keywords.get("columns"), dict):
            keywords["columns"] = ",".join(map("=".join, keywords["columns"].items()))
        return self._load(self._locate(name, keywords.get("library")), **keywords)

    def _read(self, found: Path | str, **keywords: Any) -> Instance:
        if self._offline and isinstance(found, str) and found not in EXAMPLES:
            raise DownloadError(self._offline)
        try:
            return load(found, **keywords)
        except DownloadError as error:
            self._offline = str(error)
            raise
