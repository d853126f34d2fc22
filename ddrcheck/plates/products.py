"""The stabilisation, the discrete L² product and the component norm on Σ_T^{k−1}.

Each is a sum of rational quadratic forms, weighted by square roots of rationals.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Generic

from flint import fmpq

from ddrcheck.algebra import interval
from ddrcheck.algebra.cell import Cell
from ddrcheck.algebra.linear import L, join
from ddrcheck.algebra.matrix import Matrix
from ddrcheck.algebra.moments import Moments
from ddrcheck.algebra.polynomial import Field, Polynomial, frobenius_weights
from ddrcheck.plates.spaces import Block, DiscreteTensor
from ddrcheck.plates.tensor_reconstruction import TensorReconstruction
from ddrcheck.plates.traces import normal_normal, shear


@dataclass(frozen=True)
class Square(Generic[L]):
    """The term √weight_squared · valuesᵀ mass values."""

    place: Block
    weight_squared: fmpq
    mass: Matrix
    values: L


def component_norm(cell: Cell, tau: DiscreteTensor[L]) -> list[Square[L]]:
    """‖τ_H‖² + ‖τ_H^c‖² + Σ_E (h ‖τ_E‖² + h³ ‖D_E‖²) + Σ_V h² |τ_V|²."""
    return [
        cell_square(tau.hessian, "cell_hessian"),
        cell_square(tau.complement, "cell_complement"),
        *_boundary_squares(cell, tau.normal_normal, tau.shear, tau.values),
    ]


def l2_product(tau: TensorReconstruction[L], potential: Moments[L]) -> list[Square[L]]:
    """‖p‖² + s(τ, τ), given p = P τ."""
    return [cell_square(potential), *stabilisation(tau, potential.field)]


def stabilisation(tau: TensorReconstruction[L], potential: Field[L]) -> list[Square[L]]:
    """s(τ, τ), given p = P τ:

    Σ_E h ‖p n·n − P_E τ‖² + Σ_E h³ ‖∂ₜ(p n·t) + div p·n − D_E‖² + Σ_V h² |p(x_V) − τ_V|².
    """
    cell, unknowns = tau.cell, tau.tau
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


def cell_square(field: Moments[L], component: str = "cell") -> Square[L]:
    """‖field‖² in L²(T)."""
    return Square(Block(component), fmpq(1), field.gram, field.coordinates)


def _boundary_squares(
    cell: Cell,
    moments: Sequence[Polynomial[L]],
    shears: Sequence[Polynomial[L]],
    values: Sequence[Sequence[L]],
) -> list[Square[L]]:
    """Σ_E (h ‖moment‖² + h³ ‖D‖²) + Σ_V h² |value|², where `shears` are |E| D."""
    h2 = cell.diameter_squared
    squares = []
    for edge, moment, force in zip(cell.edges, moments, shears, strict=True):
        # h ∫_E = h |E| ∫₀¹, and h³ ∫_E D² = (h³ / |E|) ∫₀¹ (|E| D)².
        for component, weight_squared, function in (
            ("edge_normal_normal", h2 * edge.length_squared, moment),
            ("edge_shear", h2**3 / edge.length_squared, force),
        ):
            mass = interval.mass(function.degree, function.degree)
            place = Block(component, edge.index)
            squares.append(Square(place, weight_squared, mass, function.coefficients))
    frobenius = Matrix.sparse(3, 3, ((i, i, w) for i, w in enumerate(frobenius_weights(3))))
    for vertex, value in enumerate(values):
        squares.append(Square(Block("vertex_tensor", vertex), h2**2, frobenius, join(value)))
    return squares
