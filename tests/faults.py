"""Real faults for tests: a limit on the size of files."""

import contextlib
import resource


@contextlib.contextmanager
def file_size_limit(size):
    """During the block, the system refuses to let this process grow any file beyond `size` bytes."""
    soft, hard = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, hard))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, (soft, hard))
