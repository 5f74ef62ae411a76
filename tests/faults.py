"""Real faults for tests: a limit on the size of files, and namespaces to be short of things in."""

import contextlib
import resource
import shutil
import subprocess
import sys
from unittest import mock

import pytest


@contextlib.contextmanager
def file_size_limit(size):
    """During the block, the system refuses to let this process grow any file beyond `size` bytes.

    Python must write no bytecode meanwhile: some versions keep a .pyc that was cut off, and then fail on it.
    """
    soft, hard = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, hard))
    try:
        with mock.patch.object(sys, "dont_write_bytecode", True):
            yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, (soft, hard))


def isolation(*flags):
    """The start of a command line that runs in namespaces of its own. Skips the test where none can."""
    prefix = ["unshare", *flags]
    if not shutil.which("unshare") or subprocess.run([*prefix, "true"], capture_output=True).returncode:
        pytest.skip("this system gives a user no namespaces")
    return prefix
