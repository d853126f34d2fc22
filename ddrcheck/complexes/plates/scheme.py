"""The clamped plate, `eq:discrete`: its material law and its boundary term."""

from dataclasses import dataclass

from flint import fmpq

from ddrcheck.algebra.matrices.linear import L
from ddrcheck.algebra.matrices.matrix import Matrix
from ddrcheck.algebra.polynomials.edge import ExactEdge
from ddrcheck.algebra.polynomials.polynomial import Parts
from ddrcheck.complexes.plates.boundary import div_div_term
from ddrcheck.complexes.plates.calculus import div_div, hess
from ddrcheck.complexes.plates.tensor_reconstruction import TensorReconstruction
from ddrcheck.runtime.errors import InputError


@dataclass(frozen=True)
class Isotropic:
    """𝔸τ = D [(1 − ν) τ + ν tr(τ) I]."""

    bending_modulus: fmpq
    poisson_ratio: fmpq

    def __post_init__(self) -> None:
        if not self.bending_modulus > 0:
            raise InputError("bending_modulus must be positive")
        if not 0 <= self.poisson_ratio < 1:
            raise InputError("poisson_ratio must be at least 0 and below 1")

    @property
    def weight(self) -> fmpq:
        """1 / (D(1 + ν)), `eq:ah.bh`."""
        return 1 / (self.bending_modulus * (1 + self.poisson_ratio))

    def compliance(self, field: Parts[L]) -> Parts[L]:
        """𝔸⁻¹τ = [τ − ν tr(τ) I / (1 + ν)] / (D(1 − ν))."""
        (t11, t12, t22), nu = field, self.poisson_ratio
        spherical, factor = (t11 + t22) * (nu / (1 + nu)), 1 / (self.bending_modulus * (1 - nu))
        return (t11 - spherical) * factor, t12 * factor, (t22 - spherical) * factor

    def load(self, u: Parts[Matrix]) -> Parts[Matrix]:
        """f = div div 𝔸 hess u = D Δ²u."""
        return (div_div(hess(u))[0] * self.bending_modulus,)


def boundary_term(tau: TensorReconstruction[L], edge: ExactEdge, u: Parts[Matrix]) -> L:
    """An edge's share of −B(P_E τ, u), which `eq:ibp.SigmaT` leaves on ∂Ω in `eq:discrete:flux`."""
    unknowns = tau.tau.on(edge)
    moment = tau.edge_potentials[edge.index]
    return -div_div_term(edge, unknowns.values, moment, unknowns.shear, u).value()
