"""The `hyconform` command."""

import os
import shutil
import signal
import sys

from . import _native


def main() -> int:
    """Runs the command in this process's arguments, and returns its exit status."""
    # Python's handler would only take note of Ctrl-C, since no Python runs until the command ends.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _native.main(_program(), sys.argv[1:])


def _program() -> list[str]:
    """The words that start this command again, for the commands that it suggests."""
    if __name__ == "__main__":
        return [sys.executable, "-m", "hyconform"]
    # On Windows one of the two has an extension, and the other need not.
    on_path = os.path.dirname(shutil.which("hyconform") or "")
    return ["hyconform" if on_path and on_path == os.path.dirname(sys.argv[0]) else sys.argv[0]]


if __name__ == "__main__":
    sys.exit(main())
