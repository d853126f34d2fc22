"""Running someone else's code on one case, in a folder of its own."""

import json
import subprocess
import sys
import traceback
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from ddrcheck.checking.hunting.cases import AnyCase
from ddrcheck.checking.hunting.mesh_cases import MeshCase
from ddrcheck.checking.hunting.programs.command_line import command_words, filled, serving_words
from ddrcheck.checking.hunting.programs.files import LOG, MESH, REQUEST, SNAPSHOT
from ddrcheck.checking.hunting.programs.processes import (
    READY,
    Breakdown,
    Children,
    Server,
    crash,
    hang,
)
from ddrcheck.checking.snapshots.storage import write_snapshot
from ddrcheck.formats.meshes.typ2 import write_typ2
from ddrcheck.runtime.errors import InputError, located, quoted
from ddrcheck.runtime.termination import unwinding_on_termination

# From a request to a snapshot.
Adapter = Callable[[dict[str, Any]], object]
# A large library may take long to load, and that is not the first case's fault.
_START_SECONDS = 120


class Runner(ABC):
    # The options of `ddrcheck hunt` that run this implementation, if there are any.
    options: tuple[str, ...] = ()
    # Whether it runs on after a hunt that ended well, for whoever made it to close.
    is_kept = False

    def __init__(self) -> None:
        self._children = Children()

    @abstractmethod
    def run(self, case: AnyCase, folder: Path, seconds: float) -> None:
        """Leave the snapshot and the log in the folder, which already holds the request."""

    def close(self) -> None:
        """End whatever still runs."""
        self._children.close()

    @contextmanager
    def supervised(self) -> Iterator[None]:
        """However the block is left, even by SIGTERM, nothing that it started runs on."""
        with unwinding_on_termination():
            try:
                yield
            except BaseException:
                self.is_kept = False
                raise
            finally:
                if not self.is_kept:
                    self.close()


class CommandRunner(Runner):
    """Any program, once for each case, without a shell."""

    def __init__(self, command: str) -> None:
        super().__init__()
        self.options = ("--command", command)
        with located("--command"):
            self._words = command_words(command)

    def run(self, case: AnyCase, folder: Path, seconds: float) -> None:
        if isinstance(case, MeshCase) and any("{cell}" in word for word in self._words):
            raise InputError("--command: a hunt on meshes has no {cell}; describe all of {mesh}")
        files = {"request": REQUEST, "mesh": MESH, "snapshot": SNAPSHOT}
        values = {key: str(folder / name) for key, name in files.items()}
        mesh = case.mesh()
        write_typ2(folder / MESH, mesh)
        values |= {"cell": str(len(mesh.cells) - 1), "degree": str(case.degree)}
        with (folder / LOG).open("wb") as log, located("--command"):
            child = self._children.start(filled(self._words, values), subprocess.DEVNULL, log)
        try:
            if status := child.wait(seconds):
                raise crash(status)
        except subprocess.TimeoutExpired:
            raise hang(seconds) from None
        finally:
            self._children.end(child)


class ServingRunner(Runner):
    """A program that serves many cases. It is started again after a crash or a hang."""

    def __init__(self, options: tuple[str, str], words: Sequence[str]) -> None:
        super().__init__()
        self.options, self._words = options, words
        self._idle: list[Server] = []

    @staticmethod
    def of_command(command: str) -> "ServingRunner":
        with located("--serve"):
            return ServingRunner(("--serve", command), serving_words(command))

    @staticmethod
    def of_function(name: str) -> "ServingRunner":
        """MODULE:FUNCTION, in a process that has our import path."""
        if ":" not in name:
            raise InputError(
                f"--python {quoted(name, 80)}: name the function, as in MODULE:FUNCTION"
            )
        no_bytecode = ["-B"] if sys.dont_write_bytecode else []
        host = [sys.executable, *no_bytecode, "-m", f"{__package__}.function_host"]
        return ServingRunner(("--python", name), [*host, name, json.dumps([*map(str, sys.path)])])

    def run(self, case: AnyCase, folder: Path, seconds: float) -> None:
        if self.options[0] == "--serve":
            write_typ2(folder / MESH, case.mesh())
        server = self._server(max(seconds, _START_SECONDS))
        server.send(folder)
        try:
            failure = server.answer(seconds)
        finally:
            (folder / LOG).write_bytes(server.log())
        self._idle.append(server)
        if failure:
            raise Breakdown("crash", failure)

    def _server(self, seconds: float) -> Server:
        with suppress(IndexError):
            return self._idle.pop()
        with located(f"{self.options[0]} {quoted(self.options[1], 80)}"):
            server = Server(self._children, self._words)
            try:
                failure = server.answer(seconds)
            except Breakdown as breakdown:
                output = server.log().decode(errors="replace").strip()
                failure = f'{breakdown.args[1]}, before it printed "{READY}"'
                failure += f"; it printed {quoted(output, 400)}" if output else ""
            if failure:
                raise InputError(failure)
        server.log()
        return server


class FunctionRunner(Runner):
    """A callable in this process, where a debugger can reach it but no time limit can."""

    def __init__(self, function: Adapter) -> None:
        super().__init__()
        self._function = function
        name = getattr(function, "__qualname__", "<>")
        if "<" not in name:
            self.options = ("--python", f"{function.__module__}:{name}")

    @contextmanager
    def supervised(self) -> Iterator[None]:
        # A handler of ours would keep SIGTERM from ending a function that hangs in compiled code.
        yield

    def run(self, case: AnyCase, folder: Path, seconds: float) -> None:
        try:
            write_snapshot(folder / SNAPSHOT, self._function(case.request()))
        except (Exception, SystemExit) as error:
            (folder / LOG).write_text(traceback.format_exc(), encoding="utf-8")
            raise Breakdown("crash", f"it raised {error!r}") from None


def runner_of(
    function: Runner | Adapter | str | None, command: str | None, serve: str | None
) -> Runner:
    """For the one of the three that is given."""
    if [function, command, serve].count(None) != 2:
        raise InputError("give one of an implementation, a command, and a program to serve")
    if function is None:
        return ServingRunner.of_command(str(serve)) if command is None else CommandRunner(command)
    if isinstance(function, str):
        return ServingRunner.of_function(function)
    return function if isinstance(function, Runner) else FunctionRunner(function)
