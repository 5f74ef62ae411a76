"""The master LP, and the two simplex solvers behind it."""
