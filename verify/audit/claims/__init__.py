"""Claims in: from tables, folders and flags to the cases that are judged."""
