"""The paper's Lexi-search, whose letters are edges: the reference, and a teaching aid."""
