"""A limit on the memory of a search, which both alphabets keep in the same sense."""

import os
from functools import cache

import psutil

OWN_LIBRARIES = 250e6
"""The bytes allowed for the interpreter and our libraries. They count towards the limit."""


class MemoryLimit:
    """Limits the resident size of the process to `size` bytes.

    What the process holds beyond `OWN_LIBRARIES` when the search starts is the caller's, and does not count.
    """

    def __init__(self, size: float) -> None:
        self.size = size
        self._callers = max(0.0, _resident() - OWN_LIBRARIES)

    def allows(self, more: float = 0) -> bool:
        """Whether the process would be within the limit after taking `more` bytes."""
        return _resident() - self._callers + more <= self.size


def _resident() -> int:
    return _process(os.getpid()).memory_info().rss


_process = cache(psutil.Process)
