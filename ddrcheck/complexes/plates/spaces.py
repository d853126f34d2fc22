"""The discrete spaces V_T^k (`eq:VT`) and Σ_T^{k−1} (`eq:SigmaT`), and their elements."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Generic

from ddrcheck.algebra.matrices.linear import L, join
from ddrcheck.algebra.polynomials.basis import Basis, flatten, vectors
from ddrcheck.algebra.polynomials.edge import ExactEdge
from ddrcheck.algebra.polynomials.moments import Moments
from ddrcheck.algebra.polynomials.polynomial import Parts, Polynomial
from ddrcheck.algebra.polynomials.vectors import grad
from ddrcheck.complexes.plates.polynomial_spaces import complement, hessians
from ddrcheck.complexes.plates.traces import moment_trace, shear_trace
from ddrcheck.discrete.spaces import Block, LocalSpace, Shape, restriction


def vector_space(k: int) -> dict[str, Basis | Shape]:
    """V_T^k."""
    return {
        "cell_vector": vectors(k - 2),
        "edge_vector": Shape(2, k - 4, restriction),
        "vertex_vector": Shape(2, h_power=2),
        "vertex_gradient": Shape(4, quantity=grad, h_power=4),
    }


def tensor_space(k: int) -> dict[str, Basis | Shape]:
    """Σ_T^{k−1}."""
    return {
        "cell_hessian": hessians(k - 4),
        "cell_complement": complement(k - 1),
        "edge_normal_normal": Shape(1, k - 3, moment_trace),
        "edge_shear": Shape(1, k - 2, shear_trace, h_power=3, times_length=True, is_odd=True),
        "vertex_tensor": Shape(3, h_power=2),
    }


def dimensions(k: int, cells: int, edges: int, vertices: int) -> dict[str, int]:
    """`eq:dim.VT` and `eq:dim.SigmaT`, with each cell, edge and vertex counted once."""
    scalars = k * (k - 1) // 2
    return {
        "V": 2 * scalars * cells + 2 * (k - 3) * edges + 6 * vertices,
        "Sigma": (3 * scalars - 3) * cells + (2 * k - 3) * edges + 3 * vertices,
        "P": scalars * cells,
    }


@dataclass(frozen=True)
class EdgeVector(Generic[L]):
    """The unknowns of V on one edge: v_E, and v_V and G_V at its start and end."""

    projected: Parts[L]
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
    edges: Sequence[Parts[L]]
    values: Sequence[Sequence[L]]
    gradients: Sequence[Sequence[L]]

    @staticmethod
    def of(space: LocalSpace, blocks: Mapping[Block, L]) -> DiscreteVector[L]:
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

    def on(self, edge: ExactEdge) -> EdgeVector[L]:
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
    def of(space: LocalSpace, blocks: Mapping[Block, L]) -> DiscreteTensor[L]:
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

    def on(self, edge: ExactEdge) -> EdgeTensor[L]:
        values = [self.values[i] for i in edge.vertices]
        return EdgeTensor(self.normal_normal[edge.index], self.shear[edge.index], values)
