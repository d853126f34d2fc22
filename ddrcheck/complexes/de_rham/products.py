"""The stabilisations, the discrete L² products and the component norms on Grad and Rot."""

from flint import fmpq

from ddrcheck.algebra.matrices.linear import L
from ddrcheck.complexes.de_rham.scalar_reconstruction import ScalarReconstruction
from ddrcheck.complexes.de_rham.traces import tangential_trace
from ddrcheck.complexes.de_rham.vector_reconstruction import VectorReconstruction
from ddrcheck.discrete.spaces import Block
from ddrcheck.discrete.squares import (
    Square,
    cell_square,
    edge_square,
    field_squares,
    once,
    vertex_square,
)


def scalar_product(q: ScalarReconstruction[L]) -> list[Square[L]]:
    """‖P q‖² + s(q, q)."""
    return [*field_squares(q.cell, q.potential.field), *scalar_stabilisation(q)]


@once
def scalar_stabilisation(q: ScalarReconstruction[L]) -> list[Square[L]]:
    """Σ_E h_E ∫_E (P q − q_∂)², where h_E ∫_E = |E|² ∫₀¹."""
    return [
        edge_square(
            Block("edge_value", edge.index),
            edge.length_squared**2,
            edge.restrict(q.potential.field)[0] - q.traces[edge.index],
        )
        for edge in q.cell.edges
    ]


def scalar_component_norm(q: ScalarReconstruction[L]) -> list[Square[L]]:
    """‖q_T‖² + Σ_E h ‖q_E‖² + Σ_V h² q_V², with h = h_T."""
    h2, unknowns = q.cell.diameter_squared, q.q
    return [
        cell_square("cell_value", unknowns.cell),
        *(
            edge_square(Block("edge_value", edge.index), h2 * edge.length_squared, value)
            for edge, value in zip(q.cell.edges, unknowns.edges, strict=True)
        ),
        *(
            vertex_square(Block("vertex_value", i), h2**2, [v])
            for i, v in enumerate(unknowns.values)
        ),
    ]


def vector_product(v: VectorReconstruction[L]) -> list[Square[L]]:
    """‖P v‖² + s(v, v)."""
    return [*field_squares(v.cell, v.potential.field), *vector_stabilisation(v)]


@once
def vector_stabilisation(v: VectorReconstruction[L]) -> list[Square[L]]:
    """Σ_E h_E ∫_E (P v · t − v_E)², which is Σ_E ∫₀¹ (P v · d − |E| v_E)²."""
    return [
        edge_square(
            Block("edge_tangential", edge.index),
            fmpq(1),
            tangential_trace(edge, v.potential.field)[0] - v.v.tangential[edge.index],
        )
        for edge in v.cell.edges
    ]


def vector_component_norm(v: VectorReconstruction[L]) -> list[Square[L]]:
    """‖v_R‖² + ‖v_R^c‖² + Σ_E h ‖v_E‖², where h ∫_E v_E² = (h / |E|) ∫₀¹ (|E| v_E)²."""
    h2, unknowns = v.cell.diameter_squared, v.v
    return [
        cell_square("cell_curl", unknowns.curl),
        cell_square("cell_complement", unknowns.complement),
        *(
            edge_square(Block("edge_tangential", edge.index), h2 / edge.length_squared, value)
            for edge, value in zip(v.cell.edges, unknowns.tangential, strict=True)
        ),
    ]
