"""Why a job of an audit gave no answer."""

from typing import TypeGuard

from ctvrp.console import explain
from ctvrp.errors import InputError
from ctvrp.jobs import WorkerLost


def is_fault_of_machine(error: BaseException) -> bool:
    return isinstance(error, WorkerLost | MemoryError)


def is_fault_of_input(error: BaseException) -> TypeGuard[InputError | OSError]:
    return isinstance(error, InputError | OSError)


def failure_reason(error: BaseException, what_failed: str) -> str:
    """A sentence. `what_failed` opens it if the fault is ours.

    >>> failure_reason(KeyError(1), "A proof failed")
    'A proof failed, which is a bug in ctvrp: KeyError(1).'
    """
    if is_fault_of_machine(error):
        return str(error) or "The machine ran out of memory."
    if is_fault_of_input(error):
        return explain(error)
    return f"{what_failed}, which is a bug in ctvrp: {error!r}."
