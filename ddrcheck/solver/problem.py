"""The data of a clamped plate, and what they give on a batch of cells."""

from dataclasses import dataclass

import numpy as np

from ddrcheck.errors import InputError
from ddrcheck.solver.arrays import Floats, apply
from ddrcheck.solver.fields import Field
from ddrcheck.solver.material import Material
from ddrcheck.solver.operators import LocalOperators

PAPER_SOLUTION = "sin(pi*x)*sin(pi*y)"


@dataclass(frozen=True)
class Problem:
    """σ + 𝔸 hess u = 0 and −div div σ = f, with u and ∂ₙu given on the boundary.

    If `is_manufactured`, `field` is u and gives all the data. Otherwise it is f, and u = ∂ₙu = 0.
    """

    material: Material
    field: Field
    is_manufactured: bool

    @classmethod
    def checked(cls, solution: object, load: object, material: Material) -> "Problem":
        if load is None:
            given = PAPER_SOLUTION if solution is None else solution
            return cls(material, Field.checked("solution", given, 4), True)
        if solution is not None:
            raise InputError("give a solution or a load, and not both")
        return cls(material, Field.checked("load", load, 0), False)

    def load(self, local: LocalOperators) -> Floats:
        """π^{k−2} f, where f = D Δ²u for a given u."""
        points = _points(local, local.bases.offsets)
        if self.is_manufactured:
            return _projected(local, self.material.bending_modulus * self.field.bilaplacian(points))
        return _projected(local, self.field.values(points))

    def boundary_term(self, local: LocalOperators, on_boundary: Floats) -> Floats:
        """The right-hand side of `eq:discrete:flux`: −b(τ, u) on ∂Ω, by `eq:ibp.SigmaT`."""
        cells = local.cells
        if not self.is_manufactured or not on_boundary.any():
            return np.zeros((cells.count, local.layout.size))
        points = _points(local, local.edge_offsets)
        values = self.field.values(points) @ local.edge_projector.T
        slopes = apply(self.field.gradient(points), cells.normals) @ local.edge_projector.T
        corners = self.field.values(_points(local, cells.corners))
        data = values[..., None], slopes[..., None], corners[..., None]
        return -local.boundary_form(*data, on_boundary)[:, 0]

    def interpolates(self, local: LocalOperators) -> tuple[Floats, Floats]:
        """I_Σ σ and π^{k−2} u, for a given u."""
        law = -self.material.law(1)
        moments = local.interpolate(
            lambda offsets: self.field.hessian(_points(local, offsets)) @ law,
            lambda offsets: self.field.hessian_gradient(_points(local, offsets)) @ law,
        )
        return moments, _projected(local, self.field.values(_points(local, local.bases.offsets)))


def _points(local: LocalOperators, offsets: Floats) -> Floats:
    return offsets + local.cells.centers.reshape(-1, *[1] * (offsets.ndim - 2), 2)


def _projected(local: LocalOperators, values: Floats) -> Floats:
    return apply(local.bases.projector[:, : local.layout.deflections], values)
