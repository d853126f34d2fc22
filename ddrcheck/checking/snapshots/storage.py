"""Snapshots as JSON files and as Python data."""

import json
import os
from collections.abc import Mapping
from decimal import Decimal
from fractions import Fraction
from typing import Any

from ddrcheck.formats.json_text import parse_json
from ddrcheck.formats.text import read_text
from ddrcheck.runtime.errors import located
from ddrcheck.runtime.files import write_text


def read_snapshot(path: str | os.PathLike[str]) -> Any:
    """The data of a file, in which each JSON number is the nearest double."""
    text = read_text(path)
    with located(os.fspath(path)):
        return parse_json(text, decimal=float)


def write_snapshot(path: str | os.PathLike[str], snapshot: object) -> None:
    try:
        # Most of a snapshot is plain already, and walking through it costs more than writing it.
        text = json.dumps(snapshot, default=_written)
    except TypeError:
        text = json.dumps(plain(snapshot), default=repr)
    write_text(path, text + "\n")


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
