"""The versions of installed packages."""

import functools


@functools.cache
def version(package: str = "ctvrp", missing: str = "(not installed)") -> str:
    from importlib import metadata  # slow to import, and seldom needed

    try:
        return metadata.version(package)
    except metadata.PackageNotFoundError:
        return missing
