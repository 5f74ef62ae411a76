"""The 0-1 model in its two forms, as integer data free of any solver."""
