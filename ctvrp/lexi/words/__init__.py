"""The alphabet of enumerated routes, and the Lexi-search over its words."""
