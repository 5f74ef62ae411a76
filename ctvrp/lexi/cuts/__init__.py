"""Separation of connectivity, capacity and subset-row cuts."""
