"""The 0-1 model as an engine: which forms it takes, in what order, and for how long."""
