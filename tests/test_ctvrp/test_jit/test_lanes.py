"""Compiled vectors do what their plain twins do."""

from types import FunctionType

import numpy as np

from ctvrp.jit import kernel
from ctvrp.jit.lanes import LANES, PLAIN, count_bits, lanes_at_most, lanes_of


def weighed(rows, mask, shift, limit):
    bits = count_bits((lanes_of(rows[0]) + lanes_of(rows[1])) & mask)
    return lanes_at_most(lanes_of(rows[2]) + (bits << shift) + 1, limit)


def test_every_operation_on_random_vectors():
    compiled, plain = kernel(weighed), FunctionType(weighed.__code__, dict(PLAIN))
    random = np.random.default_rng(0)
    seen = set()
    for _ in range(300):
        rows = random.integers(-(2**61), 2**61, (3, LANES))
        rows[2] = random.integers(-200, 0, LANES)
        arguments = (
            rows,
            int(random.integers(-(2**62), 2**62)),
            int(random.integers(4)),
            int(random.integers(-50, 0)),
        )
        seen.add(plain(*arguments))
        assert compiled(*arguments) == plain(*arguments)
    assert len(seen) > 50
