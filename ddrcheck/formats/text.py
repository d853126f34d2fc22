"""The one place that reads users' files, limits their size and decodes them."""

import codecs
import gzip
import io
import os
import zlib
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from ddrcheck.runtime.errors import InputError, located

MAX_BYTES = 200_000_000
_HEAD = 200_000

# UTF-32 comes first, because one of its marks starts like one of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


@dataclass(frozen=True)
class File:
    """A polygon's or mesh's file. If gzip packed it, `data` and `extension` are the content's."""

    path: Path
    data: bytes
    extension: str

    @classmethod
    def read(cls, path: Path) -> "File":
        """Errors do not name the file."""
        data, inner = (
            read_bytes(path),
            path.with_suffix("") if path.suffix.lower() == ".gz" else path,
        )
        if data.startswith(b"\x1f\x8b\x08"):
            data = _unpacked(data)
        return cls(path, data, inner.suffix.lower())

    @cached_property
    def text(self) -> str:
        """All of it, which must be text."""
        return decode(self.data)

    @cached_property
    def head(self) -> str:
        """Enough of the start to recognise a format, be it text or not."""
        start = self.data[:_HEAD].removeprefix(codecs.BOM_UTF8)
        text = start.decode(_wide_encoding(start) or "utf-8", "replace")
        return text.lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n")


def _unpacked(data: bytes) -> bytes:
    try:
        content = gzip.GzipFile(fileobj=io.BytesIO(data)).read(MAX_BYTES + 1)
    except (OSError, EOFError, zlib.error):
        raise InputError("the gzip data is truncated or damaged") from None
    if len(content) > MAX_BYTES:
        raise InputError(f"unpacked, the file is larger than the limit of {MAX_BYTES // 10**6} MB")
    return content


def read_companion(path: Path) -> bytes:
    """A file that another one names. The user did not choose it, so it may not be a pipe."""
    if not os.path.isfile(path):  # noqa: PTH113
        raise InputError("no such file")
    return read_bytes(path)


def read_text(path: str | os.PathLike[str]) -> str:
    """A file's text, with "\\n" for line ends. Errors name the file."""
    with located(os.fspath(path)):
        return decode(read_bytes(path))


def read_bytes(path: str | os.PathLike[str], limit: int | None = None) -> bytes:
    """The content of a file that is neither empty nor too large."""
    limit = limit or MAX_BYTES
    try:
        with Path(path).open("rb") as file:
            # A pipe reports no size, so the read is bounded too.
            size = os.fstat(file.fileno()).st_size
            data = file.read(limit + 1) if size <= limit else b""
    except (OSError, ValueError) as error:
        raise InputError(f"cannot read: {getattr(error, 'strerror', None) or error}") from None
    if max(size, len(data)) > limit:
        raise InputError(f"the file is larger than the limit of {limit // 10**6} MB")
    if not data:
        raise InputError("the file is empty")
    return data


def decode(data: bytes) -> str:
    """Text from UTF-8, UTF-16, UTF-32 or a legacy code page, with or without a byte-order mark."""
    encoding = _wide_encoding(data)
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        if encoding:
            raise InputError(f"the file is truncated, or is not {encoding} text") from None
        text = "\0" if b"\0" in data else _legacy(data.removeprefix(codecs.BOM_UTF8))
    if "\0" in text:
        raise InputError("this is not a text file")
    # DOS programs end a file with Ctrl-Z.
    text = text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")
    if not text or text.isspace():
        raise InputError("the file is empty")
    return text


def _wide_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows in the zero that accompanies every ASCII character.
    even, odd = data[:4000:2].count(0), data[1:4000:2].count(0)
    if max(even, odd) > max(len(data[:4000]) / 4, 4 * min(even, odd)):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _legacy(data: bytes) -> str:
    """Code pages agree on digits and punctuation, so a wrong guess can only misspell a name."""
    from charset_normalizer import from_bytes

    sample = b"\n".join(line for line in data.splitlines() if not line.isascii())[:10_000]
    guesses = [name for match in from_bytes(sample) for name in match.could_be_from_charset]
    guesses = [name for name in guesses if _PUNCTUATION.decode(name, "replace") == _ASCII]
    return data.decode(guesses[0] if guesses and "cp1252" not in guesses else "cp1252", "replace")


_ASCII = "0123456789+-.,;/ \n"
_PUNCTUATION = _ASCII.encode()
