"""The `analyze` that pip installs. It stands apart, so that it does not wait for pandas."""

import os
import signal
import sys

NAME = "analyze.exe" if sys.platform == "win32" else "analyze"
BINARY = os.path.join(os.path.dirname(os.path.abspath(__file__)), "banana_tda", "bin", NAME)


def main() -> int:
    if sys.platform == "win32":  # where a process cannot be replaced
        import subprocess

        signal.signal(signal.SIGINT, lambda *_: None)  # the binary hears it too
        return subprocess.call([BINARY, *sys.argv[1:]])
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)
    os.execv(BINARY, [BINARY, *sys.argv[1:]])
