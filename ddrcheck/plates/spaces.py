"""The discrete spaces V_T^k (`eq:VT`) and Σ_T^{k−1} (`eq:SigmaT`), and their order of unknowns.

Cell unknowns are stored as moments, edge unknowns as coefficients in s.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Generic, NamedTuple

from ddrcheck.algebra.basis import Basis, flatten, unflatten
from ddrcheck.algebra.cell import Cell
from ddrcheck.algebra.edge import Edge
from ddrcheck.algebra.linear import L, join, split
from ddrcheck.algebra.moments import Moments
from ddrcheck.algebra.polynomial import Field, Polynomial
from ddrcheck.plates.polynomial_spaces import complement, hessians, vectors


class Block(NamedTuple):
    """One component of the unknowns, on the cell (number 0), an edge or a vertex."""

    component: str
    number: int = 0

    @property
    def entity(self) -> str:
        """One of cell, edge and vertex."""
        return self.component.partition("_")[0]

    def __str__(self) -> str:
        return self.component if self.entity == "cell" else f"{self.component}[{self.number}]"


class Shape(NamedTuple):
    """Where an edge or vertex component lies: its number of entries, and their degree in s."""

    entries: int
    degree: int = 0


@dataclass(frozen=True, eq=False)
class Space:
    """A space of unknowns: a basis for each cell component and a shape for each of the others."""

    name: str
    cell: Cell
    bases: Mapping[str, Basis]
    shapes: Mapping[str, Shape]

    @cached_property
    def sizes(self) -> dict[Block, int]:
        """The blocks in order: the cell's, then each edge's, then each vertex's."""
        sizes = {Block(component): basis.size for component, basis in self.bases.items()}
        for entity, count in (("edge", len(self.cell.edges)), ("vertex", len(self.cell.points))):
            for number in range(count):
                for component, shape in self.shapes.items():
                    if (block := Block(component, number)).entity == entity:
                        sizes[block] = shape.entries * (shape.degree + 1)
        return sizes

    @property
    def dimension(self) -> int:
        return sum(self.sizes.values())

    def moments(self, blocks: Mapping[Block, L], component: str) -> Moments[L]:
        return Moments(self.cell, self.bases[component], blocks[Block(component)])

    def on_edges(self, blocks: Mapping[Block, L], component: str) -> list[Field[L]]:
        entries, degree = self.shapes[component]
        numbers = range(len(self.cell.edges))
        return [unflatten(blocks[Block(component, e)], degree, entries, 1) for e in numbers]

    def at_vertices(self, blocks: Mapping[Block, L], component: str) -> list[tuple[L, ...]]:
        entries = self.shapes[component].entries
        return [split(blocks[Block(component, i)], entries) for i in self.cell.vertices]


def vector_space(cell: Cell, k: int) -> Space:
    """V_T^k."""
    shapes = {
        "edge_vector": Shape(2, k - 4),
        "vertex_vector": Shape(2),
        "vertex_gradient": Shape(4),
    }
    return Space("V", cell, {"cell_vector": vectors(k - 2)}, shapes)


def tensor_space(cell: Cell, k: int) -> Space:
    """Σ_T^{k−1}."""
    bases = {"cell_hessian": hessians(k - 4), "cell_complement": complement(k - 1)}
    shapes = {
        "edge_normal_normal": Shape(1, k - 3),
        "edge_shear": Shape(1, k - 2),
        "vertex_tensor": Shape(3),
    }
    return Space("Sigma", cell, bases, shapes)


@dataclass(frozen=True)
class EdgeVector(Generic[L]):
    """The unknowns of V on one edge: v_E, and v_V and G_V at its start and end."""

    projected: Field[L]
    values: Sequence[Sequence[L]]
    gradients: Sequence[Sequence[L]]


@dataclass(frozen=True)
class EdgeTensor(Generic[L]):
    """The unknowns of Σ on one edge: τ_E, |E| D_E, and τ_V at its start and end."""

    normal_normal: Polynomial[L]
    shear: Polynomial[L]
    values: Sequence[Sequence[L]]


@dataclass(frozen=True)
class DiscreteVector(Generic[L]):
    """A family of elements of V_T^k."""

    cell: Moments[L]
    edges: Sequence[Field[L]]
    values: Sequence[Sequence[L]]
    gradients: Sequence[Sequence[L]]

    @staticmethod
    def of(space: Space, blocks: Mapping[Block, L]) -> DiscreteVector[L]:
        return DiscreteVector(
            space.moments(blocks, "cell_vector"),
            space.on_edges(blocks, "edge_vector"),
            space.at_vertices(blocks, "vertex_vector"),
            space.at_vertices(blocks, "vertex_gradient"),
        )

    @cached_property
    def blocks(self) -> dict[Block, L]:
        blocks = {Block("cell_vector"): self.cell.values}
        for e, field in enumerate(self.edges):
            blocks[Block("edge_vector", e)] = flatten(field, field[0].degree)
        for i, (value, gradient) in enumerate(zip(self.values, self.gradients, strict=True)):
            blocks[Block("vertex_vector", i)] = join(value)
            blocks[Block("vertex_gradient", i)] = join(gradient)
        return blocks

    def on(self, edge: Edge) -> EdgeVector[L]:
        values = [self.values[i] for i in edge.vertices]
        return EdgeVector(
            self.edges[edge.index], values, [self.gradients[i] for i in edge.vertices]
        )


@dataclass(frozen=True)
class DiscreteTensor(Generic[L]):
    """A family of elements of Σ_T^{k−1}."""

    hessian: Moments[L]
    complement: Moments[L]
    normal_normal: Sequence[Polynomial[L]]
    shear: Sequence[Polynomial[L]]
    values: Sequence[Sequence[L]]

    @staticmethod
    def of(space: Space, blocks: Mapping[Block, L]) -> DiscreteTensor[L]:
        return DiscreteTensor(
            space.moments(blocks, "cell_hessian"),
            space.moments(blocks, "cell_complement"),
            [scalar for (scalar,) in space.on_edges(blocks, "edge_normal_normal")],
            [scalar for (scalar,) in space.on_edges(blocks, "edge_shear")],
            space.at_vertices(blocks, "vertex_tensor"),
        )

    @cached_property
    def blocks(self) -> dict[Block, L]:
        blocks = {
            Block("cell_hessian"): self.hessian.values,
            Block("cell_complement"): self.complement.values,
        }
        for e, (normal, shear) in enumerate(zip(self.normal_normal, self.shear, strict=True)):
            blocks[Block("edge_normal_normal", e)] = normal.coefficients
            blocks[Block("edge_shear", e)] = shear.coefficients
        for i, value in enumerate(self.values):
            blocks[Block("vertex_tensor", i)] = join(value)
        return blocks

    def on(self, edge: Edge) -> EdgeTensor[L]:
        values = [self.values[i] for i in edge.vertices]
        return EdgeTensor(self.normal_normal[edge.index], self.shear[edge.index], values)
