"""The front door to the Lexi-search. numba is imported only once it is needed."""

import os
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext, suppress
from dataclasses import replace
from functools import partial
from numbers import Integral
from typing import Literal, NamedTuple

from ctvrp.errors import InputError
from ctvrp.infeasibility import simple_reason
from ctvrp.infeasibility.relaxing import rules_in_the_way
from ctvrp.io.plans.objects import Plan, unpack
from ctvrp.io.text.atomic import check_writable, write_atomically
from ctvrp.io.text.messages import printable, warn
from ctvrp.jobs import Executor, open_executor
from ctvrp.problem import Problem
from ctvrp.reasons.initial import admit
from ctvrp.reasons.sensitivity import with_rounding_checked
from ctvrp.result import Progress, Result, Status
from ctvrp.rules import refuse_rules
from ctvrp.system.interrupts import finishing

Alphabet = Literal["routes", "edges"]

_NO_PLAN = Result(Status.UNKNOWN)


class Means(NamedTuple):
    """The workers and the checkpoint of a long proof. The fields are as the parameters of `solve`."""

    jobs: int = 1
    scheduler: str | None = None
    checkpoint: str | os.PathLike[str] | None = None


ONE_PROCESS = Means()


class PendingCertificate:
    """Stands in for a certificate's path where the plan is to be handed over first.

    A large proof takes time and memory to write out. So the search only sets `make`, which gives the text.
    """

    def __init__(self) -> None:
        self.make: Callable[[], str] | None = None

    def write(self, path: str | os.PathLike[str]) -> None:
        """Make the text and write it, or raise `InputError`."""
        if self.make is None:
            raise InputError(f"There is no certificate to write to {printable(path)}.")
        write_atomically(path, self.make())


def prepare(
    problem: Problem, alphabet: Alphabet = "routes", on_compile: Callable[[], None] | None = None
) -> None:
    """Refuse what the search cannot take; then load the kernels, or call `on_compile` and compile them."""
    if alphabet not in ("routes", "edges"):
        raise InputError(f'The alphabet is "{alphabet}"; choose routes or edges.')
    if alphabet == "edges":
        refuse_rules(problem.rules, "The search over edges")
        from ctvrp.edges import engine as edges

        edges.warm_up(on_compile, problem)
    else:
        from ctvrp.lexi.limits import refuse_unsupported

        refuse_unsupported(problem)  # before numba is loaded
        from ctvrp.lexi import engine

        engine.warm_up(on_compile, problem)


def solve(
    problem: Problem,
    time_limit: float = 60,
    *,
    alphabet: Alphabet = "routes",
    memory_limit: float = 4.0,
    progress: Progress | None = None,
    certificate: str | os.PathLike[str] | PendingCertificate | None = None,
    initial: Plan | None = None,
    explain: bool = True,
    jobs: int = 1,
    scheduler: str | None = None,
    checkpoint: str | os.PathLike[str] | None = None,
) -> Result:
    """Prove a plan optimal, or the problem infeasible, with the Lexi-search.

    At a limit, or on Ctrl-C, it returns its best plan and a valid bound.

    Args:
        problem: The problem to solve.
        time_limit: Seconds of wall clock, not counting compilation.
        alphabet: "routes" for branch-cut-and-price, or "edges" for the paper's search. That one takes no
            rules, no certificate, no initial plan, no checkpoint and one core.
        memory_limit: The most memory for each process to use, in GB.
        progress: Called with the best plan and bound, as a `Result`, while the search runs.
        certificate: The path of a file for a proof of whatever was established, be it only a bound.
            `verify.certificate.check_file` checks it.
        initial: A plan to start from, in any form that `verify.check_plan` takes. The result is never worse.
        explain: Whether to use some of the time that is left for two more questions. Where no plan exists
            and no simple reason shows it: which rule stands in the way? And does the answer depend on
            rounding that nobody chose? The answers are in `Result.detail`. It also gives a bound before the
            most served or the fewest routes are proved: see `Result.priorities_open`.
        jobs: The number of cores. With more than one, two runs may end with different plans of the optimal
            cost.
        scheduler: The address of a Dask scheduler, whose workers then help this process in place of `jobs`.
        checkpoint: The path of a file in which the search is recorded as it goes. If the file is there, the
            search goes on from it. The time limit is for each run.

    Returns:
        The status, with the best plan and bound. Where no plan exists, `Result.detail` says why.

    Raises:
        ctvrp.InputError: Before the search: an argument is out of range or does not suit the alphabet, the
            problem is too large, the initial plan is invalid, the certificate's path cannot be written, no
            scheduler answers, or the checkpoint is damaged, in use or of another problem.

    Warns:
        ctvrp.InputWarning: The answer depends on rounding that nobody chose; the certificate or the
            checkpoint could not be written, as on a full disk; or the search had to go on without its
            workers.

    >>> solve(Problem([[0, 2, 3], [2, 0, 1], [3, 1, 0]], [0, 1, 1], vehicles=1, capacity=2)).summary()
    'optimal: cost 6'
    """
    for what, limit in (("time", time_limit), ("memory", memory_limit)):
        if not limit >= 0:
            raise InputError(f"The {what} limit is {limit}, but it must be a number of at least 0.")
    means = Means(jobs, scheduler, checkpoint)
    _check_means(means, alphabet)
    if certificate is not None:
        _check_certificate(certificate, alphabet)
    if initial is not None and alphabet == "edges":
        raise InputError('The alphabet of edges takes no initial plan; use alphabet="routes".')
    start = _NO_PLAN
    if initial is not None:
        unpacked = unpack(problem, initial)
        start = admit(
            problem, unpacked.routes, vehicle_types=unpacked.vehicle_types, subtours=unpacked.subtours
        )
    prepare(problem, alphabet)
    with _written_last(certificate) as pending:
        started = time.monotonic()
        if alphabet == "routes":
            result = search_routes(
                problem, time_limit, memory_limit, progress, pending, start, means=means, early_bound=explain
            )
        else:
            result = _search_edges(problem, time_limit, memory_limit, progress)
        if explain:
            with suppress(KeyboardInterrupt):  # the answer stands
                result = _with_rules_to_drop(problem, result, time_limit, memory_limit)
                search = partial(_search_again, alphabet, memory_limit)
                seconds_left = time_limit - (time.monotonic() - started)
                result = with_rounding_checked(problem, result, search, seconds_left)
    return result.of(problem)


def _search_again(
    alphabet: Alphabet, memory_limit: float, problem: Problem, time_limit: float, initial: Result
) -> Result:
    if alphabet == "edges":
        return _search_edges(problem, time_limit, memory_limit)
    return search_routes(problem, time_limit, memory_limit, initial=initial)


def _search_edges(
    problem: Problem, time_limit: float, memory_limit: float, progress: Progress | None = None
) -> Result:
    from ctvrp.edges import engine as edges

    result = edges.solve(problem, time_limit=time_limit, progress=progress, memory_limit=memory_limit)
    return _with_reason(problem, result)


def search_routes(
    problem: Problem,
    time_limit: float,
    memory_limit: float = 4.0,
    progress: Progress | None = None,
    certificate: str | os.PathLike[str] | PendingCertificate | None = None,
    initial: Result = _NO_PLAN,
    cutoff: int | None = None,
    means: Means = ONE_PROCESS,
    early_bound: bool = False,
) -> Result:
    """The search over routes and its certificate, for arguments that are checked. See `engine.prove`."""
    from ctvrp.lexi import engine
    from ctvrp.lexi.proof.certificate import certificate_of
    from ctvrp.lexi.settings import Settings

    settings = Settings(early_bound=early_bound, certify=certificate is not None)
    with _written_last(certificate) as pending, _workers(means) as executor:
        result, proof = engine.prove(
            problem,
            time_limit,
            memory_limit,
            progress,
            settings,
            initial.routes,
            cutoff,
            initial.vehicle_types,
            executor,
            means.checkpoint,
        )
        if pending is not None:
            pending.make = partial(certificate_of, problem, result, proof)
        return _with_reason(problem, result)


def _workers(means: Means) -> AbstractContextManager[Executor | None]:
    """The caller's process searches too, so it counts as one of the jobs."""
    if means.scheduler is not None:
        return open_executor(scheduler=means.scheduler)
    from ctvrp.jobs.local import Processes

    further_cores = min(means.jobs, os.cpu_count() or 1) - 1
    return Processes(further_cores) if further_cores else nullcontext()


def _check_means(means: Means, alphabet: Alphabet) -> None:
    jobs, scheduler, checkpoint = means
    if not isinstance(jobs, Integral) or jobs < 1:
        raise InputError(f"The jobs are {jobs}, but they must be a whole number of at least 1.")
    if not isinstance(scheduler, str | None):
        raise InputError('The scheduler must be an address, as in scheduler="tcp://127.0.0.1:8786".')
    if not isinstance(checkpoint, str | os.PathLike | None):
        raise InputError('The checkpoint must be the path of a file, as in checkpoint="proof.checkpoint".')
    if alphabet == "edges" and (jobs > 1 or scheduler is not None):
        raise InputError("Only the alphabet of routes uses more than one core.")
    if alphabet == "edges" and checkpoint is not None:
        raise InputError("Only the alphabet of routes keeps a checkpoint.")


def _check_certificate(certificate: object, alphabet: Alphabet) -> None:
    if not isinstance(certificate, str | os.PathLike | PendingCertificate):
        given = certificate if isinstance(certificate, bool) else f"of the type {type(certificate).__name__}"
        raise InputError(
            f'The certificate is {given}, but it must be the path of a file, as in certificate="proof.json".'
        )
    if alphabet == "edges":
        raise InputError("Only the alphabet of routes writes certificates.")
    if not isinstance(certificate, PendingCertificate):
        check_writable(certificate)


@contextmanager
def _written_last(
    certificate: str | os.PathLike[str] | PendingCertificate | None,
) -> Iterator[PendingCertificate | None]:
    """A certificate that has a path is written after the block. A fault in that costs only a warning."""
    if certificate is None or isinstance(certificate, PendingCertificate):
        yield certificate
        return
    pending = PendingCertificate()
    yield pending
    failure = f"The writing of {printable(certificate)} was interrupted."
    with suppress(KeyboardInterrupt), finishing():
        try:
            pending.write(certificate)
            failure = ""
        except InputError as error:
            failure = str(error)
        except (OSError, MemoryError) as error:
            failure = f"{printable(certificate)} cannot be written ({type(error).__name__})."
    if failure:
        stale = " The file of that name is from an earlier run." if os.path.isfile(certificate) else ""
        warn(f"The result has no certificate. {failure}{stale}")


def _with_reason(problem: Problem, result: Result) -> Result:
    if result.status is Status.INFEASIBLE:
        return replace(result, detail=simple_reason(problem) or result.detail)
    return result


def _with_rules_to_drop(problem: Problem, result: Result, time_limit: float, memory_limit: float) -> Result:
    if result.status is not Status.INFEASIBLE or not problem.rules or simple_reason(problem):
        return result
    search = partial(search_routes, memory_limit=memory_limit)
    if found := rules_in_the_way(problem, search, time_limit - result.seconds):
        return replace(result, detail=f"no plan keeps all the rules; {found}")
    return result
