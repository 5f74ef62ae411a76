"""The 0-1 model of the problem, and the solvers that take it."""
