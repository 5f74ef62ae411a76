"""The cache of compiled kernels: a file for each, named after all the source that can reach it.

numba chooses the folder and serialises the code, but its own files will not do. It notices a change only
in a kernel's own file, fails on one that is cut off, and writes its index before the code that it names.
"""

import pickle
import sys
from collections.abc import Callable
from contextlib import suppress
from hashlib import sha256
from pathlib import Path
from typing import Any

import numba
from numba.core.caching import FunctionCache
from numba.core.serialize import dumps

from ctvrp.jit.sources import digest_of_sources

_SUFFIX = f".{sys.implementation.cache_tag}.kernel"
_CHECKSUM_BYTES = sha256().digest_size


class KernelCache(FunctionCache):  # type: ignore[misc]
    """Whatever goes wrong with its files costs a compilation, and no more."""

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        source = Path(function.__code__.co_filename)
        own = self._impl.locator.get_source_stamp()  # read anew if the module is reloaded
        stamp = _short(numba.__version__, own, digest_of_sources(function.__module__, source))
        self._cache_file = _Files(Path(self.cache_path), source, stamp, function.__qualname__)

    def save_overload(self, signature: object, compiled: object) -> None:
        with suppress(OSError):  # the disk is full, say
            super().save_overload(signature, compiled)


class _Files:
    """A kernel's files, `MODULE.STAMP.KEY.PYTHON.kernel`, one for each signature and processor.

    Each starts with a checksum, so one that is damaged, or is still being written, counts as absent.
    """

    def __init__(self, folder: Path, source: Path, stamp: str, name: str) -> None:
        self._folder, self._source, self._stamp, self._name = folder, source, stamp, name

    def load(self, key: object) -> object:
        with suppress(Exception):  # unpickling can raise anything
            content = self._path(key).read_bytes()
            checksum, pickled = content[:_CHECKSUM_BYTES], content[_CHECKSUM_BYTES:]
            if sha256(pickled).digest() == checksum:
                saved_key, code = pickle.loads(pickled)
                return code if saved_key == key else None
        return None

    def save(self, key: object, code: object) -> None:
        self._delete_stale()
        pickled = dumps((key, code))
        self._path(key).write_bytes(sha256(pickled).digest() + pickled)

    def _path(self, key: object) -> Path:
        return self._folder / f"{self._source.stem}.{self._stamp}.{_short(self._name, key)}{_SUFFIX}"

    def _delete_stale(self) -> None:
        """Delete what came from other source of this module, or from a module that is gone."""
        for path in self._folder.glob(f"*.*.*{_SUFFIX}"):
            module, stamp = path.name.split(".")[:2]
            outdated = module == self._source.stem and stamp != self._stamp
            if outdated or not self._source.with_stem(module).exists():
                with suppress(OSError):
                    path.unlink()


def _short(*values: object) -> str:
    return sha256(repr(values).encode()).hexdigest()[:16]
