"""The versions of installed packages."""

from importlib import metadata


def version(package: str = "ctvrp") -> str:
    try:
        return metadata.version(package)
    except metadata.PackageNotFoundError:
        return "(not installed)"
