"""What certificates add to a solve, how long they take to check, and how large they are."""

import sys

from benchmarks import engines, records, tables
from ctvrp import console


def main(argv: list[str]) -> int:
    parser = engines.parser(suites=["paper"])
    parser.prog, parser.description = "python -m benchmarks.certificates", __doc__
    parser.set_defaults(engines="lexi,certified")
    rows = {next(iter(row.values())).case: row for row in engines.run(parser.parse_args(argv))}
    print("", tables.certificate_table(rows), sep="\n")
    return console.FAILS if any(any(records.conflicts(row)) for row in rows.values()) else console.HOLDS


if __name__ == "__main__":
    sys.exit(console.run(main))
