"""The findings for a terminal. The last line is the verdict."""

import shlex
from collections import Counter
from collections.abc import Iterator, Sequence
from decimal import Decimal
from pathlib import Path

from ctvrp.io.text.messages import listed
from ctvrp.report.display import counted, format_table, plain
from ctvrp.report.routes import describe_plan
from verify.audit.entry import Entry, tally, tally_text
from verify.audit.judging.finding import VERDICTS
from verify.audit.judging.target import is_ranked
from verify.audit.reports import methods
from verify.audit.reports.summary import finding_sentence

_MOST_STOPS = 500
"""A plan with more stops than this is not printed."""


def describe_one(entry: Entry, rechecker: Path | None = None) -> str:
    finding = entry.finding
    lines = [plain(f"Instance: {entry.claim.instance}"), f"Reading: {entry.reading}"]
    if entry.case and finding.routes and sum(map(len, finding.routes)) <= _MOST_STOPS:
        lines += [f"{plan_title(entry)}:", describe_plan(entry.case.problem, finding.routes, finding.types)]
    lines += map(plain, [*entry.notes, *_saved(entry), *_recheck(rechecker)])
    return "\n".join([*lines, plain(f"{finding.verdict}: {entry.reason}")])


def describe_many(entries: Sequence[Entry], rechecker: Path | None = None) -> str:
    """The verdicts; how each claim was read; the reasons, but for confirmed claims; then the sum."""
    rows = [
        [
            each.claim.id,
            each.finding.verdict,
            figure(each.claimed),
            optimum(each),
            evidence(each),
            "" if each.finding.verdict == "confirmed" else gap(each),
        ]
        for each in entries
    ]
    blocks = [format_table(["id", "verdict", "claimed", "optimum", "evidence", "gap"], rows, "<<>><<")]
    blocks.append(_readings(entries))
    for verdict in VERDICTS:
        if verdict == "confirmed":
            continue
        alike: dict[str, list[str]] = {}
        for entry in entries:
            if entry.finding.verdict == verdict:
                said = " ".join([entry.reason, *entry.notes, *_saved(entry)])
                alike.setdefault(said, []).append(entry.claim.id)
        blocks += [plain(f"{listed(ids)}: {verdict}. {said}") for said, ids in alike.items()]
    if summaries := methods.summaries(entries):
        blocks.append(format_table(methods.HEADER, (each.cells() for each in summaries), "<>>>>><"))
    blocks.append("\n".join(map(plain, [finding_sentence(entries), *_recheck(rechecker)])))
    return "\n\n".join([*blocks, f"{counted(len(entries), 'claim')}: {tally_text(tally(entries))}"])


def _readings(entries: Sequence[Entry]) -> str:
    """Several methods mostly share the reading of an instance, which is then given once."""
    if len({each.claim.method for each in entries}) == 1:
        rows = [
            [each.claim.id, each.claim.instance, each.claim.column or "-", each.reading or "-"]
            for each in entries
        ]
        return format_table(["id", "instance", "column", "reading"], rows)
    alike: dict[tuple[str, str], list[str | None]] = {}
    for each in entries:
        alike.setdefault((each.claim.instance, each.reading or "-"), []).append(each.claim.method)
    readings = Counter(instance for instance, _ in alike)
    rows = [
        [instance, "all" if readings[instance] == 1 else listed(names), reading]
        for (instance, reading), names in alike.items()
    ]
    return format_table(["instance", "methods", "reading"], rows)


def plan_title(entry: Entry) -> str:
    """Of the finding's routes."""
    best = "The best plan known" if entry.finding.proof is None else "An optimal plan"
    kind = "The witness" if entry.finding.evidence == "witness" else best
    what = "score" if entry.is_score else "cost"
    return f"{kind}, of {what} {figure(entry.figure(entry.finding.exact_cost))}"


def figure(value: Decimal | None) -> str:
    return "-" if value is None else f"{value:f}"


def optimum(entry: Entry) -> str:
    """The optimum if it is proved twice; else what it certainly lies between."""
    finding = entry.finding
    if finding.proof is not None:
        return "infeasible" if entry.optimum is None else figure(entry.optimum)
    if entry.case and is_ranked(entry.case.problem) and finding.exact_bound is None:
        return "-"  # a plan that serves more, or has fewer routes, may cost more
    bound = entry.figure(finding.exact_bound) if finding.bound_is_certain else None
    reached = entry.figure(finding.exact_cost)
    least = reached if entry.is_score else bound
    most = bound if entry.is_score else reached
    if least is None:
        return "-" if most is None else f"<= {figure(most)}"
    return f">= {figure(least)}" if most is None else f"{figure(least)} to {figure(most)}"


def gap(entry: Entry) -> str:
    """How far the claim is above the optimum, or below it."""
    return str(entry.certain_gap)


def evidence(entry: Entry) -> str:
    """In a few words, what the verdict rests on."""
    finding = entry.finding
    words: list[str] = [finding.evidence or ""]
    if finding.evidence == "engines":
        words = [" and ".join(finding.proved_by)]
    elif finding.evidence is None and finding.proved_by and finding.proof is None:
        words = [f"only {' and '.join(finding.proved_by)}"]
    if finding.match == "summed":
        words.append("unrounded, as far as 6 decimals tell")
    if finding.contradictions:
        words.append("ENGINES CONTRADICT EACH OTHER")
    return ", ".join(filter(None, words)) or "-"


def recheck_command(rechecker: Path) -> str:
    path = rechecker.as_posix()
    return shlex.join(["python", f"./{path}" if path.startswith("-") else path])


def _recheck(rechecker: Path | None) -> list[str]:
    return [] if rechecker is None else [f"To re-check the evidence: {recheck_command(rechecker)}"]


def _saved(entry: Entry) -> Iterator[str]:
    return (f"The {kind} is in {path}." for kind, path in entry.files.items())
