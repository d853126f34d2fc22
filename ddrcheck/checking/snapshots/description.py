"""A snapshot with every shape checked: sampled bases and matrices, before any arithmetic."""

from collections.abc import Callable, Container, Sequence
from dataclasses import dataclass
from functools import cached_property

from flint import fmpq

from ddrcheck.algebra.matrices.matrix import rational
from ddrcheck.algebra.polynomials.basis import Basis
from ddrcheck.checking.snapshots import contents
from ddrcheck.checking.snapshots.conventions import mirrored_rows
from ddrcheck.checking.snapshots.entries import Arrays, Axis, NumberTable
from ddrcheck.checking.snapshots.models import (
    CellSnapshot,
    GivenBlock,
    GivenCell,
    Interpolator,
    OnBasis,
    OnEdge,
    OnUnknowns,
)
from ddrcheck.checking.snapshots.rounding import Rounding, recognised
from ddrcheck.checking.snapshots.weighting import Weighting
from ddrcheck.discrete.interface import Complex
from ddrcheck.discrete.local_complex import LocalComplex
from ddrcheck.discrete.spaces import Block, LocalSpace, Shape
from ddrcheck.geometry.numbers import exact
from ddrcheck.geometry.polygon import Polygon, exact_point
from ddrcheck.runtime.errors import InputError, located

MAX_POINTS = 5000


@dataclass(frozen=True)
class Sampled:
    """Consecutive functions of a basis, which should lie in one block of a space."""

    block: Block
    samples: NumberTable


@dataclass(frozen=True)
class GivenOperator:
    """`functions` are its own basis, or an interpolator's fields of degree `degree`."""

    source: str
    matrices: Sequence[NumberTable]
    functions: Sequence[Sampled] = ()
    degree: int = 0
    weighting: Weighting | None = None


class CellDescription:
    """A polygon, and bases on it. What makes a comparison impossible raises InputError."""

    def __init__(self, complex: Complex, degree: int, given: GivenCell, arrays: Arrays) -> None:
        self.complex, self.degree, self._arrays = complex, degree, arrays
        self.polygon = Polygon(given.vertices, edges=given.edges, center=given.center)
        self._center = exact_point(given.center)
        self.points = {
            "cell": _each("cell_points", given.cell_points, self._centred),
            "edge": _each("edge_points", given.edge_points, lambda s: (rational(exact(s)),)),
        }
        self.left_out: dict[str, list[Block]] = {}
        self.spaces = {
            space.name: self._space(space, blocks)
            for space in self.local().chain.values()
            if (blocks := given.blocks(space.name))
        }

    def local(self) -> LocalComplex:
        """A new one each time, so that a mesh does not keep the integrals of every cell."""
        return LocalComplex(self.complex, self.polygon, self.degree)

    @property
    def bits(self) -> int:
        return self._arrays.bits

    def count(self, space: str) -> int:
        """How many unknowns it lists."""
        return sum(part.samples.rows for part in self.spaces[space])

    def _centred(self, point: object) -> tuple[fmpq, ...]:
        pairs = zip(exact_point(point), self._center, strict=True)
        return tuple(rational(coordinate - origin) for coordinate, origin in pairs)

    def _space(self, space: LocalSpace, blocks: Sequence[GivenBlock]) -> list[Sampled]:
        sampled = []
        for number, given in enumerate(blocks):
            path = f"spaces.{space.name}[{number}]"
            block = self._block(path, given.component, given)
            entries = _entries(space.bases.get(block.component) or space.shapes[block.component])
            sampled.append(self._sampled(f"{path}.basis", block, given.basis, entries))
        present = {part.block for part in sampled if part.samples.rows}
        self.left_out[space.name] = [
            b for b, size in space.sizes.items() if size and b not in present
        ]
        return sampled

    def require_blocks(
        self, space: str, needed: Container[Block] | None = None, by: str = ""
    ) -> None:
        """Refuse a space that leaves out one of the `needed` blocks; by default, any."""
        for block in self.left_out[space]:
            if needed is None or block in needed:
                where = "" if block.entity == "cell" else f" on {block.entity} {block.number}"
                reader = f", which {by} needs" if by else ""
                raise InputError(f"spaces.{space}: no block for {block.component}{where}{reader}")

    def _block(self, path: str, component: str, given: GivenBlock | OnEdge) -> Block:
        entity = Block(component).entity
        number = 0 if entity == "cell" else getattr(given, entity)
        if number is None:
            raise InputError(f"{path}.{entity}: the key is missing")
        if number >= (count := len(self.polygon.points)):
            raise InputError(
                f"{path}.{entity}: {entity} {number} is out of range: there are {count}"
            )
        return Block(component, number)

    def _sampled(
        self, path: str, block: Block, functions: Sequence[object], entries: int
    ) -> Sampled:
        axes: list[Axis] = [(None, "function")]
        if block.entity != "vertex":
            axes.append((len(self.points[block.entity]), f"of {block.entity}_points"))
        if entries > 1:
            axes.append((entries, "component"))
        return Sampled(block, self._arrays.table(path, functions, *axes))


class Description(CellDescription):
    """A snapshot of one cell."""

    def __init__(self, complex: Complex, snapshot: CellSnapshot) -> None:
        super().__init__(complex, snapshot.degree, snapshot, Arrays())
        self.implementation = snapshot.implementation or ""
        self.version = snapshot.version
        self.polygons = [self.polygon]
        self.operators = {
            name: self._operator(name, given)
            for name in contents.cell_operators(complex)
            if (given := getattr(snapshot.operators, name))
        }

    @cached_property
    def rounding(self) -> Rounding | None:
        """The coarsest. Samples are judged together, since a few are often short and yet exact."""
        operators = self.operators.values()
        bases = [*self.spaces.values(), *(operator.functions for operator in operators)]
        groups: list[Sequence[NumberTable]] = [[part.samples for parts in bases for part in parts]]
        groups += [operator.matrices for operator in operators]
        found = (recognised(x for table in group for x in table.doubles()) for group in groups)
        return max(filter(None, found), default=None)

    def _unknowns(self, path: str, space: str) -> Axis:
        if space not in self.spaces:
            raise InputError(f"spaces.{space}: the key is missing or empty, and {path} needs it")
        absent = ", ".join(dict.fromkeys(block.component for block in self.left_out[space]))
        lack = f" (blocks of {absent} are left out)" * bool(absent)
        return self.count(space), f"unknown of {space}{lack}"

    def _all_unknowns(self, name: str, space: str) -> Axis:
        """Rows need every block. `CellChecks` finds those that the columns need."""
        axis = self._unknowns(f"operators.{name}", space)
        self.require_blocks(space, by=name)
        return axis

    def _operator(
        self, name: str, given: Interpolator | OnUnknowns | list[OnEdge]
    ) -> GivenOperator:
        path, table, complex = f"operators.{name}", self._arrays.table, self.complex
        if isinstance(given, Interpolator):
            source = contents.interpolators(complex)[name]
            unknowns, entries = self._all_unknowns(name, source), complex.space[source].entries
            fields = self._sampled(f"{path}.fields", Block("cell"), given.fields, entries)
            matrix = table(f"{path}.matrix", given.matrix, unknowns, (len(given.fields), "field"))
            return GivenOperator(source, [matrix], [fields], given.degree)
        if isinstance(given, OnBasis | list):
            return self._on_bases(name, given)
        if name in complex.operator:
            target, source = str(complex.operator[name].target), complex.operator[name].source
        else:
            target, source = contents.sides(complex, name)
        columns, rows = self._unknowns(path, source), self._all_unknowns(name, target)
        weighting = None
        if name not in complex.operator:
            with located(path):
                weighting = Weighting.read(complex, name, dict(given))
        whole = mirrored_rows(f"{path}.matrix", given.matrix, getattr(given, "triangle", None))
        matrix = table(f"{path}.matrix", whole, rows, columns)
        return GivenOperator(source, [matrix], weighting=weighting)

    def _on_bases(self, name: str, given: OnBasis | list[OnEdge]) -> GivenOperator:
        path, table, source = (
            f"operators.{name}",
            self._arrays.table,
            self.complex.operator[name].source,
        )
        unknowns, values = (
            self._unknowns(path, source),
            contents.values(self.complex, name, self.degree),
        )
        assert not isinstance(values, str)
        parts: dict[str, tuple[Block, OnBasis]]
        if isinstance(given, OnBasis):
            parts = {path: (Block("cell"), given)}
        else:
            places = {f"{path}[{number}]": part for number, part in enumerate(given)}
            parts = {at: (self._block(at, "edge", part), part) for at, part in places.items()}
        bases: list[Sampled] = []
        matrices = []
        for at, (block, part) in parts.items():
            if any(basis.block == block for basis in bases):
                raise InputError(f"{at}.edge: edge {block.number} is listed twice")
            bases.append(self._sampled(f"{at}.basis", block, part.basis, _entries(values)))
            rows = len(part.basis), "function of the basis"
            matrices.append(table(f"{at}.matrix", part.matrix, rows, unknowns))
        return GivenOperator(source, matrices, bases)


def _entries(values: Basis | Shape) -> int:
    return len(values.fields) if isinstance(values, Basis) else values.entries


def _each(
    path: str, points: Sequence[object], convert: Callable[[object], tuple[fmpq, ...]]
) -> list[tuple[fmpq, ...]]:
    if len(points) > MAX_POINTS:
        raise InputError(f"{path}: {len(points)} points are more than the limit of {MAX_POINTS}")
    converted = []
    for number, point in enumerate(points):
        with located(f"{path}[{number}]"):
            converted.append(convert(point))
    return converted
