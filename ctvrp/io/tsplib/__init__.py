"""The TSPLIB/VRPLIB format: `document` splits a file up, and `reader` says what it means."""
