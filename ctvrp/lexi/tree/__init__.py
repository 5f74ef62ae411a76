"""The branch-and-bound tree: its open nodes and their order, what a visit does, and branching."""
