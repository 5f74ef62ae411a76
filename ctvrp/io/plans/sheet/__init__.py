"""Reading a route sheet back, also after a planner has changed it by hand."""
