"""Judge claimed optima on evidence: a cheaper plan, a faulty plan, or two independent proofs."""

from collections.abc import Sequence

__all__ = ["main"]


def main(argv: Sequence[str] | None = None) -> int:
    # Imported late: the engines' processes load this package too, and need none of the command.
    from verify.audit import cli

    return cli.main(argv)
