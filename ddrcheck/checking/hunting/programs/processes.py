"""The processes of someone else's program. None of them outlives the hunt."""

import os
import signal
import subprocess
import sys
import threading
from collections import deque
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from queue import Empty, SimpleQueue
from typing import IO, TypeAlias

from ddrcheck.runtime.errors import InputError, quoted
from ddrcheck.runtime.termination import uninterrupted

# All that a program which serves many cases has to say. Its other output is the log.
READY, FAILED = "ddrcheck: ready", "ddrcheck: failed:"
_LOG_LINES, _LINE_BYTES = 2000, 2**14

Child: TypeAlias = "subprocess.Popen[bytes]"


class Breakdown(Exception):
    """The implementation gave no snapshot. Its arguments are the culprit and what happened."""


class Children:
    """Processes that any thread may start, and that one thread can end together."""

    def __init__(self) -> None:
        self._running: set[Child] = set()
        self._lock, self._is_closed = threading.Lock(), False

    def start(self, words: Sequence[str], stdin: int, output: IO[bytes] | int) -> Child:
        with uninterrupted(), self._lock:
            if self._is_closed:
                raise Breakdown("crash", "the hunt is over")
            try:
                child = subprocess.Popen(
                    words,
                    stdin=stdin,
                    stdout=output,
                    stderr=subprocess.STDOUT,
                    start_new_session=True,
                )
            except OSError as error:
                raise InputError(f"cannot run {quoted(words[0], 80)}: {error.strerror}") from None
            self._running.add(child)
        return child

    def end(self, child: Child) -> None:
        """End the process and every child that it started."""
        with uninterrupted(), self._lock:
            if child in self._running:
                self._running.remove(child)
                _kill(child)
                if child.stdin:
                    with suppress(OSError):
                        child.stdin.close()

    def close(self) -> None:
        with self._lock:
            self._is_closed, running = True, list(self._running)
        for child in running:
            self.end(child)


class Server:
    """One run of a program that reads the folder of each case from its standard input."""

    def __init__(self, children: Children, words: Sequence[str]) -> None:
        self._children = children
        self._child = children.start(words, subprocess.PIPE, subprocess.PIPE)
        self._lines: deque[bytes] = deque(maxlen=_LOG_LINES)
        # What it said had failed, or "", each time that it is ready; None once it has ended.
        self._answers: SimpleQueue[str | None] = SimpleQueue()
        threading.Thread(target=self._listen, daemon=True).start()

    def send(self, folder: Path) -> None:
        assert self._child.stdin
        with suppress(OSError, ValueError):
            self._child.stdin.write(os.fsencode(folder) + b"\n")
            self._child.stdin.flush()

    def answer(self, seconds: float) -> str:
        """Wait until it is ready. Returns what it said had failed, if anything."""
        waited = 0.0
        while waited < seconds:
            # A child of the program may hold the pipe open after the program has died.
            has_ended, step = self._child.poll() is not None, min(seconds - waited, 0.5)
            try:
                if (failure := self._answers.get(timeout=step)) is not None:
                    return failure
                self._child.wait(seconds - waited)
                has_ended = True
            except subprocess.TimeoutExpired:
                break
            except Empty:
                waited += step
            if has_ended:
                self._children.end(self._child)
                raise crash(self._child.returncode)
        self._children.end(self._child)
        raise hang(seconds)

    def log(self) -> bytes:
        """The end of what it has printed since this was last called."""
        return b"".join(self._lines.popleft() for _ in range(len(self._lines)))

    def _listen(self) -> None:
        assert self._child.stdout
        failure = ""
        with self._child.stdout as output:
            while line := output.readline(_LINE_BYTES):
                # Either remark may follow output that did not end its line.
                before, ready, after = line.rpartition(READY.encode())
                if ready and not after.strip():
                    self._lines.append(before)
                    self._answers.put(failure)
                    failure = ""
                    continue
                before, failed, cause = line.partition(FAILED.encode())
                self._lines.append(before)
                if failed:
                    failure = cause.decode(errors="replace").strip() or "it failed"
        self._answers.put(None)


def crash(status: int) -> Breakdown:
    if status < 0:
        return Breakdown(
            "crash", f"it was killed by signal {-status} ({signal.strsignal(-status)})"
        )
    return Breakdown("crash", f"it exited with status {status}")


def hang(seconds: float) -> Breakdown:
    return Breakdown("timeout", f"it did not finish in {seconds:.3g} s")


def _kill(child: Child) -> None:
    with suppress(ProcessLookupError, PermissionError):
        if sys.platform == "win32":
            subprocess.run(["taskkill", "/F", "/T", "/PID", str(child.pid)], capture_output=True)
        else:
            os.killpg(child.pid, signal.SIGKILL)
    child.wait()
