"""`make test-bounds` names this file, to show that its kernels really check their indices.

Each test hands a real kernel the front of a longer array. So if a check is off, the test fails and no
memory is harmed. `make test` does not collect them.
"""

import numpy
import pytest

from ctvrp.edges.kernels import lower_bound
from ctvrp.jit import helper, kernel
from verify.certificate import accelerator, checker


def front(length):
    return numpy.zeros(100, numpy.int64)[:length]


@helper
def inner_helper(table, index):
    return table[index]


@kernel
def inner_kernel(table, index):
    return inner_helper(table, index)


@kernel
def outer_kernel(table, index):
    return inner_kernel(table, index)


def test_an_overrun_surfaces_through_nested_kernels():
    assert outer_kernel(front(3), 2) == 0
    with pytest.raises(IndexError):
        outer_kernel(front(3), 3)


def test_the_checkers_loops_are_checked():
    """The charge of set 2 is read by a helper, inside the loop."""
    loops = accelerator.compiled()

    def cross(charges):
        sets = checker.PackedSets(1, loops.to_buffer([0, 0b100]), charges)
        loops.fill_crossing_charges(
            sets, loops.to_buffer([1, 0]), loops.zeros(2), loops.zeros(1), loops.zeros(1)
        )

    cross(front(3))
    with pytest.raises(IndexError):
        cross(front(2))


def test_the_engines_kernels_are_checked():
    assert lower_bound(front(9), 0, 3, 2) == 0
    with pytest.raises(IndexError):
        lower_bound(front(3), 0, 3, 2)
