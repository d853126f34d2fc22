"""Spaces of unknowns on a cell. Cell unknowns are stored as moments, edge ones as powers of s."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache, cached_property, lru_cache
from itertools import groupby
from typing import Any, NamedTuple

from flint import fmpq

from ddrcheck.algebra.matrices.linear import L, join, split
from ddrcheck.algebra.matrices.panels import Panels
from ddrcheck.algebra.polynomials import interval
from ddrcheck.algebra.polynomials.basis import Basis, unflatten
from ddrcheck.algebra.polynomials.cell import ExactCell
from ddrcheck.algebra.polynomials.moments import Moments
from ddrcheck.algebra.polynomials.polynomial import Parts

ENTITIES = ("cell", "edge", "vertex")


@cache
def _entity(component: str) -> str:
    return component.partition("_")[0]


class Block(NamedTuple):
    """One component of the unknowns, on the cell (number 0), an edge or a vertex."""

    component: str
    number: int = 0

    @property
    def entity(self) -> str:
        """One of cell, edge and vertex."""
        return _entity(self.component)

    def __str__(self) -> str:
        return self.component if self.entity == "cell" else f"{self.component}[{self.number}]"


@dataclass(frozen=True)
class Shape:
    """An edge or vertex component: its number of entries, and their degree in s."""

    entries: int
    degree: int = 0
    # What the interpolator projects: quantity(edge, field) on an edge, quantity(field) at a vertex.
    quantity: Callable[..., Parts[Any]] = tuple
    # The power of h_T on it in the squared component norm.
    h_power: int = 1
    # Whether it is stored times |E|, which keeps the operators rational.
    times_length: bool = False
    # Whether it changes sign when its edge is described from the other end.
    is_odd: bool = False

    @property
    def size(self) -> int:
        return self.entries * (self.degree + 1)


@dataclass(frozen=True, eq=False)
class LocalSpace:
    """A space of unknowns: a basis for each cell component and a shape for each of the others."""

    name: str
    cell: ExactCell
    bases: Mapping[str, Basis]
    shapes: Mapping[str, Shape]

    @staticmethod
    def of(name: str, cell: ExactCell, components: Mapping[str, Basis | Shape]) -> LocalSpace:
        bases = {key: basis for key, basis in components.items() if isinstance(basis, Basis)}
        shapes = {key: shape for key, shape in components.items() if isinstance(shape, Shape)}
        return LocalSpace(name, cell, bases, shapes)

    @cached_property
    def sizes(self) -> dict[Block, int]:
        """The blocks in order: the cell's, then each edge's, then each vertex's."""
        sizes = {Block(component): basis.size for component, basis in self.bases.items()}
        for entity, count in (("edge", len(self.cell.edges)), ("vertex", len(self.cell.vertices))):
            for number in range(count):
                for component, shape in self.shapes.items():
                    if (block := Block(component, number)).entity == entity:
                        sizes[block] = shape.size
        return sizes

    @property
    def dimension(self) -> int:
        return sum(self.sizes.values())

    @cached_property
    def panels(self) -> Panels[Block]:
        return _panels(tuple(self.sizes.items()))

    def closure(self, block: Block) -> list[Block]:
        """Our blocks on the vertex of another block, or on its edge and the ends of that."""
        places = [(block.entity, block.number)]
        if block.entity == "edge":
            places += [("vertex", vertex) for vertex in self.cell.edges[block.number].vertices]
        return [
            Block(component, number)
            for entity, number in places
            for component in self.shapes
            if Block(component).entity == entity
        ]

    def stored_square(self, block: Block) -> fmpq:
        """The square of the factor from a block's coefficients to what is stored."""
        if block.entity == "edge" and self.shapes[block.component].times_length:
            return self.cell.edges[block.number].length_squared
        return fmpq(1)

    def interpolate(self, fields: Parts[L]) -> dict[Block, L]:
        """The stored unknowns of polynomial fields: projections, and values at the vertices."""
        cell = self.cell
        blocks = {Block(c): cell.integral(fields, b.fields).value() for c, b in self.bases.items()}
        for component, shape in self.shapes.items():
            if _entity(component) == "vertex":
                quantity = shape.quantity(fields)
                blocks |= {
                    Block(component, i): join(cell.value(quantity, i)) for i in cell.vertices
                }
                continue
            for edge in cell.edges:
                parts = (interval.projection(p, shape.degree) for p in shape.quantity(edge, fields))
                blocks[Block(component, edge.index)] = join([part.coefficients for part in parts])
        return {block: blocks[block] for block in self.sizes}

    def moments(self, blocks: Mapping[Block, L], component: str) -> Moments[L]:
        return Moments(self.cell, self.bases[component], blocks[Block(component)])

    def on_edges(self, blocks: Mapping[Block, L], component: str) -> list[Parts[L]]:
        shape = self.shapes[component]
        return [
            unflatten(blocks[Block(component, edge.index)], shape.degree, shape.entries, 1)
            for edge in self.cell.edges
        ]

    def at_vertices(self, blocks: Mapping[Block, L], component: str) -> list[tuple[L, ...]]:
        entries = self.shapes[component].entries
        return [split(blocks[Block(component, i)], entries) for i in self.cell.vertices]


@lru_cache(32)
def _panels(sizes: tuple[tuple[Block, int], ...]) -> Panels[Block]:
    """A panel has one denominator, and those of the cell, the edges and the vertices differ."""
    return Panels(dict(blocks) for _, blocks in groupby(sizes, lambda item: item[0].entity))
