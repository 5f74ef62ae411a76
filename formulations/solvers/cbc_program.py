"""Finding a CBC that runs on this machine."""

import functools
import os
import shutil
import subprocess

import pulp

from formulations.solvers.backend import SolverFailure

_TRIAL_SECONDS = 60.0
"""A first start can be slow, as under a virus scanner or an emulator."""
_HOW_TO_GET_ONE = (
    'put a program "cbc" on the PATH, as with "brew install cbc", "apt install coinor-cbc" '
    'or "conda install -c conda-forge coin-or-cbc"'
)


@functools.cache
def find_cbc() -> str:
    """The path of the CBC that ships with PuLP or, if that cannot run here, of the one on the PATH.

    Each is started once, since a file's permissions do not tell: on Apple silicon, PuLP's is a program
    for Intel. Raises `SolverFailure`, which says how to get a CBC, if neither runs.
    """
    bundled = str(pulp.PULP_CBC_CMD.pulp_cbc_path)
    obstacle = _obstacle(bundled)
    if obstacle is None:
        return bundled
    reason = f"The CBC that ships with PuLP cannot run here ({obstacle})"
    installed = shutil.which("cbc")
    if installed is not None:
        obstacle = _obstacle(installed)
        if obstacle is None:
            return os.path.abspath(installed)  # CBC is run in a folder of its own
        reason += f", nor can {installed} ({obstacle})"
    raise SolverFailure(f"{reason}; {_HOW_TO_GET_ONE}.")


def _obstacle(program: str) -> str | None:
    """Why the program does not run, or None if it does."""
    try:
        trial = subprocess.run(
            [program, "-quit"], stdin=subprocess.DEVNULL, capture_output=True, timeout=_TRIAL_SECONDS
        )
    except OSError as error:
        return error.strerror or str(error)
    except subprocess.TimeoutExpired:
        return "it does not answer"
    return f"exit code {trial.returncode}" if trial.returncode else None
