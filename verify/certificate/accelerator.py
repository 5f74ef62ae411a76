"""Runs the checker's own loops as numba compiles them. Nothing here knows a rule of the proof."""

import math
import time
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from importlib.util import find_spec
from types import FunctionType, ModuleType, SimpleNamespace
from typing import Any

from verify.certificate import checker
from verify.certificate.checker import Buffer, heed

PLAIN_WORK = 100_000  # in nodes squared times steps: less is seldom worth the time that numba takes to start
PLAIN_SECONDS = 2  # that plain Python has for so little
SMALL = 1 << 60
# The loops that `Checker` calls. The others are compiled into these.
ENTRIES = ["cross", "link", "grow", "least_route", "mark_driven"]
ENTRIES += ["lengthen", "select", "price", "arrange", "find_word"]


def check(document: Any, seconds: float) -> tuple[str, str]:
    """As `checker.check`. Plain Python starts on what looks small, and does what cannot be compiled."""
    deadline = time.monotonic() + seconds
    if find_spec("numba"):
        if _work(document) < PLAIN_WORK:
            outcome = checker.check(document, min(seconds, PLAIN_SECONDS))
            if outcome != checker.OUT_OF_TIME:
                return outcome
        if (left := deadline - time.monotonic()) > 0:
            with suppress(ImportError, OverflowError):
                warm_up()
                deadline = time.monotonic() + left
                return checker.check(document, left, compiled())
    return checker.check(document, deadline - time.monotonic())


@cache
def warm_up() -> None:
    """Have every loop compiled or loaded, by a small proof that calls them all. No time limit counts this."""
    problem = {"distances": [[], [1]], "deliveries": [0, 1], "pickups": [0, 1], "capacity": 1}
    problem |= {"n0": 2, "routes": [1, 1], "decimals": 0, "load_decimals": 0}
    duals = {"scale": 1, "nodes": [0, 0], "decisions": [], "cuts": [], "prices": []}
    paths = {"do": "paths", "clip": False, "load": "stops", "count": False, "neighbours": 0}
    steps = [duals | paths, {"do": "list"}, duals | {"do": "thin"}, {"do": "search"}]
    claim = {"proves": "bound", "cost": None, "bound": 3}  # one too many, so that no step ends it early
    tables = {"neighbourhoods": [[[], []]], "branches": [{"steps": steps, "split": None}]}
    checker.check({"problem": problem, "claim": claim, "plan": [], **tables}, math.inf, compiled())


def _work(document: Any) -> int:
    branches = document["branches"] + (document.get("more") or [])
    steps = [step["do"] for branch in branches for step in branch["steps"]]
    return len(document["problem"]["distances"]) ** 2 * (len(steps) + 9 * steps.count("paths"))


def with_names(module: ModuleType, wrap: Callable[[Any], Any], *stand_ins: Any, **names: Any) -> Any:
    """A copy of a module's functions, each wrapped, in which some functions and other names are replaced."""
    own = [x for x in vars(module).values() if isinstance(x, FunctionType) and x.__globals__ is vars(module)]
    space = dict(vars(module))
    space |= {x.__name__: wrap(FunctionType(x.__code__, space)) for x in (*own, *stand_ins)}
    space |= names
    return SimpleNamespace(**space)


def small(*bounds: int) -> None:
    """Seven such numbers sum to less than 2 ** 63."""
    if max(map(abs, bounds)) > SMALL:
        raise OverflowError


def stored(cost: int) -> int:
    if abs(cost) > SMALL:
        raise OverflowError
    return cost


def sort(keys: Buffer, items: Buffer, count: int, alarm: Buffer) -> None:
    """Shell's, which needs no memory."""
    gap = count
    while gap > 1:
        gap = (gap * 3 // 7) | 1
        for start in range(gap, count):
            if not start & 1023:
                heed(alarm)
            key, item, at = keys[start], items[start], start
            while at >= gap and keys[at - gap] > key:
                keys[at], items[at] = keys[at - gap], items[at - gap]
                at -= gap
            keys[at], items[at] = key, item


@cache
def compiled() -> Any:
    """The loops over words of 63 bits. numba compiles each at its first call, and caches it if it can."""
    import numba
    import numpy

    from ctvrp.jit import helper, kernel

    def instruction(emit: Callable[..., Any]) -> Any:
        def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            return emit(context, builder, signature.args[0], arguments[0])

        return numba.extending.intrinsic(lambda _, value: (numba.int64(value), generate))

    def read_anew(context: Any, builder: Any, kind: Any, table: Any) -> Any:
        """An atomic read, since the compiler would lift any other out of its loop."""
        return builder.load_atomic(context.make_array(kind)(context, builder, table).data, "monotonic", 8)

    def jit(function: Any) -> Any:
        if function.__name__ not in ENTRIES:
            return helper(function)
        # A kernel's cache follows the source of its module and of what that imports. The guards and the
        # constants of this module are compiled into the loops, so they must count as its kernels.
        function.__module__ = __name__
        return kernel(function)

    return with_names(
        checker,
        jit,
        stored,
        sort,
        small=small,
        SMALL=SMALL,
        WIDTH=63,
        WORD_SIZE=1,
        BUCKET_BITS=5,
        FIRST_WORDS=1 << 24,
        buffer=lambda numbers: numpy.fromiter(numbers, numpy.int64),
        numbers=numpy.ndarray.tolist,
        zeros=lambda size: numpy.zeros(size, numpy.int64),
        concatenate=numpy.concatenate,
        lowest=instruction(lambda c, builder, _, x: builder.cttz(x, c.get_constant(numba.boolean, False))),
        ones=instruction(lambda c, builder, _, x: builder.ctpop(x)),
        first_of=instruction(read_anew),
    )
