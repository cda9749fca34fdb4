"""The `cu2qu` command."""

import sys

from punchcut.cu2qu.cli import main

sys.exit(main())
