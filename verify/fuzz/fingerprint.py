"""What a journal must know of a campaign, so that a changed solver is never passed on an old entry."""

import hashlib
import importlib.util
import shutil
from collections.abc import Iterable
from pathlib import Path

from ctvrp.versions import version
from verify.engines import NamedEngine
from verify.engines.command import Command
from verify.fuzz.settings import Settings

_LIBRARIES = ("hypothesis", "highspy", "numba", "ortools", "pulp")
_JUDGES = (
    "ctvrp.problem",
    "verify.crosscheck.verdict",
    "verify.exhaustive",
    "verify.feasibility",
    "verify.fuzz.draws",
    "verify.fuzz.search",
    "verify.strategies",
)
"""The modules that decide which problems are drawn, and what passes."""


def fingerprint(settings: Settings) -> list[object]:
    """JSON data that changes with the settings, the way problems are drawn, and each engine's code."""
    return [
        version(),
        [version(library) for library in _LIBRARIES],
        _digest(path for module in _JUDGES for path in _sources(module)),
        vars(settings.features),
        settings.time_limit,
        [
            [one.name, str(one.target), one.model, one.heuristic, _digest(_files(one))]
            for one in settings.engines
        ],
    ]


def _sources(module: str) -> list[Path]:
    """A module's file, or those of a package."""
    path = Path(str(importlib.import_module(module).__file__))
    return sorted(path.parent.glob("*.py")) if path.stem == "__init__" else [path]


def _files(engine: NamedEngine) -> list[Path]:
    """A program and the files among its arguments; a Python engine's module, or its whole package."""
    target = engine.target
    if isinstance(target, Command):
        words = [shutil.which(target.arguments[0]) or "", *target.arguments[1:]]
        return [Path(word.rpartition("=")[2] if word.startswith("-") else word) for word in words]
    module = target.partition(":")[0] if isinstance(target, str) else target.__module__
    try:
        spec = importlib.util.find_spec(module)
    except (ImportError, ValueError):
        return []
    if spec is None or spec.origin is None:
        return []
    return sorted(Path(spec.origin).parent.rglob("*.py")) if spec.parent else [Path(spec.origin)]


def _digest(paths: Iterable[Path]) -> str:
    state = hashlib.sha256()
    for path in paths:
        try:
            if path.is_file():
                with path.open("rb") as file:
                    state.update(hashlib.file_digest(file, "sha256").digest())
        except OSError:  # an argument that is no path
            continue
    return state.hexdigest()
