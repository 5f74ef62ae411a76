"""Solution files in their many spellings."""

from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ctvrp.io.plans.sol import Solution, format_sol, parse_sol
from tests.test_ctvrp.test_io.samples import refusal, warning

ROUTES = ((3, 1), (2,))
LINES = "Route #1: 3 1\nRoute #2: 2\n"


@pytest.mark.parametrize(
    "text",
    [
        LINES,
        "Instance name : a-k2\nDate : Fri Feb 23 07:56:28 2018\nSolution\nRoute 1 : 3 1 \nRoute 2 : 2 \n\n",
        "oute #1: 3 1\nRoute #2 2",
        "ROUTE#1:\t3\t1\nroute_2 = 2",
        "Vehicle: 2\nVehicle 1: [3, 1]\nVehicle 2: [2]",
        "Tour 1: 3 -> 1\nTour 2: 2 # short\n# Route #3: 9\nTime 3.5",
        '"Route #1: 3 1",,\nRoute #2:,2,',
    ],
)
def test_spellings_of_routes(text):
    assert parse_sol(text) == Solution(ROUTES)


@pytest.mark.parametrize(
    "line",
    [
        "Cost 40.50",
        "cost 40.50  \n\n",
        "Cost: 40,50",
        "COST\t=\t40.50",
        "Cost,40.50",
        "Cost 40.50 (optimal)",
        "Total cost is 40.50",
        "Obj: 40.50",
        "Distance: 39\nCost: 40.50\nCost 40.5",
    ],
)
def test_spellings_of_the_cost_keep_its_decimals(line):
    assert str(parse_sol(LINES + line).cost) == str(parse_sol(f"{line}\n{LINES}").cost) == "40.50"


def test_an_empty_route_is_an_unused_vehicle():
    assert parse_sol("Route #1: 3 1\nRoute #2: \nRoute #3: 2\n") == Solution(ROUTES, None, 1)


def test_the_cost_of_one_route_is_not_that_of_the_plan():
    text = "Route #1: 3 1\nCost 20\nRoute #2: 2\nCost 20\n"
    assert parse_sol(text + "Total cost 40").cost == 40
    assert "line 2: the cost is given more than once" in refusal(parse_sol, text)


@pytest.mark.parametrize("first_cost", ["", "Cost 40\n"])
def test_of_two_solutions_the_first_is_read(first_cost):
    text = f"Solution 1:\n{LINES}{first_cost}Solution 2:\nRoute #1: 1 2 3\nCost {41 if first_cost else 40}\n"
    with warning("only the first was read"):
        assert parse_sol(text) == Solution(ROUTES, Decimal(40))


@pytest.mark.parametrize("line", ["Total: 40", "Optimal value: 40", "The cost of it all is 40", "# Cost 40"])
def test_a_line_that_may_be_the_cost_is_not_passed_in_silence(line):
    solution = parse_sol(LINES + line)
    assert solution.cost is None
    assert [(figure.value, figure.likely) for figure in solution.figures] == [(40, True)]


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("4 5", "is not understood"),
        ("[4, 5]", "is not understood"),
        ("Ruta #3: 4", "is not understood"),
        ("- Route #3: 4 -> 5", "is not understood"),
        ("Route #3: 4 x", '"x" is not a number'),
        ("Route #3: 4 -5", "is -5"),
        ("Route #3: 4.5", "whole number"),
        ("Cost 27,591", "ambiguous"),
        ("Cost 40 km", "remove the unit"),
        ("Cost nan", "not a number"),
        ("Cost -1", "negative"),
    ],
)
def test_what_may_be_part_of_the_plan_is_never_skipped(line, cause):
    message = refusal(parse_sol, LINES + line, "a.sol")
    assert message.startswith("a.sol, line 3") and cause in message


def test_no_routes_and_two_costs():
    assert "no routes" in refusal(parse_sol, "Hello\n")
    assert "as 40 and as 41" in refusal(parse_sol, LINES + "Cost 40\nCost 41")


@given(
    st.lists(st.lists(st.integers(1, 10**6), min_size=1).map(tuple), min_size=1).map(tuple),
    st.none() | st.decimals(0, 10**9, places=3),
)
def test_writing_then_reading(routes, cost):
    assert parse_sol(format_sol(routes, None if cost is None else f"{cost:f}")) == Solution(routes, cost)
