import sys

from verify.certificate import main

if __name__ == "__main__":
    sys.exit(main())
