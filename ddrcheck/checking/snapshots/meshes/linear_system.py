"""The linear system that a code assembles, on the unknowns that static condensation left it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ddrcheck.checking.snapshots.conventions import hint_if_from_one
from ddrcheck.checking.snapshots.meshes.manufactured import Manufactured
from ddrcheck.runtime.errors import InputError, quoted

CONDENSED = -1


@dataclass(frozen=True)
class LinearSystem:
    """`entries` has a row (row, column, value) for each. `rows` places each space's unknowns."""

    problem: Manufactured
    entries: NDArray[np.float64]
    right: NDArray[np.float64]
    rows: Mapping[str, NDArray[np.intp]]
    sigma_sign: int
    row_signs: tuple[int, int]


def read_rows(given: Mapping[str, Sequence[int | None]], first: int) -> dict[str, NDArray[np.intp]]:
    """Each row of the system must belong to one unknown."""
    kept = [row for rows in given.values() for row in rows if row is not None]
    count, taken = len(kept), dict[int, str]()
    for space, rows in given.items():
        for index, row in enumerate(rows):
            path = f"system.rows.{space}[{index}]"
            if row is not None and not first <= row < count + first:
                raise InputError(
                    f"{path}: {quoted(row)} is out of range: {count} unknowns are kept,"
                    f" so the rows are {first} to {count + first - 1}"
                    + hint_if_from_one(kept, count, first)
                )
            if row is not None and taken.setdefault(row, path) != path:
                raise InputError(f"{path}: row {row} is also that of {taken[row]}")
    if not count:
        raise InputError("system.rows: no unknown is kept")
    return {
        space: np.array([CONDENSED if row is None else row - first for row in rows], dtype=np.intp)
        for space, rows in given.items()
    }


def check_condensed(space: str, rows: NDArray[np.intp], cells: Sequence[NDArray[np.intp]]) -> None:
    """`cells` are the global numbers that each cell lists."""
    owners = np.bincount(np.concatenate(cells), minlength=len(rows))
    for wrong, cause in (
        ((rows == CONDENSED) & (owners > 1), "cells share this unknown, so it cannot be condensed"),
        ((rows != CONDENSED) & (owners == 0), "no cell lists this unknown, so it can have no row"),
    ):
        for index in np.flatnonzero(wrong)[:1]:
            raise InputError(f"system.rows.{space}[{index}]: {cause}")
