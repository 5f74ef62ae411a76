"""Checking a certificate inside an isolated worker, where no engine has ever run."""

import tempfile
from pathlib import Path

from ctvrp.problem import Problem


def check(
    text: str,
    problem: Problem,
    only_bound: bool = False,
    seconds: float = 60,
    jobs: int = 1,
    scheduler: str | None = None,
) -> tuple[bool, int | None, str]:
    """Whether `text` proves the optimum of this very problem; that optimum (None: no plan); else why not.

    With `only_bound`, it is asked only for a lower bound, which is then the figure.
    """
    from verify.certificate import check_file

    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "certificate.json")
        path.write_text(text, encoding="utf-8")
        outcome = check_file(path, problem, seconds, jobs=jobs, scheduler=scheduler)
    if outcome.verdict != "verified":
        return False, None, f"{outcome.verdict}: {outcome.reason}"
    if only_bound:
        holds = outcome.exact_bound is not None and not outcome.priorities_open
        return holds, outcome.exact_bound, "" if holds else "it states no bound"
    if outcome.proves not in ("optimal", "infeasible"):
        return False, None, "it proves only a bound"
    return True, outcome.exact_cost if outcome.proves == "optimal" else None, ""
