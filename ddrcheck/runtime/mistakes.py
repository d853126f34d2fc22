"""Mistakes in a complex's definition, each reported at its author's file and line."""

import sysconfig
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from sys import _getframe
from types import FrameType
from typing import NamedTuple

from ddrcheck.runtime.errors import InputError

_PACKAGE = Path(__file__).parent.parent
# The complexes that ship with ddrcheck are definitions like any other.
_AUTHORED = str(_PACKAGE / "complexes")
_LIBRARIES = (str(_PACKAGE), sysconfig.get_path("stdlib"), "<frozen", "<string>")


class Mistake(InputError):
    """Something that the language does not allow. `blamed` adds where it was written."""


class DefinitionError(InputError):
    """A mistake, or any exception of an author's code, with its place."""


class Line(NamedTuple):
    file: str
    number: int

    def __str__(self) -> str:
        return f"{self.file}, line {self.number}"


def authors_line() -> Line:
    """The innermost line of a definition that is running now."""
    frame: FrameType | None = _getframe(1)
    while frame and frame.f_back and not _is_authored(frame.f_code.co_filename):
        frame = frame.f_back
    assert frame
    return Line(frame.f_code.co_filename, frame.f_lineno)


@contextmanager
def blamed(line: Line) -> Iterator[None]:
    """Report an exception at the author's innermost line in its traceback, or else at `line`."""
    try:
        yield
    except (DefinitionError, MemoryError):
        raise
    except (Exception, SystemExit) as error:
        lines = [
            Line(frame.f_code.co_filename, number)
            for frame, number in traceback.walk_tb(error.__traceback__)
            if frame.f_code.co_filename == line.file or _is_authored(frame.f_code.co_filename)
        ]
        cause = str(error)
        if isinstance(error, SyntaxError):
            lines, cause = [Line(error.filename or line.file, error.lineno or 1)], error.msg
        if not isinstance(error, InputError):
            cause = f"{type(error).__name__}: {cause}"
        own = [found for found in lines if found.file == line.file and not _is_shipped(found.file)]
        raise DefinitionError(f"{(own or lines or [line])[-1]}: {cause}") from error


def _is_shipped(file: str) -> bool:
    return file.startswith(_AUTHORED) and Path(file) != Path(_AUTHORED, "__init__.py")


def _is_authored(file: str) -> bool:
    return _is_shipped(file) or not (file.startswith(_LIBRARIES) or "site-packages" in file)
