"""Tables with a row a place."""
