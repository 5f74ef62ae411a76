"""Calling an engine inside its worker, and taking nothing about its answer for granted."""

import operator
import time
from collections.abc import Callable
from dataclasses import replace

from ctvrp.errors import InputError
from ctvrp.problem import Problem
from ctvrp.result import Result, Status
from verify.engines.registry import Entrant
from verify.engines.serving import Tell
from verify.engines.tasks import accepted, find, warm_up


def prepare(entrant: Entrant, problem: Problem, time_limit: float, tell: Tell) -> Callable[[], Result]:
    try:
        engine = find(entrant.target)
    except (ImportError, AttributeError) as error:
        raise InputError(f'The engine "{entrant.name}" cannot be loaded: {error}.') from None
    warm_up(engine, tell)

    def run() -> Result:
        start = time.monotonic()

        def report(result: Result) -> None:
            tell("progress", unproved(_tidy(result, entrant, problem, time.monotonic() - start)))

        keywords = accepted(engine, time_limit=time_limit, progress=report)
        if entrant.model is not None:
            keywords["model"] = entrant.model
        answer = engine(problem, **keywords)
        return _tidy(answer, entrant, problem, time.monotonic() - start)

    return run


def unproved(result: Result) -> Result:
    """The same plan and bound, with no claim to a proof."""
    if not result.proved:
        return result
    return replace(result, status=Status.FEASIBLE if result.routes else Status.UNKNOWN)


def _tidy(answer: object, entrant: Entrant, problem: Problem, seconds: float) -> Result:
    """A result of plain Python values. One that was cut short, or is a heuristic's, proves nothing."""
    if not isinstance(answer, Result):
        raise TypeError(f"an engine must return a ctvrp.Result, not {type(answer).__name__}")
    result = Result(
        Status(answer.status),
        tuple(tuple(operator.index(node) for node in route) for route in answer.routes),
        _whole(answer.exact_cost),
        _whole(answer.exact_bound),
        problem.decimals,
        seconds,
        str(answer.detail),
        answer.stopped,
    )
    if entrant.heuristic:
        return replace(unproved(result), exact_bound=None)
    if result.stopped:
        return unproved(result)
    if result.status is Status.OPTIMAL and result.exact_bound is None:
        return replace(result, exact_bound=result.exact_cost)
    return result


def _whole(value: int | None) -> int | None:
    if value is not None and value != int(value):
        raise TypeError(f"a result's exact cost and bound are whole numbers, and {value} is not")
    return None if value is None else int(value)
