"""What commands print: results on standard output, notes and progress on standard error."""

import json
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path


def print_json(document: object) -> None:
    """The whole output of a command under `--json`."""
    print(json.dumps(document, indent=2, allow_nan=False))


def report_written(paths: Sequence[Path], as_json: bool) -> None:
    """The output of a command whose result is some files."""
    if as_json:
        print_json({"ok": True, "written": list(map(str, paths))})
    else:
        print("\n".join(f"wrote {path}" for path in paths))


def note(message: str) -> None:
    """A remark that is not part of the result."""
    print(f"ddrcheck: {message}", file=sys.stderr)


@contextmanager
def progress(description: str, total: int | None) -> Iterator[Callable[[int], None]]:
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
