"""Separation of connectivity, capacity and rank-1 cuts."""
