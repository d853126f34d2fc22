"""A real matrix in the Matrix Market format, as triplets that count from 0."""

import os
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from ddrcheck.formats.text import decode, read_companion
from ddrcheck.runtime.errors import InputError, quoted

_HEADER = '"%%MatrixMarket matrix", coordinate or array, real, and general or symmetric'


def read_matrix(folder: Path, name: str) -> tuple[tuple[int, int], NDArray[np.float64]]:
    """The shape, and one row (row, column, value) for each entry."""
    if "\0" in name or not name.isprintable():
        raise InputError("this is no name of a file")
    # A snapshot may come from someone else, so it may name no file but its own.
    path = Path(os.path.realpath(folder / name))
    if Path(name).is_absolute() or not path.is_relative_to(os.path.realpath(folder)):
        raise InputError("the path must be relative, and stay in the snapshot's folder")
    first, *lines = decode(read_companion(path)).strip().split("\n")
    match first.lower().split():
        case [
            "%%matrixmarket",
            "matrix",
            "coordinate" | "array" as layout,
            "real" | "double" | "integer",
            "general" | "symmetric" as symmetry,
        ]:
            return _body(lines, layout == "array", symmetry == "symmetric")
    raise InputError(f"line 1: expected {_HEADER}; found {quoted(first, 60)}")


def _body(
    lines: list[str], is_dense: bool, is_symmetric: bool
) -> tuple[tuple[int, int], NDArray[np.float64]]:
    kept = [n for n, line in enumerate(lines) if line.strip()[:1] not in ("", "%")]
    if not kept:
        raise InputError("the file is truncated")
    sizes = _numbers(lines, kept[:1], 2 if is_dense else 3)[0]
    if not all(0 <= size < 2**31 and size == int(size) for size in sizes):
        raise InputError(f"line {kept[0] + 2}: the sizes must be whole numbers")
    height, width, *announced = map(int, sizes)
    if is_symmetric and height != width:
        raise InputError(f"line {kept[0] + 2}: a symmetric matrix must be square")
    dense = height * (height + 1) // 2 if is_symmetric else height * width
    if (count := dense if is_dense else announced[0]) != len(kept) - 1:
        raise InputError(f"line {kept[0] + 2}: expected {count} entries, found {len(kept) - 1}")
    table = _numbers(lines, kept[1:], 1 if is_dense else 3)
    if is_dense:
        order = np.triu_indices(width) if is_symmetric else np.divmod(np.arange(count), height or 1)
        table = np.column_stack([order[1] + 1, order[0] + 1, table])
    places = table[:, :2]
    valid = (places >= 1) & (places <= (height, width)) & (places == np.floor(places))
    for index in np.flatnonzero(~valid.all(axis=1))[:1]:
        raise InputError(
            f"line {kept[index + 1] + 2}: rows are 1 to {height}, and columns 1 to {width}"
        )
    table -= 1, 1, 0
    if is_symmetric:
        if (table[:, 0] < table[:, 1]).any() and (table[:, 0] > table[:, 1]).any():
            raise InputError("line 1: it says symmetric, but both triangles are listed")
        table = np.vstack([table, table[table[:, 0] != table[:, 1]][:, [1, 0, 2]]])
    return (height, width), table


def _numbers(lines: list[str], kept: list[int], count: int) -> NDArray[np.float64]:
    table = np.empty((len(kept), count))
    for row, n in enumerate(kept):
        try:
            # Fortran writes 1d-3.
            if len(words := lines[n].lower().replace("d", "e").split()) != count:
                raise ValueError
            table[row] = [float(word) for word in words]
        except ValueError:
            expected = f"{count} number{'s' * (count > 1)}"
            raise InputError(f"line {n + 2}: expected {expected}: {quoted(lines[n])}") from None
    return table
