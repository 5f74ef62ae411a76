"""Findings out: for a terminal, a program, a spreadsheet and a browser."""
