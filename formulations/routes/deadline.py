"""Ending the routes form's search, from however deep, once its time is up."""

import time


class OutOfTime(Exception):
    """The deadline has passed."""


def check_time(deadline: float) -> None:
    if time.monotonic() >= deadline:
        raise OutOfTime
