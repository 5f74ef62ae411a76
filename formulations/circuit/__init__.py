"""The `cpsat-circuit` engine: CP-SAT's own routing constraint, as a capable user would write it.

It shares no row, cut or heuristic with the 0-1 model, and is the peer that benchmarks compare with.
"""

from formulations.circuit.search import solve

__all__ = ["solve"]
