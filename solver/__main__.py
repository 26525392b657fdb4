"""`python -m solver`: the one import that runs upward, to the command that handles workbooks."""

import sys

if __name__ == "__main__":
    from workbook.command import main

    sys.exit(main())
