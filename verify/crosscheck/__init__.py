"""Solve one problem with several engines, verify their plans, and compare their proofs."""

from collections.abc import Callable, Sequence

from ctvrp.problem import Problem
from verify.crosscheck.certifying import certify, judge_certified
from verify.crosscheck.report import Finding, Report, Verdict
from verify.crosscheck.verdict import judge
from verify.engines import DEFAULT_ENGINES, Race, Update
from verify.engines.registry import Choices

__all__ = ["Finding", "Report", "Verdict", "cross_check", "judge", "main"]


def cross_check(
    problem: Problem,
    engines: Choices = DEFAULT_ENGINES,
    time_limit: float = 60,
    *,
    model: str = "auto",
    progress: Callable[[Update], None] | None = None,
) -> Report:
    """Run the engines side by side, each in its own process, verify their plans and compare their proofs.

    An engine that fails has the status `error`, and there is then no agreement. One that lacks a rule of the
    problem is left out. If only the Lexi-search has a proof, its certificate is then made and checked: see
    `Report.certified`. Nothing is printed or saved.

    Args:
        problem: The problem to solve.
        engines: Engines' names, `verify.Command` objects and functions of the shape `ctvrp.result.Engine`,
            or a mapping that gives each a name of your own.
        time_limit: Seconds for each engine, not counting compilation.
        model: The form of the 0-1 model for `cbc` and `cpsat`, one of `verify.engines.MODELS`.
        progress: Called with each `verify.engines.Update`, as an engine starts, improves or ends.

    Returns:
        The verdict with its evidence. It is true only if the engines agree.

    Raises:
        ctvrp.InputError: An engine or the model is unknown, an engine is named twice or cannot be pickled,
            or the time limit is not a number of seconds.
        KeyboardInterrupt: On Ctrl-C, once every engine has been stopped.

    >>> problem = Problem([[0, 2, 3], [2, 0, 1], [3, 1, 0]], [0, 4, 5], vehicles=1, capacity=9)
    >>> print(cross_check(problem, ["exhaustive"]).summary())
    undecided: only exhaustive proves 6, and agreement takes two
    """
    with Race(problem, engines, time_limit, model=model) as race:
        for update in race:
            if progress is not None:
                progress(update)
    return certify(race, judge_certified(race))


def main(argv: Sequence[str] | None = None) -> int:
    """Run `python -m verify.crosscheck`.

    Args:
        argv: Its arguments. The default is those of this process.

    Returns:
        The exit code: 0 agree, 1 disagree, 2 bad input, 3 undecided, 130 interrupted.
    """
    from verify.crosscheck import cli

    return cli.main(argv)
