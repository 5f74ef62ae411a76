"""Computed distances, against a plain computation to 80 digits."""

import math
import random
from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_UP, Decimal, localcontext
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ctvrp import InputError
from ctvrp.quantities.distances.matrix import Matrix
from ctvrp.quantities.distances.metrics import Coordinates, Metric
from ctvrp.quantities.distances.source import MISSING
from ctvrp.quantities.distances.speed import AtSpeed
from ctvrp.quantities.distances.sphere import great_circle

PLANAR = [metric for metric in Metric if not metric.geographic]
numbers = st.integers(-20, 20).map(Decimal) | st.decimals(-(10**6), 10**6, places=3)
places = st.tuples(st.decimals(-90, 90, places=4), st.decimals(-180, 180, places=4))


def by_definition(a, b, metric, decimals):
    with localcontext(prec=80):
        gaps = [abs(x - y) for x, y in zip(a, b, strict=True)]
        square = sum(gap * gap for gap in gaps)
        lengths = {"manhattan": sum(gaps), "maximum": max(gaps), "att": (square / 10).sqrt()}
        up = metric == "ceiling" or (metric == "att" and decimals == 0)
        rounding = ROUND_CEILING if up else ROUND_FLOOR if metric == "floor" else ROUND_HALF_UP
        return int(lengths.get(metric, square.sqrt()).scaleb(decimals).to_integral_value(rounding))


@pytest.mark.parametrize("metric", PLANAR)
@given(st.data(), st.integers(2, 3), st.integers(0, 6))
def test_planar_distances_are_exact_and_within_reach(metric, data, axes, decimals):
    points = data.draw(st.lists(st.tuples(*[numbers] * axes), min_size=2, max_size=4))
    distances = Coordinates(points, metric, decimals)
    expected = [[by_definition(a, b, metric, decimals) for b in points] for a in points]
    assert distances.matrix() == expected
    assert [distances.between(1, j) for j in range(len(points))] == expected[1]
    assert distances.reach() >= max(map(max, expected))


@pytest.mark.parametrize(
    ("point", "decimals", "scaled"),
    [((1.5, 2), 0, 3), ((1.005, 0), 2, 101), ((10**8, 10**4), 0, 10**8)],
)
def test_halves_that_floats_get_wrong(point, decimals, scaled):
    """2.5 goes up; 1.005 is below itself as a float; the last is 10^8 + 0.5 less a billionth."""
    assert Coordinates([(0, 0), point], decimals=decimals).between(0, 1) == scaled


@given(places, places)
def test_great_circles_match_the_haversine_formula(a, b):
    lat1, lon1, lat2, lon2 = map(math.radians, (*a, *b))
    h = math.sin((lat1 - lat2) / 2) ** 2 + math.cos(lat1) * math.cos(lat2) * math.sin((lon1 - lon2) / 2) ** 2
    metres = 2 * 6_371_000 * math.asin(min(1, math.sqrt(h)))
    distances = Coordinates([a, b], "haversine", 3)
    assert distances.between(0, 1) == distances.between(1, 0) == pytest.approx(metres, abs=0.8)


@pytest.mark.parametrize(
    ("angle", "rounded"), [("0.12349999999999999999", 123), ("0.12350000000000000001", 124)]
)
def test_an_arc_within_a_hair_of_a_half(angle, rounded):
    assert great_circle((Decimal(0), Decimal(0)), (Decimal(0), Decimal(angle)), Decimal(1000)) == rounded


@pytest.mark.parametrize(
    ("points", "metric", "cause"),
    [
        ([(0, 0), (1, 2, 3)], "euclidean", "two coordinates"),
        ([(0, 0, 0), (1, 2, 3)], "geo", "two coordinates"),
        ([(0, 0), (math.nan, 0)], "euclidean", "not a finite number"),
        ([(0, 0), (91, 0)], "haversine", "latitude 91"),
        ([(0, 0), (1, 1)], "taxi", "choose from"),
    ],
)
def test_bad_points(points, metric, cause):
    with pytest.raises(InputError, match=cause):
        Coordinates(points, metric)


@pytest.mark.parametrize("metric", Metric)
@pytest.mark.parametrize("decimals", [0, 1, 6])
@pytest.mark.parametrize("step", ["0.5", "0.0001", "1.05"])
def test_the_array_of_many_points_holds_the_same_integers(metric, decimals, step):
    draw, offset = random.Random(1).randrange, 0 if metric.geographic else 10**13
    points = [[offset + draw(-12, 13) * Decimal(step) for _ in range(2)] for _ in range(40)]
    if metric.geographic:
        points += [(-x, y + 180) for x, y in points[:5]]
    distances = Coordinates(points, metric, decimals)
    assert distances.array().tolist() == distances.matrix()


@pytest.mark.parametrize("pace", [Fraction(3, 2), Fraction(10**19 + 1, 10**19)])
def test_arrays_of_derived_distances_keep_missing_roads(pace):
    roads = Matrix.of([[0, None, 3], [1, 0, 5], [7, None, 0]])
    for distances in (roads, roads.with_decimals(2), AtSpeed(roads, pace)):
        assert distances.array().tolist() == distances.matrix(MISSING)
