"""The file of a checkpoint: values under keys, which change in whole commits or not at all.

After a header, each line is `{"check": ..., "key": ..., "ends": ..., "value": ...}`. Of two with one key, the
later counts, once a line that `ends` their commit follows. The check is a SHA-256 of the line's other bytes
and of the check before it. So a line that is changed, missing or out of place shows, and whatever is read is
a state that the search was really in.
"""

import json
import os
import shutil
from collections.abc import Iterable, Iterator
from contextlib import suppress
from hashlib import sha256
from pathlib import Path
from typing import Any, NamedTuple

from ctvrp.errors import InputError
from ctvrp.io.text.messages import printable
from ctvrp.system.locks import try_lock

FORMAT = "ctvrp-checkpoint"
VERSION = 2
_READ_VERSIONS = (1, VERSION)
"""`upgrading.py` has what differs in version 1."""

_OPENING = b'{"check":"'
_CHECK_LENGTH = 32
_REST = len(_OPENING) + _CHECK_LENGTH
"""Where the bytes begin that a line's check covers."""
_ENDS_COMMIT = b',"ends":true,'
_LEAST_WASTE = 64_000_000
"""The file is written anew once outdated lines take more bytes than this, and more than the others."""


class _Place(NamedTuple):
    start: int
    length: int


class Log:
    """The checkpoint of the problem with this `digest`. It is created if missing, and held by one run.

    It raises `InputError`, and leaves the file as it is, if that cannot be used.
    """

    def __init__(self, path: str | os.PathLike[str], digest: str) -> None:
        self.name = printable(path)
        self._path = Path(os.path.realpath(path))
        self._digest = digest
        self._header = _header(VERSION, digest)
        self._places: dict[str, _Place] = {}
        self._end = 0
        """The end of the last commit."""
        self._check = self._header
        """The check of the last commit's last line."""
        self._next_tidying = 0
        """The file is not written anew before it has this size."""
        if self._path.exists() and not self._path.is_file():
            raise InputError(f"The checkpoint {self.name} is not an ordinary file; give the name of a file.")
        try:
            self._file = self._path.open("a+b", buffering=0)
        except OSError as error:
            raise InputError(f"The checkpoint {self.name} cannot be written: {error.strerror}.") from None
        try:
            self._lock()
            self._read()
        except BaseException:
            self.close()
            raise

    def get(self, key: str) -> Any:
        """The value under a key, or None."""
        if key not in self._places:
            return None
        start, length = self._places[key]
        self._file.seek(start)
        return json.loads(self._file.read(length))["value"]

    def keys(self) -> list[str]:
        return list(self._places)

    def commit(self, values: Iterable[tuple[str, Any]]) -> None:
        """Store JSON values under their keys. They are on the disk when this returns.

        If it raises `OSError`, as on a full disk, the file keeps what it had.
        """
        places = {}
        end = self._end
        check = self._check
        try:
            if not end:
                end += self._write(self._header)
            for key, value, is_last in _with_last_marked(values):
                record = _compact({"key": key, "ends": is_last, "value": value})
                rest = b'",' + record.removeprefix(b"{") + b"\n"  # the line from the end of its check on
                check = _chained(check, rest)
                places[key] = _Place(end, self._write(_OPENING + check + rest))
                end += places[key].length
            os.fsync(self._file.fileno())
        except BaseException:
            with suppress(OSError):
                self._file.truncate(self._end)
            raise
        self._places |= places
        self._end = end
        self._check = check

    def drop_outdated_lines(self) -> None:
        """If they are most of a large file, put a file without them in its place. A fault changes nothing."""
        if self._end < max(self._next_tidying, _LEAST_WASTE):
            return
        needed = sum(place.length for place in self._places.values())
        if self._end - needed < max(needed, _LEAST_WASTE):
            return
        self._next_tidying = 2 * self._end  # in case it fails
        beside = self._path.with_name(f".{self._path.name}.new")
        with suppress(OSError, InputError):
            beside.unlink(missing_ok=True)
            self._move_to(Log(beside, self._digest))
        with suppress(OSError):
            beside.unlink(missing_ok=True)

    def close(self) -> None:
        self._file.close()

    def _move_to(self, new: "Log") -> None:
        """Copy the current values into an empty log, whose file then replaces ours."""
        try:
            new.commit((key, self.get(key)) for key in self._places)
            shutil.copymode(self._path, new._path)
            os.replace(new._path, self._path)
        except BaseException:
            new.close()
            raise
        self.close()
        self._file = new._file
        self._places = new._places
        self._end = new._end
        self._check = new._check
        self._next_tidying = 0

    def _lock(self) -> None:
        """Lock the file, or raise if another run holds it.

        That run may have replaced the file since we opened it. The lock on the old one is then free, but
        worthless.
        """
        is_free = try_lock(self._file) and os.path.samestat(os.fstat(self._file.fileno()), self._path.stat())
        if not is_free:
            raise InputError(
                f"The checkpoint {self.name} is in use by another run; wait for that, or work on a copy."
            )

    def _read(self) -> None:
        """Index the whole commits, and cut off one that a crash left unfinished."""
        with self._path.open("rb") as lines:
            header = lines.readline(1000)
            if header in (_header(version, self._digest) for version in _READ_VERSIONS):
                self._header = header
                self._check = header
                self._end = len(header)
                self._read_commits(lines)
            elif not self._header.startswith(header):  # a new file is empty, or has a header cut short
                raise InputError(self._why_not_ours(header))
        self._file.truncate(self._end)

    def _read_commits(self, lines: Iterator[bytes]) -> None:
        places = {}
        end = self._end
        check = self._check
        for number, line in enumerate(lines, start=2):
            check = _chained(check, line[_REST:])
            if line[:_REST] != _OPENING + check:
                if any(_ENDS_COMMIT in later and later.endswith(b"\n") for later in lines):
                    raise InputError(
                        f"The checkpoint {self.name} is damaged in line {number}, and was left as it is; "
                        "a copy of the lines before that one can be resumed."
                    )
                return
            record = json.loads(line)
            places[record["key"]] = _Place(end, len(line))
            end += len(line)
            if record["ends"]:
                self._places |= places
                self._end = end
                self._check = check
                places = {}

    def _why_not_ours(self, line: bytes) -> str:
        try:
            header = json.loads(line)
        except (ValueError, RecursionError):
            header = None
        if not isinstance(header, dict) or header.get("format") != FORMAT:
            return f"{self.name} is not a ctvrp checkpoint, and was left as it is; choose another file."
        if header.get("version") not in _READ_VERSIONS:
            return (
                f"{self.name} is a checkpoint of version {header.get('version')!r}, but this ctvrp reads "
                f"none above {VERSION}; upgrade ctvrp, or choose another file."
            )
        if header.get("problem") != self._digest:
            return (
                f"{self.name} is the checkpoint of another problem, and was left as it is; give the instance "
                "and the flags of the run that made it, or choose another file."
            )
        return f"The checkpoint {self.name} is damaged in its first line, and was left as it is."

    def _write(self, line: bytes) -> int:
        rest = memoryview(line)
        while rest:
            rest = rest[self._file.write(rest) :]
        return len(line)


def _with_last_marked(values: Iterable[tuple[str, Any]]) -> Iterator[tuple[str, Any, bool]]:
    """The pairs, drawn one ahead, and for each whether it is the last."""
    waiting = None
    for pair in values:
        if waiting is not None:
            yield *waiting, False
        waiting = pair
    if waiting is not None:
        yield *waiting, True


def _chained(check: bytes, rest_of_line: bytes) -> bytes:
    digest = sha256(check)
    digest.update(rest_of_line)
    return digest.hexdigest()[:_CHECK_LENGTH].encode()


def _header(version: int, digest: str) -> bytes:
    return json.dumps({"format": FORMAT, "version": version, "problem": digest}).encode() + b"\n"


def _compact(value: Any) -> bytes:
    return json.dumps(value, separators=(",", ":")).encode()
