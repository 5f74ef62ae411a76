"""Degrees that are taken for a plane."""

import pytest

from tests.test_ctvrp.test_io.samples import PLANE, POINTS, changed, table, vrp, warning

DEGREES = {
    "a country": "19.0,52.0 20.6,53.6667 20.8,52.8889 21.4,53.8889 17.4,51.0 21.4,53.1111 23.0,54.1111",
    "a continent": "-74.01,40.71 -118.24,34.05 -87.63,41.88 -95.37,29.76",
    "latitude first": "-33.8688,151.2093 -37.8136,144.9631 -27.4698,153.0251 -31.9523,115.8613",
    "by the equator": "3.3792,6.5244 8.5167,12.0022 7.4951,9.0579 13.1510,11.8311",
    "one decimal": "-0.1,51.5 -3.2,55.9 -2.2,53.5 1.3,52.6",
}
PLANES = {
    "whole": "19,52 20,53 21,51 17,54",
    "from a corner": "3.141,92.653 58.979,32.384 62.643,3.832 79.502,88.419",
    "round the depot": "0,0 -3.141,2.653 5.897,-3.238 6.264,3.832",
    "metres": "451200.25,5411300.75 451900.55,5412800.15 452700.05,5410100.95",
}


def places(points):
    return "X,Y,demand\n" + "".join(f"{point},{min(k, 1)}\n" for k, point in enumerate(points.split()))


@pytest.mark.parametrize("where", DEGREES)
def test_degrees_get_a_warning_until_a_metric_is_given(where):
    with warning("look like degrees; if so, give --metric haversine"):
        problem = table(places(DEGREES[where]))
    assert table(places(DEGREES[where]), metric="euclidean") == problem


def test_both_ways_that_the_warning_names_give_kilometres():
    """Along a meridian, 1.5 degrees are 6371 km * pi / 120."""
    assert table(places("19,52 19,53.5"), metric="haversine").distances.between(0, 1) == 1_667_924
    assert (
        table(places("52,19 53.5,19"), columns="latitude=x,longitude=y").distances.between(0, 1) == 1_667_924
    )


@pytest.mark.parametrize("kind", PLANES)
def test_a_plane_gets_none(kind):
    assert table(places(PLANES[kind])).distances.metric == "euclidean"


def test_more_decimals_do_not_hide_the_degrees_of_a_tsplib_file():
    text = changed(PLANE, POINTS, "1 50.8503 4.3517\n2 51.2194 4.4025\n3 50.6326 5.5797\n4 51.0543 3.7174\n")
    with warning("--metric haversine, which takes the latitude first"):
        vrp(text, decimals=4)
