"""The files of compiled kernels, and the folders that hold them.

They are pickles, and reading a pickle runs its code. So none is read unless the file and its folder can be
written only by this user, by root, or by the owner of the source, who could change the program anyway.
"""

import os
import sys
from collections.abc import Iterator
from contextlib import suppress
from hashlib import sha256
from pathlib import Path

import numba

from ctvrp.system.folders import cache_folders, can_fill, is_guarded, named_folder

_SUFFIX = f".{sys.implementation.cache_tag}.kernel"
_CHECKSUM_BYTES = sha256().digest_size


class KernelFiles:
    """The files `MODULE.STAMP.KEY.PYTHON.kernel` of one version of a module, which `stamp` names.

    Each starts with a checksum, so one that is damaged, or is still being written, counts as absent.
    """

    def __init__(self, source: Path, stamp: str) -> None:
        self._source = source
        self._stamp = stamp
        self._installer = source.stat().st_uid

    def read(self, key: str) -> bytes | None:
        """What was written under `key`: in the folder that `write` uses, or a read-only one before it."""
        for folder in self._folders():
            with suppress(OSError):
                return self._read_whole(self._path(folder, key))
            if self._can_write(folder):
                break
        return None

    def write(self, key: str, content: bytes) -> None:
        """Keep `content` under `key`, or raise `OSError`."""
        folder = self.writable_folder()
        if folder is None:
            raise OSError("no folder can be written")
        self._delete_stale(folder)
        path = self._path(folder, key)
        path.unlink(missing_ok=True)
        try:
            with open(path, "xb", opener=lambda name, flags: os.open(name, flags, 0o644)) as file:
                file.write(sha256(content).digest() + content)
        except FileExistsError:  # another process is writing the same
            pass
        except OSError:
            path.unlink(missing_ok=True)
            raise

    def writable_folder(self) -> Path | None:
        """The folder that `write` uses, if there is one."""
        return next(filter(self._can_write, self._folders()), None)

    def _folders(self) -> Iterator[Path]:
        package = self._source.parent
        name = f"{package.name}-{short_digest(str(package))}"
        if chosen := named_folder(numba.config.CACHE_DIR):
            yield chosen / name
        yield package / "__pycache__"
        for cache in cache_folders():
            yield cache / "kernels" / name

    def _can_write(self, folder: Path) -> bool:
        return can_fill(folder) and is_guarded(folder.stat(), self._installer)

    def _read_whole(self, path: Path) -> bytes:
        if not is_guarded(path.parent.stat(), self._installer):
            raise PermissionError("others can write the folder")
        with path.open("rb") as file:
            if not is_guarded(os.fstat(file.fileno()), self._installer):
                raise PermissionError("others can write the file")
            checksum = file.read(_CHECKSUM_BYTES)
            content = file.read()
        if sha256(content).digest() != checksum:
            raise OSError("the file is damaged")
        return content

    def _path(self, folder: Path, key: str) -> Path:
        return folder / f"{self._source.stem}.{self._stamp}.{key}{_SUFFIX}"

    def _delete_stale(self, folder: Path) -> None:
        """Delete what came from other source of this module, or from a module that is gone."""
        for path in folder.glob(f"*.*.*{_SUFFIX}"):
            module, stamp = path.name.split(".")[:2]
            outdated = module == self._source.stem and stamp != self._stamp
            if outdated or not self._source.with_stem(module).exists():
                with suppress(OSError):
                    path.unlink()


def short_digest(*values: object) -> str:
    """Sixteen characters that stand for the values in the name of a file."""
    return sha256(repr(values).encode()).hexdigest()[:16]
