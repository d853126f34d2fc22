"""Large matrices as grids of smaller ones, so that zeros and identities cost nothing.

At a high degree most matrices have a tile for each pair of components, and most tiles are zero. A
`Tiled` is a `Matrix` in every respect: tiling changes how long a result takes, never its value.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property, lru_cache
from itertools import accumulate, pairwise, product
from typing import Any, TypeAlias
from weakref import WeakKeyDictionary

from flint import fmpq, fmpz_mat, nmod_mat

from ddrcheck.algebra.matrices.matrix import Matrix, Scalar

# The rows, or the columns, of each tile.
Partition: TypeAlias = tuple[range, ...]
Tiles: TypeAlias = Mapping[tuple[int, int], Matrix]

# Below this many rows in a tile, its bookkeeping costs more than it saves.
LEAST_TILE = 20


def whole(size: int) -> Partition:
    return (range(size),)


def runs(sizes: Iterable[int]) -> Partition:
    """Consecutive parts of these sizes."""
    return tuple(range(start, end) for start, end in pairwise(accumulate(sizes, initial=0)))


def selections(parts: Partition) -> list[Matrix]:
    """For each part, the matrix that takes its rows."""
    size = sum(map(len, parts))
    if min(map(len, parts)) < LEAST_TILE:
        return [_selection(part, size) for part in parts]
    return [
        Tiled(whole(len(part)), parts, {(0, j): Matrix.identity(len(part))})
        for j, part in enumerate(parts)
    ]


class Tiled(Matrix):
    """Tiles that are left out are zero. A tile may be tiled in turn."""

    def __init__(self, row_parts: Partition, column_parts: Partition, tiles: Tiles) -> None:
        self.row_parts, self.column_parts = row_parts, column_parts
        self.rows, self.columns = sum(map(len, row_parts)), sum(map(len, column_parts))
        self.tiles = {place: tile for place, tile in tiles.items() if not tile.is_zero()}

    @property
    def integers(self) -> fmpz_mat:  # type: ignore[override]
        return self._dense.integers

    @property
    def factor(self) -> fmpq:  # type: ignore[override]
        return self._dense.factor

    def nonzeros(self) -> Iterator[tuple[int, int, fmpq]]:
        for (i, j), tile in self.tiles.items():
            for row, column, value in tile.nonzeros():
                yield self.row_parts[i][row], self.column_parts[j][column], value

    def residues(self, prime: int) -> nmod_mat:
        tiles = ((self.row_parts[i], self.column_parts[j], t) for (i, j), t in self.tiles.items())
        return assembled(self.rows, self.columns, tiles, prime)

    def is_zero(self) -> bool:
        return not self.tiles

    def recognised(self) -> Matrix:
        return self._with({place: tile.recognised() for place, tile in self.tiles.items()})

    def transpose(self) -> Matrix:
        if self._transposed is None:
            tiles = {(j, i): tile.transpose() for (i, j), tile in self.tiles.items()}
            self._transposed = Tiled(self.column_parts, self.row_parts, tiles)
        return self._transposed

    def __add__(self, other: Matrix) -> Matrix:
        if type(other) not in (Matrix, Tiled):
            return NotImplemented
        if (self.rows, self.columns) != (other.rows, other.columns):
            raise ValueError("the terms do not fit")
        rows = max(self.row_parts, _parts(other)[0], key=len)
        columns = max(self.column_parts, _parts(other)[1], key=len)
        tiles = dict(_cut(self, rows, columns))
        for place, tile in _cut(other, rows, columns).items():
            tiles[place] = tiles[place] + tile if place in tiles else tile
        return Tiled(rows, columns, tiles)

    __radd__ = __add__

    def __sub__(self, other: Matrix) -> Matrix:
        return self + -other

    def __rsub__(self, other: Matrix) -> Matrix:
        return -self + other

    def __mul__(self, factor: Any) -> Matrix:
        if not isinstance(factor, Scalar):
            return super().__mul__(factor)
        return self if factor == 1 else self._with({p: t * factor for p, t in self.tiles.items()})

    def __matmul__(self, other: Matrix) -> Matrix:
        return _product(self, other) if type(other) in (Matrix, Tiled) else NotImplemented

    def __rmatmul__(self, other: Matrix) -> Matrix:
        return _product(other, self)

    def solved(self, system: Matrix) -> Matrix:
        if system.is_scalar or type(system) not in (Matrix, Tiled):
            return super().solved(system)
        tiles = _cut(self, whole(self.rows), self.column_parts)
        solutions = {place: tile.solved(system) for place, tile in tiles.items()}
        return _simplest(whole(self.rows), self.column_parts, solutions)

    @cached_property
    def _dense(self) -> Matrix:
        result = Matrix.sparse(self.rows, self.columns)
        for (i, j), tile in self.tiles.items():
            placed = _plain(tile) @ _selection(self.column_parts[j], self.columns)
            result += _selection(self.row_parts[i], self.rows).transpose() @ placed
        return result

    def _with(self, tiles: Tiles) -> Matrix:
        return Tiled(self.row_parts, self.column_parts, tiles)


def stack(matrices: Sequence[Matrix]) -> Matrix:
    """`Matrix.stack`, keeping the tiles of the columns."""
    if not any(isinstance(matrix, Tiled) for matrix in matrices):
        return Matrix.stack(matrices)
    columns = max((_parts(matrix)[1] for matrix in matrices), key=len)
    strips = [(matrix.rows, _cut(matrix, whole(matrix.rows), columns)) for matrix in matrices]
    tiles = {
        (0, j): Matrix.stack(
            [strip.get((0, j)) or Matrix.sparse(rows, len(part)) for rows, strip in strips]
        )
        for j, part in enumerate(columns)
        if any((0, j) in strip for _, strip in strips)
    }
    return _simplest(whole(sum(rows for rows, _ in strips)), columns, tiles)


def like(model: Matrix, entries: Mapping[tuple[int, int], fmpq]) -> Matrix:
    """Zero but for these entries, with the shape and the tiles of another matrix."""
    rows, columns = _parts(model)
    tiles = {}
    for (i, row_part), (j, column_part) in product(enumerate(rows), enumerate(columns)):
        own = {
            (row_part.index(row), column_part.index(column)): value
            for (row, column), value in entries.items()
            if row in row_part and column in column_part
        }
        tiles[i, j] = Matrix.with_entries(len(row_part), len(column_part), own)
    return _simplest(rows, columns, tiles)


def assembled(
    rows: int, columns: int, tiles: Iterable[tuple[range, range, Matrix]], prime: int
) -> nmod_mat:
    """Tiles on these rows and columns as one matrix modulo a prime, where products are cheap."""
    strips: dict[range, nmod_mat] = {}
    for row_part, column_part, tile in tiles:
        placed = tile.residues(prime)
        if len(column_part) < columns:
            placed *= _modular_selection(column_part, columns, prime)
        strips[row_part] = strips[row_part] + placed if row_part in strips else placed
    result = nmod_mat(rows, columns, prime)
    for row_part, strip in strips.items():
        result += _modular_selection(row_part, rows, prime).transpose() * strip
    return result


def _product(left: Matrix, right: Matrix) -> Matrix:
    if left.columns != right.rows:
        raise ValueError("the factors do not fit")
    if left.is_scalar or right.is_scalar:
        return right * left.factor if left.is_scalar else left * right.factor
    (rows, ours), (theirs, columns) = _parts(left), _parts(right)
    inner = max(theirs, ours, key=len)
    tiles: dict[tuple[int, int], Matrix] = {}
    rights = _cut(right, inner, columns)
    for (i, n), a in _cut(left, rows, inner).items():
        for j in range(len(columns)):
            if b := rights.get((n, j)):
                tiles[i, j] = tiles[i, j] + a @ b if (i, j) in tiles else a @ b
    return _simplest(rows, columns, tiles)


def _simplest(rows: Partition, columns: Partition, tiles: Tiles) -> Matrix:
    if len(rows) > 1 or len(columns) > 1:
        return Tiled(rows, columns, tiles)
    return tiles.get((0, 0)) or Matrix.sparse(len(rows[0]), len(columns[0]))


def _parts(matrix: Matrix) -> tuple[Partition, Partition]:
    if isinstance(matrix, Tiled):
        return matrix.row_parts, matrix.column_parts
    return whole(matrix.rows), whole(matrix.columns)


def _plain(matrix: Matrix) -> Matrix:
    return matrix._dense if isinstance(matrix, Tiled) else matrix


_CUTS: WeakKeyDictionary[Matrix, dict[tuple[Partition, Partition], Tiles]] = WeakKeyDictionary()


def _cut(matrix: Matrix, rows: Partition, columns: Partition) -> Tiles:
    """Its tiles on a grid. Cutting anew takes a product for each, so the result is kept."""
    own_rows, own_columns = _parts(matrix)
    if (own_rows, own_columns) == (rows, columns):
        return matrix.tiles if isinstance(matrix, Tiled) else {(0, 0): matrix}
    known = _CUTS.setdefault(matrix, {})
    if (rows, columns) not in known:
        tiles: dict[tuple[int, int], Matrix] = {}
        for (m, n), tile in _cut(matrix, own_rows, own_columns).items():
            for i, left in _overlaps(rows, own_rows[m]):
                strip = left @ tile
                for j, right in _overlaps(columns, own_columns[n]):
                    piece = strip @ right.transpose()
                    tiles[i, j] = tiles[i, j] + piece if (i, j) in tiles else piece
        known[rows, columns] = {p: t.recognised() for p, t in tiles.items() if not t.is_zero()}
    return known[rows, columns]


@lru_cache(512)
def _overlaps(parts: Partition, old: range) -> list[tuple[int, Matrix]]:
    """Each part that meets an old one, with the matrix from the old rows to its own."""
    found = []
    for number, part in enumerate(parts):
        if ones := [(i, old.index(row), 1) for i, row in enumerate(part) if row in old]:
            found.append((number, Matrix.sparse(len(part), len(old), ones).recognised()))
    return found


@lru_cache(512)
def _selection(part: range, size: int) -> Matrix:
    return Matrix.sparse(len(part), size, ((i, row, 1) for i, row in enumerate(part))).recognised()


@lru_cache(512)
def _modular_selection(part: range, size: int, prime: int) -> nmod_mat:
    return _selection(part, size).residues(prime)
