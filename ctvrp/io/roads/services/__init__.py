"""The saved answers of routing services. Nothing here calls one."""
