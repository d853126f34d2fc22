"""The cells of a mesh as flat arrays, each checked to be a simple polygon."""

import operator
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from ddrcheck.geometry.mesh.vertices import Doubles, Indices, MeshPoints
from ddrcheck.geometry.predicates import twice_area
from ddrcheck.geometry.validity import check_loops
from ddrcheck.runtime.errors import InputError, quoted
from ddrcheck.runtime.limits import MAX_VERTICES, check_cell_count


@dataclass(frozen=True)
class Corners:
    """Every corner of every cell, cell after cell. A corner also stands for the side it starts."""

    vertex: Indices
    sizes: Indices
    cell_numbers: Sequence[int]

    @cached_property
    def first(self) -> Indices:
        """The first corner of each cell."""
        return np.cumsum(self.sizes) - self.sizes

    @cached_property
    def cell(self) -> Indices:
        """The cell of each corner."""
        return np.repeat(np.arange(len(self.sizes)), self.sizes)

    @cached_property
    def next_vertex(self) -> Indices:
        """Where each corner's side ends."""
        following = np.roll(self.vertex, -1)
        following[self.first + self.sizes - 1] = self.vertex[self.first]
        return following

    def by_cell(self, values: Indices) -> tuple[tuple[int, ...], ...]:
        """One value for each corner, grouped."""
        flat = tuple(values.tolist())
        return tuple([flat[a:b] for a, b in pairwise([*self.first.tolist(), len(flat)])])

    def loop(self, cell: int) -> Indices:
        """The vertices of one cell."""
        return self.vertex[self.first[cell] :][: self.sizes[cell]]

    def number(self, corner: int) -> int:
        """What messages call the cell of a corner."""
        return self.cell_numbers[int(self.cell[corner])]

    def opened(self) -> "Corners":
        """Without the last corner of cells that end by repeating their first vertex."""
        last = self.first + self.sizes - 1
        closed = (self.vertex[last] == self.vertex[self.first]) & (self.sizes > 3)
        return replace(self, vertex=np.delete(self.vertex, last[closed]), sizes=self.sizes - closed)

    def turned(self, cells: NDArray[np.bool_]) -> "Corners":
        """With the chosen cells run the other way, from the same first vertex."""
        corner, first = np.arange(len(self.vertex)), self.first[self.cell]
        mirrored = first + (first - corner) % self.sizes[self.cell]
        return replace(self, vertex=self.vertex[np.where(cells[self.cell], mirrored, corner)])


def listed_corners(
    cells: Sequence[Iterable[int]], cell_numbers: Sequence[int], point_numbers: Sequence[int]
) -> Corners:
    """Refuse anything but lists of at least three indices of points."""
    if not cells:
        raise InputError("the mesh has no cells")
    check_cell_count(len(cells))
    flat: list[int] = []
    sizes = []
    count = len(point_numbers)
    for number, cell in zip(cell_numbers, cells, strict=True):
        try:
            indices = list(map(operator.index, cell))
        except TypeError:
            raise InputError(f"cell {number}: expected indices, found {quoted(cell)}") from None
        if len(indices) < 3:
            raise InputError(f"cell {number} needs at least 3 vertices and has {len(indices)}")
        if min(indices) < 0 or max(indices) >= count:
            stray = next(index for index in indices if not 0 <= index < count)
            raise InputError(f"cell {number}: {_out_of_range(stray, point_numbers)}")
        flat += indices
        sizes.append(len(indices))
    return Corners(np.array(flat, dtype=np.intp), np.array(sizes, dtype=np.intp), cell_numbers)


def _out_of_range(index: int, point_numbers: Sequence[int]) -> str:
    if not point_numbers:
        return "its vertex indices are out of range: the mesh has no vertices"
    first, last = point_numbers[0], point_numbers[-1]
    return f"vertex index {quoted(index + first)} is out of range {first} to {last}"


def clockwise_cells(points: MeshPoints, corners: Corners) -> NDArray[np.bool_]:
    """Which cells run clockwise. Refuses a cell that is not a simple polygon."""
    for cell in np.flatnonzero(corners.sizes > MAX_VERTICES).tolist():
        raise InputError(
            f"cell {corners.cell_numbers[cell]}: {corners.sizes[cell]} vertices are more than"
            f" the limit of {MAX_VERTICES}"
        )
    directions = _star_directions(points.doubles, corners)
    for cell in np.flatnonzero(directions == 0).tolist():
        loop = corners.loop(cell).tolist()
        grid = points.on_grid(loop)
        try:
            check_loops(grid, [range(len(loop))])
        except InputError as error:
            fault = _renumbered(str(error), [points.numbers[vertex] for vertex in loop])
            raise InputError(f"cell {corners.cell_numbers[cell]}: {fault}") from None
        directions[cell] = 1 if twice_area(grid) > 0 else -1
    return directions < 0


def _renumbered(message: str, numbers: Sequence[int]) -> str:
    """A polygon's fault, told with the mesh's vertex numbers: all its numbers are vertices."""
    told = re.sub(r"[0-9]+", lambda local: str(numbers[int(local[0])]), message)
    return re.sub(r"vertex ([0-9]+) repeats vertex \1$", r"vertex \1 is repeated", told)


def _star_directions(doubles: Doubles, corners: Corners) -> Indices:
    """+1 or −1 for cells that doubles prove simple, counter-clockwise or clockwise; otherwise 0.

    A loop is simple if all its sides turn the same way around some point, and go around it once.
    """
    start, end = doubles[corners.vertex], doubles[corners.next_vertex]
    middle = (np.add.reduceat(start, corners.first) / corners.sizes[:, None])[corners.cell]
    a, b = start - middle, end - middle
    cross = a[:, 0] * b[:, 1] - a[:, 1] * b[:, 0]
    # With u = 2⁻⁵³ and coordinates up to M, each entry of a and b is within 3uM of its exact value,
    # and evaluating `cross` adds less than 5uM(|a|₁ + |b|₁). The last term covers underflow.
    slack = 2.0**-49 * np.maximum.reduceat(np.abs(start).max(axis=1), corners.first)[corners.cell]
    error = slack * ((np.abs(a) + np.abs(b)).sum(axis=1) + slack) + 1e-300
    turns = np.add.reduceat((cross > error).astype(np.intp) - (cross < -error), corners.first)
    laps = np.add.reduceat(((a[:, 1] <= 0) & (b[:, 1] > 0)).astype(np.intp), corners.first)
    return np.where((np.abs(turns) == corners.sizes) & (laps == 1), np.sign(turns), 0)
