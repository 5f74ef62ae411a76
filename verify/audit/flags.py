"""The audit's flags, and the claims and settings that they name."""

import argparse
from pathlib import Path

from ctvrp import console
from ctvrp.errors import InputError
from ctvrp.io.plans.numbering import add_numbering_flag
from ctvrp.io.tables.sheets import TABLE_SUFFIXES
from ctvrp.io.text.notation import parse_amount
from ctvrp.jobs import add_job_flags
from ctvrp.solving import ONE_PROCESS, Means
from ctvrp.terminal.flags import add_problem_flags, problem_keywords
from ctvrp.terminal.outputs import add_file_flag, output_path
from verify.audit.claims.case import DEFAULT_ENGINES, Settings
from verify.audit.claims.claim import Claim
from verify.audit.claims.columns import OPTION_COLUMNS
from verify.audit.claims.reading import paper_claims, read_claims
from verify.engines import ENGINES, MODELS, resolve
from verify.engines.flags import search_current_folder

WITNESS_FOLDER = "ctvrp-findings"


def parser() -> console.Parser:
    parser = console.Parser(
        prog="ctvrp-verify audit",
        description="Judge claimed optima: each is confirmed by two independent proofs, refuted by evidence, "
        "or left undecided.",
    )
    add = parser.add_argument_group("the claims").add_argument
    add("--claim", metavar="VALUE", help="a claimed optimum of --instance, written as it was printed")
    add("--plan", metavar="FILE", help="a plan that is claimed to be optimal for --instance")
    add(
        "--vehicles-used",
        metavar="NV",
        type=console.whole_number(1),
        help="the number of routes that goes with --claim",
    )
    add(
        "--claims",
        metavar="TABLE|FOLDER",
        help="a CSV or xlsx table with the columns instance and claimed, and optionally id, plan, NV, "
        f"{', '.join(option.keyword.replace('_', ' ') for option in OPTION_COLUMNS)}; "
        "or a LaTeX or Markdown file with tables of results; "
        "or a folder of instances with .sol or .opt files",
    )
    add(
        "--methods",
        metavar="A,B|all",
        help="the headers of the columns to audit side by side (default: all in LaTeX and Markdown)",
    )
    add("--table", type=console.whole_number(1), metavar="N", help="audit only the Nth table of the file")
    add("--paper", action="store_true", help="the 100 optima of Singamsetty and Thenepalle (2021)")
    add(
        "--as-read",
        action="store_true",
        help="judge the problem just as it was read: with our own rounding, and despite any warning",
    )
    add_numbering_flag(parser)
    add_problem_flags(parser, required=False)

    add = parser.add_argument_group("the evidence").add_argument
    add("--engines", metavar="A,B", help=f"from {', '.join(ENGINES)} (default: {','.join(DEFAULT_ENGINES)})")
    add("--model", choices=MODELS, default="auto", help="the form of the 0-1 model for cbc and cpsat")
    add("--no-certificates", action="store_true", help="take the second proof from another engine")
    add("--no-solve", action="store_true", help="only check the plans; a valid one stays undecided")
    console.add_common_flags(parser)

    add_file_flag(parser, "--output", "the results as a table", TABLE_SUFFIXES)
    add_file_flag(parser, "--report", "a self-contained page", (".html", ".htm"))
    parser.add_argument(
        "--evidence",
        type=output_path,
        metavar="DIR",
        help="save the instances, witnesses, certificates and a program that re-checks them here "
        "(default: NAME-evidence beside the report; "
        f"with no report, only witnesses, in {WITNESS_FOLDER})",
    )
    add_job_flags(parser)
    parser.add_argument(
        "--checkpoint",
        type=Path,
        metavar="DIR",
        help="for one hard claim: record its searches in DIR as they go, and resume them when run again",
    )
    return parser


def named_claims(args: argparse.Namespace) -> list[Claim]:
    keywords = problem_keywords(args)
    single = any(given is not None for given in (args.instance, args.claim, args.plan))
    sources = [single, args.claims is not None, args.paper]
    if sources.count(True) != 1:
        raise InputError("Give exactly one of: --instance with --claim or --plan; --claims; --paper.")
    if args.vehicles_used is not None and not single:
        raise InputError('--vehicles-used is for one claim; in a table, give a column "NV".')
    if args.claims is None and (args.methods is not None or args.table is not None):
        raise InputError("--methods and --table choose among the figures of a file; give it with --claims.")
    if args.paper:
        if other := next((key for key in keywords if key not in ("library", "strict")), None):
            raise InputError(
                f"The paper's claims fix their own problems, so leave out --{other.replace('_', '-')}."
            )
        return paper_claims(args.library)
    if args.claims is not None:
        return read_claims(args.claims, keywords, args.methods, args.table)
    if args.instance is None:
        raise InputError("The claim needs its problem; give --instance.")
    if args.claim is None and args.plan is None:
        raise InputError("There is no claim to audit; give --claim VALUE or --plan FILE.")
    value = None if args.claim is None else parse_amount(args.claim, "The claim")
    name = Path(args.instance).name.removesuffix(".vrp")
    return [Claim(name, args.instance, keywords, value, args.plan, routes_used=args.vehicles_used)]


def chosen_settings(args: argparse.Namespace) -> Settings:
    if args.no_solve and args.engines is not None:
        raise InputError("--no-solve runs no engine, so leave out --engines.")
    names = DEFAULT_ENGINES if args.engines is None else args.engines
    engines = () if args.no_solve else tuple(resolve(names, args.model))
    search_current_folder(engines)
    return Settings(engines, args.time_limit, not args.no_certificates, bool(args.evidence or args.report))


def means_for_one_claim(args: argparse.Namespace, claims: int) -> Means:
    """Many claims are shared among the workers. A lone one is judged here, and its proof is shared."""
    if claims != 1:
        if args.checkpoint is not None:
            raise InputError("--checkpoint is for one claim; for many, give --journal.")
        return ONE_PROCESS
    if args.checkpoint is not None:
        try:
            args.checkpoint.mkdir(exist_ok=True)
        except OSError as error:
            raise InputError(
                f"{args.checkpoint} cannot be a folder of checkpoints ({error.strerror})."
            ) from None
    checkpoint = None if args.checkpoint is None else args.checkpoint.resolve()
    return Means(args.jobs or 1, args.scheduler, checkpoint)


def evidence_folder(args: argparse.Namespace) -> Path:
    beside = [report.with_name(f"{report.stem}-evidence") for report in args.report]
    folder: Path = args.evidence or next(iter(beside), Path(WITNESS_FOLDER))
    if args.evidence and folder.exists() and not folder.is_dir():
        raise InputError(f"{folder} is a file; give --evidence a folder.")
    return folder


def evidence_flags(args: argparse.Namespace) -> list[str]:
    """Those that a command needs to reproduce a verdict."""
    defaults = parser()
    flags = []
    for name in ("as_read", "engines", "model", "no_certificates", "no_solve", "time_limit"):
        if (value := getattr(args, name)) != defaults.get_default(name):
            flags.append(f"--{name.replace('_', '-')}")
            if value is not True:  # a switch takes no value
                flags.append(str(value).removesuffix(".0"))
    return flags
