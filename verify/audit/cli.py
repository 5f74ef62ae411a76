"""`python -m verify.audit`: which of these claimed optima are true?"""

import argparse
import os
from dataclasses import replace
from pathlib import Path

from ctvrp import console
from ctvrp.errors import InputError
from ctvrp.io.text.atomic import write_atomically
from ctvrp.io.text.messages import listed
from ctvrp.jobs import Executor, open_executor, open_journal
from ctvrp.report.display import counted
from ctvrp.system.interrupts import finishing
from ctvrp.terminal.flags import table_files
from ctvrp.terminal.outputs import Delivery, check_outputs, delivering
from ctvrp.terminal.waiting import ProgressLine
from verify.audit import flags
from verify.audit.claims.case import Settings
from verify.audit.claims.reading import PAPER
from verify.audit.entry import UNJUDGED, Entry, tally, tally_text
from verify.audit.plausibility import withdraw_implausible
from verify.audit.reports import records, text
from verify.audit.reports.keeping import Keeper
from verify.audit.running import audit, seek_convention

_CODES = {"refuted": console.FAILS, "error": console.BAD_INPUT, "undecided": console.UNSETTLED}
"""The exit code is that of the first of these verdicts that any claim has."""


@console.command
def main(argv: list[str]) -> int:
    args = flags.parser().parse_args(argv)
    settings = flags.chosen_settings(args)
    entries = [Entry(claim) for claim in flags.named_claims(args)]
    inputs = {path for entry in entries for path in (entry.claim.instance, entry.claim.plan)}
    check_outputs([*args.output, *args.report], [args.claims, *table_files(args), args.journal, *inputs])
    settings = replace(settings, means=flags.means_for_one_claim(args, len(entries)))
    keeper = Keeper(flags.evidence_folder(args), settings.keep_certificates)

    stop: BaseException | None = None
    try:
        _judge(entries, settings, keeper, args)
    except (KeyboardInterrupt, Exception) as error:  # what was found before it is still shown
        if all(entry.finding is UNJUDGED for entry in entries):
            raise
        stop = error
    if not args.as_read:
        withdraw_implausible(entries)
    if args.instance is not None and entries[0].finding.verdict == "error":
        raise InputError(entries[0].reason)
    with delivering() as delivery:
        rechecker = None
        with delivery.part():
            rechecker = keeper.finish(entries)
        with delivery.part():
            _show(entries, args, rechecker)
        _write(delivery, entries, args, rechecker)
    written = delivery.complete and (keeper.complete or not settings.keep_certificates)
    if stop is not None:
        raise stop
    verdicts = {entry.finding.verdict for entry in entries}
    if not written:
        verdicts.add("error")
    return next((code for verdict, code in _CODES.items() if verdict in verdicts), console.HOLDS)


def _judge(entries: list[Entry], settings: Settings, keeper: Keeper, args: argparse.Namespace) -> None:
    counts = tally([])
    total = counted(len(entries), "claim")
    with (
        open_journal(args.journal) as journal,
        _executor(len(entries), args) as executor,
        ProgressLine(f"judging {total} (a first run also compiles the search)") as line,
    ):
        for entry in audit(entries, settings, executor, journal, args.numbering, args.as_read):
            with finishing():
                keeper.keep(entry)
            counts[entry.finding.verdict] += 1
            line.text = f"{sum(counts.values()):,} of {total}: {tally_text(counts)}"
        seek_convention(entries, settings, executor, journal)


def _executor(claims: int, args: argparse.Namespace) -> Executor:
    """For a lone claim the cluster is only tried here, so that a wrong address is an error and no verdict."""
    if claims != 1:
        return open_executor(args.jobs, args.scheduler)
    open_executor(1, args.scheduler).close()
    return open_executor(1)


def _show(entries: list[Entry], args: argparse.Namespace, rechecker: Path | None) -> None:
    if resumed := sum(entry.resumed for entry in entries):
        console.note(f"{counted(resumed, 'verdict')} came from the journal.")
    if contradicted := [entry.claim.id for entry in entries if entry.finding.contradictions]:
        console.note(f"warning: THE ENGINES CONTRADICT EACH OTHER on {listed(contradicted)}; one is wrong.")
    if args.json:
        console.print_json(records.document(entries, flags.evidence_flags(args)))
    else:
        many = args.instance is None
        print(text.describe_many(entries, rechecker) if many else text.describe_one(entries[0], rechecker))


def _write(
    delivery: Delivery, entries: list[Entry], args: argparse.Namespace, rechecker: Path | None
) -> None:
    again = flags.evidence_flags(args)

    def report(path: Path) -> None:
        from verify.audit.reports.page import render

        source = PAPER if args.paper else args.claims or args.plan or "the command line"
        write_atomically(path, render(entries, source, again, rechecker and _seen_from(path, rechecker)))

    delivery.write(args.output, lambda path: records.write_results(path, entries, again))
    delivery.write(args.report, report)


def _seen_from(report: Path, file: Path) -> Path:
    """The path that still holds when the page is sent on with its evidence."""
    try:
        return Path(os.path.relpath(file, report.parent))
    except ValueError:  # on another drive
        return file
