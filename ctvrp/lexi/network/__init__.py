"""What the engine knows of a problem: its arrays, whom a plan may serve, and which routes are feasible."""
