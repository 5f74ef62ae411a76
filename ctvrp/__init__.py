"""An exact solver for the capacitated truncated vehicle routing problem."""

from ctvrp.errors import InputError, InputWarning
from ctvrp.io.reading import read
from ctvrp.notebook import result_html as _result_html
from ctvrp.problem import Fleet, Problem
from ctvrp.result import Result, Status
from ctvrp.solving import solve
from ctvrp.versions import version as _version

__all__ = ["Fleet", "InputError", "InputWarning", "Problem", "Result", "Status", "read", "solve"]

# Notebooks look for this method. It draws, and so cannot be in `result.py`, which every engine imports.
Result._repr_html_ = _result_html  # type: ignore[attr-defined]


def __getattr__(name: str) -> str:
    """`__version__` is looked up when it is asked for, as that would slow every start."""
    if name == "__version__":
        return _version()
    raise AttributeError(f"module 'ctvrp' has no attribute {name!r}")
