"""A plan as one HTML file that works offline: a map to zoom and tap, and the routes as tables to print."""
