"""Matrices so sparse that their columns fall into small groups, which share no row."""

from collections import defaultdict
from functools import cached_property
from itertools import product

from flint import fmpq, fmpq_mat

from ddrcheck.algebra.matrices import tiles
from ddrcheck.algebra.matrices.matrix import Matrix
from ddrcheck.geometry.components import representatives


class Scattered:
    """Its exact rank and left inverse, one group at a time."""

    def __init__(self, matrix: Matrix) -> None:
        self._matrix = matrix
        filled: dict[int, dict[int, fmpq]] = defaultdict(dict)
        for i, j, value in matrix.nonzeros():
            filled[i][j] = value
        leaders = representatives((min(row), j) for row in filled.values() for j in row)
        members: dict[int, list[int]] = defaultdict(list)
        for i, row in filled.items():
            members[leaders[min(row)]].append(i)
        # The columns and the rows of each group, and its part of the transpose.
        self._groups = []
        for rows in members.values():
            columns = sorted({j for i in rows for j in filled[i]})
            part = fmpq_mat([[filled[i].get(j, 0) for i in rows] for j in columns])
            self._groups.append((columns, rows, part))

    @cached_property
    def rank(self) -> int:
        return sum(part.rank() for *_, part in self._groups)

    @cached_property
    def pivot_columns(self) -> list[int]:
        """The columns that do not depend on earlier ones."""
        return sorted(
            columns[n] for columns, _, part in self._groups for n in _pivots(part.transpose())
        )

    @cached_property
    def left_inverse(self) -> Matrix:
        if self.rank < self._matrix.columns:
            raise ZeroDivisionError("the columns are dependent")
        entries: dict[tuple[int, int], fmpq] = {}
        for columns, rows, part in self._groups:
            # Independent rows alone give shorter entries than least squares on all of them.
            pivots = _pivots(part)
            square = fmpq_mat([[line[i] for i in pivots] for line in part.tolist()])
            places = product(columns, (rows[i] for i in pivots))
            entries |= dict(zip(places, square.transpose().inv().entries(), strict=True))
        return tiles.like(self._matrix.transpose(), entries)


def _pivots(matrix: fmpq_mat) -> list[int]:
    reduced, rank = matrix.rref()
    return [next(j for j, x in enumerate(line) if x) for line in reduced.tolist()[:rank]]
