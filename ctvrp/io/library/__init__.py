"""Instances by name: in a folder, built in, or downloaded."""
