"""`python -m benchmarks.report FILE...`: print Markdown tables of results, and draw their pictures."""

from collections.abc import Sequence
from pathlib import Path

from benchmarks import gaps, pictures, records, tables, targets
from ctvrp import InputError, console


def main(argv: Sequence[str] | None = None) -> int:
    return console.run(_main, argv)


def _main(argv: list[str]) -> int:
    parser = console.Parser(prog="python -m benchmarks.report", description="Summarise benchmark results.")
    parser.add_argument(
        "files", nargs="+", type=Path, metavar="FILE", help="a later result replaces an earlier"
    )
    parser.add_argument(
        "--images",
        type=Path,
        default="docs/images",
        metavar="DIR",
        help="for the pictures (default: %(default)s)",
    )
    parser.add_argument("--published", type=Path, metavar="CSV", help="other solvers' seconds, by instance")
    args = parser.parse_args(argv)
    rows = records.read(args.files)
    if not rows:
        raise InputError("The files hold no results; make some with python -m benchmarks.engines --output.")
    sections = targets.report(rows, args.published), gaps.report(rows), tables.report(rows)
    print(*filter(None, sections), sep="\n\n")
    for path in pictures.draw(rows, args.images):
        console.note(f"Drew {path}.")
    return console.FAILS if any(any(records.conflicts(row)) for row in rows.values()) else console.HOLDS


if __name__ == "__main__":
    raise SystemExit(main())
