"""The last of what a process prints, however much that is."""

import os
import threading
from typing import IO

_BYTES = 4000


class Tail:
    """Drains a pipe in the background, so that its writer never blocks, and closes it at the end."""

    def __init__(self, stream: IO[bytes] | None) -> None:
        self._kept = b""
        self._thread = threading.Thread(target=self._drain if stream else None, args=(stream,), daemon=True)
        self._thread.start()

    def take(self, patience: float = 0) -> str:
        """What has come since the last call, after waiting up to `patience` seconds for the end."""
        self._thread.join(patience)
        kept = self._kept
        self._kept = b""
        return kept.decode(errors="replace").strip()

    def _drain(self, stream: IO[bytes]) -> None:
        with stream:
            while chunk := os.read(stream.fileno(), 1 << 16):
                self._kept = (self._kept + chunk)[-_BYTES:]
