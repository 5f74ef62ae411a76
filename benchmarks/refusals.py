"""Time and peak memory of refusing a small file that stands for a vast one. Prints a Markdown table."""

import io
import json
import sys
import tempfile
import zipfile
from pathlib import Path

import openpyxl

from benchmarks.reading import measure
from ctvrp import console

_ODS = """<o:document-content xmlns:o="urn:oasis:names:tc:opendocument:xmlns:office:1.0"
 xmlns:t="urn:oasis:names:tc:opendocument:xmlns:table:1.0"><o:body><o:spreadsheet><t:table t:name="a">
<t:table-row t:number-rows-repeated="240000">
<t:table-cell t:number-columns-repeated="100" o:value-type="float" o:value="1"/>
</t:table-row></t:table></o:spreadsheet></o:body></o:document-content>"""

_REFUSE = """
import contextlib, io, sys, ctvrp.cli, verify.cli
main = ctvrp.cli.main if sys.argv[1] == "info" else verify.cli.main
with contextlib.redirect_stderr(io.StringIO()) as said:
    code = main(sys.argv[1:])
assert code == 2 and "limit of" in said.getvalue(), said.getvalue()
"""


def main(argv: list[str]) -> int:
    console.Parser(prog="python -m benchmarks.refusals", description=__doc__).parse_args(argv)
    stops = [1 + k % 12 for k in range(500_000)]
    sol = f"Route #1: {' '.join(map(str, stops))}\n"
    empty_lists = '{"routes": [[2]], "more": [' + "[]," * 5_000_000 + "[]]}"
    cases = [
        ("An ods of 240,000 × 100 repeated cells", "places.ods", _zipped({"content.xml": _ODS.encode()})),
        ("An xlsx with 300,000 styles", "places.xlsx", _xlsx_with_styles(300_000)),
        ("A plan of 500,000 stops for 12 customers", "plan.sol", sol.encode()),
        ("The same in JSON", "plan.json", json.dumps({"routes": [stops]}).encode()),
        ("A plan's JSON with 5,000,000 empty lists", "plan.json", empty_lists.encode()),
        ("A plan's JSON past the size limit", "plan.json", empty_lists.encode() + b" " * 140_000_000),
    ]
    print("| File | Size | Refused in |\n" + "| --- " * 3 + "|")
    with tempfile.TemporaryDirectory() as folder:
        for title, name, content in cases:
            path = Path(folder, name)
            path.write_bytes(content)
            if path.stem == "plan":
                usage = measure("-c", _REFUSE, "plan", "--instance", "E-n13-k4", "--plan", path)
            else:
                usage = measure("-c", _REFUSE, "info", "--instance", path, "--vehicles", 1, "--capacity", 9)
            print(f"| {title} | {len(content) / 1e3:,.1f} kB | {usage} |", flush=True)
    return console.HOLDS


def _xlsx_with_styles(count: int) -> bytes:
    buffer = io.BytesIO()
    openpyxl.Workbook().save(buffer)
    with zipfile.ZipFile(buffer) as book:
        parts = {name: book.read(name) for name in book.namelist()}
    parts["xl/styles.xml"] = parts["xl/styles.xml"].replace(b"</cellXfs>", b"<xf/>" * count + b"</cellXfs>")
    return _zipped(parts)


def _zipped(parts: dict[str, bytes]) -> bytes:
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return buffer.getvalue()


if __name__ == "__main__":
    sys.exit(console.run(main))
