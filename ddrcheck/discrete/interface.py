"""All that a complex declares. Commands, reports, snapshots and hunts read this and nothing else.

A complex is  kernel → first space → second space → P → 0.  Operators are written by hand, as
attributes of a *reconstruction*: an object that is built on a family of elements of one space.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from pkgutil import resolve_name
from typing import TYPE_CHECKING, Any, Protocol

from ddrcheck.runtime.errors import InputError
from ddrcheck.runtime.limits import MAX_DEGREE, checked_integer

if TYPE_CHECKING:
    from flint import fmpq

    from ddrcheck.algebra.matrices.matrix import Matrix
    from ddrcheck.algebra.polynomials.basis import Basis
    from ddrcheck.algebra.polynomials.cell import ExactCell
    from ddrcheck.algebra.polynomials.edge import ExactEdge
    from ddrcheck.algebra.polynomials.polynomial import Parts
    from ddrcheck.discrete.local_complex import LocalComplex
    from ddrcheck.discrete.spaces import Block, Shape
    from ddrcheck.discrete.squares import Square
    from ddrcheck.discrete.verdict import Verdict


@dataclass(frozen=True)
class Unknowns:
    """One of the two discrete spaces."""

    name: str
    symbol: str
    # Its fields: the letter for one, and how many entries they have.
    letter: str
    entries: int
    # For a degree k, where each component lies; and a short heading for each.
    components: Callable[[int], Mapping[str, Basis | Shape]]
    headings: Mapping[str, str]
    # The interpolator: its name in a snapshot, and its function, whose result has `blocks`.
    interpolator: str
    interpolate: Callable[[ExactCell, int, Parts[Any]], Any]
    reconstruct: Callable[[LocalComplex, Mapping[Block, Any]], Any]
    # Its potential reproduces the polynomials of degree k + this.
    excess: int


@dataclass(frozen=True)
class DeclaredOperator:
    """A linear map on one of the spaces."""

    name: str
    symbol: str
    source: str
    # The other space's name; or for a degree k, a basis on the cell or a shape on each edge.
    target: str | Callable[[int], Basis | Shape]
    # From a reconstruction to stored blocks, to `Moments`, or to a field on each edge.
    image: Callable[[Any], Any]
    # What it stands for: exact(field), or exact(edge, field) if its values are on edges.
    exact: Callable[..., Any]
    derivatives: int = 0
    # The claim that it is exact on polynomials, if it is so on all that its space reproduces.
    consistency: str | None = None
    in_snapshots: bool = True
    # The components of its values that the source prints with the wrong sign, and how to say so.
    misprint: tuple[tuple[str, ...], str] | None = None


@dataclass(frozen=True)
class Product:
    """The discrete L² product on a space. Each function takes a reconstruction."""

    name: str
    space: str
    potential: str
    squares: Callable[[Any], Sequence[Square[Any]]]
    stabilisation: Callable[[Any], Sequence[Square[Any]]]
    component_norm: Callable[[Any], Sequence[Square[Any]]]


class Material(Protocol):
    """The factor on the stabilisation in a, the law 𝔸⁻¹, and the f that goes with a given u."""

    @property
    def weight(self) -> fmpq: ...
    def compliance(self, field: Parts[Any]) -> Parts[Any]: ...
    def load(self, u: Parts[Matrix]) -> Parts[Matrix]: ...


@dataclass(frozen=True)
class Scheme:
    """A mixed problem on the last two spaces, where b(τ, v) = ∫ (second operator τ) v:

    a(σ, τ) + b(τ, u) = the boundary term, and −b(σ, v) = ∫ f v.
    """

    # The name of a, and the product into whose first term it puts the material law.
    product: str
    base: str
    # The arguments of `material`, each with the value that an export gives it.
    parameters: Mapping[str, float]
    material: Callable[..., Material]
    # From a reconstruction, an edge on the boundary and u, to one row.
    boundary_term: Callable[[Any, ExactEdge, Parts[Matrix]], Any]
    # What of u each component meets in that term.
    boundary_data: Mapping[str, str]


@dataclass(frozen=True, eq=False)
class Complex:
    """Its folder also has `constants.py`, with `constants`, and `proofs.py`, with `proofs`."""

    # The folder's last word is its name in options and JSON; `title` is that in prose.
    package: str
    title: str
    least_degree: int
    spaces: tuple[Unknowns, Unknowns]
    # In the order in which a snapshot is checked; and the two that form the sequence.
    operators: Sequence[DeclaredOperator]
    sequence: tuple[str, str]
    products: Sequence[Product]
    # The claim that potential ∘ first operator = full operator, then those two operators.
    potential_lemma: tuple[str, str, str]
    # The fields that the first operator annihilates, and the name of their span.
    kernel: Callable[[], Parts[Matrix]]
    kernel_name: str
    # Interpolators and commutation are checked on polynomials of degree k + this.
    probe_excess: int
    claims: Sequence[Callable[[LocalComplex], Verdict]]
    # For k and the numbers of cells, edges and vertices: each dimension. Then the same in words.
    dimensions: Callable[[int, int, int, int], dict[str, int]]
    formulas: str
    # Short names of the two operators, for tables.
    headings: tuple[str, str]
    # The source's theorem of exactness, and how to see that its printed signs are wrong, if so.
    theorem: str = "the theorem of exactness"
    misprint: str | None = None
    scheme: Scheme | None = None
    # Claims that are half the work and share little with the rest, so that a spare core takes them.
    second_half: Sequence[str] = ()

    @property
    def name(self) -> str:
        return self.package.rpartition(".")[2]

    @property
    def default_degrees(self) -> range:
        return range(self.least_degree, self.least_degree + 3)

    @cached_property
    def space(self) -> dict[str, Unknowns]:
        return {space.name: space for space in self.spaces}

    @cached_property
    def operator(self) -> dict[str, DeclaredOperator]:
        return {operator.name: operator for operator in self.operators}

    @cached_property
    def product(self) -> dict[str, Product]:
        return {product.name: product for product in self.products}

    @cached_property
    def claim(self) -> dict[str, Callable[[LocalComplex], Verdict]]:
        return {claim.__name__: claim for claim in self.claims}

    @property
    def space_names(self) -> tuple[str, str, str]:
        return self.spaces[0].name, self.spaces[1].name, "P"

    @property
    def kernel_dimension(self) -> int:
        return self.kernel()[0].coefficients.columns

    def cohomology(self, loops: int, holes: int) -> tuple[int, int, int]:
        """What is expected where the edges form so many pieces, around so many holes."""
        return self.kernel_dimension * loops, self.kernel_dimension * holes, 0

    def checked_degree(self, degree: object) -> int:
        return checked_integer("degree k", degree, self.least_degree, MAX_DEGREE)

    def checked_signs(self, as_printed: bool) -> bool:
        if as_printed and not self.misprint:
            raise InputError(f"the {self.title} complex has no printed signs that differ from ours")
        return as_printed

    def part(self, name: str) -> Any:
        """`constants` or `proofs`, which load slowly and are seldom needed."""
        return resolve_name(f"{self.package}.{name}:{name}")

    def __reduce__(self) -> tuple[Any, ...]:
        return resolve_name, (f"{self.package}.declaration:COMPLEX",)
