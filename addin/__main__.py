"""python -m addin build FOLDER | install | uninstall | doctor"""

import sys

from addin.command import main

sys.exit(main())
