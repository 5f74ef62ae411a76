"""An exact solver for the capacitated truncated vehicle routing problem."""

from ctvrp.errors import InputError, InputWarning
from ctvrp.io.reading import read
from ctvrp.problem import Fleet, Problem
from ctvrp.result import Result, Status
from ctvrp.solving import solve

__all__ = ["Fleet", "InputError", "InputWarning", "Problem", "Result", "Status", "read", "solve"]
