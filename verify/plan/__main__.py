import sys

from verify.plan import main

if __name__ == "__main__":
    sys.exit(main())
