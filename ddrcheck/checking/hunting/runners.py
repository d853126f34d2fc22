"""Running someone else's code on one case, in a folder of its own."""

import json
import os
import signal
import subprocess
import sys
import traceback
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing, contextmanager, suppress
from pathlib import Path
from typing import IO, Any

from ddrcheck.checking.hunting.cases import Case
from ddrcheck.checking.hunting.command_line import command_words, filled
from ddrcheck.checking.hunting.mesh_cases import MeshCase
from ddrcheck.checking.snapshots.storage import write_snapshot
from ddrcheck.formats.meshes.typ2 import write_typ2
from ddrcheck.runtime.errors import InputError, quoted
from ddrcheck.runtime.termination import uninterrupted, unwinding_on_termination

REQUEST, MESH, SNAPSHOT, LOG = "request.json", "mesh.typ2", "snapshot.json", "log.txt"


class Breakdown(Exception):
    """The implementation gave no snapshot. Its arguments are the culprit and what happened."""


class Runner(ABC):
    # The options of `ddrcheck hunt` that run this implementation, if there are any.
    options: tuple[str, ...] = ()

    @abstractmethod
    def run(self, case: Case | MeshCase, folder: Path, seconds: float) -> None:
        """Leave the snapshot and the log in the folder, which already holds the request."""

    def close(self) -> None:  # noqa: B027
        """End whatever still runs."""

    @contextmanager
    def supervised(self) -> Iterator[None]:
        """However the block is left, even by SIGTERM, nothing that it started runs on."""
        with unwinding_on_termination(), closing(self):
            yield


class CommandRunner(Runner):
    """Any program, without a shell."""

    def __init__(self, command: str) -> None:
        self.options = ("--command", command)
        self._words = command_words(command)

    def run(self, case: Case | MeshCase, folder: Path, seconds: float) -> None:
        if isinstance(case, MeshCase) and any("{cell}" in word for word in self._words):
            raise InputError("--command: a hunt on meshes has no {cell}; describe all of {mesh}")
        files = {"request": REQUEST, "mesh": MESH, "snapshot": SNAPSHOT}
        values = {key: str(folder / name) for key, name in files.items()}
        mesh = case.mesh()
        write_typ2(folder / MESH, mesh)
        values |= {"cell": str(len(mesh.cells) - 1), "degree": str(case.degree)}
        words = filled(self._words, values)
        with ExitStack() as ending:
            with (folder / LOG).open("wb") as log, uninterrupted():
                child = _started(words, log)
                ending.callback(_end, child)
            try:
                if status := child.wait(seconds):
                    raise _crash(status)
            except subprocess.TimeoutExpired:
                raise _hang(seconds) from None


class ModuleRunner(Runner):
    """MODULE:FUNCTION in a process of its own, which lasts until it crashes or hangs."""

    def __init__(self, name: str) -> None:
        if ":" not in name:
            raise InputError(
                f"--python {quoted(name, 80)}: name the function, as in MODULE:FUNCTION"
            )
        self.options, self._name = ("--python", name), name
        self._child: subprocess.Popen[str] | None = None
        self._reader = ThreadPoolExecutor(1)

    def run(self, case: Case | MeshCase, folder: Path, seconds: float) -> None:
        if self._child is None:
            with uninterrupted():
                self._child = subprocess.Popen(
                    [sys.executable, "-m", "ddrcheck.checking.hunting.function_host", self._name],
                    stdin=subprocess.PIPE,
                    stdout=subprocess.PIPE,
                    stderr=subprocess.DEVNULL,
                    text=True,
                    start_new_session=True,
                )
            try:
                # A large library may take long to import, and that is not the case's fault.
                problem = self._exchange(sys.path, max(seconds, 120))
            except Breakdown as breakdown:
                problem = breakdown.args[1]
            if problem:
                raise InputError(f"--python {quoted(self._name, 80)}: {problem}")
        if problem := self._exchange(str(folder), seconds):
            raise Breakdown("crash", problem)

    def close(self) -> None:
        if self._child is not None:
            _end(self._child)
            with suppress(OSError, ValueError):
                self._child.communicate()
            self._child = None

    def _exchange(self, message: object, seconds: float) -> str:
        child = self._child
        assert child and child.stdin and child.stdout
        try:
            with suppress(BrokenPipeError):
                print(json.dumps(message), file=child.stdin, flush=True)
            if reply := self._reader.submit(child.stdout.readline).result(seconds):
                return str(json.loads(reply))
            breakdown = _crash(child.wait())
        except TimeoutError:
            breakdown = _hang(seconds)
        self.close()
        raise breakdown


class FunctionRunner(Runner):
    """A callable in this process, where a debugger can reach it but no time limit can."""

    def __init__(self, function: Callable[[dict[str, Any]], Any]) -> None:
        self._function = function
        name = getattr(function, "__qualname__", "<>")
        if "<" not in name:
            self.options = ("--python", f"{function.__module__}:{name}")

    @contextmanager
    def supervised(self) -> Iterator[None]:
        # A handler of ours would keep SIGTERM from ending a function that hangs in compiled code.
        yield

    def run(self, case: Case | MeshCase, folder: Path, seconds: float) -> None:
        try:
            write_snapshot(folder / SNAPSHOT, self._function(case.request()))
        except (Exception, SystemExit) as error:
            (folder / LOG).write_text(traceback.format_exc(), encoding="utf-8")
            raise Breakdown("crash", f"it raised {error!r}") from None


def _started(words: list[str], log: IO[bytes]) -> "subprocess.Popen[bytes]":
    try:
        return subprocess.Popen(
            words, stdin=subprocess.DEVNULL, stdout=log, stderr=log, start_new_session=True
        )
    except OSError as error:
        cause = error.strerror
        raise InputError(f"--command: cannot run {quoted(words[0], 80)}: {cause}") from None


def _crash(status: int) -> Breakdown:
    if status < 0:
        return Breakdown(
            "crash", f"it was killed by signal {-status} ({signal.strsignal(-status)})"
        )
    return Breakdown("crash", f"it exited with status {status}")


def _hang(seconds: float) -> Breakdown:
    return Breakdown("timeout", f"it did not finish in {seconds:.3g} s")


def _end(child: "subprocess.Popen[Any]") -> None:
    """End the process and every child that it started."""
    with suppress(ProcessLookupError, PermissionError):
        if sys.platform == "win32":
            subprocess.run(["taskkill", "/F", "/T", "/PID", str(child.pid)], capture_output=True)
        else:
            os.killpg(child.pid, signal.SIGKILL)
    child.wait()
