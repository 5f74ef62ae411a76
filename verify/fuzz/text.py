"""A campaign for people to read."""

import textwrap

from ctvrp.io.tsplib.writer import format_vrplib
from ctvrp.quantities.numbers import percent
from ctvrp.report.display import counted, format_table, plain
from verify.crosscheck.report import Report
from verify.crosscheck.text import describe_evidence, describe_result
from verify.crosscheck.verdict import listed
from verify.engines import ENGINES
from verify.engines.flags import format_of
from verify.file_formats import FileFormat
from verify.fuzz.tally import Score, Tally, culprits


def describe_tally(tally: Tally) -> str:
    """The kinds of problem that were covered, and how each engine did."""
    sizes = [(f"{size} nodes", count) for size, count in sorted(tally.sizes.items())]
    rows = [(kind, f"{count:,}") for kind, count in [*sizes, *tally.kinds.items()] if count]
    parts = [format_table(["kind of problem", "examples"], rows, "<>")]
    if missed := [kind for kind, count in tally.kinds.items() if not count]:
        parts.append(textwrap.fill(f"Not covered: {', '.join(missed)}.", 100))
    if tally.scores:
        header = ["engine", "proved", "plan only", "no answer", "time"]
        if any(score.plans for score in tally.scores.values()):
            header += ["plans optimal", "mean gap", "worst gap"]
        scores = [[name, *_cells(score)][: len(header)] for name, score in tally.scores.items()]
        parts.append(format_table(header, scores, "<>>>>>>>"))
    return "\n\n".join(parts)


def _cells(score: Score) -> list[str]:
    counts = [f"{count:,}" for count in (score.proved, score.plans, score.unanswered)]
    gaps = [f"{score.optimal:,}", percent(score.mean_gap or 0), percent(score.worst_gap)]
    if not score.plans:
        gaps = ["-", "-", "-"]
    return [*counts, f"{score.seconds:.1f} s", *gaps]


def describe_failure(report: Report, tally: Tally) -> str:
    """The instance, each engine's answer, what is wrong, and the traits that the fault needs."""
    file_format = format_of(tally.replaying)
    is_standard = file_format is not FileFormat.CTVRP and not file_format.lost(report.problem)
    write = file_format.text if is_standard else format_vrplib
    parts = [write(report.problem).rstrip()]
    for name, result in report.engines.items():
        if name not in report.failures:
            plan = [describe_result(report.problem, result)] if result.routes else []
            remark = f" ({result.detail})" if result.detail else ""
            parts.append("\n".join([plain(f"{name} says {result.summary()}{remark}"), *plan]))
    parts.append("\n".join(describe_evidence(report)))
    if tally.traits:
        needs = listed([f"only with {words}" for words in tally.traits])
        parts.append(f"As far as was tried, it fails {needs}.")
    return "\n\n".join(parts)


def describe_verdict(tally: Tally) -> str:
    examples = counted(tally.examples, "example")
    if tally.failure is not None:
        guilty = culprits(tally.failure)
        nodes = tally.failure.problem.n
        return plain(f"failed: {listed(guilty)} went wrong on {nodes} nodes, found after {examples}")
    if not tally.examples:
        return "undecided: no example was finished"
    if tally.silent:
        remark = tally.scores[tally.silent[0]].remark.rstrip(".")
        if tally.scores[tally.silent[0]].left_out and tally.silent[0] not in ENGINES:
            remark += "; opt in with --solver-rules, or in Python with supported_rules"
        reason = f"{listed(tally.silent)} gave no answer to any of {examples}"
        return plain(f"undecided: {reason} ({remark})" if remark else f"undecided: {reason}")
    notes = []
    if len(tally.digests) < tally.examples:
        notes.append(f"{len(tally.digests):,} different")
    if tally.resumed:
        notes.append(f"{tally.resumed:,} from the journal")
    for name, score in tally.scores.items():
        if score.left_out:
            notes.append(f"{name} lacks a rule of {score.left_out:,}")
    if tally.cut_short:
        notes.append("time ran out")
    aside = f" ({', '.join(notes)})" if notes else ""
    return plain(f"passed: no fault of {listed(list(tally.scores))} in {examples}{aside}")
