"""What commands print: results on standard output, notes and progress on standard error."""

import json
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import TextIO

from ddrcheck.reporting.tables import printable
from ddrcheck.runtime.steps import listening


def print_json(document: object) -> None:
    """The whole output of a command under `--json`."""
    print(json.dumps(document, indent=2, allow_nan=False))


def report_written(paths: Sequence[Path], as_json: bool) -> None:
    """The output of a command whose result is some files."""
    if as_json:
        print_json({"ok": True, "written": list(map(str, paths))})
    else:
        print("\n".join(f"wrote {printable(str(path))}" for path in paths))


def note(message: str) -> None:
    """A remark that is not part of the result."""
    print(f"ddrcheck: {printable(message)}", file=sys.stderr)


class Escaping:
    """A text stream that spells out control characters, whichever command prints them.

    Line breaks pass, but for those within the `arguments`, such as a file's name.
    """

    def __init__(self, stream: TextIO, arguments: Sequence[str]) -> None:
        self.unescaped = stream
        self._broken = [word for word in arguments if "\n" in word and word.strip()]

    def write(self, text: str) -> int:
        escaped = text
        for word in self._broken:
            escaped = escaped.replace(word, printable(word))
        self.unescaped.write("\n".join(map(printable, escaped.split("\n"))))
        return len(text)

    def __getattr__(self, name: str) -> object:
        return getattr(self.unescaped, name)


@contextmanager
def progress(description: str, total: int | None) -> Iterator[Callable[[float], None]]:
    """Yield a function that counts finished cases. A terminal shows a bar, and the time left.

    The bar also moves within a case, as far as the work on it is announced.
    """
    if not sys.stderr.isatty():
        yield lambda cases: None
        return
    from rich.console import Console
    from rich.progress import MofNCompleteColumn, Progress

    bar = Progress(
        *Progress.get_default_columns(),
        MofNCompleteColumn(),
        console=Console(file=getattr(sys.stderr, "unescaped", sys.stderr)),
        transient=True,
        redirect_stdout=False,
        speed_estimate_period=3600,
    )
    task, counts = bar.add_task(description, total=total), {"finished": 0.0, "announced": 0.0}

    def count(kind: str, cases: float) -> None:
        counts[kind] += cases
        bar.update(task, completed=max(counts.values()))

    with bar, listening(partial(count, "announced")):
        yield partial(count, "finished")
