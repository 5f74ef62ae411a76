"""`python -m ctvrp`."""

import sys

from ctvrp.cli import main

if __name__ == "__main__":
    sys.exit(main())
