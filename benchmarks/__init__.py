"""Scripts that measure the toolkit; `make bench` runs them."""
