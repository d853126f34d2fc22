"""The `ddrcheck` command. Modules here import their machinery only when their command runs."""

import io
import sys
from collections.abc import Callable
from functools import wraps
from importlib import import_module
from typing import Annotated

import typer

import ddrcheck
from ddrcheck.errors import InputError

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
    """Exact checks of the discrete plates complex (sym curl, div div) on polygons.

    Exit status: 0 all holds, 1 a check failed, 2 bad input or usage.
    """


def _guarded(command: Callable[..., None]) -> Callable[..., None]:
    """Status 1 means that a check failed, so a closed pipe or a full disk must not give it."""

    @wraps(command)
    def run(**options: object) -> None:
        try:
            try:
                command(**options)
            finally:
                sys.stdout.flush()
        except OSError as error:
            # Python would try to write what is left again at exit.
            sys.stdout = io.StringIO()
            if isinstance(error, BrokenPipeError):
                raise typer.Exit(141) from None
            raise InputError(f"{error.filename or 'output'}: {error.strerror or error}") from None

    return run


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
        app.command(name)(_guarded(getattr(import_module(f"{__name__}.{name}"), name)))
    return app


def main(arguments: list[str] | None = None) -> None:
    """Run a command and exit with its status."""
    for stream in (sys.stdout, sys.stderr):
        # A terminal with a legacy code page must not turn a verdict into a crash.
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
    try:
        application()(arguments, prog_name="ddrcheck")
    except InputError as error:
        print(f"ddrcheck: {error}", file=sys.stderr)
        sys.exit(2)
