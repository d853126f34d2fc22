"""The stabilisation, the discrete L² product and the component norm on Σ_T^{k−1}."""

from collections.abc import Sequence

from ddrcheck.algebra.matrices.linear import L
from ddrcheck.algebra.polynomials.cell import ExactCell
from ddrcheck.algebra.polynomials.polynomial import Polynomial
from ddrcheck.complexes.plates.tensor_reconstruction import TensorReconstruction
from ddrcheck.complexes.plates.traces import normal_normal, shear
from ddrcheck.discrete.spaces import Block
from ddrcheck.discrete.squares import (
    Square,
    cell_square,
    edge_square,
    field_squares,
    once,
    vertex_square,
)


def component_norm(tau: TensorReconstruction[L]) -> list[Square[L]]:
    """‖τ_H‖² + ‖τ_H^c‖² + Σ_E (h ‖τ_E‖² + h³ ‖D_E‖²) + Σ_V h² |τ_V|²."""
    unknowns = tau.tau
    return [
        cell_square("cell_hessian", unknowns.hessian),
        cell_square("cell_complement", unknowns.complement),
        *_boundary_squares(tau.cell, unknowns.normal_normal, unknowns.shear, unknowns.values),
    ]


def l2_product(tau: TensorReconstruction[L]) -> list[Square[L]]:
    """‖P τ‖² + s(τ, τ)."""
    return [*field_squares(tau.cell, tau.potential.field), *stabilisation(tau)]


@once
def stabilisation(tau: TensorReconstruction[L]) -> list[Square[L]]:
    """s(τ, τ), with p = P τ:

    Σ_E h ‖p n·n − P_E τ‖² + Σ_E h³ ‖∂ₜ(p n·t) + div p·n − D_E‖² + Σ_V h² |p(x_V) − τ_V|².
    """
    cell, unknowns, potential = tau.cell, tau.tau, tau.potential.field
    return _boundary_squares(
        cell,
        [
            normal_normal(edge, edge.restrict(potential)) - tau.edge_potentials[edge.index]
            for edge in cell.edges
        ],
        [shear(edge, potential) - unknowns.shear[edge.index] for edge in cell.edges],
        [
            [a - b for a, b in zip(cell.value(potential, i), unknowns.values[i], strict=True)]
            for i in cell.vertices
        ],
    )


def _boundary_squares(
    cell: ExactCell,
    moments: Sequence[Polynomial[L]],
    shears: Sequence[Polynomial[L]],
    values: Sequence[Sequence[L]],
) -> list[Square[L]]:
    """Σ_E (h ‖moment‖² + h³ ‖D‖²) + Σ_V h² |value|², where `shears` are |E| D."""
    h2 = cell.diameter_squared
    squares = []
    for edge, moment, force in zip(cell.edges, moments, shears, strict=True):
        # h ∫_E = h |E| ∫₀¹, and h³ ∫_E D² = (h³ / |E|) ∫₀¹ (|E| D)².
        squares += [
            edge_square(Block("edge_normal_normal", edge.index), h2 * edge.length_squared, moment),
            edge_square(Block("edge_shear", edge.index), h2**3 / edge.length_squared, force),
        ]
    for vertex, value in enumerate(values):
        squares.append(vertex_square(Block("vertex_tensor", vertex), h2**2, value))
    return squares
