"""`python -m verify.certificate FILE`: does this file prove what it claims?"""

import argparse

from ctvrp import console
from ctvrp.errors import InputError
from ctvrp.io.reading import read
from ctvrp.jobs.flags import add_worker_flags
from ctvrp.terminal.flags import add_problem_flags, problem_keywords
from verify.certificate.checker import EXIT_CODES, SECONDS
from verify.certificate.outcome import Outcome, check_file

_PROVES_IN_WORDS = {"optimal": "an optimum", "infeasible": "infeasibility", "bound": "only a bound"}


@console.command
def main(argv: list[str]) -> int:
    """Run the command `ctvrp-verify certificate`.

    Args:
        argv: The command's arguments. By default, those of this process.

    Returns:
        The exit code: 0 for verified, 1 for rejected or not as expected, 2 for an error in the input, and 3
        for undecided.
    """
    args = _parser().parse_args(argv)
    keywords = problem_keywords(args)
    problem_flags = sorted(keywords.keys() - {"library", "strict"})
    if args.instance is None and problem_flags:
        flag = problem_flags[0]
        raise InputError(f"--{flag} describes the problem to compare with, so it needs --instance.")
    problem = None if args.instance is None else read(args.instance, **keywords)

    outcome = check_file(args.file, problem, args.time_limit, jobs=args.jobs, scheduler=args.scheduler)
    if args.json:
        console.print_json(_as_json(outcome, args.expect))
    else:
        _print_outcome(outcome, args.instance, args.expect)
    if _is_unexpected(outcome, args.expect):
        return console.FAILS
    return EXIT_CODES[outcome.verdict]


def _parser() -> argparse.ArgumentParser:
    parser = console.Parser(
        prog="ctvrp-verify certificate",
        description="Check a proof of optimality, of infeasibility or of a bound. No solver runs. "
        "With --instance, also check that the proof is about that problem.",
    )
    parser.add_argument("file", metavar="FILE", help="what ctvrp solve --certificate wrote")
    parser.add_argument(
        "--expect",
        type=str.lower,
        choices=["optimal", "infeasible"],
        help="exit with 1 unless this is what the file proves",
    )
    add_problem_flags(parser, required=False)
    console.add_time_limit(parser, SECONDS, "the check")
    add_worker_flags(parser, "processes that check subtrees side by side (default: 1)", default=1)
    console.add_json_flag(parser)
    return parser


def _is_unexpected(outcome: Outcome, expected: str | None) -> bool:
    """Whether the file is known to claim something other than --expect asks for."""
    return expected is not None and outcome.proves not in (expected, "unknown")


def _as_json(outcome: Outcome, expected: str | None) -> dict[str, object]:
    keys = ("verdict", "proves", "cost", "bound", "reason", "problem")
    fields = {key: getattr(outcome, key) for key in keys}
    if outcome.priorities_open:
        fields["priorities_open"] = True
    if expected is not None:
        fields["expected"] = expected
        fields["as_expected"] = outcome.verdict == "verified" and outcome.proves == expected
    return fields


def _print_outcome(outcome: Outcome, instance: str | None, expected: str | None) -> None:
    print(outcome.problem)
    if instance is None:
        console.note("Only --instance shows that this is the problem that you have in mind.")
    elif outcome.verdict == "verified":
        print(f"That is the problem of {console.plain(instance)}, with the flags given.")
    print(console.plain(f"{outcome.verdict}: {outcome.reason}"))
    if expected is not None and _is_unexpected(outcome, expected):
        verb = "proves" if outcome.verdict == "verified" else "claims"
        found = _PROVES_IN_WORDS[outcome.proves]
        print(f"not as expected: the file {verb} {found}, and not {_PROVES_IN_WORDS[expected]}")
