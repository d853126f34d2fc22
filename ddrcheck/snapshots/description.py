"""A snapshot with every shape checked: sampled bases and matrices, before any arithmetic."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from flint import fmpq

from ddrcheck.algebra.matrix import rational
from ddrcheck.complexes import named
from ddrcheck.discrete.local_complex import LocalComplex
from ddrcheck.discrete.spaces import Block, Space
from ddrcheck.errors import InputError, located
from ddrcheck.geometry.numbers import exact
from ddrcheck.geometry.polygon import Polygon, exact_point
from ddrcheck.snapshots import models
from ddrcheck.snapshots.entries import Arrays, Axis, Table
from ddrcheck.snapshots.rounding import Rounding, recognised

INTERPOLATORS = {"vector_interpolator": "V", "tensor_interpolator": "Sigma"}
ORDER = tuple(models.Operators.model_fields)
MAX_POINTS = 5000

_ENTRIES = {"vector_potential": 2, "div_div": 1, "edge_potential": 1, "V": 2}


@dataclass(frozen=True)
class Sampled:
    """Consecutive functions of a basis, which should lie in one block of a space."""

    block: Block
    samples: Table


@dataclass(frozen=True)
class Operator:
    """`functions` are its own basis, or an interpolator's fields of degree `degree`."""

    source: str
    matrices: Sequence[Table]
    functions: Sequence[Sampled] = ()
    degree: int = 0


class Description:
    """Raises InputError, with a JSON path, for whatever makes a comparison impossible."""

    def __init__(self, snapshot: models.Snapshot) -> None:
        self.implementation = snapshot.implementation
        polygon = Polygon(snapshot.vertices, edges=snapshot.edges, center=snapshot.center)
        self.local = LocalComplex(named(), polygon, snapshot.degree)
        self._arrays = Arrays()
        self.points = {
            "cell": _each("cell_points", snapshot.cell_points, self._centred),
            "edge": _each("edge_points", snapshot.edge_points, lambda s: (rational(exact(s)),)),
        }
        self.spaces = {
            space.name: self._space(space, blocks)
            for space in self.local.spaces.values()
            if (blocks := getattr(snapshot.spaces, space.name))
        }
        self.operators = {
            name: self._operator(name, given)
            for name in ORDER
            if (given := getattr(snapshot.operators, name))
        }

    @property
    def bits(self) -> int:
        return self._arrays.bits

    @cached_property
    def rounding(self) -> Rounding | None:
        """The coarsest. Samples are judged together, since a few are often short and yet exact."""
        operators = self.operators.values()
        bases = [*self.spaces.values(), *(operator.functions for operator in operators)]
        groups: list[Sequence[Table]] = [[part.samples for parts in bases for part in parts]]
        groups += [operator.matrices for operator in operators]
        found = (recognised(x for table in group for x in table.doubles()) for group in groups)
        return max(filter(None, found), default=None)

    def _centred(self, point: object) -> tuple[fmpq, ...]:
        pairs = zip(exact_point(point), self.local.cell.center, strict=True)
        return tuple(rational(coordinate - origin) for coordinate, origin in pairs)

    def _space(self, space: Space, blocks: Sequence[Any]) -> list[Sampled]:
        sampled = []
        for number, given in enumerate(blocks):
            path = f"spaces.{space.name}[{number}]"
            block = self._block(path, given.component, given)
            if block.entity == "cell":
                entries = _ENTRIES.get(space.name, 3)
            else:
                entries = space.shapes[block.component].entries
            sampled.append(self._sampled(f"{path}.basis", block, given.basis, entries))
        present = {part.block for part in sampled if part.samples.rows}
        for block, size in space.sizes.items():
            if size and block not in present:
                where = "" if block.entity == "cell" else f" on {block.entity} {block.number}"
                raise InputError(f"spaces.{space.name}: no block for {block.component}{where}")
        return sampled

    def _block(self, path: str, component: str, given: Any) -> Block:
        entity = Block(component).entity
        number = 0 if entity == "cell" else getattr(given, entity)
        if number is None:
            raise InputError(f"{path}.{entity}: the key is missing")
        if number >= (count := len(self.local.cell.points)):
            raise InputError(f"{path}.{entity}: {number} is out of range 0 to {count - 1}")
        return Block(component, number)

    def _sampled(self, path: str, block: Block, functions: Sequence[Any], entries: int) -> Sampled:
        axes: list[Axis] = [(None, "function")]
        if block.entity != "vertex":
            axes.append((len(self.points[block.entity]), f"of {block.entity}_points"))
        if entries > 1:
            axes.append((entries, "component"))
        return Sampled(block, self._arrays.table(path, functions, *axes))

    def _unknowns(self, path: str, space: str) -> Axis:
        if space not in self.spaces:
            raise InputError(f"spaces.{space}: the key is missing or empty, and {path} needs it")
        return sum(part.samples.rows for part in self.spaces[space]), f"unknown of {space}"

    def _operator(self, name: str, given: Any) -> Operator:
        path, table = f"operators.{name}", self._arrays.table
        declared = self.local.complex.operator.get(name)
        source = INTERPOLATORS.get(name) or (declared.source if declared else "Sigma")
        unknowns = self._unknowns(path, source)
        if name in INTERPOLATORS:
            entries = _ENTRIES.get(source, 3)
            fields = self._sampled(f"{path}.fields", Block("cell"), given.fields, entries)
            matrix = table(f"{path}.matrix", given.matrix, unknowns, (len(given.fields), "field"))
            return Operator(source, [matrix], [fields], given.degree)
        if name in ("sym_curl", "l2_product"):
            rows = self._unknowns(path, "Sigma")
            return Operator(source, [table(f"{path}.matrix", given.matrix, rows, unknowns)])
        parts = {path: (Block("cell"), given)}
        if name == "edge_potential":
            places = {f"{path}[{number}]": part for number, part in enumerate(given)}
            parts = {at: (self._block(at, "edge", part), part) for at, part in places.items()}
        bases: list[Sampled] = []
        matrices = []
        for at, (block, part) in parts.items():
            if any(basis.block == block for basis in bases):
                raise InputError(f"{at}.edge: edge {block.number} is listed twice")
            bases.append(self._sampled(f"{at}.basis", block, part.basis, _ENTRIES.get(name, 3)))
            rows = len(part.basis), "function of the basis"
            matrices.append(table(f"{at}.matrix", part.matrix, rows, unknowns))
        return Operator(source, matrices, bases)


def _each(path: str, points: Sequence[Any], convert: Any) -> list[tuple[fmpq, ...]]:
    if len(points) > MAX_POINTS:
        raise InputError(f"{path}: {len(points)} points are more than the limit of {MAX_POINTS}")
    converted = []
    for number, point in enumerate(points):
        with located(f"{path}[{number}]"):
            converted.append(convert(point))
    return converted
