"""A code's own conventions, turned into ours: numbers from 1, and one triangle of a matrix."""

from collections.abc import Collection, Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from ddrcheck.checking.snapshots.models import CellSnapshot, GivenCell, MeshSnapshot, Triangle
from ddrcheck.checking.snapshots.versions import CELL_CONVENTIONS, MESH_CONVENTIONS
from ddrcheck.runtime.errors import InputError


def count_from_zero(snapshot: CellSnapshot | MeshSnapshot) -> None:
    """Shift the numbers in each cell. Those of a mesh's matrices are shifted as they are read."""
    cells: dict[str, GivenCell] = (
        {"": snapshot}
        if isinstance(snapshot, CellSnapshot)
        else {f"cells[{number}].": cell for number, cell in enumerate(snapshot.cells)}
    )
    for path, cell in cells.items():
        ends = {end for edge in cell.edges for end in edge}
        if not snapshot.first_index:
            if ends == set(range(1, len(cell.vertices) + 1)):
                version = CELL_CONVENTIONS if cell is snapshot else MESH_CONVENTIONS
                raise InputError(f"{path}edges: there is no vertex 0{_first_index_hint(version)}")
            continue
        cell.edges = [_lowered(f"{path}edges", edge, len(cell.vertices)) for edge in cell.edges]
        for place, part in _placed(cell):
            for key in ("edge", "vertex"):
                if (number := getattr(part, key, None)) is not None:
                    (lowered,) = _lowered(f"{path}{place}.{key}", [number], len(cell.vertices))
                    setattr(part, key, lowered)
        for space, numbers in (unknowns := getattr(cell, "unknowns", ())):
            if numbers:
                setattr(unknowns, space, _lowered(f"{path}unknowns.{space}", numbers))


def hint_if_from_one(numbers: Collection[float], size: int, first: int) -> str:
    """The end of a message on a mesh's numbers that are out of range, if they run 1 to `size`."""
    is_shifted = not first and min(numbers) >= 1 and max(numbers) == size
    return _first_index_hint(MESH_CONVENTIONS) if is_shifted else ""


def _first_index_hint(version: int) -> str:
    return (
        '; to count all vertices, edges and unknowns from 1, add "first_index": 1'
        f' and write "version": {version}'
    )


def _placed(cell: GivenCell) -> Iterator[tuple[str, object]]:
    """The blocks, and the operators on one edge, each with its path."""
    for group in ("spaces", "operators"):
        for name, parts in getattr(cell, group, ()):
            if isinstance(parts, list):
                yield from ((f"{group}.{name}[{index}]", part) for index, part in enumerate(parts))


def _lowered(path: str, numbers: Sequence[int], most: int | None = None) -> list[int]:
    for number in numbers:
        if not 1 <= number <= (most or number):
            reach = f" to {most}" if most else ""
            raise InputError(
                f"{path}: {number} is out of range: this snapshot counts from 1{reach}"
            )
    return [number - 1 for number in numbers]


def mirrored_rows(path: str, rows: Sequence[object], triangle: Triangle | None) -> Sequence[object]:
    """A symmetric matrix from one triangle. A row may leave out the other, which is never read."""
    if triangle is None:
        return rows
    size, kept = len(rows), []
    for i, row in enumerate(rows):
        own = size - i if triangle == "upper" else i + 1
        if not isinstance(row, list) or len(row) not in (own, size):
            raise InputError(f"{path}[{i}]: expected a list of {size}, or of the triangle's {own}")
        kept.append(row[len(row) - own :] if triangle == "upper" else row[:own])
    if triangle == "upper":
        return [[kept[min(i, j)][abs(i - j)] for j in range(size)] for i in range(size)]
    return [[kept[max(i, j)][min(i, j)] for j in range(size)] for i in range(size)]


def mirrored_entries(table: NDArray[np.float64], triangle: Triangle | None) -> NDArray[np.float64]:
    """The same for a table with a row (row, column, value) for each entry."""
    if triangle is None:
        return table
    above = (table[:, 1] - table[:, 0]) * (1 if triangle == "upper" else -1)
    return np.vstack([table[above >= 0], table[above > 0][:, [1, 0, 2]]])


def lone_triangle(rows: NDArray[np.integer], columns: NDArray[np.integer]) -> Triangle | None:
    """The triangle in which these entries lie, if there are some off the diagonal and all do."""
    above, below = bool((rows < columns).any()), bool((rows > columns).any())
    return None if above == below else "upper" if above else "lower"
