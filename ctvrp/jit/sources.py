"""The source that can be compiled into a module's kernels: its own, and what it imports from its package."""

import ast
import re
from collections.abc import Iterator
from functools import cache
from hashlib import sha256
from importlib.util import resolve_name
from pathlib import Path

_IMPORT = re.compile(rb"^[ \t]*(from \S+ import \([^)]*\)|from \S+ import .*|import .*)", re.MULTILINE)
"""An import statement. The formatter gives each a line of its own, and spaces it like this."""


@cache
def digest_of_sources(module: str, source: Path) -> str:
    """A digest of the module's file, and of every file of its top package that it leads to by imports."""
    root = source.parents[module.count(".") + (source.stem == "__init__")]
    package = module.partition(".")[0]
    digests: dict[str, bytes] = {}
    waiting = [module]
    while waiting:
        name = waiting.pop()
        if name not in digests and name.partition(".")[0] == package:
            digests[name], imported = _read(root, name)
            waiting += imported
    if not digests[module]:
        raise FileNotFoundError(source)
    return sha256(repr(sorted(digests.items())).encode()).hexdigest()


@cache
def _read(root: Path, name: str) -> tuple[bytes, list[str]]:
    """A module's digest and imports; nothing for a name that is no module. Like Python, it reads once."""
    base = root.joinpath(*name.split("."))
    for path, package in ((base / "__init__.py", name), (base.with_suffix(".py"), name.rpartition(".")[0])):
        if path.is_file():
            text = path.read_bytes()
            return sha256(text).digest(), list(_imports(text, package))
    return b"", []


def _imports(text: bytes, package: str) -> Iterator[str]:
    """The names that import statements at any depth bind or take something from. Some may be modules."""
    try:
        tree = ast.parse(b"\n".join(_IMPORT.findall(text)))  # whole files would slow every start
    except SyntaxError:  # a line of prose looked like one
        tree = ast.parse(text)
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            for parts in (alias.name.split(".") for alias in node.names):
                yield from (".".join(parts[: length + 1]) for length in range(len(parts)))
        elif isinstance(node, ast.ImportFrom):
            origin = resolve_name("." * node.level + (node.module or ""), package)
            yield from (origin, *(f"{origin}.{alias.name}" for alias in node.names))
