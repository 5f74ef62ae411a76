"""Set X, by Uchoa, Pecin, Pessoa, Poggi, Subramanian and Vidal (2017), as PyVRP keeps it."""

import csv
import functools
from pathlib import PurePosixPath
from typing import NamedTuple

from ctvrp.io.library.download import fetch

ORIGIN = "https://raw.githubusercontent.com/PyVRP/Instances/1445e12e99fc8c252994e45c902ed61db645fa58"
FLEET_NOTE = "In set X that number is only a minimum: the published values take --fleet free."


class Pinned(NamedTuple):
    path: str
    sha256: str


@functools.cache
def files() -> dict[str, Pinned]:
    """By the instance's name. The list ships with the package, so a typo costs no download."""
    from importlib import resources

    lines = resources.files(__package__).joinpath("set_x.csv").read_text("utf-8").splitlines()
    return {
        PurePosixPath(row["path"]).stem: Pinned(row["path"], row["sha256"]) for row in csv.DictReader(lines)
    }


def read_file(name: str) -> bytes:
    return fetch(ORIGIN, *files()[name], "A file of set X").read_bytes()
