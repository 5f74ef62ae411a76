"""The public archive of classic instances."""

import functools

from ctvrp.io.library.download import fetch

ORIGIN = "https://raw.githubusercontent.com/coin-or/Dip/7aee800e02b6833cf8a11d65b35645e1762ad3d5/Dip/data/VRP"
FILE_NAME = "vrplib.tgz"
SHA256 = "cd6aa1606926ae9477c8acf77a7072cad313329c502d97c769c8fa99819e85ff"


@functools.cache
def names() -> tuple[str, ...]:
    """The instances in the archive. The list ships with the package, so a typo costs no download."""
    from importlib import resources

    return tuple(resources.files(__package__).joinpath("archive_names.txt").read_text("utf-8").split())


def read_member(name: str) -> bytes:
    """The instance file of one of `names()`. Nothing is unpacked to disk."""
    import tarfile

    with tarfile.open(fetch(ORIGIN, FILE_NAME, SHA256, "The benchmark archive")) as archive:
        member = archive.extractfile(f"vrplib/{name}.vrp")
        assert member is not None
        return member.read()
