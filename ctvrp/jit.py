"""Compiling kernels with numba, and caching them wherever a folder can be written."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    """Compile on first call. The cache lies beside the source, else in the user's cache folder."""
    try:
        return cast(Function, numba.njit(cache=True, nogil=True, no_cfunc_wrapper=True)(function))
    except RuntimeError:  # neither can be written
        return cast(Function, numba.njit(nogil=True)(function))


def helper(function: Function) -> Function:
    """Compile a function that only kernels call. It is cached inside them, and quicker to compile."""
    return cast(Function, numba.njit(no_cpython_wrapper=True, no_cfunc_wrapper=True)(function))
