"""Check a certificate. All that a verdict rests on is in `checker.py`, which also runs alone.

That file is made from `parts/`, which is the place to read and to edit it.
"""

from verify.certificate.cli import main
from verify.certificate.outcome import Outcome, check_file

__all__ = ["Outcome", "check_file", "main"]
