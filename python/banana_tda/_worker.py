"""The one process that arrays go to. internal/worker in the Go source has the protocol."""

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

REQUEST, REPLY = struct.Struct("=8sqqdq"), struct.Struct("=qq")
NOTHING = np.empty(0, np.uint8)


class Worker:
    """A process that answers one call at a time."""

    def __init__(self) -> None:
        # In a session of its own, it outlives a Ctrl-C that was meant for something else.
        pipe = subprocess.PIPE
        self.process = subprocess.Popen(
            [BINARY, "worker"], bufsize=0, stdin=pipe, stdout=pipe, start_new_session=True
        )
        self.requests = cast(io.FileIO, self.process.stdin)
        self.replies = cast(io.FileIO, self.process.stdout)
        self.lock = threading.Lock()
        self.dropped: deque[int] = deque()  # the handles of series that are yet to be freed
        self.ended = False
        self.poller = select.poll() if hasattr(select, "poll") else None  # not on Windows
        if self.poller:
            self.poller.register(self.replies, select.POLLIN)
        if sys.platform == "linux":
            import fcntl

            for end in (self.requests, self.replies):
                with contextlib.suppress(OSError):  # a larger pipe is only quicker
                    fcntl.fcntl(end, fcntl.F_SETPIPE_SZ, 1 << 20)

    def call(
        self, name: str, *data: Floats, first: int = 0, other: int = 0, value: float = 0
    ) -> Reply:
        header = REQUEST.pack(name.encode().ljust(8), first, other, value, sum(map(len, data)))
        with self.lock:
            result, reply = self.exchange(header, *data)
        if self.dropped:
            self.free()
        if result < 0:
            raise ValueError(reply.tobytes().decode().removeprefix("bananatree: "))
        return result, reply

    def check(self) -> None:
        if self.ended:
            raise BananaError(
                "the worker process has ended, or is that of the parent of this process; "
                "a Series that it held must be made again"
            )

    def exchange(self, header: bytes, *data: Floats) -> Reply:
        self.check()
        try:
            self.requests.write(header)
            for array in data:
                rest = array.view(np.uint8).data
                while rest:
                    rest = rest[self.requests.write(rest) :]
            # A read would not see Ctrl-C in a program that has imported polars.
            while self.poller and not self.poller.poll(200):
                pass
            head = bytearray(REPLY.size)
            self.fill(memoryview(head))
            result, size = REPLY.unpack(head)
            reply = np.empty(size, np.uint8) if size else NOTHING
            self.fill(reply.data)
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

    def fill(self, rest: memoryview) -> None:
        while rest:
            if not (count := self.replies.readinto(rest)):
                raise EOFError
            rest = rest[count:]

    def free(self, *handles: int) -> None:
        """Free series now or, if a call is under way, after it.

        The garbage collector calls this at any moment, even in the middle of such a call.
        """
        self.dropped.extend(handles)
        if self.ended or not self.lock.acquire(blocking=False):
            return
        try:
            data = np.array([self.dropped.popleft() for _ in range(len(self.dropped))], float)
            if self.process.poll() is None:  # else the next call tells of it
                with contextlib.suppress(BananaError):
                    self.exchange(REQUEST.pack(b"free    ", 0, 0, 0, len(data)), data)
        finally:
            self.lock.release()

    def close(self) -> None:
        self.ended = True
        self.requests.close()
        self.replies.close()

    def stop(self) -> None:
        self.close()
        self.process.kill()
        self.process.wait()


_current: Worker | None = None
_starting = threading.Lock()


def worker() -> Worker:
    """Return the worker of this process, which starts at the first use and after each end."""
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
    """After a fork, other threads' locks stay locked, and the worker is the parent's."""
    global _starting
    _starting = threading.Lock()
    if _current:
        _current.close()
        _current.lock, _current.process.returncode = threading.Lock(), 0


if sys.platform != "win32":
    os.register_at_fork(after_in_child=_leave_to_parent)
