"""The evidence folder: witnesses and certificates, and all that re-checks them without ctvrp."""

import hashlib
import json
import re
from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal
from pathlib import Path
from typing import Any

from ctvrp.console import explain
from ctvrp.errors import InputError
from ctvrp.io.plans.sol import format_plan
from ctvrp.io.text.atomic import write_atomically
from ctvrp.io.text.messages import printable, warn
from ctvrp.io.tsplib.writer import format_vrplib
from ctvrp.problem import Problem
from ctvrp.quantities.distances.bounds import Bound
from ctvrp.quantities.distances.speed import AtSpeed
from ctvrp.routes.leeway import cost_error
from verify.audit.claims.case import Case, fingerprint
from verify.audit.claims.folder import CERTIFICATE_ENDING, WITNESS_ENDING
from verify.audit.entry import Entry
from verify.audit.judging.finding import Finding
from verify.audit.standalone import instance_file, plan_check, recheck
from verify.certificate import checker
from verify.plan.pricing import score_error
from verify.plan.review import review
from verify.rounding import may_be_summed

_PROGRAMS = [Path(module.__file__ or "") for module in (recheck, instance_file, plan_check, checker)]
"""They are copied into the evidence folder. The first is the one to run."""


class Keeper:
    """Fills `folder`, which is made with the first file. `complete` says that every file was written.

    Unless it is to be `whole`, it gets only witnesses.
    """

    def __init__(self, folder: Path, whole: bool) -> None:
        self.folder = folder
        self._whole = whole
        self.complete = True
        self._written: dict[str, bytes] = {}
        self._instances: dict[tuple[str, Path | None], dict[str, Any]] = {}

    def keep(self, entry: Entry) -> None:
        """Save an entry's evidence, and let go of its certificate, which may be large."""
        finding = entry.finding
        if finding.evidence == "witness" and entry.case is not None:
            cost = f"{entry.cost(finding.exact_cost):f}"
            text = format_plan(entry.case.problem, finding.routes, finding.types, cost)
            self._save(entry, "witness", WITNESS_ENDING, text)
        if self._whole and finding.certificate is not None:
            self._save(entry, "certificate", CERTIFICATE_ENDING, finding.certificate)
        elif self._whole and _has_certified_figure(finding):
            warn("Some verdicts come from a run that kept no certificates; use a new journal to have those.")
        entry.finding = replace(finding, certificate=None)

    def finish(self, entries: Sequence[Entry]) -> Path | None:
        """Add the instances, the list of these claims and the programs. The one to run, if all went well."""
        judged = [(entry, entry.case) for entry in entries if entry.case and entry.finding.verdict != "error"]
        if not self._whole or not judged:
            return None
        if foreign := self._foreign_file():
            warn(
                f"{printable(foreign)} is not from an audit, so the programs that re-check the evidence "
                "were not saved; give --evidence a folder of its own."
            )
            self.complete = False
            return None
        lines = [recheck.HEADER, *(self._line(*each) for each in judged)]
        self._write(recheck.MANIFEST, "".join(json.dumps(line) + "\n" for line in lines).encode())
        for program in _PROGRAMS:
            self._write(program.name, program.read_bytes())
        return self.folder / _PROGRAMS[0].name if self.complete else None

    def _foreign_file(self) -> Path | None:
        """A file of the user's that has a name of ours."""
        manifest = self.folder / recheck.MANIFEST
        if manifest.is_file():
            with manifest.open("rb") as file:
                return None if str(recheck.HEADER["format"]).encode() in file.readline(200) else manifest
        for program in _PROGRAMS:
            path = self.folder / program.name
            if path.is_file() and path.read_bytes() != program.read_bytes():
                return path
        return None

    def _line(self, entry: Entry, case: Case) -> dict[str, Any]:
        """What `recheck.py` is told of a claim. Only figures that a certificate shows are among it.

        The optimum and the bound are costs, even if the value is a score.
        """
        finding = entry.finding
        certified = _has_certified_figure(finding)
        return {
            "id": entry.claim.id,
            "reading": f"{entry.claim.instance}; {entry.reading}",
            "verdict": finding.verdict,
            "evidence": finding.evidence,
            "proof": finding.proof,
            "value": _text(case.value),
            "stated": _text(case.plan.cost if case.plan else None),
            "unrounded": case.unrounded,
            "summed": may_be_summed(case.problem),
            "scored": case.scored,
            "routes_used": case.routes_used,
            **_errors(case.problem),
            "optimum": _text(entry.cost(finding.exact_optimum) if finding.proof == "certificate" else None),
            "bound": _text(entry.cost(finding.exact_bound) if certified else None),
            "gap": entry.gap if certified else None,
            **self._instance(entry, case),
            "witness": _file_name(entry.files.get("witness")),
            "certificate": _file_name(entry.files.get("certificate")),
            **_submitted(case),
            "best": finding.routes if finding.verdict == "undecided" else None,
            "best_types": finding.types if finding.verdict == "undecided" else None,
            "witness_types": _types_by_first_stop(finding) if finding.evidence == "witness" else None,
        }

    def _instance(self, entry: Entry, case: Case) -> dict[str, Any]:
        """Save the problem as it was solved, and its source if that is a benchmark file. Their keys."""
        problem = case.solved
        source = entry.source
        digest = fingerprint(problem)
        key = digest, source
        if key in self._instances:
            return self._instances[key]
        keys: dict[str, Any] = {"instance": None, "source": None, "shared": []}
        self._instances[key] = keys  # they are filled in below, as far as the files can be saved
        if problem.n > checker.MAX_NODES and isinstance(problem.durations, AtSpeed | Bound):
            return keys  # its table of durations would be vast
        text = format_vrplib(problem)
        stem = _stem(Path(entry.claim.instance).name.removesuffix(".vrp"))
        keys["instance"] = self._write_apart(f"instances/{stem}-{digest[:12]}", ".vrp", text.encode())
        try:
            data = source.read_bytes() if source is not None and source.is_file() else b""
        except OSError:
            return keys
        shared = instance_file.shared_parts(text, data.decode("utf-8-sig", "replace"))
        if source is not None and {"coordinates", "distances"} & set(shared):
            name = f"instances/sources/{_stem(source.stem)}-{hashlib.sha256(data).hexdigest()[:12]}"
            keys |= {"source": self._write_apart(name, f".{_stem(source.suffix)}", data), "shared": shared}
        return keys

    def _save(self, entry: Entry, kind: str, ending: str, text: str) -> None:
        """The name has the problem's hash, so that evidence about another problem is never replaced."""
        assert entry.case is not None
        stem = f"{_stem(entry.claim.id)}-{fingerprint(entry.case.problem)[:12]}"
        if name := self._write_apart(stem, ending, text.encode()):
            entry.files[kind] = str(self.folder / name)

    def _write_apart(self, stem: str, ending: str, data: bytes) -> str | None:
        """Under a name that no other content has in this run, whatever its case. That name, if written."""
        content = hashlib.sha256(data).digest()
        name = stem + ending
        copies = 1
        while self._written.get(name.lower(), content) != content:
            copies += 1
            name = f"{stem}-{copies}{ending}"
        self._written[name.lower()] = content
        return name if self._write(name, data) else None

    def _write(self, name: str, data: bytes) -> bool:
        path = self.folder / name
        if _already_holds(path, data):  # so a full disk takes nothing out of an earlier run's manifest
            return True
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            write_atomically(path, data)
        except (InputError, OSError) as error:
            if self.complete:
                warn(f"Not all the evidence was saved: {explain(error)}")
            self.complete = False
            return False
        return True


def _has_certified_figure(finding: Finding) -> bool:
    return "certificate" in (finding.proof, finding.evidence) or bool(finding.bound_certified)


def _file_name(path: str | None) -> str | None:
    return None if path is None else Path(path).name


def _already_holds(path: Path, data: bytes) -> bool:
    try:
        return path.stat().st_size == len(data) and path.read_bytes() == data
    except OSError:
        return False


def _errors(problem: Problem) -> dict[str, str]:
    """Our rounding of a plan's cost, as so much for the prizes, for each arc and for each route."""
    routes = problem.route_counts[-1]
    of_prizes = cost_error(problem, 0)
    of_arc = cost_error(problem, routes + 1) - cost_error(problem, routes)
    return {
        "arc_error": str(of_arc),
        "route_error": str(cost_error(problem, 1) - of_prizes - of_arc),
        "prize_error": str(of_prizes),
        "score_error": str(score_error(problem)),
    }


def _submitted(case: Case) -> dict[str, Any]:
    """As positions, with the types that were judged. An id that the instance lacks becomes such a position.

    An invalid plan that names no vehicles gets none, as it must fail with every choice.
    """
    if case.plan is None:
        return {"submitted": None}
    routes, types, strangers = case.plan.placed(case.problem)
    if strangers:
        return {"submitted": (*routes, (case.problem.n,))}
    if types is None and len(case.problem.exact_types) > 1:
        found = review(case.problem, case.plan)
        types = found.check.vehicle_types if found.feasible else None
    return {"submitted": routes, "submitted_types": types, "subtours": case.plan.subtours}


def _types_by_first_stop(finding: Finding) -> dict[int, int]:
    """A solution file may list the routes in another order."""
    return {route[0]: position for route, position in zip(finding.routes, finding.types, strict=True)}


def _stem(name: str) -> str:
    return re.sub(r"[^A-Za-z0-9_]+", "-", name)[:60].strip("-") or "claim"


def _text(figure: Decimal | None) -> str | None:
    return None if figure is None else f"{figure:f}"
