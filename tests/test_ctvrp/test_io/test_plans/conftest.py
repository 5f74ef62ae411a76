import json
from pathlib import Path

import pytest

from verify.plan import main


@pytest.fixture
def plan(capsys):
    """Run `ctvrp-verify plan` on a text, or on a file. It gives the JSON, with "said" for standard error."""

    def run(given, *flags):
        if isinstance(given, str):
            Path("plan.txt").write_text(given, encoding="utf-8")
        status = main(
            ["--plan", "plan.txt" if isinstance(given, str) else str(given), *map(str, flags), "--json"]
        )
        out, said = capsys.readouterr()
        found = json.loads(out) if status < 2 else {}
        return {"verdict": "refused", "cost": None} | found | {"said": said}

    return run
