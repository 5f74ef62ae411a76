"""The branch-and-bound tree, and the steps that bound a node, shrink it and close it."""
