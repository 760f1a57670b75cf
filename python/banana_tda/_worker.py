"""The client of the worker process, which does all the work on arrays.

The package internal/worker in the Go source describes the protocol.
"""

import atexit
import contextlib
import io
import os
import select
import struct
import subprocess
import sys
import threading
from collections import deque
from typing import cast

import numpy as np
from numpy.typing import NDArray

from banana_tda_command import BINARY

from ._errors import BananaError

Floats = NDArray[np.float64]
Reply = tuple[int, NDArray[np.uint8]]

# A request starts with its name, two integers, a float and the number of floats that follow.
REQUEST = struct.Struct("=8sqqdq")
NAME_BYTES = 8
# A reply starts with a result, which is negative for an error, and the number of bytes that follow.
REPLY = struct.Struct("=qq")
NOTHING = np.empty(0, np.uint8)

# This is the largest pipe that Linux gives an ordinary user by default.
PIPE_BYTES = 1 << 20
# A call that waits for its reply notices Ctrl-C within this time.
POLL_MILLISECONDS = 200


class Worker:
    """A process that answers one call at a time."""

    def __init__(self) -> None:
        # The process gets its own session, so that a Ctrl-C for other code does not end it.
        pipe = subprocess.PIPE
        self.process = subprocess.Popen(
            [BINARY, "worker"], bufsize=0, stdin=pipe, stdout=pipe, start_new_session=True
        )
        self.requests = cast(io.FileIO, self.process.stdin)
        self.replies = cast(io.FileIO, self.process.stdout)
        self.lock = threading.Lock()
        self.handles_to_free: deque[int] = deque()
        self.ended = False
        self.poller = select.poll() if hasattr(select, "poll") else None  # not on Windows
        if self.poller:
            self.poller.register(self.replies, select.POLLIN)
        if sys.platform == "linux":
            import fcntl

            for end in (self.requests, self.replies):
                with contextlib.suppress(OSError):  # a larger pipe is only quicker
                    fcntl.fcntl(end, fcntl.F_SETPIPE_SZ, PIPE_BYTES)

    def call(
        self, name: str, *data: Floats, first: int = 0, other: int = 0, value: float = 0
    ) -> Reply:
        """Send a request and return its reply. An error that the worker reports is a ValueError.

        The meaning of `first`, `other` and `value` depends on the name of the request.
        """
        count = sum(map(len, data))
        header = REQUEST.pack(name.encode().ljust(NAME_BYTES), first, other, value, count)
        with self.lock:
            result, reply = self.exchange(header, *data)
        if self.handles_to_free:
            self.free()
        if result < 0:
            raise ValueError(reply.tobytes().decode().removeprefix("bananatree: "))
        return result, reply

    def check(self) -> None:
        """Raise BananaError if this worker can take no more calls."""
        if self.ended:
            raise BananaError(
                "the worker process has ended, or is that of the parent of this process; "
                "a Series that it held must be made again"
            )

    def exchange(self, header: bytes, *data: Floats) -> Reply:
        """Write a request and read its reply. The caller holds the lock."""
        self.check()
        try:
            self.requests.write(header)
            for array in data:
                rest = array.view(np.uint8).data
                while rest:
                    rest = rest[self.requests.write(rest) :]
            # A read would not see Ctrl-C in a program that has imported polars.
            while self.poller and not self.poller.poll(POLL_MILLISECONDS):
                pass
            head = bytearray(REPLY.size)
            self.read_into(memoryview(head))
            result, size = REPLY.unpack(head)
            reply = np.empty(size, np.uint8) if size else NOTHING
            self.read_into(reply.data)
            return result, reply
        except BaseException as error:  # also Ctrl-C, after which the pipes are out of step
            self.stop()
            if isinstance(error, BrokenPipeError | EOFError):
                status = self.process.returncode
                cause = f"was killed by signal {-status}" if status < 0 else f"exited with {status}"
                raise BananaError(
                    f"the worker process {cause}; the next call starts another"
                ) from None
            raise

    def read_into(self, buffer: memoryview) -> None:
        """Fill a buffer with the next bytes of a reply."""
        while buffer:
            count = self.replies.readinto(buffer)
            if not count:
                raise EOFError
            buffer = buffer[count:]

    def free(self, *handles: int) -> None:
        """Free series now or, if a call is under way, after it.

        The garbage collector calls this at any moment, even in the middle of such a call.
        """
        self.handles_to_free.extend(handles)
        if self.ended or not self.lock.acquire(blocking=False):
            return
        try:
            pending = self.handles_to_free
            data = np.array([pending.popleft() for _ in range(len(pending))], float)
            if self.process.poll() is None:  # If the process has ended, the next call says so.
                with contextlib.suppress(BananaError):
                    self.exchange(REQUEST.pack(b"free    ", 0, 0, 0, len(data)), data)
        finally:
            self.lock.release()

    def close(self) -> None:
        """Close this process's ends of the pipes."""
        self.ended = True
        self.requests.close()
        self.replies.close()

    def stop(self) -> None:
        """Close the pipes, and kill the worker process."""
        self.close()
        self.process.kill()
        self.process.wait()


_current: Worker | None = None
_starting = threading.Lock()


def worker() -> Worker:
    """Return the worker of this process. Start one if there is none, or if it has ended."""
    global _current
    with _starting:
        if _current is None or _current.ended:
            _current = Worker()
        return _current


@atexit.register
def _stop() -> None:
    if _current and not _current.ended:
        _current.stop()


def _leave_to_parent() -> None:
    """Give up the parent's worker in a forked child.

    The locks are replaced, because a lock that another thread held at the fork stays locked.
    """
    global _starting
    _starting = threading.Lock()
    if _current:
        _current.close()
        _current.lock = threading.Lock()
        _current.process.returncode = 0  # The child must not wait for its parent's process.


if sys.platform != "win32":
    os.register_at_fork(after_in_child=_leave_to_parent)
