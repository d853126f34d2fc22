"""The discrete spaces Grad_T^k and Rot_T^k, and their elements."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Generic

from ddrcheck.algebra.matrices.linear import L
from ddrcheck.algebra.polynomials.basis import Basis, scalars
from ddrcheck.algebra.polynomials.moments import Moments
from ddrcheck.algebra.polynomials.polynomial import Polynomial
from ddrcheck.complexes.de_rham.polynomial_spaces import complement, curls
from ddrcheck.complexes.de_rham.traces import tangential_trace
from ddrcheck.discrete.spaces import Block, LocalSpace, Shape, restriction


def scalar_space(k: int) -> dict[str, Basis | Shape]:
    """Grad_T^k."""
    return {
        "cell_value": scalars(k - 1),
        "edge_value": Shape(1, k - 1, restriction),
        "vertex_value": Shape(1, h_power=2),
    }


def vector_space(k: int) -> dict[str, Basis | Shape]:
    """Rot_T^k."""
    return {
        "cell_curl": curls(k - 1),
        "cell_complement": complement(k),
        "edge_tangential": Shape(1, k, tangential_trace, times_length=True, is_odd=True),
    }


def dimensions(k: int, cells: int, edges: int, vertices: int) -> dict[str, int]:
    """With each cell, edge and vertex counted once."""
    return {
        "Grad": k * (k + 1) // 2 * cells + k * edges + vertices,
        "Rot": k * (k + 2) * cells + (k + 1) * edges,
        "P": (k + 1) * (k + 2) // 2 * cells,
    }


@dataclass(frozen=True)
class DiscreteScalar(Generic[L]):
    """A family of elements of Grad_T^k: q_T, q_E on each edge and q_V at each vertex."""

    cell: Moments[L]
    edges: Sequence[Polynomial[L]]
    values: Sequence[L]

    @staticmethod
    def of(space: LocalSpace, blocks: Mapping[Block, L]) -> DiscreteScalar[L]:
        return DiscreteScalar(
            space.moments(blocks, "cell_value"),
            [scalar for (scalar,) in space.on_edges(blocks, "edge_value")],
            [value for (value,) in space.at_vertices(blocks, "vertex_value")],
        )

    @cached_property
    def blocks(self) -> dict[Block, L]:
        return {
            Block("cell_value"): self.cell.values,
            **{Block("edge_value", e): q.coefficients for e, q in enumerate(self.edges)},
            **{Block("vertex_value", i): value for i, value in enumerate(self.values)},
        }


@dataclass(frozen=True)
class DiscreteVector(Generic[L]):
    """A family of elements of Rot_T^k: v_R, v_R^c, and |E| v_E on each edge."""

    curl: Moments[L]
    complement: Moments[L]
    tangential: Sequence[Polynomial[L]]

    @staticmethod
    def of(space: LocalSpace, blocks: Mapping[Block, L]) -> DiscreteVector[L]:
        return DiscreteVector(
            space.moments(blocks, "cell_curl"),
            space.moments(blocks, "cell_complement"),
            [scalar for (scalar,) in space.on_edges(blocks, "edge_tangential")],
        )

    @cached_property
    def blocks(self) -> dict[Block, L]:
        return {
            Block("cell_curl"): self.curl.values,
            Block("cell_complement"): self.complement.values,
            **{Block("edge_tangential", e): v.coefficients for e, v in enumerate(self.tangential)},
        }
