"""`python -m solver`: the one import that runs upward, to the command that handles workbooks."""

import sys

if __name__ == "__main__":
    from workbook.usage import as_process

    sys.exit(as_process("workbook.command"))
