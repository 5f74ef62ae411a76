"""Runs the checker's own loops as numba compiles them. Nothing here knows a rule of the proof.

`parts/buffers.py` explains the loops, and the primitives that are replaced here.
"""

import math
import time
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from importlib.util import find_spec
from types import FunctionType, ModuleType, SimpleNamespace
from typing import Any

from verify.certificate import checker
from verify.certificate.checker import Alarm, Buffer, raise_if_timed_out
from verify.certificate.dividing import TREES, work_of

PLAIN_WORK = 100_000
"""Below this `_estimated_work`, a file is seldom worth the time that numba takes to start."""

PLAIN_SECONDS = 2
"""How long plain Python may try such a file, before the compiled loops start it again."""

GREATEST_TERM = 1 << 60
"""Seven numbers of up to this size sum to less than 2 ** 63. No loop adds more at a time."""


def check(document: Any, seconds: float, one_of_many: bool = False) -> tuple[str, str]:
    """Check a certificate as `checker.check` does, with compiled loops where they are quicker and safe.

    Args:
        document: What `checker.load` or `checker.parse` returned.
        seconds: The time limit, by the wall clock. Compiling does not count.
        one_of_many: Whether other checks share the time that numba takes to start.

    Returns:
        The verdict and a sentence on it.
    """
    if find_spec("numba") is None:
        return checker.check(document, seconds)
    deadline = time.monotonic() + seconds

    if not (one_of_many or is_worth_compiling(document) or _is_warm()):
        outcome = checker.check(document, min(seconds, PLAIN_SECONDS))
        if outcome != checker.OUT_OF_TIME:
            return outcome

    seconds_left = deadline - time.monotonic()
    if seconds_left <= 0:
        return checker.OUT_OF_TIME
    # If numba does not load, or the numbers are too large for 64 bits, plain Python does the whole check.
    with suppress(ImportError, OverflowError):
        warm_up()
        deadline = time.monotonic() + seconds_left
        return checker.check(document, seconds_left, compiled())
    return checker.check(document, deadline - time.monotonic())


def is_worth_compiling(document: Any) -> bool:
    return _estimated_work(document) >= PLAIN_WORK


def _estimated_work(document: Any) -> int:
    """The number of nodes squared, times the numbers of vehicle types and of steps."""
    weighted_steps = sum(work_of(document.get(tree) or ()) for tree in TREES)
    stated = checker.problem_in_version_3(document["problem"])
    return len(stated["distances"]) ** 2 * len(stated["types"]) * weighted_steps


def _is_warm() -> bool:
    """Whether this process has the compiled loops already, so that using them costs nothing."""
    return warm_up.cache_info().currsize > 0


@cache
def warm_up() -> None:
    """Have every loop compiled or loaded, by checking a tiny proof that calls them all."""
    one_customer = {
        "distances": [[], [1]],
        "deliveries": [0, 1],
        "pickups": [0, 1],
        "capacity": 1,
        "n0": 2,
        "routes": [1, 1],
        "decimals": 0,
        "load_decimals": 0,
    }
    duals = {"scale": 1, "nodes": [0, 0], "decisions": [], "cuts": [], "prices": []}
    steps = [
        duals | {"do": "paths", "clip": False, "load": "stops", "count": False, "neighbours": 0},
        {"do": "list"},
        duals | {"do": "thin"},
        {"do": "search"},
    ]
    document = {
        "version": 2,
        "problem": one_customer,
        "claim": {"proves": "bound", "cost": None, "bound": 3},  # false, so that no step ends the proof early
        "plan": [],
        "neighbourhoods": [[[], []]],
        "branches": [{"steps": steps, "split": None}],
    }
    checker.check(document, math.inf, compiled())


# ---- The primitives for 64 bits


def check_overflow(*terms: int) -> None:
    if max(map(abs, terms)) > GREATEST_TERM:
        raise OverflowError


def overflow_checked(cost: int) -> int:
    if abs(cost) > GREATEST_TERM:
        raise OverflowError
    return cost


def sort_by_key(keys: Buffer, items: Buffer, count: int, alarm: Alarm) -> None:
    """Shellsort, which needs no memory."""
    gap = count
    while gap > 1:
        gap = (gap * 3 // 7) | 1  # an odd number, so that the last gap is 1
        for start in range(gap, count):
            if start % 1024 == 0:
                raise_if_timed_out(alarm)
            key = keys[start]
            item = items[start]
            place = start
            while place >= gap and keys[place - gap] > key:
                keys[place] = keys[place - gap]
                items[place] = items[place - gap]
                place -= gap
            keys[place] = key
            items[place] = item


def _machine_instructions() -> dict[str, Any]:
    """The primitives that are a single instruction of LLVM. Each takes one argument and gives an integer."""
    import numba

    def count_trailing_zeros(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        undefined_for_zero = context.get_constant(numba.boolean, False)
        return builder.cttz(arguments[0], undefined_for_zero)

    def count_ones(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.ctpop(arguments[0])

    def load_first_cell(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        """The load is atomic, since the compiler would move any other out of its loop."""
        array = context.make_array(signature.args[0])(context, builder, arguments[0])
        return builder.load_atomic(array.data, ordering="monotonic", align=8)

    def intrinsic(generate_code: Callable[..., Any]) -> Any:
        return numba.extending.intrinsic(lambda _, argument: (numba.int64(argument), generate_code))

    return {
        "lowest_bit": intrinsic(count_trailing_zeros),
        "count_bits": intrinsic(count_ones),
        "read_alarm": intrinsic(load_first_cell),
    }


# ---- Compiling


def copy_of_module(module: ModuleType, wrap: Callable[[Any], Any], *stand_ins: Any, **names: Any) -> Any:
    """A copy of a module's names, whose functions see the copy as their globals. The module is unchanged.

    Args:
        module: The module to copy.
        wrap: Is applied to each function of the copy.
        stand_ins: Functions that take the place of the module's functions of the same name.
        names: Further names to set in the copy. They are not wrapped.

    Returns:
        An object with the copy's names as its attributes.
    """
    original = vars(module)
    functions = [value for value in original.values() if isinstance(value, FunctionType)]
    own_functions = [function for function in functions if function.__globals__ is original]
    copy = dict(original)
    for function in (*own_functions, *stand_ins):
        copy[function.__name__] = wrap(FunctionType(function.__code__, copy))
    copy.update(names)
    return SimpleNamespace(**copy)


@cache
def compiled() -> Any:
    """The loops for `checker.check`, over 64-bit integers. numba compiles or loads each at its first call."""
    import numpy

    from ctvrp.jit import helper, kernel

    outer_loops = {loop.__name__ for loop in checker.OUTER_LOOPS}

    def compile_lazily(function: Any) -> Any:
        if function.__name__ not in outer_loops:
            return helper(function)
        # A kernel's cache follows the source of its module and of what that imports. The guards and the
        # constants of this module are compiled into the loops, so they must count as its kernels.
        function.__module__ = __name__
        return kernel(function)

    return copy_of_module(
        checker,
        compile_lazily,
        overflow_checked,
        sort_by_key,
        check_overflow=check_overflow,
        GREATEST_TERM=GREATEST_TERM,
        LIMB_BITS=63,  # the sign bit stays clear
        CELL_SIZE=1,
        BUCKET_BITS=5,
        FIRST_LABEL_CELLS=1 << 24,
        to_buffer=lambda numbers: numpy.fromiter(numbers, numpy.int64),
        to_list=numpy.ndarray.tolist,
        zeros=lambda size: numpy.zeros(size, numpy.int64),
        concatenate=numpy.concatenate,
        **_machine_instructions(),
    )
