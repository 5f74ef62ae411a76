"""The master LP, and its two solvers: the simplex method, and a rough one for large problems."""
