"""Plans as other solvers write them: a module a solver."""
