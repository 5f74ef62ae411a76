"""Tables of road distances."""
