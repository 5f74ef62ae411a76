"""The primal heuristic, which finds the incumbent."""
