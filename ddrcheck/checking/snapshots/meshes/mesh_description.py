"""A mesh snapshot with every shape and every global number checked, before any arithmetic."""

import math
from collections.abc import Mapping, Sequence, Sized
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from itertools import chain
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ddrcheck.checking.snapshots import contents
from ddrcheck.checking.snapshots.conventions import hint_if_from_one, mirrored_entries
from ddrcheck.checking.snapshots.description import CellDescription
from ddrcheck.checking.snapshots.entries import DOUBLE_BITS, Arrays, Axis
from ddrcheck.checking.snapshots.meshes.linear_system import (
    LinearSystem,
    check_condensed,
    read_rows,
)
from ddrcheck.checking.snapshots.meshes.manufactured import Manufactured
from ddrcheck.checking.snapshots.meshes.matrix_market import read_matrix
from ddrcheck.checking.snapshots.meshes.sites import Sites
from ddrcheck.checking.snapshots.models import (
    Assembled,
    GivenSolution,
    GivenSystem,
    MeshCell,
    MeshSnapshot,
)
from ddrcheck.checking.snapshots.rounding import Rounding, recognised
from ddrcheck.checking.snapshots.weighting import Weighting
from ddrcheck.discrete.interface import Complex
from ddrcheck.geometry.mesh import Mesh
from ddrcheck.geometry.polygon import Polygon
from ddrcheck.geometry.predicates import Point
from ddrcheck.runtime.errors import InputError, located, quoted

MAX_CELLS = 20_000
_REACH = 10**30


@dataclass(frozen=True)
class SparseOperator:
    """Entries in global numbers. Repeats add up."""

    rows: NDArray[np.int32]
    columns: NDArray[np.int32]
    values: NDArray[np.float64]
    weighting: Weighting | None


class MeshDescription:
    """`polygons` are the cells with their own edge directions, and `problem` is the solution's."""

    def __init__(self, complex: Complex, snapshot: MeshSnapshot, folder: Path) -> None:
        self.complex, self._folder, self._first = complex, folder, snapshot.first_index
        self.version = snapshot.version
        self.implementation = snapshot.implementation or ""
        self.degree, self.bits = snapshot.degree, DOUBLE_BITS
        if (count := len(snapshot.cells)) > MAX_CELLS:
            raise InputError(f"cells: {count} cells are more than the limit of {MAX_CELLS}")
        self.cells = [self._cell(number, cell) for number, cell in enumerate(snapshot.cells)]
        self.polygons = [cell.polygon for cell in self.cells]
        self.mesh, self.sites = self._mesh(), Sites(self.polygons)
        self.unknowns = {
            space: self._unknowns(space, [getattr(cell.unknowns, space) for cell in snapshot.cells])
            for space in complex.space_names
            if any(space in cell.spaces for cell in self.cells)
        }
        self.operators = {
            name: self._operator(name, given)
            for name in contents.mesh_operators(complex)
            if (given := getattr(snapshot.operators, name))
        }
        self.problem: Manufactured | None = None
        self.solution: Mapping[str, NDArray[np.float64]] = {}
        if given := snapshot.solution:
            self.problem, self.sigma_sign = self._problem("solution", given), given.sigma_sign
            self.solution = {
                s: self._vector(s, getattr(given, s)) for s in complex.space_names[-2:]
            }
            self.solution[complex.space_names[-2]][:] *= given.sigma_sign
        self.system = self._system(snapshot.system) if snapshot.system else None

    def size(self, space: str) -> int:
        """One more than its highest global number."""
        return 1 + max(int(numbers.max()) for numbers in self.unknowns[space])

    @cached_property
    def rounding(self) -> Rounding | None:
        parts = (part for cell in self.cells[:10] for part in chain(*cell.spaces.values()))
        arrays = [*(o.values for o in self.operators.values()), *self.solution.values()]
        arrays += [self.system.entries[:, 2], self.system.right] if self.system else []
        groups = [array[np.isfinite(array)][:5000].tolist() for array in arrays]
        groups.append([x for part in parts for x in part.samples.doubles()])
        return max(filter(None, map(recognised, groups)), default=None)

    def _cell(self, number: int, given: MeshCell) -> CellDescription:
        with located(f"cells[{number}]"):
            cell = CellDescription(self.complex, self.degree, given, Arrays())
            check_reach(cell.polygon)
            for space in cell.spaces:
                cell.require_blocks(space)
        return cell

    def _mesh(self) -> Mesh:
        numbers: dict[Point, int] = {}
        loops = [[numbers.setdefault(p, len(numbers)) for p in c.points] for c in self.polygons]
        try:
            return Mesh(numbers, loops)
        except InputError as error:
            cause, welding, _ = str(error).partition("; to join the points")
            advice = "; cells share a vertex only where its coordinates are equal" * bool(welding)
            raise InputError(f"cells: {cause}{advice}") from None

    def _unknowns(self, space: str, given: Sequence[list[int] | None]) -> list[NDArray[np.intp]]:
        for number, (cell, listed) in enumerate(zip(self.cells, given, strict=True)):
            if space not in cell.spaces:
                raise InputError(f"cells[{number}].spaces.{space}: other cells have this key")
            if len(listed or ()) != (count := cell.count(space)):
                found = "the key is missing" if listed is None else f"found {len(listed)}"
                raise InputError(
                    f"cells[{number}].unknowns.{space}: expected a list of {count},"
                    f" one for each function of its blocks; {found}"
                )
        total = sum(cell.count(space) for cell in self.cells)
        for number, listed in enumerate(given):
            for index, value in enumerate(listed or ()):
                if value >= total:
                    raise InputError(
                        f"cells[{number}].unknowns.{space}[{index}]: {quoted(value + self._first)}"
                        f" is out of range: the cells list {total} in all, and each space counts"
                        f" from {self._first}"
                        + hint_if_from_one([*chain(*filter(None, given))], total, self._first)
                    )
        return [np.array(listed, dtype=np.intp) for listed in given]

    def _size(self, path: str, space: str) -> int | None:
        """None if the count of unknowns is wrong, which `gluing` explains better than a shape."""
        if space not in self.unknowns:
            raise InputError(f"cells[0].spaces.{space}: the key is missing, and {path} needs it")
        counts = len(self.cells), len(self.mesh.edges), len(self.mesh.points)
        distinct = len(np.unique(np.concatenate(self.unknowns[space])))
        is_right = distinct == self.complex.dimensions(self.degree, *counts)[space]
        return self.size(space) if is_right else None

    def _operator(self, name: str, given: Assembled) -> SparseOperator:
        path, spaces = f"operators.{name}", contents.sides(self.complex, name)
        sizes = [self._size(path, space) for space in spaces]
        with located(path):
            is_product = name not in self.complex.sequence
            weighting = Weighting.read(self.complex, name, dict(given)) if is_product else None
        table = self._entries(path, given, sizes, [f"the unknowns of {space}" for space in spaces])
        rows, columns = table[:, :2].astype(np.int32).T
        return SparseOperator(rows, columns, table[:, 2], weighting)

    def _entries(
        self, path: str, given: Assembled, sizes: Sequence[int | None], sides: Sequence[str]
    ) -> NDArray[np.float64]:
        """A row (row, column, value) for each, counted from 0 and with both triangles."""
        if (given.entries is None) == (given.file is None):
            raise InputError(f"{path}: give either entries or file")
        if given.entries is not None:
            table = _doubles(f"{path}.entries", given.entries, (3, "of row, column and value"))
            table = table - (1, 1, 0) if self._first else table
        else:
            with located(f"{path}.file: {quoted(given.file, 80)}"):
                shape, table = read_matrix(self._folder, given.file or "")
                if None not in sizes and list(shape) != list(sizes):
                    raise InputError(
                        "the matrix is {} × {}, but the unknowns make it {} × {}".format(
                            *shape, *sizes
                        )
                    )
        for axis, (side, size) in enumerate(zip(sides, sizes, strict=True)):
            numbers, limit, first = table[:, axis], size or 2**31, self._first
            valid = (numbers >= 0) & (numbers < limit) & (numbers == np.floor(numbers))
            for index in np.flatnonzero(~valid)[:1]:
                raise InputError(
                    f"{path}.entries[{index}]: {('row', 'column')[axis]}"
                    f" {numbers[index] + first:.12g} is out of range: {side} "
                    + (f"are {first} to {size - 1 + first}" if size else f"count from {first}")
                    + hint_if_from_one(numbers, limit, first)
                )
        return mirrored_entries(table, getattr(given, "triangle", None))

    def _problem(self, path: str, given: GivenSolution) -> Manufactured:
        assert self.complex.scheme
        with located(path):
            problem = Manufactured.read(self.complex, given.exact, dict(given))
            product = self.operators.get(name := self.complex.scheme.product)
            material = product and product.weighting and product.weighting.parameters
            if problem.weighting.is_free and material != problem.weighting.parameters:
                raise InputError(
                    f'stabilisation: "any" needs operators.{name}, with the same material'
                )
        return problem

    def _system(self, given: GivenSystem) -> LinearSystem:
        rows = read_rows(dict(given.rows), self._first)
        for space, listed in rows.items():
            if size := self._size(path := f"system.rows.{space}", space):
                _check_length(path, size, listed, "unknown")
                check_condensed(space, listed, self.unknowns[space])
        count = 1 + max(int(listed.max(initial=0)) for listed in rows.values())
        _check_length("system.right_hand_side", count, given.right_hand_side, "row")
        right = _doubles("system.right_hand_side", given.right_hand_side)[:, 0]
        entries = self._entries("system", given, [count] * 2, ["the rows"] * 2)
        problem = self._problem("system", given)
        return LinearSystem(problem, entries, right, rows, given.sigma_sign, given.row_signs)

    def _vector(self, space: str, given: list[object]) -> NDArray[np.float64]:
        path = f"solution.{space}"
        _check_length(path, self._size(path, space) or len(given), given, "unknown")
        return _doubles(path, given)[:, 0]


def _check_length(path: str, size: int, given: Sized, item: str) -> None:
    if len(given) != size:
        raise InputError(
            f"{path}: expected a list of {size}, one for each {item}; found {len(given)}"
        )


def check_reach(polygon: Polygon) -> None:
    """A mesh is assembled in doubles, which must hold the eighth power of a cell's size."""
    if max(abs(c) for point in polygon.points for c in point) > _REACH or (
        polygon.area * _REACH**2 < 1
    ):
        raise InputError("in a mesh, a cell must lie within 1e30 of 0 and have an area above 1e-60")


def _doubles(
    path: str, data: Sequence[Any] | NDArray[np.float64], *inner: Axis
) -> NDArray[np.float64]:
    """One row for each item, with NaN for what is not finite."""
    if isinstance(data, np.ndarray):
        return data
    width = inner[0][0] or 1 if inner else 1
    # Millions of plain numbers take the short way.
    with suppress(TypeError, ValueError, OverflowError):
        if set(map(type, chain.from_iterable(data) if inner else data)) <= {int, float}:
            return np.array(data, dtype=float).reshape(len(data), width)
    arrays = Arrays()
    table = arrays.table(path, data, (None, "item"), *inner)
    values = [float(x) if -(10**300) < x < 10**300 else math.nan for x in table.entries]
    for position in table.gaps:
        values[position] = math.nan
    return np.array(values).reshape(len(data), width)
