"""Any program as an engine: it reads an instance file and writes a `.sol`."""

import contextlib
import math
import os
import re
import shlex
import shutil
import signal
import subprocess
import tempfile
import threading
import time
from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal
from pathlib import Path

from ctvrp.errors import InputError
from ctvrp.io.plans.sol import parse_sol
from ctvrp.io.plans.submission import types_in
from ctvrp.io.text.decoding import read_text
from ctvrp.io.text.messages import listed
from ctvrp.jobs.workers.tail import Tail
from ctvrp.jobs.workers.tasks import wait_for_thread
from ctvrp.jobs.workers.worker import describe_exit
from ctvrp.problem import Problem
from ctvrp.result import Progress, Result, Routes, Status
from verify.engines.answers import EngineFailure, Unavailable, require_rules, unproved
from verify.feasibility import PlanCheck, check_plan
from verify.file_formats import FileFormat
from verify.rounding import match_routes
from verify.rule_names import RuleNames, named_rules

_PLACEHOLDER = re.compile(r"\{(instance|solution|time_limit)\}")
_STATUS = re.compile(r"(?im)^[ \t]*(?:status[ \t:=]+)?(optimal|infeasible|feasible|unknown)[ \t\r.]*$")
_GRACE_SECONDS = 1.0
_MOST_BYTES = 1 << 26


class Command:
    """An engine that runs a program, never through a shell.

    In its arguments `{instance}` and `{solution}` become paths, and `{time_limit}` whole seconds. Its
    plan is taken as a claim to be optimal, unless it is a `heuristic` or the solution has a line
    `Status: feasible`. A line `Infeasible` claims that there is no plan, and `Status: unknown` nothing.
    A program that uses up its time is taken to have been cut short, and so claims no proof.

    Args:
        command: The program and its arguments, as a list or as one text that is split as a shell would.
        heuristic: It claims no optimum, so only its plan and the cost that it states are judged.
        name: Its name in reports.
        rules: The names of the rules that it knows. True or "all" is a depot's eight, and "fleets" the
            twelve of fleets. It is never run on a problem with any other.
        file_format: That of `{instance}`: "ctvrp", "solomon" or "pyvrp". With the last two, `rules` defaults
            to those that the format can state, and a problem that it cannot state is declined.

    Raises:
        ctvrp.InputError: The command cannot be split, or lacks `{instance}` or `{solution}`; or a rule or
            the format is unknown.

    >>> Command("./my-solver --in={instance} '{solution}'").arguments
    ('./my-solver', '--in={instance}', '{solution}')
    """

    def __init__(
        self,
        command: str | Sequence[str],
        *,
        heuristic: bool = False,
        name: str = "solver",
        rules: RuleNames = (),
        file_format: str = FileFormat.CTVRP,
    ) -> None:
        try:
            words = _split(command) if isinstance(command, str) else command
        except ValueError as error:
            raise InputError(f"The solver's command cannot be split: {str(error).lower()}.") from None
        self.arguments = tuple(map(os.fspath, words))
        self._text = command if isinstance(command, str) else shlex.join(self.arguments)
        self.heuristic = heuristic
        self.name = name
        self.file_format = FileFormat.named(file_format)
        self.supported_rules = named_rules(rules or self.file_format.implied_rules)
        for needed in ("{instance}", "{solution}"):
            if not any(needed in argument for argument in self.arguments):
                raise InputError(
                    f"The solver's command lacks {needed}; write it as 'CMD {{instance}} {{solution}}'."
                )

    def __str__(self) -> str:
        return self._text

    def __repr__(self) -> str:
        rules = f", rules={','.join(self.supported_rules)!r}" if self.supported_rules else ""
        standard = "" if self.file_format is FileFormat.CTVRP else f", file_format='{self.file_format}'"
        return f"Command({str(self)!r}, heuristic={self.heuristic}, name={self.name!r}{rules}{standard})"

    def locate(self) -> str:
        """The file of the program, on this machine."""
        found = shutil.which(self.arguments[0])
        if found is None:
            raise Unavailable(
                f'The solver "{self.arguments[0]}" is not a program that can be run here; give its path, '
                "and make it executable or put its interpreter first."
            )
        return found

    def __call__(
        self, problem: Problem, *, time_limit: float = 60, progress: Progress | None = None
    ) -> Result:
        require_rules(problem, self.supported_rules, self.name)
        if lost := self.file_format.lost(problem):
            raise InputError(f'The file format "{self.file_format}" cannot state {listed(lost)}.')
        with tempfile.TemporaryDirectory(prefix="ctvrp-", ignore_cleanup_errors=True) as folder:
            instance = Path(folder, self.file_format.file_name)
            solution = Path(folder, "solution.sol")
            instance.write_text(self.file_format.text(problem), encoding="utf-8")
            seconds = math.ceil(min(time_limit, 10**6))
            values = {"instance": str(instance), "solution": str(solution), "time_limit": str(seconds)}
            arguments = [_PLACEHOLDER.sub(lambda found: values[found[1]], word) for word in self.arguments]
            self.locate()
            deadline = time.monotonic() + time_limit
            code, log = _run(arguments, time_limit + _GRACE_SECONDS)
            late = time.monotonic() >= deadline
            if code is None:
                raise EngineFailure(f"it did not finish within {time_limit:g} s and was stopped", log)
            if code != 0:
                raise EngineFailure(f"it crashed with {describe_exit(code)}", log)
            if not solution.is_file():
                raise EngineFailure("it wrote no solution file", log)
            try:
                result = _answer(problem, solution)
            except (InputError, OSError) as error:
                reason = str(error).replace(str(solution), solution.name).rstrip(".")
                raise EngineFailure(f"its solution cannot be read ({reason})", log) from None
        return replace(unproved(result), stopped="time") if late else result


def _split(command: str) -> list[str]:
    """As a POSIX shell would, except that on Windows a backslash is part of a path."""
    return shlex.split(command.replace("\\", "\\\\") if os.name == "nt" else command)


def _run(arguments: list[str], seconds: float) -> tuple[int | None, str]:
    """The exit code, or None if time ran out, and the end of standard error. Its children end with it."""
    try:
        process = subprocess.Popen(
            arguments,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.PIPE,
            start_new_session=True,
        )
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", error)
        raise Unavailable(f'The solver "{arguments[0]}" cannot be started: {reason}.') from None
    log = Tail(process.stderr)
    waiter = threading.Thread(target=process.wait, daemon=True)  # wait(timeout) polls, and wakes late
    waiter.start()
    try:
        wait_for_thread(waiter, seconds)
        code = process.returncode
    finally:
        with contextlib.suppress(OSError, AttributeError):
            os.killpg(process.pid, signal.SIGKILL)
        process.kill()
        waiter.join()
    return code, log.take(patience=0.2)


def _answer(problem: Problem, solution: Path) -> Result:
    if solution.stat().st_size > _MOST_BYTES:
        raise InputError(f"it is over {_MOST_BYTES >> 20} MB long")
    text = read_text(solution)
    said = {Status(word.lower()) for word in _STATUS.findall(text)}
    if len(said) > 1:
        raise InputError(f"it says both {' and '.join(sorted(said))}")
    status = said.pop() if said else Status.OPTIMAL
    if status in (Status.INFEASIBLE, Status.UNKNOWN):
        return Result(status, decimals=problem.decimals)
    written = parse_sol(_STATUS.sub("", text), solution.name)
    several_types = len(problem.exact_types) > 1
    named = types_in(problem, written) if several_types else None
    check = check_plan(problem, written.routes, vehicle_types=named)
    cost, detail = _stated_cost(problem, written.routes, check, written.cost)
    result = Result(status, written.routes, cost, decimals=problem.decimals, detail=detail)
    result = replace(result, vehicle_types=check.vehicle_types)
    cheapest = check.exact_cost if several_types and named is None else None
    if cost is None or cheapest is None or cost <= cheapest:
        return result
    # It may have had costlier vehicles in mind, so its cost is not called wrong. But if it calls that cost
    # optimal, that is a lower bound which its own routes beat.
    bound = cost if status is Status.OPTIMAL else None
    detail = f"it printed the cost {written.cost}, and named no vehicles"
    return replace(result, exact_cost=cheapest, exact_bound=bound, detail=detail)


def _stated_cost(
    problem: Problem, routes: Routes, check: PlanCheck, stated: Decimal | None
) -> tuple[int | None, str]:
    """The exact cost that a printed figure stands for, and a remark where that is not the figure itself."""
    if stated is None:
        return None, ""
    if not stated.is_finite() or abs(stated.adjusted()) > 100:
        raise InputError(f"its cost is {stated}")
    scaled = stated.scaleb(problem.decimals)
    if (true := check.exact_cost) is None:
        return round(scaled), ""
    if match_routes(problem, routes, true, stated, check.vehicle_types):
        return true, ""
    cost = math.ceil(scaled) if scaled > true else math.floor(scaled)
    return cost, "" if cost == scaled else f"it printed the cost {stated}"
