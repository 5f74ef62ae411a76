"""What can be worked out about a route or a plan without a search."""
