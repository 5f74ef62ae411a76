"""What the steps hand each other: the network, rows, duals, incumbent, proof and budget."""
