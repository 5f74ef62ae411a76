"""How a job's value or exception comes back from another process.

An exception travels inside the reply, so that a job's own error is never taken for one of its executor.
"""

import pickle
import traceback
from typing import Any, NamedTuple


class Reply(NamedTuple):
    value: Any = None
    error: Exception | None = None


def answer(request: bytes) -> bytes:
    """The pickled `Reply` to a pickled function and its arguments."""
    try:
        function, args = pickle.loads(request)
        return pickle.dumps(Reply(function(*args)))
    except Exception as error:
        error.add_note(f"In the worker:\n{traceback.format_exc()}")
        try:
            reply = pickle.dumps(Reply(error=error))
            pickle.loads(reply)
        except Exception:  # not every exception can travel
            reply = pickle.dumps(Reply(error=RuntimeError(f"{type(error).__name__}: {error}")))
        return reply
