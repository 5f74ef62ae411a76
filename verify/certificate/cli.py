"""`python -m verify.certificate FILE`: does this file prove what it claims?"""

from ctvrp import console
from ctvrp.errors import InputError
from ctvrp.io.reading import load
from ctvrp.terminal.flags import add_problem_flags, problem_keywords
from verify.certificate.checker import EXIT_CODES, SECONDS
from verify.certificate.outcome import Outcome, check_file

_PROVES = {"optimal": "an optimum", "infeasible": "infeasibility", "bound": "only a bound"}


@console.command
def main(argv: list[str]) -> int:
    parser = console.Parser(
        prog="ctvrp-verify certificate",
        description="Check a proof of optimality, of infeasibility or of a bound. No solver runs. "
        "With --instance, also check that the proof is about that problem.",
    )
    parser.add_argument("file", metavar="FILE", help="what ctvrp solve --certificate wrote")
    parser.add_argument(
        "--expect",
        type=str.lower,
        choices=list(_PROVES)[:2],
        help="exit with 1 unless this is what the file proves",
    )
    add_problem_flags(parser, required=False)
    console.add_time_limit(parser, SECONDS, "the check")
    console.add_json_flag(parser)
    args = parser.parse_args(argv)

    keywords = problem_keywords(args)
    if args.instance is None and (ignored := sorted(keywords.keys() - {"library"})):
        raise InputError(f"--{ignored[0]} describes the problem to compare with, so it needs --instance.")
    problem = None if args.instance is None else load(args.instance, **keywords).problem
    outcome = check_file(args.file, problem, args.time_limit)
    unexpected = args.expect is not None and outcome.proves not in (args.expect, "unknown")
    if args.json:
        keys = ("verdict", "proves", "cost", "bound", "reason", "problem")
        console.print_json({key: getattr(outcome, key) for key in keys} | _expectation(outcome, args.expect))
    else:
        print(outcome.problem)
        if problem is None:
            console.note("Only --instance shows that this is the problem that you have in mind.")
        elif outcome.verdict == "verified":
            print(f"That is the problem of {console.plain(args.instance)}, with the flags given.")
        print(console.plain(f"{outcome.verdict}: {outcome.reason}"))
        if unexpected:
            verb = "proves" if outcome else "claims"
            print(
                f"not as expected: the file {verb} {_PROVES[outcome.proves]}, and not {_PROVES[args.expect]}"
            )
    return console.FAILS if unexpected else EXIT_CODES[outcome.verdict]


def _expectation(outcome: Outcome, expected: str | None) -> dict[str, object]:
    """The keys that --expect adds to the JSON."""
    met = bool(outcome) and outcome.proves == expected
    return {} if expected is None else {"expected": expected, "as_expected": met}
