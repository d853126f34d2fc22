"""A complex on several cells with the same list of edges, so that one run checks them all."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

from ddrcheck.algebra.matrices.batches import Batch, Numbers, agreed
from ddrcheck.algebra.matrices.matrix import Matrix
from ddrcheck.algebra.polynomials.cell import ExactCell
from ddrcheck.algebra.polynomials.edge import ExactEdge
from ddrcheck.discrete.local_complex import LocalComplex


class _Edges(ExactEdge):
    """Every figure is taken from the cells' own edges."""

    def __init__(self, edges: Sequence[ExactEdge]) -> None:
        index, vertices, orientation = agreed((e.index, e.vertices, e.orientation) for e in edges)
        super().__init__(index, vertices, edges[0].start, edges[0].start, orientation)
        self._members = edges
        for name in ("start", "d", "m"):
            pairs = (getattr(edge, name) for edge in edges)
            setattr(self, name, tuple(map(Numbers, zip(*pairs, strict=True))))
        for name in ("length_squared", "per_length_squared"):
            setattr(self, name, Numbers([getattr(edge, name) for edge in edges]))

    def _trace(self, degree: int) -> Matrix:
        return Batch.gathered([edge.trace(degree) for edge in self._members])


class _Cells(ExactCell):
    def __init__(self, cells: Sequence[ExactCell]) -> None:
        self._members, self.vertices = cells, agreed(cell.vertices for cell in cells)
        self.grams, self._powers = {}, {}
        self.edges = list(map(_Edges, zip(*(cell.edges for cell in cells), strict=True)))

    @cached_property
    def diameter_squared(self) -> Any:
        return Numbers([cell.diameter_squared for cell in self._members])

    @cached_property
    def area(self) -> Any:
        return Numbers([cell.area for cell in self._members])

    def _powers_at(self, vertex: int, degree: int) -> Matrix:
        return Batch.gathered([cell.powers(vertex, degree) for cell in self._members])

    def _gram(self, row_degree: int, column_degree: int) -> Matrix:
        return Batch.gathered([cell.gram(row_degree, column_degree) for cell in self._members])


class BatchComplex(LocalComplex):
    """A claim that passes here passes on every member. One that does not says nothing of any."""

    def __init__(self, members: Sequence[LocalComplex]) -> None:
        first = members[0]
        super().__init__(
            first.complex, first.polygon, agreed(m.k for m in members), first.as_printed
        )
        self._members = members

    @cached_property
    def cell(self) -> ExactCell:
        return _Cells([member.cell for member in self._members])

    @property
    def members(self) -> Sequence[LocalComplex]:
        return self._members
