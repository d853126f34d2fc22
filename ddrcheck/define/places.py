"""The cell T, its edges E and its vertices V, as a definition sees them."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Generic, TypeVar, cast

from ddrcheck.algebra.matrices.linear import total
from ddrcheck.algebra.polynomials import interval
from ddrcheck.algebra.polynomials.basis import edge_basis
from ddrcheck.algebra.polynomials.cell import ExactCell
from ddrcheck.algebra.polynomials.edge import ExactEdge, Pair
from ddrcheck.algebra.polynomials.polynomial import frobenius_weights
from ddrcheck.define.degrees import Degree, evaluated
from ddrcheck.define.factors import ONE, Direction, Factor, common_edge, length_to
from ddrcheck.define.fields import CELL, Field, Site, alike, shaped, spanning
from ddrcheck.define.integrals import Integral, Squares
from ddrcheck.define.polynomials import Polynomials, as_polynomials
from ddrcheck.discrete.interface import Setting
from ddrcheck.discrete.spaces import Block
from ddrcheck.discrete.squares import edge_squares, field_squares, vertex_square
from ddrcheck.runtime.mistakes import Mistake

_Place = TypeVar("_Place")


class _Uncounted(Generic[_Place]):
    """In a proof a few places stand for any number, so they can only be taken in turn."""

    def __init__(self, places: Sequence[_Place]) -> None:
        self._places = places

    def __iter__(self) -> Iterator[_Place]:
        return iter(self._places)

    def __getitem__(self, number: int) -> _Place:
        raise Mistake("an edge or a vertex is chosen by its number")


def _need_whole(cell: ExactCell, what: str) -> None:
    if not cell.is_whole:
        raise Mistake(f"{what} is no sum over the sides")


class Cell:
    """The polygon T. `k` is the degree of the complex, as a number."""

    def __init__(self, setting: Setting) -> None:
        self._setting, self._cell, self.k = setting, setting.cell, setting.k

    @property
    def edges(self) -> Sequence[Edge]:
        return self._listed(self._edges)

    @property
    def vertices(self) -> Sequence[Vertex]:
        return self._listed(self._vertices)

    @property
    def diameter(self) -> Factor:
        """h_T."""
        _need_whole(self._cell, "h_T")
        return Factor(cell=self._cell, diameter_power=1)

    @property
    def area(self) -> Factor:
        """|T|."""
        _need_whole(self._cell, "|T|")
        return Factor(self._cell.area, cell=self._cell)

    def tests(self, space: Polynomials) -> Field:
        """Stands for every test function of a space."""
        return spanning(as_polynomials(space)._basis(self.k), "test functions")

    def dimension(self, space: Polynomials) -> int:
        return as_polynomials(space)._span(self.k).rank

    def integral(self, field: Field, test: Field) -> Integral:
        """∫_T field · test."""
        field, test = _paired(field, test)
        if field._site != CELL or test._site != CELL:
            raise Mistake("T.integral takes fields on the cell, not on an edge or at a vertex")
        cell, moments, basis = self._cell, field._moments, field._role.basis
        result = Integral(
            lambda: (
                moments.integral(test._parts)
                if moments
                else cell.integral(field._parts, test._parts)
            ),
            field._role,
            test._role,
        )
        if basis and field is spanning(basis, "the sought function") and test._known is not None:
            result._moments_against = test
        return result

    def square(self, field: Field) -> Squares:
        """∫_T |field|²."""
        if shaped(field)._site != CELL:
            raise Mistake("T.square takes a field on the cell")
        return Squares(field_squares(_term(field, "cell", 0), self._cell, field._parts))

    @cached_property
    def _edges(self) -> Sequence[Edge]:
        return tuple(Edge(edge, self) for edge in self._cell.edges)

    @cached_property
    def _vertices(self) -> Sequence[Vertex]:
        return tuple(Vertex(self._cell, number) for number in self._cell.vertices)

    def _listed(self, places: Sequence[_Place]) -> Sequence[_Place]:
        return places if self._cell.is_whole else cast(Sequence[_Place], _Uncounted(places))


class Edge:
    """An edge E, with unit vectors `t` and `n`, and `omega` = ω_TE, which turns n outwards."""

    def __init__(self, edge: ExactEdge, cell: Cell | None = None) -> None:
        self._edge, self._of, self._site = edge, cell, Site(edge)
        self.omega = edge.orientation
        self.length = Factor(edge=edge, length_power=1)
        self.t, self.n = self._unit(edge.d), self._unit(edge.m)

    @cached_property
    def ends(self) -> Sequence[Vertex]:
        """Its start and its end, each with `omega` = ω_EV."""
        signed = zip(self._edge.vertices, (-1, 1), strict=True)
        return tuple(Vertex(self._cell, number, sign) for number, sign in signed)

    def tests(self, degree: Degree | int, entries: int = 1) -> Field:
        """Stands for every test function of a degree on this edge, with so many entries."""
        role = spanning(edge_basis(self._degree(degree), entries), "test functions")._role
        assert role.basis
        return shaped(Field(role.basis.fields, role, self._site))

    def project(self, field: Field, degree: Degree | int) -> Field:
        """The L²-orthogonal projection on the polynomials of a degree on this edge."""
        field, top = self._restricted(field), self._degree(degree)
        return field._with([interval.projection(part, top) for part in field._parts])

    def integral(self, field: Field, test: Field) -> Integral:
        """∫_E field · test."""
        field, test = map(self._restricted, _paired(field, test))
        return _summed(field, test, self._edge, measure=1)

    def square(self, field: Field) -> Squares:
        """∫_E |field|²."""
        field = self._restricted(field)
        weight_squared = length_to(self._edge, 2 + 4 * field._power)
        place = _term(field, "edge", self._edge.index)
        return Squares(edge_squares(place, weight_squared, field._parts))

    def __repr__(self) -> str:
        return "an edge"

    @property
    def _cell(self) -> ExactCell:
        return self._owner._cell

    @property
    def _owner(self) -> Cell:
        if not self._of:
            raise Mistake("a quantity on an edge is pointwise: it may use E.t, E.n and dt only")
        return self._of

    def _degree(self, degree: Degree | int) -> int:
        return evaluated(degree, self._owner.k)

    def _unit(self, direction: Pair) -> Direction:
        return Direction(*(Factor(entry, self._edge, -1) for entry in direction))

    def _restricted(self, field: Field) -> Field:
        if shaped(field)._site.vertex is not None:
            raise Mistake("expected a field on the edge, found a value at a vertex")
        return field._on(self._edge)


class Vertex:
    """A vertex V."""

    def __init__(self, cell: ExactCell, number: int, sign: int | None = None) -> None:
        self._cell, self._number, self._sign, self._site = cell, number, sign, Site(None, number)

    @property
    def omega(self) -> int:
        """ω_EV, for a vertex of `E.ends`: −1 at the start of the edge and 1 at its end."""
        if self._sign is None:
            raise Mistake("only a vertex of E.ends has an orientation")
        return self._sign

    def product(self, field: Field, test: Field) -> Integral:
        """field(x_V) · test(x_V)."""
        if self._sign is None:
            _need_whole(self._cell, "a sum over T.vertices")
        field, test = (each[self] for each in _paired(field, test))
        return _summed(field, test, common_edge(field._site.edge, test._site.edge), measure=0)

    def square(self, field: Field) -> Squares:
        """|field(x_V)|²."""
        field = shaped(field)[self]
        weight_squared = length_to(field._site.edge, 4 * field._power)
        values = [part.coefficients for part in field._parts]
        return Squares(
            [vertex_square(_term(field, "vertex", self._number), weight_squared, values)]
        )

    def __repr__(self) -> str:
        return "a vertex"


def _paired(field: Field, test: Field) -> tuple[Field, Field]:
    """The two factors of an integrand, with the test function last."""
    field, test = alike(shaped(field), shaped(test))
    first, second = (each._role.kind == "test functions" for each in (field, test))
    if first == second:
        cause = "both are" if first else "neither is, so the term is not linear"
        raise Mistake(f"one of the two factors must be a test function, and {cause}")
    return (test, field) if first else (field, test)


def _summed(field: Field, test: Field, edge: ExactEdge | None, measure: int) -> Integral:
    """∫₀¹ field · test ds, times |E|^measure. At a vertex the polynomials are constant."""
    terms = zip(field._parts, test._parts, frobenius_weights(len(field)), strict=True)
    products = total(interval.integral(f, w) * count for f, w, count in terms)
    factor = Factor(ONE, edge, field._power + test._power + measure)
    return Integral(lambda: products, field._role, test._role) * factor


def _term(field: Field, entity: str, number: int) -> Block:
    """A term of a stabilisation is named after the component that it compares."""
    return Block(field._origin if field._origin.startswith(entity) else f"{entity}_other", number)
