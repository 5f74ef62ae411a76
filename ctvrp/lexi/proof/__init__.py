"""The evidence: rows, integer duals, the incumbent and the tree of steps; and the certificate made of it."""
