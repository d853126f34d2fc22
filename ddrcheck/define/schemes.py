"""A mixed problem on the last two spaces, so that a code's solution can be checked."""

from collections.abc import Callable, Mapping
from fractions import Fraction
from typing import Any, Protocol

from flint import fmpq

from ddrcheck.algebra.polynomials.edge import ExactEdge
from ddrcheck.define.elements import Evaluation
from ddrcheck.define.factors import Number, as_factor
from ddrcheck.define.fields import Entries, Field, Role, described, shaped
from ddrcheck.define.integrals import Integral
from ddrcheck.define.places import Edge
from ddrcheck.discrete.families import Reconstruction
from ddrcheck.discrete.interface import Scheme
from ddrcheck.runtime.errors import InputError
from ddrcheck.runtime.mistakes import Line, Mistake, authors_line, blamed


class Law(Protocol):
    """An author's material. Making one may raise ValueError, for parameters out of range."""

    @property
    def weight(self) -> Number: ...
    def compliance(self, field: Field, /) -> Field: ...
    def load(self, u: Field, /) -> Field: ...


class _Material:
    def __init__(self, law: Law, line: Line) -> None:
        self._law, self._line = law, line

    @property
    def weight(self) -> fmpq:
        with blamed(self._line):
            return as_factor(self._law.weight).value

    def compliance(self, field: Entries) -> Entries:
        with blamed(self._line):
            return shaped(self._law.compliance(_field(field)), len(field))._parts

    def load(self, u: Entries) -> Entries:
        with blamed(self._line):
            return shaped(self._law.load(_field(u)), len(u))._parts


def mixed_scheme(
    product: str,
    *,
    material: Callable[..., Law],
    parameters: Mapping[str, float],
    boundary_term: Callable[[Any, Field, Edge], Integral],
    boundary_data: Mapping[str, str] | None = None,
) -> Scheme:
    """a(σ, τ) + b(τ, u) = Σ_E boundary_term(τ, u, E) on ∂Ω, and −b(σ, v) = ∫ f v.

    Here b(τ, v) = ∫ (last operator τ) v. The form a, named `product`, is the space's product with
    the material's `compliance` in its first term and its `weight` on the stabilisation. The
    `material` takes the `parameters` as fractions; their values here are those of an export.
    `boundary_data` says in words what of u each component meets, for messages.
    """
    line = authors_line()

    def made(**values: fmpq) -> _Material:
        fractions = {key: Fraction(int(value.p), int(value.q)) for key, value in values.items()}
        with blamed(line):
            try:
                return _Material(material(**fractions), line)
            except ValueError as error:
                refusal = InputError(str(error))
        raise refusal

    def term(reconstruction: Reconstruction, edge: ExactEdge, u: Entries) -> Any:
        assert isinstance(reconstruction, Evaluation)
        element = reconstruction.element
        with blamed(line):
            given = Field(u, Role("test functions"))
            value = boundary_term(element, given, element._cell._edges[edge.index])
            if not isinstance(value, Integral) or value._edge:
                raise Mistake(f"expected a rational boundary integral, found {described(value)}")
            return value._terms.value()

    return Scheme(product, "", parameters, made, term, boundary_data or {})


def _field(parts: Entries) -> Field:
    return Field(parts, Role("the unknowns"))
