"""What the benchmarks time: this checkout, another one, VRPSolverEasy, and the engines of the crosscheck."""
