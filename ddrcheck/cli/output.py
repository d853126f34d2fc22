"""What commands print: results on standard output, notes and progress on standard error."""

import json
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager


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
    from rich.console import Console
    from rich.progress import MofNCompleteColumn, Progress

    bar = Progress(
        *Progress.get_default_columns(),
        MofNCompleteColumn(),
        console=Console(stderr=True),
        transient=True,
        redirect_stdout=False,
    )
    task = bar.add_task(description, total=total)
    with bar:
        yield lambda steps: bar.advance(task, steps)
