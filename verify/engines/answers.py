"""What an engine's answer is worth: nothing about it is taken for granted."""

import operator
from collections.abc import Collection
from dataclasses import replace

from ctvrp.errors import InputError
from ctvrp.problem import Problem
from ctvrp.result import Result, Status
from ctvrp.rules import Rule, phrases


class EngineFailure(RuntimeError):
    """An engine's own account of why it has no answer, and what its program printed."""

    def __init__(self, reason: str, log: str = "") -> None:
        super().__init__(reason)
        self.log = log


class Unavailable(InputError):
    """An engine cannot be loaded or started here, whatever the problem."""


class LacksRules(InputError):
    """An engine was not given a problem, since it does not know these `rules` of it."""

    def __init__(self, message: str, rules: tuple[Rule, ...] = ()) -> None:
        super().__init__(message)
        self.rules = rules


def require_rules(problem: Problem, known: Collection[Rule], engine: str) -> None:
    """An answer that ignores a rule is an answer to another problem."""
    if lacking := tuple(rule for rule in Rule if rule in problem.rules and rule not in known):
        raise LacksRules(f"{engine} cannot solve a problem with {phrases(lacking)}.", lacking)


def has_plan(result: Result) -> bool:
    """Whether it has routes, or a cost for the plan that serves nobody."""
    return bool(result.routes) or (bool(result) and result.exact_cost is not None)


def unproved(result: Result) -> Result:
    """The same plan and bound, with no claim to a proof."""
    if not result.proved:
        return result
    return replace(result, status=Status.FEASIBLE if has_plan(result) else Status.UNKNOWN)


def tidy(answer: object, heuristic: bool, problem: Problem, seconds: float) -> Result:
    """A result of plain Python values. One that was cut short, or is a heuristic's, proves nothing."""
    if not isinstance(answer, Result):
        raise TypeError(f"an engine must return a ctvrp.Result, not {type(answer).__name__}")
    result = Result(
        Status(answer.status),
        tuple(tuple(operator.index(node) for node in route) for route in answer.routes),
        _whole(answer.exact_cost),
        0 if answer.priorities_open else _whole(answer.exact_bound),  # judges take a bound to prove those
        problem.decimals,
        seconds,
        str(answer.detail),
        answer.stopped,
        _whole(answer.exact_forgone) or 0,
        tuple(map(operator.index, answer.vehicle_types)),
        _whole(answer.exact_length),
    )
    if len(result.vehicle_types) != len(result.routes):
        raise TypeError("a result's vehicle types must have one entry for each of its routes")
    if heuristic:
        return replace(unproved(result), exact_bound=None)
    if result.stopped:
        return unproved(result)
    if result.status is Status.OPTIMAL and result.exact_bound is None:
        return replace(result, exact_bound=result.exact_cost)
    return result


def with_vehicles(problem: Problem, result: Result) -> Result:
    """The answer of someone else's engine, which need not name the types of its routes.

    A result that names none has type 0 for all. Unless that is a valid plan of the stated cost, the routes
    get the cheapest valid assignment.
    """
    if len(problem.exact_types) == 1 or any(result.vehicle_types) or not result.routes:
        return result

    from verify.feasibility import check_plan  # it imports networkx, which an engine's process seldom needs

    as_given = check_plan(problem, result.routes, vehicle_types=result.vehicle_types)
    if as_given.valid and as_given.exact_cost == result.exact_cost:
        return result
    return replace(result, vehicle_types=check_plan(problem, result.routes).vehicle_types)


def _whole(value: int | None) -> int | None:
    if value is not None and value != int(value):
        raise TypeError(f"a result's exact cost and bound are whole numbers, and {value} is not")
    return None if value is None else int(value)
