"""The programs that go into an evidence folder. They need the standard library and `checker.py` alone."""
