"""Search for a small instance on which a solver is wrong, by holding it to the exhaustive oracle."""

import os
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from ctvrp.jobs import open_executor
from verify.crosscheck.evidence import save_evidence
from verify.engines import resolve
from verify.engines.registry import Choices
from verify.fuzz.campaign import run_campaign
from verify.fuzz.settings import Settings, features_for
from verify.fuzz.shrinking import shrink
from verify.fuzz.tally import Tally
from verify.fuzz.text import describe_failure, describe_verdict

__all__ = ["SolverFault", "Tally", "check_solver", "main"]


class SolverFault(AssertionError):
    """A solver failed `check_solver`. `tally.failure` is the report on the shrunk problem, if any."""

    def __init__(self, message: str, tally: Tally | None = None) -> None:
        super().__init__(message)
        self.tally = Tally() if tally is None else tally


def check_solver(
    solver: Choices,
    *,
    examples: int = 200,
    seed: int = 0,
    heuristic: bool = False,
    time_limit: float = 60,
    save: str | os.PathLike[str] | None = None,
    **features: Any,
) -> Tally:
    """Fuzz a solver from a test: raise an `AssertionError` that shows the smallest failure found.

    `solver` is a command such as "./solver {instance} {solution}", a function of the shape
    `ctvrp.result.Engine`, or an engine's name. A solver of your own gets feasible plain CVRPs with
    `VEHICLES` as an upper limit; the keywords of `verify.strategies.Features` change that. Its `rules`
    draw a depot's rules, of which a solver gets those that it has opted in to: see `verify.Command`, and
    for a function the attribute `supported_rules`. With `save`, the failing instance and both plans are
    written under that folder.

    >>> check_solver("exhaustive", examples=5, max_nodes=4).examples
    5
    """
    __tracebackhide__ = True  # pytest then shows the caller's line
    engines = [replace(one, heuristic=one.heuristic or heuristic) for one in resolve(solver)]
    settings = Settings(tuple(engines), features_for(engines, **features), time_limit)
    tally = Tally()
    with open_executor(jobs=1) as executor:
        for batch in run_campaign(settings, examples, seed, executor):
            tally.add(batch)
    if tally.verdict == "passed":
        return tally
    lines = [describe_verdict(shrink(tally, settings))]
    if tally.failure is not None:
        lines += ["", describe_failure(tally.failure)]
        if save is not None and (
            saved := save_evidence(tally.failure, tally.replaying, time_limit, Path(save))
        ):
            lines += ["", str(saved)]
    raise SolverFault("\n".join(lines), tally)


def main(argv: Sequence[str] | None = None) -> int:
    """`python -m verify.fuzz`."""
    from verify.fuzz import cli

    return cli.main(argv)
