"""What `ddrcheck.define` makes of a definition. Commands, reports and snapshots read only this.

A complex is  kernel → first space → … → last space → 0.  If its last operator gives a polynomial on
the cell, those polynomials are its last space, which is called P.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Protocol

from flint import fmpq

from ddrcheck.algebra.matrices.linear import Linear
from ddrcheck.algebra.matrices.matrix import Matrix
from ddrcheck.algebra.polynomials.basis import Basis
from ddrcheck.algebra.polynomials.cell import ExactCell
from ddrcheck.algebra.polynomials.edge import ExactEdge
from ddrcheck.algebra.polynomials.polynomial import Parts
from ddrcheck.discrete.families import Family, Reconstruction
from ddrcheck.discrete.spaces import Block, LocalSpace, Shape
from ddrcheck.discrete.squares import Square, field_squares
from ddrcheck.discrete.verdict import Failure
from ddrcheck.runtime.errors import InputError
from ddrcheck.runtime.limits import checked_integer
from ddrcheck.runtime.mistakes import Line
from ddrcheck.runtime.modules import Address, address, resolved

# The polynomials that may end a sequence, and their one component.
LAST_SPACE, LAST_COMPONENT = "P", "cell_scalar"
# A dimension at each space. Where one is expected, None stands for any.
Cohomology = tuple[int | None, ...]


class Setting(Protocol):
    """What a definition needs of the complex on one polygon at one degree."""

    complex: Complex
    k: int
    as_printed: bool

    @property
    def cell(self) -> ExactCell: ...
    @property
    def spaces(self) -> Mapping[str, LocalSpace]: ...
    def target(self, operator: str) -> LocalSpace: ...
    def fields(self, basis: Basis) -> Family: ...
    def every(self, space: str) -> Family: ...
    def reconstruct(self, space: str, blocks: Mapping[Block, Linear]) -> Reconstruction: ...
    def rows(self, operator: str, reconstruction: Reconstruction) -> Mapping[Block, Any]: ...


@dataclass(frozen=True)
class Unknowns:
    """A discrete space. Its fields have so many `entries`."""

    name: str
    symbol: str
    entries: int
    # For a degree k: where each component lies, and the degree of the fields that it reproduces.
    components: Callable[[int], Mapping[str, Basis | Shape]]
    reproduced_degree: Callable[[int], int]
    # The name of its interpolator in a snapshot.
    interpolator: str
    reconstruct: Callable[[Setting, Mapping[Block, Any]], Reconstruction]
    # The author's class.
    source: type


@dataclass(frozen=True)
class DeclaredOperator:
    """A linear map on one of the spaces."""

    name: str
    symbol: str
    source: str
    # The next space's name; or for a degree k, a basis on the cell or a shape on each edge.
    target: str | Callable[[int], Basis | Shape]
    # What it stands for, if anything: exact(field), or exact(edge, field) if it is on edges.
    exact: Callable[..., Parts[Any]] | None
    derivatives: int = 0
    in_snapshots: bool = True
    # The claim that it is exact on the polynomials that its space reproduces.
    consistency: str | None = None
    projects_back: bool = False
    # The components of its values that commute on those polynomials only.
    commutes_but_for: Sequence[str] = ()
    # The components of its values that the source prints with the wrong sign, and how to say so.
    misprint: tuple[tuple[str, ...], str] | None = None


@dataclass(frozen=True)
class Product:
    """The discrete L² product on a space, ∫_T |potential|² + stabilisation."""

    name: str
    space: str
    potential: str
    stabilisation: str

    @property
    def prefix(self) -> str:
        """What tells its constants and forms from those of another product."""
        return self.stabilisation.removesuffix("stabilisation").strip("_")

    def squares(self, u: Reconstruction) -> list[Square[Any]]:
        potential = u.on_cell(self.potential).field
        on_cell = field_squares(Block("cell"), u.space.cell, potential)
        return [*on_cell, *u.stabilisation(self.stabilisation)]


@dataclass(frozen=True)
class Statement:
    """A claim that an author wrote out. `check` counts its equations, or finds a false one."""

    name: str
    text: str
    check: Callable[[Setting], int | Failure]


class MaterialLaw(Protocol):
    """The factor on the stabilisation in a, the law 𝔸⁻¹, and the f that goes with a given u."""

    @property
    def weight(self) -> fmpq: ...
    def compliance(self, field: Parts[Any]) -> Parts[Any]: ...
    def load(self, u: Parts[Matrix]) -> Parts[Matrix]: ...


@dataclass(frozen=True)
class Scheme:
    """A mixed problem on the last two spaces, where b(τ, v) = ∫ (last operator τ) v:

    a(σ, τ) + b(τ, u) = the boundary term, and −b(σ, v) = ∫ f v.
    """

    # The name of a, and the product into whose first term it puts the material law.
    product: str
    base: str
    # The arguments of `material`, each with the value that an export gives it.
    parameters: Mapping[str, float]
    material: Callable[..., MaterialLaw]
    # From a reconstruction, an edge on the boundary and u, to one row.
    boundary_term: Callable[[Reconstruction, ExactEdge, Parts[Matrix]], Any]
    # What of u each component meets in that term.
    boundary_data: Mapping[str, str]


@dataclass(frozen=True)
class Paper:
    """What a published complex adds to its definition. A variant of it has none of this."""

    theorem: str = "the theorem of exactness"
    # How to see that the printed signs are wrong, if they are.
    misprint: str | None = None
    # For `prove`: identities of smooth fields, and lemmas at each degree.
    identities: Sequence[Statement] = ()
    lemmas: Sequence[Statement] = ()
    # The constants that it has, each with the statement that they belong to. By default, all.
    constants: Mapping[str, str] = field(default_factory=dict)
    # From the scheme's parameters, the γ that its inf-sup constant is proved to be ≳.
    gamma: Callable[..., float] | None = None


@dataclass(frozen=True, eq=False, repr=False)
class Complex:
    """A complex at every degree. `declare` makes one; only its `name` is public."""

    name: str
    title: str
    least_degree: int
    greatest_degree: int
    spaces: Sequence[Unknowns]
    # In the order in which a snapshot is checked; and those that form the sequence.
    operators: Sequence[DeclaredOperator]
    sequence: Sequence[str]
    products: Sequence[Product]
    # The claim that potential ∘ first operator = full operator, then those two operators.
    potential_lemma: tuple[str, str, str] | None
    # The fields that the first operator should annihilate, and the name of their span.
    kernel: Basis | None
    kernel_name: str
    # For k and the numbers of cells, edges and vertices: each dimension. Then the same in words.
    formulas: Callable[[int, int, int, int], dict[str, int]] | None
    formulas_text: str
    statements: Sequence[Statement]
    # What `declare` was given, and where.
    arguments: Mapping[str, Any]
    line: Line
    scheme: Scheme | None = None
    paper: Paper = Paper()

    @property
    def default_degrees(self) -> range:
        return range(self.least_degree, min(self.least_degree + 2, self.greatest_degree) + 1)

    @cached_property
    def space(self) -> dict[str, Unknowns]:
        return {space.name: space for space in self.spaces}

    @cached_property
    def operator(self) -> dict[str, DeclaredOperator]:
        return {operator.name: operator for operator in self.operators}

    @cached_property
    def product(self) -> dict[str, Product]:
        return {product.name: product for product in self.products}

    @property
    def ends_in_polynomials(self) -> bool:
        return len(self.sequence) == len(self.spaces)

    @property
    def space_names(self) -> tuple[str, ...]:
        return (*self.space, *[LAST_SPACE] * self.ends_in_polynomials)

    @property
    def symbols(self) -> tuple[str, ...]:
        """What stands for each space in a table."""
        return (*(s.symbol for s in self.spaces), *[LAST_SPACE] * self.ends_in_polynomials)

    @property
    def kernel_dimension(self) -> int:
        return self.kernel.size if self.kernel else 0

    def components(self, space: str, k: int) -> Mapping[str, Basis | Shape]:
        """Where each unknown of a space lies, or of P."""
        if space in self.space:
            return self.space[space].components(k)
        target = self.operator[self.sequence[-1]].target
        assert not isinstance(target, str)
        return {LAST_COMPONENT: target(k)}

    @cached_property
    def component_labels(self) -> dict[tuple[str, str], str]:
        """For each space and component, its name; as "W.cell_value" if an earlier space has it."""
        labels: dict[tuple[str, str], str] = {}
        for space in self.space_names:
            for name in self.components(space, self.least_degree):
                labels[space, name] = f"{space}.{name}" if name in labels.values() else name
        return labels

    def dimensions(self, k: int, cells: int, edges: int, vertices: int) -> dict[str, int]:
        """By the closed formulas, or else counted from the table of unknowns."""
        if self.formulas:
            given = self.formulas(k, cells, edges, vertices)
            return {space: given[space] for space in self.space_names}
        counts = {"cell": cells, "edge": edges, "vertex": vertices}
        return {
            space: sum(
                counts[Block(name).entity] * where.size
                for name, where in self.components(space, k).items()
            )
            for space in self.space_names
        }

    def cohomology(self, loops: int, holes: int) -> Cohomology:
        """What is expected where the edges form so many pieces, around so many holes."""
        size = self.kernel_dimension
        known = (size * loops, size * holes) if self.kernel else (None, None if holes else 0)
        return (*known, *[0] * (len(self.sequence) - 1))

    def has_expected(self, found: Cohomology | None, loops: int, holes: int) -> bool:
        pairs = zip(self.cohomology(loops, holes), found or (), strict=False)
        return found is not None and all(expected in (None, n) for expected, n in pairs)

    def checked_degree(self, degree: object) -> int:
        return checked_integer("degree k", degree, self.least_degree, self.greatest_degree)

    def checked_signs(self, as_printed: bool) -> bool:
        if as_printed and not self.paper.misprint:
            raise InputError(f"the {self.title} complex has no printed signs that differ from ours")
        return as_printed

    @cached_property
    def address(self) -> Address | None:
        """Where another process finds it."""
        return address(self, self.line.file)

    def __repr__(self) -> str:
        return f"<the {self.title} complex>"

    def __reduce__(self) -> tuple[Callable[[Address], object], tuple[Address]]:
        if not self.address:
            raise InputError(f"{self.line}: give the complex a name at the top level of its module")
        return resolved, (self.address,)


# The last complex that this process has declared under each name.
DECLARED: dict[str, Complex] = {}
