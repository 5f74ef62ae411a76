"""Distances as scaled integers: given one by one (`matrix`), or computed from coordinates (`metrics`)."""
