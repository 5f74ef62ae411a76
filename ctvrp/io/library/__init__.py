"""Instances by name: in a folder, built in, or in the public archive."""
