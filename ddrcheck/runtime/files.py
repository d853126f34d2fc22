"""Atomic writing: a file holds its old content or its new content, never a part."""

import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from itertools import product
from pathlib import Path

from ddrcheck.runtime.errors import InputError


@contextmanager
def replacing(path: str | os.PathLike[str]) -> Iterator[Path]:
    """Yield a scratch path with the same suffix, which replaces `path` if the block succeeds."""
    target = Path(os.path.realpath(path))
    if target.exists() and not target.is_file():
        raise InputError(f"{path}: cannot write: it is not a regular file")
    scratch = target.with_name(f".{os.urandom(6).hex()}{target.suffix}")
    try:
        if not target.parent.exists():
            target.parent.mkdir(parents=True, exist_ok=True)
        yield scratch
        with scratch.open("r+b") as written:
            os.fsync(written.fileno())
        if target.exists():
            scratch.chmod(target.stat().st_mode)
        scratch.replace(target)
    except OSError as error:
        raise InputError(f"{path}: cannot write: {error.strerror or error}") from None
    finally:
        with suppress(OSError):
            scratch.unlink()


def check_not_an_input(outputs: Iterable[Path], inputs: Iterable[str]) -> None:
    """Refuse to write a result over the file that it comes from."""
    for output, source in product(outputs, inputs):
        with suppress(OSError):
            if output.samefile(source):
                raise InputError(
                    f"{output}: this is an input, and would be lost; choose another name"
                )


def write_text(path: str | os.PathLike[str], text: str) -> None:
    """Write UTF-8 text atomically, with line ends as given."""
    with replacing(path) as scratch:
        scratch.write_bytes(text.encode("utf-8", "backslashreplace"))
