"""What a planner's change to a route sheet costs."""

from decimal import Decimal

from ctvrp.io.plans.submission import Submission
from ctvrp.problem import Problem
from ctvrp.quantities.numbers import as_decimal, percent
from ctvrp.report.units import length_text
from verify.feasibility import PlanCheck


def change_of(problem: Problem, plan: Submission, check: PlanCheck) -> Decimal | None:
    """How much longer the routes are than the sheet's own totals; 0 if the rounding of those explains it."""
    if plan.former_length is None or check.exact_cost is None:
        return None
    change = as_decimal(check.exact_cost - check.exact_forgone, problem.decimals) - plan.former_length
    shown = -int(plan.former_length.as_tuple().exponent)
    rounding = len(plan.routes) * Decimal("0.5").scaleb(-shown) if shown < problem.decimals else 0
    return change if abs(change) > rounding else Decimal(0)


def change_text(problem: Problem, check: PlanCheck, change: Decimal) -> str:
    assert check.exact_cost is not None
    step = round(change.scaleb(problem.decimals))
    former = check.exact_cost - check.exact_forgone - step
    share = f" ({percent(abs(step) / former)})" if former else ""
    return (
        f"The routes as they stand are {length_text(problem, abs(step))}{share} "
        f"{'longer' if change > 0 else 'shorter'} than the {length_text(problem, former)} that the sheet's "
        "own totals add up to."
    )
