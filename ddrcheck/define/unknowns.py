"""A discrete space, as a table of its unknowns."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Mapping, Sequence
from inspect import isgeneratorfunction
from typing import Any, ClassVar, Generic, Self, TypeVar, overload

from ddrcheck.algebra.matrices.linear import Linear
from ddrcheck.algebra.polynomials.basis import Basis
from ddrcheck.define.calculus import identity
from ddrcheck.define.degrees import Degree, as_degree, evaluated
from ddrcheck.define.fields import (
    SHAPES,
    Field,
    Reconstructed,
    Role,
    Site,
    constants,
    described,
)
from ddrcheck.define.places import Cell, Edge, Vertex
from ddrcheck.define.polynomials import Polynomials, as_polynomials
from ddrcheck.define.quantities import OnEdge, Pointwise, Quantity
from ddrcheck.discrete.families import Sides
from ddrcheck.discrete.interface import Setting
from ddrcheck.discrete.spaces import ENTITIES, Block, Shape
from ddrcheck.runtime.mistakes import Line, Mistake, authors_line, blamed

_Value = TypeVar("_Value")
_Member = TypeVar("_Member", bound="Member[Any]")


class _Body(dict[str, object]):
    """A class body, in which Python would let a second definition replace the first."""

    def __setitem__(self, name: str, value: object) -> None:
        if not name.startswith("_") and (cause := _dropped(name, value, self.get(name))):
            with blamed(authors_line()):
                raise Mistake(f"{name} {cause}")
        super().__setitem__(name, value)


def _dropped(name: str, value: object, earlier: object) -> str | None:
    """Why something that looks like an unknown or an operator would be left out."""
    if isinstance(earlier, Member):
        return "is defined twice"
    if isinstance(value, tuple) and any(isinstance(each, Member) for each in value):
        return "is a tuple, not an unknown: remove the comma after it"
    if any(value is maker for maker in (on_cell, on_edges, at_vertices)):
        return "is no unknown yet: call on_cell, on_edges or at_vertices"
    if isinstance(value, Polynomials) and name != "polynomials":
        return "is no unknown: write on_cell(…), or start its name with _"
    if isgeneratorfunction(value):
        return "is no operator: decorate it, or start its name with _"
    return None


class _Table(type):
    @classmethod
    def __prepare__(
        cls, name: str, bases: tuple[type, ...], /, **options: object
    ) -> dict[str, object]:
        return _Body() if bases else {}


class Space(metaclass=_Table):
    """Subclass it, with one attribute for each kind of unknown and each operator.

    `polynomials` are the fields that the space reproduces, such as `vectors(k)`. `symbol` stands
    for it in messages, and `interpolator` is the name of its interpolator in a snapshot.
    An instance is an element, which the operators receive as their first argument.
    """

    polynomials: ClassVar[Polynomials]
    symbol: ClassVar[str] = ""
    interpolator: ClassVar[str] = ""
    _line: ClassVar[Line]

    def __init_subclass__(cls) -> None:
        cls._line = authors_line()

    def __init__(self, setting: Setting, name: str, blocks: Mapping[Block, Linear]) -> None:
        self._cell, self._space, self._blocks = Cell(setting), setting.spaces[name], blocks
        self._role = Role("the unknowns")
        self._values: dict[object, object] = {}
        self._started: set[object] = set()
        # For each operator that was solved, the equations that it did not need.
        self._surplus: dict[str, Sequence[Callable[[], Sequence[Sides]]]] = {}


class Member(ABC, Generic[_Value]):
    """An attribute of a space. On an element it is computed once."""

    def __init__(self) -> None:
        self.line, self.name = authors_line(), ""

    def __set_name__(self, owner: type, name: str) -> None:
        self.name = self.name or name

    @overload
    def __get__(self, element: None, owner: type) -> Self: ...
    @overload
    def __get__(self, element: Space, owner: type) -> _Value: ...
    def __get__(self, element: Space | None, owner: type) -> object:
        if element is None:
            return self
        if self not in element._values:
            if self in element._started:
                raise Mistake(f"{self.name} is defined in terms of itself")
            element._started.add(self)
            try:
                with blamed(self.line):
                    element._values[self] = self.value(element)
            finally:
                element._started.remove(self)
        return element._values[self]

    @abstractmethod
    def value(self, element: Space) -> _Value: ...


class ByPlace:
    """One field for each edge, or for each vertex. Index it by the edge or the vertex."""

    def __init__(self, name: str, kind: type[Edge | Vertex], fields: Sequence[Field]) -> None:
        self._name, self._kind, self._fields = name, kind, fields

    def __getitem__(self, place: Edge | Vertex) -> Field:
        if not isinstance(place, self._kind):
            raise Mistake(f"{self!r} cannot be indexed by {described(place)}")
        return self._fields[place._edge.index if isinstance(place, Edge) else place._number]

    def __iter__(self) -> Iterator[Field]:
        return iter(self._fields)

    def __repr__(self) -> str:
        index = "E" if self._kind is Edge else "V"
        return f"{self._name} without its [{index}]"


class Component(Member[_Value]):
    """One kind of unknown. Outside the definition its name starts with its place."""

    entity: ClassVar[str]

    @property
    def key(self) -> str:
        place = self.name.partition("_")[0]
        if place in ENTITIES and place != self.entity:
            raise Mistake(f"{self.name} is not on the place that its name says")
        return (
            self.name if self.name.startswith(f"{self.entity}_") else f"{self.entity}_{self.name}"
        )

    @abstractmethod
    def layout(self, entries: int) -> Callable[[int], Basis | Shape]:
        """For each k, where it lies, in a space of fields with so many entries."""


class _OnCell(Component[Field]):
    entity = "cell"

    def __init__(self, space: Polynomials) -> None:
        super().__init__()
        self._space = as_polynomials(space)

    def layout(self, entries: int) -> Callable[[int], Basis]:
        if (found := len(self._space._basis(0).fields)) != entries:
            raise Mistake(f"a field of the space is {SHAPES[entries]}, and this is {SHAPES[found]}")
        return self._space._basis

    def value(self, element: Space) -> Field:
        moments = element._space.moments(element._blocks, self.key)
        return Reconstructed(moments, element._role, self.key)


class _OnEdges(Component[ByPlace]):
    entity = "edge"

    def __init__(self, degree: Degree | int, of: OnEdge) -> None:
        super().__init__()
        self._degree, self._of = as_degree(degree), of

    def layout(self, entries: int) -> Callable[[int], Shape]:
        quantity = Quantity(self._of, entries, True, self.line)
        return lambda k: quantity.on_edges(evaluated(self._degree, k))

    def value(self, element: Space) -> ByPlace:
        space, key = element._space, self.key
        power = -space.shapes[key].times_length
        stored = zip(space.on_edges(element._blocks, key), space.cell.edges, strict=True)
        fields = [Field(parts, element._role, Site(edge), power, key) for parts, edge in stored]
        return ByPlace(self.name, Edge, fields)


class _AtVertices(Component[ByPlace]):
    entity = "vertex"

    def __init__(self, of: Pointwise) -> None:
        super().__init__()
        self._of = of

    def layout(self, entries: int) -> Callable[[int], Shape]:
        shape = Quantity(self._of, entries, False, self.line).at_vertices()
        return lambda k: shape

    def value(self, element: Space) -> ByPlace:
        key = self.key
        fields = [
            Field(constants(values), element._role, Site(None, vertex), 0, key)
            for vertex, values in enumerate(element._space.at_vertices(element._blocks, key))
        ]
        return ByPlace(self.name, Vertex, fields)


def on_cell(space: Polynomials) -> Component[Field]:
    """An unknown in a space of polynomials, on which the interpolator projects the field."""
    return _OnCell(space)


def on_edges(degree: Degree | int, of: OnEdge = identity) -> Component[ByPlace]:
    """A polynomial on each edge: the projection of `of(field)` or of `of(field, E)`."""
    return _OnEdges(degree, of)


def at_vertices(of: Pointwise = identity) -> Component[ByPlace]:
    """A value at each vertex, where the interpolator evaluates `of(field)`."""
    return _AtVertices(of)


def members(space: type[Space], kind: type[_Member]) -> list[_Member]:
    """In the order in which they were first written. A subclass may replace one, or set it None."""
    attributes: dict[str, object] = {}
    for base in reversed(space.__mro__):
        attributes |= vars(base)
    for name, member in attributes.items():
        if isinstance(member, Member) and member.name != name:
            with blamed(member.line):
                raise Mistake(f"{name} is the same object as {member.name}: write it out again")
    return [member for member in attributes.values() if isinstance(member, kind)]
