"""A node of the search tree, and the steps that bound it and shrink it."""
