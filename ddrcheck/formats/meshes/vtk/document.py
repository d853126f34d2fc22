"""One of VTK's XML files and its arrays: text, base64 or raw, inline or appended, compressed."""

import binascii
import lzma
import re
import zlib
from bisect import bisect_right
from collections.abc import Iterator
from contextlib import contextmanager
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

import lz4.block
import numpy as np

from ddrcheck.formats.cursor import Cursor
from ddrcheck.formats.rows import integer
from ddrcheck.formats.text import MAX_BYTES, decode
from ddrcheck.runtime.errors import InputError, located, quoted

_APPENDED = re.compile(rb"<AppendedData\b([^<>]*)>\s*_")
_STORED = {
    **{f"{u}int{8 * n}": f"{u or 'i'}{n}" for u in ("", "u") for n in (1, 2, 4, 8)},
    **{"float32": "f4", "float64": "f8"},
}


class Document:
    """`root` is the VTKFile element. Its tags and the names of attributes are in lower case."""

    def __init__(self, data: bytes) -> None:
        mark = _APPENDED.search(data)
        self._raw = bool(mark and b"raw" in mark[1])
        if not self._raw:
            data = decode(data).encode()
            mark = _APPENDED.search(data)
        self._appended = b""
        if mark:
            if (end := data.rfind(b"</AppendedData>")) < mark.end():
                raise InputError("the file is truncated: it ends before </AppendedData>")
            data, self._appended = data[: mark.start()] + b"</VTKFile>", data[mark.end() : end]
        self.root = _tree(decode(data))
        self._order = ">" if self.root.get("byte_order", "").lower() == "bigendian" else "<"
        offsets = (node.get("offset", "").strip() for node in self.root.iter())
        self._offsets = sorted(int(text) for text in offsets if re.fullmatch("[0-9]{1,18}", text))

    def doubles(self, array: Element, count: int) -> list[float]:
        """The `count` numbers of a DataArray. Text is read as doubles, whatever its type."""
        with self._opened(array, count) as (cursor, stored):
            return cursor.doubles(count, "its numbers", stored)

    def integers(self, array: Element, count: int) -> list[int]:
        """The same, for numbers that must be whole."""
        with self._opened(array, count) as (cursor, stored):
            if not stored.startswith("f"):
                return cursor.integers(count, "whole numbers", stored)
            # Some writers store indices as reals.
            reals = cursor.doubles(count, "its numbers", stored)
            if not all(map(float.is_integer, reals)):
                raise InputError("its numbers are not whole")
            return list(map(int, reals))

    @contextmanager
    def _opened(self, array: Element, count: int) -> Iterator[tuple[Cursor, str]]:
        """A cursor on its numbers, and their NumPy type if they are binary."""
        with located(f"the array {quoted(array.get('name', 'Points'))}"):
            if array.get("format", "ascii").lower() == "ascii":
                text = " ".join([array.text or "", *(child.tail or "" for child in array)])
                cursor, stored, found = Cursor(text.encode()), "", len(text.split())
            else:
                stored = _stored(array.get("type", ""))
                cursor = Cursor(self._content(array), self._order)
                found = len(cursor.data) // np.dtype(stored).itemsize
            if found != count:
                raise InputError(f"it has {found} numbers instead of {quoted(count)}")
            yield cursor, stored

    def _content(self, array: Element) -> bytes:
        if array.get("format", "").lower() == "appended":
            start = max(integer(array.get("offset", "")), 0)
            later = self._offsets[bisect_right(self._offsets, start) :]
            stream = self._appended[start : later[0] if later else None]
            stream = stream if self._raw else _from_base64(stream)
        else:
            stream = _from_base64((array.text or "").encode())
        cursor, size_type = Cursor(stream, self._order), self.root.get("header_type", "UInt32")
        if (stored := _stored(size_type)).startswith("f"):
            raise InputError(f"{quoted(size_type)} is not a type of header")
        if not (compressor := self.root.get("compressor")):
            (size,) = cursor.integers(1, "its header", stored)
            return cursor.array(size, "its data", "u1").tobytes()
        blocks, full, last = cursor.integers(3, "its header", stored)
        lengths = cursor.integers(blocks, "its header", stored)
        sizes = [full] * (blocks - 1) + [last or full] * bool(blocks)
        if sum(sizes) > MAX_BYTES or min(sizes, default=1) < 1:
            raise InputError(f"it is damaged, or expands beyond {MAX_BYTES // 10**6} MB")
        return b"".join(
            _expanded(cursor.array(length, "its data", "u1").tobytes(), size, compressor)
            for length, size in zip(lengths, sizes, strict=True)
        )


def _tree(text: str) -> Element:
    if "<!ENTITY" in text:
        raise InputError("XML entities are not expanded, and VTK does not write them")
    # The text is decoded already, and a declaration may be neither true nor first.
    text = re.sub(r"<\?xml[^<>]*>", "", text, count=1, flags=re.IGNORECASE)
    try:
        root = ElementTree.fromstring(text)
    except ElementTree.ParseError as error:
        cause, closed = str(error).partition(":")[0], "</vtkfile>" in text[-1000:].lower()
        fault = (
            f"not valid XML: {cause}" if closed else "the file is truncated, or is not VTK's XML"
        )
        raise InputError(f"line {error.position[0]}: {fault}") from None
    for node in root.iter():
        node.tag = node.tag.rpartition("}")[2].lower()
        node.attrib = {key.lower(): value for key, value in node.items()}
    if root.tag != "vtkfile":
        raise InputError(f"expected <VTKFile>, found {quoted(root.tag)}")
    return root


def _stored(name: str) -> str:
    if name.lower() not in _STORED:
        raise InputError(f"{quoted(name)} is not a type of number")
    return _STORED[name.lower()]


def _from_base64(text: bytes) -> bytes:
    """The header and the data may each be encoded, and padded, on their own."""
    parts = re.findall(rb"[^=]+=*", b"".join(text.split()))
    try:
        return b"".join(binascii.a2b_base64(part, strict_mode=True) for part in parts)
    except binascii.Error:
        raise InputError("its base64 data is damaged") from None


def _expanded(block: bytes, size: int, compressor: str) -> bytes:
    """One more byte than `size` is asked for, so that the checksum is reached."""
    try:
        if "lz4" in compressor.lower():
            data: bytes = lz4.block.decompress(block, uncompressed_size=size)
            complete = True
        elif "zlib" in compressor.lower() or "lzma" in compressor.lower():
            codec = (
                zlib.decompressobj() if "zlib" in compressor.lower() else lzma.LZMADecompressor()
            )
            data = codec.decompress(block, size + 1)
            complete = codec.eof
        else:
            raise InputError(f"the compressor {quoted(compressor)} is not ZLib, LZ4 or LZMA")
    except (zlib.error, lzma.LZMAError, lz4.block.LZ4BlockError):
        data, complete = b"", False
    if not complete or len(data) != size:
        raise InputError("its compressed data is damaged")
    return data
