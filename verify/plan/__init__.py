"""Check a plan file against its instance, with no solver and no distance matrix."""

from verify.plan.cli import main

__all__ = ["main"]
