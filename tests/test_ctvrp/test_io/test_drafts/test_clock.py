"""Times as people write them."""

import pytest

from ctvrp.io.drafts.clock import Time, Unit, parse_time
from tests.test_ctvrp.test_io.samples import refusal


@pytest.mark.parametrize(
    ("text", "seconds"),
    [
        *[
            ("8h", 28800),
            ("7.5 Hours", 27000),
            ("7,5h", 27000),
            ("10min", 600),
            ("10 mins.", 600),
            ("90s", 90),
        ],
        *[("1h30", 5400), ("1 h 30 min 5 s", 5405), ("0:10", 600), ("08:00:30", 28830), ("0s", 0)],
    ],
)
def test_spans(text, seconds):
    assert parse_time(text, "x") == Time(seconds, Unit.SECONDS)


@pytest.mark.parametrize(
    ("text", "hours"),
    [
        ("09:30", 9.5),
        ("9am", 9),
        ("2.30 p.m.", 14.5),
        ("12:00 AM", 0),
        ("12 pm", 12),
        ("25:30", 25.5),
        ("9h30", 9.5),
    ],
)
def test_times_of_day(text, hours):
    assert parse_time(text, "x", of_day=True) == Time(3600 * hours, Unit.SECONDS, of_day=True)


def test_a_bare_number_takes_the_unit_that_is_offered():
    assert (parse_time("1e2", "x"), parse_time("12", "x", unit=Unit.HOURS)) == (
        Time(100),
        Time(12, Unit.HOURS),
    )


@pytest.mark.parametrize(
    "text", ["", "-5min", "-3", "8 days", "9:60", "5min 1h", "13pm", "8h-9h", "1,200min", "h"]
)
@pytest.mark.parametrize("of_day", [False, True])
def test_refusals(text, of_day):
    assert refusal(parse_time, text, "The shift", of_day=of_day).startswith("The shift")
