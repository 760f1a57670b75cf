"""The `analyze` command that pip installs.

This module is outside the package, so that the command starts without importing pandas.
"""

import os
import signal
import sys

NAME = "analyze.exe" if sys.platform == "win32" else "analyze"
BINARY = os.path.join(os.path.dirname(os.path.abspath(__file__)), "banana_tda", "bin", NAME)


def main() -> int:
    """Run the Go binary with the arguments of this process."""
    if sys.platform == "win32":  # Windows cannot replace a process.
        import subprocess

        signal.signal(signal.SIGINT, lambda *_: None)  # The binary gets the signal too.
        return subprocess.call([BINARY, *sys.argv[1:]])
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)
    os.execv(BINARY, [BINARY, *sys.argv[1:]])
