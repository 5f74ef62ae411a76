"""The engines by name, and the ways to name other people's."""

import difflib
import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any

from ctvrp.errors import InputError
from ctvrp.result import Result

MODELS = ("auto", "three-index", "two-index")
DEFAULT_ENGINES = ("lexi", "cbc", "cpsat")
SHARED_MODEL = "0-1 model"


@dataclass(frozen=True)
class Entrant:
    """An engine with its name. `target` is the engine, or "module:function" to import in the worker.

    Engines of one `family` share code that could make them wrong together. A `heuristic` proves
    nothing, whatever it says: only its plan and the cost that it states are judged.
    """

    name: str
    target: str | Callable[..., Result]
    family: str = ""
    heuristic: bool = False
    model: str | None = None

    def __post_init__(self) -> None:
        if not self.family:
            object.__setattr__(self, "family", self.name)

    @property
    def compiled(self) -> bool:
        """Whether it is one of the project's engines that numba compiles on first use."""
        return self.built_in and str(self.target).startswith("ctvrp.")

    @property
    def built_in(self) -> bool:
        return any(self.target == entrant.target for entrant in ENGINES.values())


ENGINES = {
    entrant.name: entrant
    for entrant in (
        Entrant("lexi", "ctvrp.lexi.engine:solve"),
        Entrant("lexi-edges", "ctvrp.edges.engine:solve"),
        Entrant("cbc", "formulations.cbc:solve", SHARED_MODEL, model="auto"),
        Entrant("cpsat", "formulations.cpsat:solve", SHARED_MODEL, model="auto"),
        Entrant("cpsat-circuit", "formulations.circuit:solve"),
        Entrant("exhaustive", "verify.exhaustive:solve"),
    )
}

Choice = str | Entrant | Callable[..., Result]
Choices = Choice | Iterable[Choice] | Mapping[str, Choice]


def resolve(engines: Choices, model: str = "auto") -> list[Entrant]:
    """Entrants from names, commands, "module:function" and callables, or a mapping that names them.

    >>> [(entrant.name, entrant.model) for entrant in resolve("lexi, cbc, cpsat/two-index")]
    [('lexi', None), ('cbc', 'auto'), ('cpsat/two-index', 'two-index')]
    """
    if model not in MODELS:
        raise InputError(f'The model is "{model}"; choose from {", ".join(MODELS)}.')
    if isinstance(engines, Mapping):
        entrants = [replace(_entrant(choice, model), name=str(name)) for name, choice in engines.items()]
    elif isinstance(engines, str) and "{instance}" not in engines:
        entrants = [_entrant(name.strip(), model) for name in engines.split(",") if name.strip()]
    elif isinstance(engines, str) or not isinstance(engines, Iterable):
        entrants = [_entrant(engines, model)]
    else:
        entrants = [_entrant(choice, model) for choice in engines]
    names = [entrant.name for entrant in entrants]
    if not names:
        raise InputError(f"No engine was named; choose from {', '.join(ENGINES)}.")
    for name in names:
        if names.count(name) > 1:
            raise InputError(f'The engine "{name}" is named twice, and cannot be its own second opinion.')
    return entrants


def _entrant(choice: Any, model: str) -> Entrant:
    if isinstance(choice, Entrant):
        return choice
    if callable(choice):
        name = getattr(choice, "name", None) or getattr(choice, "__name__", type(choice).__name__)
        return Entrant(str(name), choice, heuristic=bool(getattr(choice, "heuristic", False)))
    text = str(choice)
    if "{instance}" in text:
        from verify.engines.command import Command

        return _entrant(Command(text), model)
    if re.fullmatch(r"[\w.]+:\w+", text):
        return Entrant(text, text)
    name, slash, form = text.lower().partition("/")
    entrant = ENGINES.get(name)
    if entrant is not None and not slash:
        return replace(entrant, model=model) if entrant.model else entrant
    if entrant is not None and entrant.model and form in MODELS:
        return replace(entrant, name=text.lower(), model=form)
    near = difflib.get_close_matches(name, ENGINES, n=1)
    hint = f'did you mean "{near[0]}"? The engines are' if near else "choose from"
    raise InputError(f'There is no engine "{text}"; {hint} {", ".join(ENGINES)}.')
