"""The Lexi-search over priced routes: the primary engine."""
