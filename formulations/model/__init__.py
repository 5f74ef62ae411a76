"""The 0-1 model in its forms, as integer data free of any solver."""
