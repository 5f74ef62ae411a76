"""Judges: feasibility, cross-checks, audits, certificates and fuzzing."""
