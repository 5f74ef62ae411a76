"""`ctvrp examples`: the files that the manual uses, for someone who has only installed the package."""

from pathlib import Path

from ctvrp import console
from ctvrp.errors import InputError
from ctvrp.io.text.atomic import write_atomically
from ctvrp.report.display import counted, plain

_PACKAGE = Path(__file__).parents[1]
_FOLDERS = (_PACKAGE / "_examples", _PACKAGE.parent / "examples")
"""In a wheel, and in a checkout."""


def main(argv: list[str]) -> int:
    parser = console.Parser(
        prog="ctvrp examples", description="Copy the files that the manual uses. No file is overwritten."
    )
    parser.add_argument(
        "folder", nargs="?", type=Path, default="examples", help="where to (default: examples)"
    )
    console.add_json_flag(parser)
    args = parser.parse_args(argv)
    source = next(filter(Path.is_dir, _FOLDERS), None)
    if source is None:
        raise InputError("This installation has no examples; install the package from its wheel or source.")
    files = [file for file in sorted(source.rglob("*")) if file.is_file() and "__pycache__" not in file.parts]
    copies = {args.folder / file.relative_to(source): file.read_bytes() for file in files}
    for path, content in copies.items():
        if not path.exists():
            path.parent.mkdir(parents=True, exist_ok=True)
            write_atomically(path, content)
        elif path.read_bytes() != content:
            console.note(f"warning: {plain(path)} differs from the example, and was kept.")
    if args.json:
        console.print_json({"files": list(copies)})
    else:
        print(*map(plain, copies), f"{counted(len(copies), 'file')} in {plain(args.folder)}", sep="\n")
    return console.HOLDS
