"""The parts of a command that `ctvrp` and `ctvrp-verify` share: flags, output files and waiting."""
