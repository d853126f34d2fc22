"""Scalar, vector and tensor fields that are linear in something, and equations between them."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any, Literal, NamedTuple, Protocol, TypeAlias

from flint import fmpq

from ddrcheck.algebra.matrices.linear import Linear
from ddrcheck.algebra.polynomials import interval
from ddrcheck.algebra.polynomials.basis import Basis
from ddrcheck.algebra.polynomials.cell import ExactCell
from ddrcheck.algebra.polynomials.edge import ExactEdge
from ddrcheck.algebra.polynomials.moments import Moments
from ddrcheck.algebra.polynomials.polynomial import Parts, Polynomial
from ddrcheck.define.factors import Direction, Factor, Number, as_factor, common_edge, length_to
from ddrcheck.discrete.families import Family
from ddrcheck.runtime.errors import quoted
from ddrcheck.runtime.mistakes import Mistake

# One definition runs on exact, high-precision and symbolic coefficients alike.
Entries: TypeAlias = Parts[Any]
SHAPES = {1: "a scalar", 2: "a vector", 3: "a symmetric tensor", 4: "a matrix"}


@dataclass(eq=False)
class Role:
    """What a field is linear in: test functions, the function that is sought, or an element."""

    kind: Literal["test functions", "the sought function", "the unknowns"]
    basis: Basis | None = None
    # In a claim, the elements or fields on which it is checked.
    family: Family | None = None


class Site(NamedTuple):
    """A field lies on the cell, on an edge, or at a vertex, where it may use one edge's vectors."""

    edge: ExactEdge | None = None
    vertex: int | None = None


CELL = Site()


class Place(Protocol):
    @property
    def _site(self) -> Site: ...
    @property
    def _cell(self) -> ExactCell: ...


class Side(Protocol):
    """A field, or a sum of integrals."""

    _role: Role


@dataclass(frozen=True, eq=False)
class Equation:
    left: Side
    right: Side
    # Whether it was written with a zero on its right.
    is_homogeneous: bool = False

    def __bool__(self) -> bool:
        raise Mistake("an equation must be yielded; it cannot be tested or chained")


Equations: TypeAlias = Iterator[Equation | bool]


class Field:
    """A scalar, a vector, a symmetric tensor (τ11, τ12, τ22) or a matrix, row by row.

    `f[E]` is its restriction to an edge and `f[V]` its value at a vertex. It unpacks into its
    entries. Inside, its value is `_parts` times |E|^_power.
    """

    # If it is known by its moments, these spare solving for its coefficients.
    _moments: Moments[Linear] | None = None

    def __init__(
        self, parts: Entries, role: Role, site: Site = CELL, power: int = 0, origin: str = ""
    ) -> None:
        self._parts, self._role, self._site, self._power = parts, role, site, power
        # The component of the unknowns that it comes from, which names a term of a stabilisation.
        self._origin = origin
        # What is derived from it, if it is the same on every cell.
        self._known: dict[Hashable, Field] | None = None

    def __len__(self) -> int:
        return len(self._moments.basis.fields if self._moments else self._parts)

    def __iter__(self) -> Iterator[Field]:
        return (self[entry] for entry in range(len(self)))

    def __getitem__(self, key: int | Place) -> Field:
        if isinstance(key, int):
            return derived(("entry", key), [self], lambda: self._with([self._parts[key]]))
        if not hasattr(key, "_site"):
            raise Mistake(f"a field's index is an entry, an edge or a vertex, not {quoted(key)}")
        edge, vertex = key._site
        return self._on(edge) if vertex is None else self._at(key._cell, vertex)

    def __add__(self, other: Field | int) -> Field:
        if is_zero(other):
            return self
        return self._combined(other, "+", lambda a, b: a + b)

    __radd__ = __add__

    def __sub__(self, other: Field | int) -> Field:
        if is_zero(other):
            return self
        return self._combined(other, "-", lambda a, b: a - b)

    def __rsub__(self, other: int) -> Field:
        return -self + other

    def __neg__(self) -> Field:
        return self * -1

    def __mul__(self, factor: Factor | Direction | Number) -> Field:
        if isinstance(factor, Field):
            raise Mistake(
                "a product of two fields is not linear: pair a field with a test function"
                " by T.integral(f, w), E.integral(f, w) or V.product(f, w)"
            )
        if isinstance(factor, Direction):
            return vector(*(self * entry for entry in factor))
        given = as_factor(factor)
        if given.edge or given.cell:
            return self._times(given)
        return derived((given.value, given.axes), [self], lambda: self._times(given))

    __rmul__ = __mul__

    def __truediv__(self, divisor: Factor | Number) -> Field:
        if isinstance(divisor, Field):
            raise Mistake("a quotient of two fields is not linear")
        return self * as_factor(divisor) ** -1

    def __pow__(self, power: object) -> Field:
        raise Mistake("a power of a field is not linear; a stabilisation takes E.square(f)")

    def __eq__(self, other: object) -> Equation:  # type: ignore[override]
        if is_zero(other):
            return Equation(self, self * 0, is_homogeneous=True)
        if not isinstance(other, Field):
            raise Mistake(f"a field can equal a field or 0, not {described(other)}")
        return Equation(self, other)

    __hash__ = object.__hash__

    def __repr__(self) -> str:
        return f"<{SHAPES[len(self)]} field>"

    @cached_property
    def _basis(self) -> Basis:
        """Its members as they are, though they may be dependent."""
        basis = self._role.basis
        return basis if basis and basis.fields is self._parts else Basis(self._parts)

    def _with(self, parts: Sequence[Polynomial[Any]], power: int = 0) -> Field:
        return Field(tuple(parts), self._role, self._site, self._power + power, self._origin)

    def _scaled(self, power: int) -> Entries:
        """The parts that, times |E|^power, make this field."""
        if power == self._power:
            return self._parts
        factor = length_to(self._site.edge, self._power - power)
        return tuple(part * factor for part in self._parts)

    def _on(self, edge: ExactEdge | None) -> Field:
        edge, vertex = common_edge(self._site.edge, edge), self._site.vertex
        if edge is self._site.edge:
            return self
        assert edge
        parts = edge.restrict(self._parts) if vertex is None else self._parts
        return Field(parts, self._role, Site(edge, vertex), self._power, self._origin)

    def _at(self, cell: ExactCell, vertex: int) -> Field:
        edge, own = self._site
        if own == vertex:
            return self
        if own is not None or (edge and vertex not in edge.vertices):
            raise Mistake("the field has no value at that vertex")
        if edge:
            values = tuple(interval.value(p, edge.vertices.index(vertex)) for p in self._parts)
        else:
            values = cell.value(self._parts, vertex)
        return Field(constants(values), self._role, Site(edge, vertex), self._power, self._origin)

    def _times(self, factor: Factor) -> Field:
        if factor.axes and self._site != CELL:
            raise Mistake("multiply by x or y on the cell, before restricting the field")
        field = self
        for axis in factor.axes:
            field = field._with([part.times_variable(axis) for part in field._parts])
        field, value = field._on(factor.edge), factor.rational_part()
        return field._with([part * value for part in field._parts], factor.length_power)

    def _combined(
        self,
        other: object,
        sign: str,
        combine: Callable[[Polynomial[Any], Polynomial[Any]], Polynomial[Any]],
    ) -> Field:
        if not isinstance(other, Field):
            raise Mistake(f"a field plus {described(other)} is not linear in the unknowns")

        def compute() -> Field:
            a, b = together(*alike(self, other))
            return a._with(list(map(combine, a._parts, b._parts)))

        return derived(sign, [self, other], compute)


class Reconstructed(Field):
    """A polynomial on the cell that is known by its moments."""

    def __init__(self, moments: Moments[Linear], role: Role, origin: str = "") -> None:
        self._moments, self._role, self._origin = moments, role, origin
        self._site, self._power, self._known = CELL, 0, None

    @property
    def _parts(self) -> Entries:  # type: ignore[override]
        assert self._moments
        return self._moments.field


@lru_cache(512)
def spanning(basis: Basis, kind: Literal["test functions", "the sought function"]) -> Field:
    """Every member of a basis at once."""
    field = Field(basis.fields, Role(kind, basis))
    field._known = {}
    return field


def derived(key: Hashable, fields: Sequence[Field], compute: Callable[[], Field]) -> Field:
    """Test functions are the same on every cell, and so is whatever is made of them alone."""
    known = fields[0]._known
    if known is None or any(field._known is None for field in fields):
        return compute()
    if (key := (key, *fields[1:])) not in known:
        known[key] = result = compute()
        result._known = result._known or {}
    return known[key]


def vector(v1: Field | int, v2: Field | int) -> Field:
    """The vector with these scalar entries. An entry may be 0."""
    return _joined(v1, v2)


def symmetric(t11: Field | int, t12: Field | int, t22: Field | int) -> Field:
    """The symmetric tensor with these scalar entries."""
    return _joined(t11, t12, t22)


def matrix(g11: Field | int, g12: Field | int, g21: Field | int, g22: Field | int) -> Field:
    """The matrix with these scalar entries."""
    return _joined(g11, g12, g21, g22)


def _joined(*entries: Field | int) -> Field:
    given = [shaped(entry, 1) for entry in entries if not is_zero(entry)]
    if not given:
        raise Mistake("at least one entry must be a field")
    fields = [entry if isinstance(entry, Field) else given[0] * 0 for entry in entries]

    def compute() -> Field:
        met = together(*fields)
        return met[0]._with([field._parts[0] for field in met])

    return derived("joined", fields, compute)


def together(*fields: Field) -> list[Field]:
    """At one site and with one power of |E|. They must be linear in the same thing."""
    first, edge = fields[0], None
    for field in fields:
        check_roles(first._role, field._role)
        if field._site.vertex != first._site.vertex:
            raise Mistake("the terms are not at one vertex: f[V] is the value of f at V")
        edge = common_edge(edge, field._site.edge)
    origins = [field._origin for field in fields if field._origin and field._site != CELL]
    origin, site = next(iter(origins), first._origin), Site(edge, first._site.vertex)
    power = first._power
    return [Field(f._on(edge)._scaled(power), f._role, site, power, origin) for f in fields]


def check_roles(first: Role, second: Role) -> None:
    if first is second:
        return
    if first.kind == second.kind:
        raise Mistake(f"the terms are linear in different things: {first.kind} of two sources")
    advice = ": put them on the two sides of ==" * ("test" not in first.kind + second.kind)
    raise Mistake(f"a term in {first.kind} is added to one in {second.kind}{advice}")


def alike(a: Field, b: Field) -> tuple[Field, Field]:
    """With the same entries: beside a matrix, a symmetric tensor becomes one."""
    if {len(a), len(b)} == {3, 4}:
        a, b = (matrix(f[0], f[1], f[1], f[2]) if len(f) == 3 else f for f in (a, b))
    if len(a) != len(b):
        raise Mistake(f"{described(a)} does not fit {described(b)}")
    return a, b


def shaped(field: object, *entries: int) -> Field:
    """The field, if it has one of these numbers of entries."""
    if not isinstance(field, Field) or len(field) not in (entries or SHAPES):
        wanted = " or ".join(SHAPES[count] for count in entries) or "a field"
        raise Mistake(f"expected {wanted}, found {described(field)}")
    return field


def described(value: object) -> str:
    return SHAPES[len(value)] if isinstance(value, Field) else quoted(value, 70)


def is_zero(value: object) -> bool:
    return isinstance(value, int | fmpq) and value == 0


def constants(values: Sequence[Any]) -> Entries:
    """Values at a vertex, as polynomials of degree 0."""
    return tuple(Polynomial(value, 0, 1) for value in values)
