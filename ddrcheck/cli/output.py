"""What commands print: results on standard output, notes and progress on standard error."""

from __future__ import annotations

import json
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from rich.console import Console


def console(*, stderr: bool = False) -> Console:
    """A console that takes users' text literally, and never crops what goes to a file."""
    from rich.console import Console

    terminal = (sys.stderr if stderr else sys.stdout).isatty()
    width = None if terminal else 10_000
    return Console(stderr=stderr, markup=False, emoji=False, highlight=False, width=width)


def print_json(document: object) -> None:
    """The whole output of a command under `--json`."""
    print(json.dumps(document, indent=2, allow_nan=False))


def note(message: str) -> None:
    """A remark that is not part of the result."""
    print(f"ddrcheck: {message}", file=sys.stderr)


@contextmanager
def progress(description: str, total: int) -> Iterator[Callable[[int], None]]:
    """Yield a function that counts finished steps. A terminal shows a bar until the end."""
    if not sys.stderr.isatty():
        yield lambda steps: None
        return
    from rich.progress import MofNCompleteColumn, Progress

    bar = Progress(
        *Progress.get_default_columns(),
        MofNCompleteColumn(),
        console=console(stderr=True),
        transient=True,
        redirect_stdout=False,
    )
    task = bar.add_task(description, total=total)
    with bar:
        yield lambda steps: bar.advance(task, steps)
