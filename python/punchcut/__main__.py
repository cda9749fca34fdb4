"""The `punchcut` command."""

import signal
import sys

from punchcut import _native


def main() -> int:
    """Runs the command line, and returns its exit status."""
    # Python would only note an interrupt, and act on it once the command had finished.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _native.run_command(["punchcut", *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())
