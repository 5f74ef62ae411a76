"""The annealing under a depot's rules. Its one kernel is compiled only once a problem needs it."""
