"""Solomon's text format."""

import pytest

from tests.test_ctvrp.test_io.samples import SOLOMON, changed, refusal, vrp, warning


def test_distances_are_cut_to_one_decimal_and_the_fleet_is_free():
    problem = vrp(SOLOMON)
    assert (problem.name, problem.ids, problem.fleet, problem.capacity) == ("T101", (0, 1, 2), "free", 50)
    assert (problem.decimals, problem.distances.matrix()[0]) == (1, [0, 60, 36])  # 6.083 and 3.606
    assert (problem.demands, problem.service_times) == ((0, 10, 30), (0, 9, 9))
    assert problem.windows == ((0, 200), (15, 67), (80, 95))


def test_flags_change_the_reading():
    assert vrp(SOLOMON, decimals=2).distances.matrix()[0] == [0, 608, 361]
    assert vrp(SOLOMON, vehicles=1).route_counts == range(1, 2)
    assert vrp(SOLOMON, fleet="exact").route_counts == range(4, 5)


@pytest.mark.parametrize(
    "pairs",
    [
        ("\n", "\r\n"),
        ("   ", "\t"),
        ("VEHICLE\nNUMBER     CAPACITY\n  4         50", "VEHICLE NUMBER 4\nCAPACITY 50"),
        ("CUST NO.", "Cust No"),
        ("T101\n\n", ""),
        (" 10 ", " 10.00 "),
    ],
)
def test_spellings_of_the_same_instance(pairs):
    assert vrp(changed(SOLOMON, *pairs)) == vrp(SOLOMON)


@pytest.mark.parametrize(
    ("pairs", "cause"),
    [
        ((" 67 ", " "), "line 11: a row holds"),
        ((" 67 ", " late "), 'line 11: the due date "late" is not a number'),
        ((" 67 ", " 14 "), "closes before it opens"),
        (("    2 ", "    1 "), "listed twice"),
        (("READY TIME  DUE DATE", "DUE DATE  READY TIME"), "the columns of a Solomon file"),
        (("  4         50", "  4 50\n  2 80"), "mixed fleets"),
        (("NUMBER     CAPACITY\n  4         50", ""), "give --capacity"),
        (("    0      40", "    3      40"), "has a demand of 10"),
    ],
)
def test_refusals(pairs, cause):
    assert cause in refusal(vrp, changed(SOLOMON, *pairs))


def test_a_last_number_that_may_be_cut_short():
    with warning("not cut short"):
        vrp(changed(SOLOMON, "   9\n", "   90\n")[:-2])
