"""The rows that are too many to write down, and the loop that adds those that a solution violates."""
