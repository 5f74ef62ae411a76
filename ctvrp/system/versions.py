"""The versions of ctvrp and of installed packages, and a digest of the code itself."""

import functools
import hashlib
from pathlib import Path

VERSION = "0.2.0"
"""As in pyproject.toml. An editable install's own record is that of the day it was installed."""

_PACKAGES = ("ctvrp", "formulations", "verify")
_ONLY_IN_A_WHEEL = "_examples"


@functools.cache
def version(package: str = "ctvrp", missing: str = "(not installed)") -> str:
    """The version of `package`, or `missing` if it is not installed."""
    if package == "ctvrp":
        return VERSION

    from importlib import metadata  # slow to import, and seldom needed

    try:
        return metadata.version(package)
    except metadata.PackageNotFoundError:
        return missing


@functools.cache
def code_version() -> str:
    """The version with a digest of the source, such as "0.2.0+1f0c5e7a92bd". Any edit changes it.

    It is the same in a checkout and in an install, whichever way their lines end.
    """
    root = Path(__file__).parents[2]
    sources = [path.relative_to(root) for name in _PACKAGES for path in (root / name).rglob("*.py")]
    digest = hashlib.sha256()
    for source in sorted(sources, key=Path.as_posix):
        is_module = all(part.isidentifier() for part in source.with_suffix("").parts)  # not an editor's copy
        if is_module and _ONLY_IN_A_WHEEL not in source.parts:
            text = (root / source).read_bytes().replace(b"\r\n", b"\n")
            digest.update(source.as_posix().encode() + hashlib.sha256(text).digest())
    return f"{VERSION}+{digest.hexdigest()[:12]}"
