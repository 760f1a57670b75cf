"""The client of the worker process, which does all the work on arrays.

The package internal/worker in the Go source describes the protocol.
"""

import atexit
import contextlib
import errno
import io
import json
import os
import re
import select
import struct
import subprocess
import sys
import threading
import time
from collections import deque
from collections.abc import Mapping
from typing import Any, cast

import numpy as np
from numpy.typing import NDArray

from banana_tda_command import BINARY

from ._errors import BananaError, warn
from ._inputs import Batch, Floats

Reply = tuple[int, NDArray[np.uint8]]

# A request starts with its name, two integers, a float, the size of its options and the number
# of its series.
REQUEST = struct.Struct("=8sqqdqq")
NAME_BYTES = 8
LENGTH = struct.Struct("=q")
# A reply starts with a result and the number of bytes that follow.
REPLY = struct.Struct("=qq")
NOTHING = np.empty(0, np.uint8)
# These results mark an error, and the warnings and reports that come before a call's own reply.
FAILED, WARNING, PROGRESS = -1, -2, -3

# This is the largest pipe that Linux gives an ordinary user by default.
PIPE_BYTES = 1 << 20
# A call that waits for its reply notices Ctrl-C within this time.
POLL_MILLISECONDS = 200
# Long work prints its progress at this interval.
PROGRESS_SECONDS = 10


class Progress:
    """A printer of the progress of long work. Short work prints nothing."""

    def __init__(self, name: str) -> None:
        self.name = name
        self.printed_at = time.monotonic()

    def show(self, share: float) -> None:
        """Print the share of the work that is done, if it is time for another line."""
        if time.monotonic() - self.printed_at >= PROGRESS_SECONDS:
            print(f"{self.name}: {share:.0%}", file=sys.stderr)
            self.printed_at = time.monotonic()


def text_of(reply: NDArray[np.uint8]) -> str:
    """Return a message of the worker, with each flag spelled as a keyword."""
    text = reply.tobytes().decode().removeprefix("bananatree: ")
    return re.sub(r"--([a-z-]+)", lambda flag: flag[1].replace("-", "_"), text)


def is_broken_pipe(error: BaseException) -> bool:
    """Report whether an error of a pipe means that the process at its other end is gone."""
    if isinstance(error, BrokenPipeError | EOFError):
        return True
    return isinstance(error, OSError) and error.errno == errno.EINVAL  # as Windows reports it


def encode(
    name: str,
    data: Floats | Batch | None,
    options: Mapping[str, Any] | None = None,
    first: int = 0,
    other: int = 0,
    value: float = 0,
) -> list[memoryview]:
    """Return the bytes of a request in parts, so that the samples are not copied."""
    text = json.dumps(options, allow_nan=False).encode() if options else b""
    lengths, samples = b"", []
    if isinstance(data, Batch):
        lengths, samples = data.lengths.tobytes(), [data.values.view(np.uint8).data]
    elif data is not None:
        lengths, samples = LENGTH.pack(len(data)), [data.view(np.uint8).data]
    count = len(lengths) // LENGTH.size
    header = REQUEST.pack(name.encode().ljust(NAME_BYTES), first, other, value, len(text), count)
    return [memoryview(header + text + lengths), *samples]


class Worker:
    """A process that answers one call at a time."""

    def __init__(self) -> None:
        # The process gets its own session, or on Windows its own group, so that a Ctrl-C for
        # other code does not end it.
        self.process = subprocess.Popen(
            [BINARY, "worker"],
            bufsize=0,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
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
        self,
        name: str,
        data: Floats | Batch | None = None,
        options: Mapping[str, Any] | None = None,
        *,
        first: int = 0,
        other: int = 0,
        value: float = 0,
        progress: Progress | None = None,
    ) -> Reply:
        """Send a request and return its reply. An error that the worker reports is a ValueError.

        The data is one series or many. The meaning of the options, and of `first`, `other` and
        `value`, depends on the name of the request.
        """
        request = encode(name, data, options, first, other, value)
        warnings: list[str] = []
        with self.lock:
            result, reply = self.exchange(request, warnings, progress)
        if self.handles_to_free:
            self.free()
        for text in warnings:
            warn(text)
        if result == FAILED:
            raise ValueError(text_of(reply))
        return result, reply

    def check(self) -> None:
        """Raise BananaError if this worker can take no more calls."""
        if self.ended:
            raise BananaError(
                "the worker process has ended, or is that of the parent of this process; "
                "a Series that it held must be made again"
            )

    def exchange(
        self, request: list[memoryview], warnings: list[str], progress: Progress | None = None
    ) -> Reply:
        """Write a request, read its reply and collect its warnings. The caller holds the lock."""
        self.check()
        try:
            for rest in request:
                while rest:
                    rest = rest[self.requests.write(rest) :]
            while True:
                result, reply = self.receive()
                if result >= FAILED:
                    return result, reply
                if result == WARNING:
                    warnings.append(text_of(reply))
                elif progress:
                    progress.show(reply.view(np.float64)[0])
        except BaseException as error:  # also Ctrl-C, after which the pipes are out of step
            self.stop()
            if is_broken_pipe(error):
                status = self.process.returncode
                cause = f"was killed by signal {-status}" if status < 0 else f"exited with {status}"
                raise BananaError(
                    f"the worker process {cause}; the next call starts another"
                ) from None
            raise

    def receive(self) -> Reply:
        """Wait for the next reply, and read it."""
        # A read would not see Ctrl-C in a program that has imported polars.
        while self.poller and not self.poller.poll(POLL_MILLISECONDS):
            pass
        head = bytearray(REPLY.size)
        self.read_into(memoryview(head))
        result, size = REPLY.unpack(head)
        reply = np.empty(size, np.uint8) if size else NOTHING
        self.read_into(reply.data)
        return result, reply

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
                    self.exchange(encode("free", data), [])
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
