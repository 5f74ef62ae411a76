"""A small run of each command that writes, with every kind of output that it has."""

import json
import re
import zipfile
from pathlib import Path
from typing import NamedTuple

import ctvrp.cli
import formulations.cli
import verify.cli
from ctvrp.io.plans.sol import format_sol

PLACES = "name,x,y,demand\nYard,0,0,0\nAsh,3,0,4\nBrook,3,4,5\nCove,-30,0,2\n"
PROBLEM = "--instance places.csv --vehicles 1 --capacity 9 --n0 3 --decimals 0"
CLAIMS = "id,instance,n0,claimed\ntrue,P-n21-k2,17,172\nfalse,P-n21-k2,16,999\n"
INPUTS = {"places.csv": PLACES, "claims.csv": CLAIMS, "given.sol": format_sol([[1, 2]], "12")}


class Command(NamedTuple):
    """`shows` is part of what it prints, and `code` its exit code, when nothing fails."""

    module: str
    line: str
    shows: str
    code: int = 0

    def run(self):
        main = {"ctvrp": ctvrp.cli, "verify": verify.cli, "formulations": formulations.cli}[self.module].main
        return main(self.line.split())


def _each(flag, names):
    return " ".join(f"{flag} {name}" for name in names.split())


COMMANDS = {
    "solve": Command(
        "ctvrp",
        f"solve {PROBLEM} {_each('--output', 'plan.sol plan.json plan.csv plan.xlsx plan.geojson')} "
        f"{_each('--plot', 'map.svg map.html')} --certificate proof.json",
        "Yard -> Ash -> Brook -> Yard",
    ),
    "sweep": Command(
        "ctvrp",
        f"sweep {PROBLEM} --jobs 1 {_each('--output', 'table.csv table.xlsx table.json')} --plot chart.svg",
        "largest n0: 3",
    ),
    "audit": Command(
        "verify",
        f"audit --claims claims.csv --jobs 1 {_each('--output', 'table.csv table.xlsx')} "
        "--report report.html --evidence evidence",
        "1 refuted",
        code=1,
    ),
    "formulations": Command("formulations", f"{PROBLEM} --output model.lp", "Wrote the"),
    "crosscheck": Command("verify", f"crosscheck {PROBLEM} --engines lexi,exhaustive", "agree"),
    "plan": Command("verify", f"plan {PROBLEM} --plan given.sol", "valid: 1 route, cost 12"),
}


def outputs():
    """The content of each file below the working folder, hidden ones too, but for the inputs."""
    paths = (path for path in Path().rglob("*") if path.is_file() and str(path) not in INPUTS)
    return {str(path): path.read_bytes() for path in paths}


def is_whole(name):
    """Whether the file ends as one of its format must."""
    path = Path(name)
    if path.suffix == ".xlsx":
        with zipfile.ZipFile(path) as book:
            return book.testzip() is None and "xl/workbook.xml" in book.namelist()
    text = path.read_text(encoding="utf-8")
    if path.suffix in (".json", ".geojson"):
        return bool(json.loads(text))
    endings = {".svg": r"</svg>\s*", ".html": r"</html>\s*", ".sol": r"Cost \d+\n", ".lp": r"End\n"}
    return bool(re.search(endings.get(path.suffix, r"\n") + r"\Z", text))
