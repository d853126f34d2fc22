"""The `ddrcheck` command. Modules here import their machinery only when their command runs."""

import io
import os
import sys
import traceback
from collections.abc import Callable
from contextlib import redirect_stderr, redirect_stdout, suppress
from copy import copy
from functools import wraps
from importlib import import_module
from typing import Annotated, Any, TextIO

import typer
from typer.core import TyperCommand, TyperOption

import ddrcheck
from ddrcheck.cli.output import Escaping, note
from ddrcheck.runtime.errors import InputError, quoted

_BAD_INPUT, _UNEXPECTED, _INTERRUPTED, _PIPE_CLOSED = 2, 3, 130, 141

# Each is a module of this package with a function of the same name.
COMMANDS = (
    "verify",
    "report",
    "constants",
    "prove",
    "compare",
    "hunt",
    "export",
    "kit",
    "mesh",
    "solve",
    "converge",
)


def _show_version(asked: bool) -> None:
    if asked:
        print(f"ddrcheck {ddrcheck.__version__}")
        raise typer.Exit


def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version and exit.")
    ] = False,
) -> None:
    """Exact checks of the discrete plates and de Rham complexes on polygons.

    Exit status: 0 all holds, 1 a check failed, 2 bad input or usage, 3 an unexpected error.
    """


class _Ended(BaseException):
    """Carries a command's outcome past Typer, which would turn some mishaps into status 1."""


def _guarded(command: Callable[..., None]) -> Callable[..., None]:
    @wraps(command)
    def run(**options: object) -> None:
        try:
            try:
                command(**options)
            finally:
                sys.stdout.flush()
        except (typer.Exit, OSError, EOFError, SystemExit) as outcome:
            raise _Ended(outcome) from None

    return run


class _Unambiguous(TyperCommand):
    """An option that takes one value must not be given two. Typer would keep the last."""

    # The type of a context is private to some versions of Typer, and Click's in others.
    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        collecting = copy(self)
        collecting.params = list(map(copy, self.params))
        for option in collecting.params:
            option.multiple = isinstance(option, TyperOption)
        given = collecting.make_parser(ctx).parse_args(list(args))[0]
        for option in self.params:
            if isinstance(option, TyperOption) and not option.multiple:
                first, *others = given.get(option.name or "") or [None]
                for other in others:
                    if option.process_value(ctx, other) != option.process_value(ctx, first):
                        raise InputError(
                            f"{' or '.join(option.opts)} takes one value,"
                            f" but was given {quoted(first)} and {quoted(other)}"
                        )
        return super().parse_args(ctx, args)


def application() -> typer.Typer:
    """The commands, with plain help: formatting it with rich would double the start-up time."""
    app = typer.Typer(
        add_completion=False,
        no_args_is_help=True,
        rich_markup_mode=None,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"]},
    )
    app.callback()(_root)
    for name in COMMANDS:
        command = getattr(import_module(f"{__name__}.{name}"), name)
        # Given outright, the summary is wrapped; Click would cut one that it derives.
        summary = (command.__doc__ or "").partition("\n")[0]
        app.command(name, cls=_Unambiguous, short_help=summary)(_guarded(command))
    return app


def main(arguments: list[str] | None = None) -> None:
    """Run a command and exit with its status, which is 1 only if it says that a check failed."""
    words = sys.argv[1:] if arguments is None else arguments
    with (
        redirect_stdout(_prepared(sys.stdout, words)),
        redirect_stderr(_prepared(sys.stderr, words)),
    ):
        try:
            application()(arguments, prog_name="ddrcheck")
            status = 0
        except SystemExit as stop:
            # Typer's own: after help or wrong usage, or with 1 if the help met a closed pipe.
            status = _PIPE_CLOSED if stop.code == 1 else int(stop.code or 0)
        except _Ended as ended:
            status = _status(ended.args[0])
        except BaseException as error:
            status = _status(error)
    for name in ("stdout", "stderr"):
        try:
            getattr(sys, name).flush()
        except (OSError, AttributeError):
            # Python would try to write what is left again at exit.
            setattr(sys, name, io.StringIO())
    sys.exit(status)


def _prepared(stream: TextIO | None, arguments: list[str]) -> Any:
    # A terminal with a legacy code page must not turn a verdict into a crash.
    if isinstance(stream, io.TextIOWrapper):
        stream.reconfigure(errors="backslashreplace")
    return Escaping(stream or io.StringIO(), arguments)


def _status(outcome: BaseException) -> int:
    """The exit status, after saying what went wrong."""
    status = _BAD_INPUT
    match outcome:
        case typer.Exit():
            return outcome.exit_code
        case KeyboardInterrupt():
            return _INTERRUPTED
        case BrokenPipeError():
            return _PIPE_CLOSED
        case InputError():
            message = str(outcome)
        case OSError():
            message = f"{outcome.filename or 'output'}: {outcome.strerror or outcome}"
        case MemoryError():
            message = "out of memory"
        case _:
            status = _UNEXPECTED
            message = f"unexpected {outcome!r}, so no verdict; DDRCHECK_TRACEBACK=1 shows where"
    with suppress(OSError):
        if os.environ.get("DDRCHECK_TRACEBACK"):
            traceback.print_exception(outcome)
        note(message)
    return status
