"""The primal heuristic, which finds the incumbent, and its pace beside the exact search."""
