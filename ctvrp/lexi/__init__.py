"""The primary engine: branch-cut-and-price, closed by a Lexi-search over enumerated routes."""
