"""The data of a plate, and what they give on a batch of cells."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from ddrcheck.runtime.errors import InputError
from ddrcheck.solver.element.arrays import Floats, apply
from ddrcheck.solver.element.operators import LocalOperators
from ddrcheck.solver.problem.conditions import GivenData
from ddrcheck.solver.problem.fields import Field
from ddrcheck.solver.problem.loads import PointLoad
from ddrcheck.solver.problem.material import PlateMaterial
from ddrcheck.solver.problem.supports import Support

PAPER_SOLUTION = "sin(pi*x)*sin(pi*y)"


@dataclass(frozen=True)
class Problem:
    """σ + 𝔸 hess u = 0 and −div div σ = f, with the supports, which default to clamped.

    If `is_manufactured`, `field` is u and gives all the data. Otherwise it is f apart from the
    point loads, and the data on the boundary are zero.
    """

    material: PlateMaterial
    field: Field
    is_manufactured: bool
    supports: tuple[Support, ...] = ()
    point_loads: tuple[PointLoad, ...] = ()

    @classmethod
    def checked(
        cls,
        solution: object,
        load: object,
        material: PlateMaterial,
        supports: Iterable[str] | str = (),
        point_loads: Iterable[object] | str = (),
    ) -> "Problem":
        held = tuple(map(Support.parsed, _listed(supports)))
        forces = tuple(map(PointLoad.parsed, _listed(point_loads)))
        if load is None and not forces:
            given = PAPER_SOLUTION if solution is None else solution
            return cls(material, Field.checked("solution", given, 4), True, held)
        if solution is not None:
            raise InputError("give a solution or a load, and not both")
        field = Field.checked("load", 0 if load is None else load, 0)
        return cls(material, field, False, held, forces)

    def load(self, local: LocalOperators) -> Floats:
        """π^{k−2} f, where f = D Δ²u for a given u."""
        points = _points(local, local.bases.offsets)
        if self.is_manufactured:
            return _projected(local, self.material.bending_modulus * self.field.bilaplacian(points))
        return _projected(local, self.field.values(points))

    def boundary_term(self, local: LocalOperators, given: GivenData) -> Floats:
        """The right-hand side of `eq:discrete:flux`: −b(τ, u) on ∂Ω, by `eq:ibp.SigmaT`."""
        cells = local.cells
        if not self.is_manufactured or not given.on_boundary.any():
            return np.zeros((cells.count, local.layout.size))
        points = _points(local, local.edge_offsets)
        values = self.field.values(points) @ local.edge_projector.T
        slopes = apply(self.field.gradient(points), cells.normals) @ local.edge_projector.T
        corners = self.field.values(_points(local, cells.corners))
        values, slopes = given.values[..., None] * values, given.slopes[..., None] * slopes
        data = values[..., None], slopes[..., None], (given.corners * corners)[..., None]
        return -local.boundary_form(*data, given.on_boundary)[:, 0]

    def interpolates(self, local: LocalOperators) -> tuple[Floats, Floats]:
        """I_Σ σ and π^{k−2} u, for a given u."""
        law = -self.material.law(1)
        moments = local.interpolate(
            lambda offsets: self.field.hessian(_points(local, offsets)) @ law,
            lambda offsets: self.field.hessian_gradient(_points(local, offsets)) @ law,
        )
        return moments, _projected(local, self.field.values(_points(local, local.bases.offsets)))


def _listed(given: object) -> list[object]:
    """One item, or None, may stand for a list."""
    if isinstance(given, Iterable) and not isinstance(given, str):
        return list(given)
    return [] if given is None else [given]


def _points(local: LocalOperators, offsets: Floats) -> Floats:
    return offsets + local.cells.centers.reshape(-1, *[1] * (offsets.ndim - 2), 2)


def _projected(local: LocalOperators, values: Floats) -> Floats:
    return apply(local.bases.projector[:, : local.layout.deflections], values)
