"""The clamped plate, `eq:discrete`: its material law and its boundary term."""

import math
from dataclasses import dataclass
from fractions import Fraction

from ddrcheck.complexes.plates.calculus import div_div
from ddrcheck.complexes.plates.spaces import Sigma
from ddrcheck.define import Edge, Field, Integral, hess, mixed_scheme, symmetric


@dataclass(frozen=True)
class Isotropic:
    """𝔸τ = D [(1 − ν) τ + ν tr(τ) I]."""

    bending_modulus: Fraction
    poisson_ratio: Fraction

    def __post_init__(self) -> None:
        if not self.bending_modulus > 0:
            raise ValueError("bending_modulus must be positive")
        if not 0 <= self.poisson_ratio < 1:
            raise ValueError("poisson_ratio must be at least 0 and below 1")

    @property
    def weight(self) -> Fraction:
        """1 / (D(1 + ν)), `eq:ah.bh`."""
        return 1 / (self.bending_modulus * (1 + self.poisson_ratio))

    def compliance(self, tau: Field) -> Field:
        """𝔸⁻¹τ = [τ − ν tr(τ) I / (1 + ν)] / (D(1 − ν))."""
        trace, nu = tau[0] + tau[2], self.poisson_ratio
        return (tau - symmetric(trace, 0, trace) * nu / (1 + nu)) / (
            self.bending_modulus * (1 - nu)
        )

    def load(self, u: Field) -> Field:
        """f = div div 𝔸 hess u = D Δ²u."""
        return div_div(hess(u)) * self.bending_modulus


def gamma(bending_modulus: float, poisson_ratio: float) -> float:
    """γ = [D² (1 + 1 / (D²(1 − ν)²))² + 1]^−½, `eq:def.gamma`."""
    return 1 / math.hypot(bending_modulus + 1 / (bending_modulus * (1 - poisson_ratio) ** 2), 1)


def boundary_data(tau: Sigma, u: Field, E: Edge) -> Integral:
    """What `eq:ibp.SigmaT` leaves on an edge of ∂Ω in `eq:discrete:flux`."""
    return -tau.boundary_term(E, tau.edge_potential[E], u)


CLAMPED_PLATE = mixed_scheme(
    "compliance_product",
    material=Isotropic,
    parameters={"bending_modulus": 2, "poisson_ratio": 0.25},
    boundary_term=boundary_data,
    boundary_data={
        "edge_normal_normal": "the normal slope of u",
        "edge_shear": "the values of u",
        "vertex_tensor": "the values and slopes of u at the vertices",
    },
)
