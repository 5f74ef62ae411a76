"""What solve says beside its answer: why a first plan is refused, and whether rounding decided."""
