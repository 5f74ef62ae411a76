"""Problems that an author may have solved in place of the stated one."""

from collections.abc import Iterator
from contextlib import suppress

from ctvrp.errors import InputError
from ctvrp.io.assembly.first_customers import keep_first_customers
from ctvrp.io.drafts.weights import SYMMETRIZE
from ctvrp.problem import Problem
from ctvrp.quantities.numbers import MAX_DECIMALS, as_decimal
from ctvrp.rules import LoadRule, Rule

_PUBLISHED_SIZES = (25, 50)
"""Results on Solomon's instances are also published for their first 25 and first 50 customers."""


def published_sizes(problem: Problem) -> Iterator[tuple[int, Problem]]:
    """The smaller instances that are usually made from this one, each with its number of customers."""
    provenance = problem.provenance
    if provenance.cut_to_size and "first_customers" not in provenance.keywords and problem.n0 == problem.n:
        for count in _PUBLISHED_SIZES:
            if count < problem.n - 1:
                yield count, keep_first_customers(problem, count)


def other_rules(problem: Problem) -> Iterator[tuple[Problem, str]]:
    """The problem with one rule dropped or read another way, and words that say so."""
    rules = problem.rules
    if problem.loads.pickups != problem.loads.deliveries:
        rule = LoadRule.TOTALS if Rule.ON_BOARD in rules else LoadRule.ON_BOARD
        yield problem.replace(load_rule=rule), f"with --load-rule {rule}"
    if Rule.TIME in rules:
        if problem.service_times:
            yield problem.replace(service_times=None), "with no service times"
        yield problem.replace(windows=None, shift=None), "with no limits on time"
    if Rule.REQUIRED in rules:
        yield problem.replace(required=None), "with no required customers"
    if Rule.STOCK in rules:
        yield problem.replace(stock=None), "with no limit on the stock"
    if Rule.ONE_WAY in rules and Rule.MISSING_ROADS not in rules:
        given = problem.distances.origin
        nodes = range(problem.n)
        fine = given.with_decimals(MAX_DECIMALS).between
        for name, join in SYMMETRIZE.items():
            rows = [[as_decimal(join(fine(i, j), fine(j, i)), MAX_DECIMALS) for j in nodes] for i in nodes]
            with suppress(InputError):  # a mean may have a decimal too many for such large distances
                yield problem.replace(distances=rows), f"with --symmetrize {name}"
