"""The operators and the stabilisation of a space, each written as a decorated method."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias, TypeVar

from ddrcheck.algebra.polynomials.basis import edge_basis
from ddrcheck.define.degrees import Degree, as_degree
from ddrcheck.define.fields import (
    Equations,
    Field,
    Role,
    described,
    is_zero,
    spanning,
)
from ddrcheck.define.integrals import Squares
from ddrcheck.define.places import Cell, Edge
from ddrcheck.define.polynomials import Polynomials, as_polynomials
from ddrcheck.define.quantities import OnEdge, Pointwise
from ddrcheck.define.solving import Solved, defining, on_the_cell, solution
from ddrcheck.define.unknowns import ByPlace, Member, Space
from ddrcheck.runtime.mistakes import Mistake

# The value of an operator between spaces: for each component a field, one for each place, or 0.
Components: TypeAlias = dict[str, Field | Iterable[Field] | int]
_Value = TypeVar("_Value")
# The element's class does not exist yet where a method is decorated.
_Element: TypeAlias = Any


@dataclass(eq=False)
class _Method(Member[_Value]):
    function: Callable[..., object]

    def __post_init__(self) -> None:
        Member.__init__(self)


@dataclass(eq=False)
class Linear(_Method[_Value]):
    stands_for: OnEdge | None
    symbol: str


@dataclass(eq=False)
class CellOperator(Linear[Field]):
    into: Polynomials
    claim: str
    projects_back: bool

    def value(self, element: Space) -> Field:
        T = element._cell
        target = self.into._basis(T.k)
        sought = spanning(target, "the sought function")
        equations = defining(self.function(element, sought, T), sought._role, element._role)
        solved = on_the_cell(T._cell, target, equations, element._role)
        element._surplus[self.name] = [solved.surplus]
        return solved.field


@dataclass(eq=False)
class EdgeOperator(Linear[ByPlace]):
    degree: Degree
    claim: str

    def value(self, element: Space) -> ByPlace:
        solved = [self._on(element, E) for E in element._cell._edges]
        element._surplus[self.name] = [each.surplus for each in solved]
        return ByPlace(self.name, Edge, [each.field for each in solved])

    def _on(self, element: Space, E: Edge) -> Solved:
        shape = element._cell._setting.target(self.name).shapes["edge"]
        basis, power = edge_basis(shape.degree, shape.entries), -shape.times_length
        sought = Field(basis.fields, Role("the sought function"), E._site, power)
        equations = defining(self.function(element, sought, E), sought._role, element._role)
        coordinates, surplus = solution(equations, basis.size, explicit=True)
        origins = (e.right._origin for e in equations if isinstance(e.right, Field))
        origin = next((name for name in origins if name.startswith("edge")), "")
        parts = basis.combination(coordinates)
        return Solved(Field(parts, element._role, E._site, power, origin), surplus)


@dataclass(eq=False)
class SpaceOperator(Linear[Components]):
    commutes_but_for: Sequence[str]

    def value(self, element: Space) -> Components:
        components = self.function(element, element._cell)
        if not isinstance(components, Mapping):
            raise Mistake(f"expected a dict of the components, found {described(components)}")
        return {
            name: value if isinstance(value, Field) or not isinstance(value, Iterable) else [*value]
            for name, value in components.items()
        }


@dataclass(eq=False)
class Stabilisation(_Method[Squares]):
    product: str
    potential: str

    def value(self, element: Space) -> Squares:
        squares = self.function(element, element._cell)
        if not isinstance(squares, Squares) and not is_zero(squares):
            raise Mistake(f"expected a sum of squares, found {described(squares)}")
        return squares if isinstance(squares, Squares) else Squares([])


def cell_operator(
    into: Polynomials,
    *,
    stands_for: Pointwise | None,
    projects_back: bool = False,
    symbol: str = "",
    claim: str = "",
) -> Callable[[Callable[[_Element, Field, Cell], Equations]], Member[Field]]:
    """A polynomial on the cell. The method takes it and T, and yields the equations that fix it.

    It is claimed to be exact on the space's polynomials, unless it stands for None.
    `projects_back` claims too that its projections are the cell's unknowns.
    """
    into = as_polynomials(into)
    return lambda function: CellOperator(function, stands_for, symbol, into, claim, projects_back)


def edge_operator(
    degree: Degree | int, *, stands_for: OnEdge, symbol: str = "", claim: str = ""
) -> Callable[[Callable[[_Element, Field, Edge], Equations]], Member[ByPlace]]:
    """A polynomial on each edge. The method takes it and E, and yields its equations."""
    degree = as_degree(degree)
    return lambda function: EdgeOperator(function, stands_for, symbol, degree, claim)


def space_operator(
    *, stands_for: Pointwise | None, commutes_but_for: Sequence[str] = (), symbol: str = ""
) -> Callable[[Callable[[_Element, Cell], Components]], Member[Components]]:
    """An element of the next space. The method takes T, and returns each component by its name.

    Each value is projected on its component's polynomials. The operator is claimed to commute with
    the interpolators; in the components `commutes_but_for`, on the space's own polynomials only.
    """
    return lambda function: SpaceOperator(function, stands_for, symbol, commutes_but_for)


def stabilises(
    product: str, *, potential: str
) -> Callable[[Callable[[_Element, Cell], Squares | int]], Member[Squares]]:
    """The method takes T and returns s(u, u). The `product` is then ∫_T |potential|² + s."""
    return lambda function: Stabilisation(function, product, potential)
