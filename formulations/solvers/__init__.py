"""The seams to the solvers that take a linear model."""
