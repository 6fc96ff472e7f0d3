"""The `corrclust` command."""

import signal
import sys

from . import _core


def main() -> int:
    """Run the command that the process's arguments give, and return its status."""
    # Python's own handler would wait for the command to end.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    # -P keeps a folder named corrclust in the working directory from being imported.
    return _core.main([sys.executable, "-P", "-m", "corrclust"], sys.argv[1:])


if __name__ == "__main__":
    sys.exit(main())
