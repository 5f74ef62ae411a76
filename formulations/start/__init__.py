"""The first plan, from a heuristic of the model's own. It proves nothing."""
