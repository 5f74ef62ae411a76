"""Files in and out: one module a format, and the layers that the formats share."""
