"""Snapshots as JSON files and as Python data."""

import json
import os
import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray
from pydantic_core import from_json, to_json

from ddrcheck.formats.json_text import parse_json
from ddrcheck.formats.text import decode, read_bytes
from ddrcheck.runtime.errors import InputError, located
from ddrcheck.runtime.files import replacing

MAX_SNAPSHOT_BYTES = 1_000_000_000
# The entries of a sparse matrix. As Python's lists they would take seven times the memory.
TRIPLET = np.dtype([("row", np.intp), ("column", np.intp), ("value", float)])

_TABLE_START, _TABLE_END = re.compile(rb'"entries"\s*:\s*\[(?=\s*\[)'), re.compile(rb"\]\s*\]")
_IN_TABLE = b"0123456789+-.eE,[] \t\r\n"
# How much of a table is made of Python's objects at a time.
_BYTES, _ROWS = 2**14, 2**9


def read_snapshot(path: str | os.PathLike[str]) -> object:
    """The data of a file, in which each JSON number is the nearest double.

    A list of `entries` that holds plain numbers alone becomes an array with three columns.
    """
    with located(os.fspath(path)):
        content = read_bytes(path, MAX_SNAPSHOT_BYTES)
        rest, tables = _without_tables(content)
        if tables:
            # A message must name the line and column in the whole file.
            with suppress(InputError):
                return _with_tables(parse_json(decode(rest), decimal=float), tables)
        return parse_json(decode(content), decimal=float)


def _without_tables(content: bytes) -> tuple[bytes, dict[str, NDArray[np.float64]]]:
    """The content with a random name in place of each table, and the tables by name."""
    kept, tables, done, searched = list[bytes](), {}, 0, 0
    while (start := _TABLE_START.search(content, searched)) and (
        end := _TABLE_END.search(content, start.end())
    ):
        searched = end.end()
        with suppress(ValueError, TypeError, OverflowError):
            table = np.concatenate(list(_table_parts(content, start.end(), end.start() + 1)))
            tables[name := os.urandom(12).hex()] = table
            kept += [content[done : start.end() - 1], f'"{name}"'.encode()]
            done = searched
    return b"".join([*kept, content[done:]]), tables


def _table_parts(content: bytes, start: int, end: int) -> Iterator[NDArray[np.float64]]:
    """It raises ValueError for anything but rows of three plain numbers."""
    before = b"["
    while start < end:
        stop = content.find(b"]", start + _BYTES, end) + 1 or end
        if (text := content[start:stop]).translate(None, _IN_TABLE):
            raise ValueError
        # A later part begins with a comma, so it gets an item to follow.
        part = np.array(from_json(before + text + b"]")[len(before) - 1 :], dtype=float)
        if part.shape[1:] != (3,):
            raise ValueError
        yield part
        start, before = stop, b"[0"


def _with_tables(data: object, tables: Mapping[str, NDArray[np.float64]]) -> object:
    if isinstance(data, dict):
        return {key: _with_tables(value, tables) for key, value in data.items()}
    return tables.get(data, data) if isinstance(data, str) else data


def write_snapshot(path: str | os.PathLike[str], snapshot: object) -> None:
    """Its `entries` may be arrays of `TRIPLET`."""
    with replacing(path) as scratch, scratch.open("wb") as file:
        file.writelines(_pieces(snapshot))
        file.write(b"\n")


def _pieces(data: object) -> Iterator[bytes]:
    if isinstance(data, dict) and data:
        for number, (key, value) in enumerate(data.items()):
            yield f"{', ' if number else '{'}{json.dumps(str(key))}: ".encode()
            yield from _pieces(value)
        yield b"}"
    elif isinstance(data, np.ndarray) and data.dtype == TRIPLET and data.size:
        for start in range(0, len(data), _ROWS):
            yield (b"," if start else b"[") + to_json(data[start : start + _ROWS].tolist())[1:-1]
        yield b"]"
    else:
        try:
            # Most of a snapshot is plain already, and a walk through it costs more than writing.
            yield json.dumps(data, default=_written).encode()
        except TypeError:
            yield json.dumps(plain(data), default=repr).encode()


def _written(item: object) -> object:
    return repr(item) if (converted := plain(item)) is item else converted


def plain(data: Any) -> Any:
    """JSON data from what Python code returns: tuples, NumPy arrays and exact numbers."""
    if isinstance(data, Mapping):
        return {str(key): plain(value) for key, value in data.items()}
    if isinstance(data, list | tuple):
        return [item if type(item) is float else plain(item) for item in data]
    if isinstance(data, Fraction | Decimal):
        return str(data)
    return plain(data.tolist()) if getattr(data, "dtype", None) is not None else data
