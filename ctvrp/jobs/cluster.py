"""Jobs on a Dask cluster. Dask places them, and runs again those of a worker that dies."""

import contextlib
import logging
import pickle
import time
import warnings
from collections.abc import Callable
from concurrent.futures import CancelledError, Future
from typing import Any

from ctvrp.errors import InputError, InputWarning
from ctvrp.jobs.executors import Executor, SchedulerLost, WorkerLost
from ctvrp.versions import version

CONNECT_SECONDS = 10.0
RECOUNT_SECONDS = 5.0


class Cluster(Executor):
    """A client of the scheduler at `address`. Closing it leaves the cluster running."""

    def __init__(self, address: str) -> None:
        try:
            import distributed
        except ImportError:
            raise InputError(
                "--scheduler needs Dask; install it with pip install 'ctvrp[cluster]'."
            ) from None
        self._address = address
        self._dask: Any = distributed
        logging.getLogger("distributed.client").setLevel(logging.CRITICAL)  # we say it in one sentence
        try:
            if not address.strip():  # Dask would start a cluster of its own
                raise ValueError(address)
            self._client = self._dask.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError, TypeError, RuntimeError):
            raise InputError(
                f'No Dask scheduler answers at "{address}"; start one with "dask scheduler" '
                "and give the address that it prints."
            ) from None
        self._pool = self._client.get_executor(pure=False)
        self._threads, self._counted = 0, -RECOUNT_SECONDS
        self.appetite()
        if not self._threads:
            warnings.warn(
                f"The cluster at {address} has no workers yet; waiting.", InputWarning, stacklevel=2
            )

    def submit(self, function: Callable[..., Any], *args: Any) -> Future[Any]:
        # As bytes, the call is opaque to Dask, which would otherwise search it for its own objects.
        request = pickle.dumps((function, args))
        outcome: Future[Any] = Future()
        try:
            started = self._pool.submit(ctvrp_job, version(missing=""), request)
        except Exception:
            if self._client.status == "running":
                raise
            raise self._lost() from None
        started.add_done_callback(lambda finished: self._relay(finished, outcome))
        return outcome

    def appetite(self) -> int:
        """Workers come and go, so they are counted again every few seconds."""
        if time.monotonic() - self._counted >= RECOUNT_SECONDS:
            try:
                self._threads = sum(self._client.nthreads().values())
            except (OSError, AttributeError, RuntimeError):
                raise self._lost() from None
            self._counted = time.monotonic()
        return 4 * max(self._threads, 1)

    def close(self) -> None:
        with contextlib.suppress(OSError):
            self._client.close()

    def _relay(self, finished: Future[Any], outcome: Future[Any]) -> None:
        try:
            outcome.set_result(pickle.loads(finished.result()))
        except (CancelledError, ConnectionError, self._dask.comm.CommClosedError):
            outcome.set_exception(self._lost())
        except self._dask.KilledWorker:
            outcome.set_exception(WorkerLost("Every Dask worker that tried this job died."))
        except Exception as error:
            outcome.set_exception(error)

    def _lost(self) -> SchedulerLost:
        return SchedulerLost(
            f"The Dask scheduler at {self._address} is gone; start it again, "
            "and a run with --journal resumes where it stopped."
        )


def ctvrp_job(wanted: str, request: bytes) -> bytes:
    """Run one call on a Dask worker. Its name is what the dashboard shows."""
    if wanted and version(missing=wanted) != wanted:
        raise InputError(f"A Dask worker has ctvrp {version()}, not {wanted}; install the same on all.")
    function, args = pickle.loads(request)
    return pickle.dumps(function(*args))
