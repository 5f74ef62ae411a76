import sys

from verify.audit import main

if __name__ == "__main__":
    sys.exit(main())
