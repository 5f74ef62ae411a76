"""A package of tiny kernels, whose code and constants come from several files."""

import importlib
import os
import sys

import numba
import pytest

from ctvrp.jit import sources

FILES = {
    "__init__.py": "",
    "constants.py": "BASE = 3\n",
    "tuning.py": "from toy.constants import BASE\n\nFACTOR = 10 * BASE\n",
    "helpers.py": "from ctvrp.jit import helper\n\n@helper\ndef shift(x):\n    return x + 1\n",
    "other.py": "from ctvrp.jit import kernel\n\n@kernel\ndef double(x):\n    return 2 * x\n",
    "kernels.py": """
from ctvrp.jit import kernel
from toy import tuning
from toy.helpers import shift

@kernel
def scale(x):
    return tuning.FACTOR * shift(x)
""",
}


class Toy:
    def __init__(self, folder):
        self.folder = folder
        folder.mkdir()
        for name, text in FILES.items():
            (folder / name).write_text(text)

    def edit(self, name, old, new):
        text = (self.folder / name).read_text()
        assert old in text
        (self.folder / name).write_text(text.replace(old, new))

    def forget(self):
        for name in [name for name in sys.modules if name.partition(".")[0] == "toy"]:
            del sys.modules[name]
        sources.digest_of_sources.cache_clear()
        sources._read.cache_clear()
        importlib.invalidate_caches()

    def load(self, module="kernels", name="scale"):
        """The kernel, as a new process would find it."""
        self.forget()
        return getattr(importlib.import_module(f"toy.{module}"), name)

    def run(self, *where, argument=1):
        kernel = self.load(*where)
        return kernel(argument), "cached" if kernel.stats.cache_hits else "compiled"

    def cached(self):
        return sorted((self.folder / "__pycache__").iterdir())


@pytest.fixture
def toy(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)  # Python misses a quick edit of the same size
    monkeypatch.delenv("NUMBA_CACHE_DIR", raising=False)
    monkeypatch.setattr(numba.config, "CACHE_DIR", "")
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    umask = os.umask(0o022)  # a folder that the group can write would not be used
    package = Toy(tmp_path / "toy")
    yield package
    os.umask(umask)
    package.forget()
