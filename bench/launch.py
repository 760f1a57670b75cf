"""Run a command, and print its wall time in seconds and its peak memory in bytes.

A child's peak memory starts from its parent's. The benchmarks' own process is large,
so they start every command from this small process.
"""

import os
import sys
import time


def main(command: list[str]) -> int:
    silence = [(os.POSIX_SPAWN_OPEN, 1, os.devnull, os.O_WRONLY, 0)]
    start = time.perf_counter()
    child = os.posix_spawn(command[0], command, os.environ, file_actions=silence)
    _, status, usage = os.wait4(child, 0)
    unit = 1 if sys.platform == "darwin" else 1024  # Linux reports kibibytes, and macOS bytes.
    print(time.perf_counter() - start, usage.ru_maxrss * unit)
    return os.waitstatus_to_exitcode(status)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
