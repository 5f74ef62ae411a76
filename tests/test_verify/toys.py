"""A problem small enough to solve by hand, and the means to watch processes."""

import contextlib
import shlex
import sys

import psutil

from ctvrp import Problem
from tests.processes import ROOT, is_alive, wait_until

EXAMPLES = ROOT / "examples"

# Four nodes on a line at 0, 1, 2 and 4. A vehicle takes two customers, so the best plan sends one
# to the nearest (2) and one to the other two (8). The other two ways to pair them cost 12.
LINE = Problem([[abs(a - b) for b in (0, 1, 2, 4)] for a in (0, 1, 2, 4)], [0, 3, 3, 3], 2, 6)
BEST, WORSE = ((1,), (2, 3)), ((1, 2), (3,))


def program(code, *extra):
    """A solver's command line. Its Python code finds the paths in `instance` and `solution`."""
    start = "import os, sys, time; instance, solution = sys.argv[1:3]\n"
    return shlex.join([sys.executable, "-S", "-c", start + code, "{instance}", "{solution}", *extra])


def writing(text):
    return program(f"open(solution, 'w').write({text!r})")


def wait_for_end(pids):
    """Fail unless the processes end by themselves, and soon."""
    for pid in pids:
        with contextlib.suppress(psutil.NoSuchProcess):
            process = psutil.Process(pid)
            wait_until(lambda process=process: not is_alive(process), seconds=10)
