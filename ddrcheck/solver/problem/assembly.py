"""The scheme on one mesh, step by step: its numbering, its supports, and each cell's terms."""

from dataclasses import dataclass

import numpy as np

from ddrcheck.geometry.mesh import Mesh
from ddrcheck.solver.domain.numbering import CellBatch, batches, shared_count
from ddrcheck.solver.domain.tiling import Tiling
from ddrcheck.solver.element.arrays import Floats, apply
from ddrcheck.solver.element.layout import Layout
from ddrcheck.solver.element.operators import LocalOperators
from ddrcheck.solver.element.reconstruction import particular_moment
from ddrcheck.solver.problem.conditions import Conditions, Subspace
from ddrcheck.solver.problem.data import Problem
from ddrcheck.solver.problem.loads import Loading
from ddrcheck.solver.problem.supports import Boundary

# On s_Σ,T round a concentrated load, where σ is no polynomial and s would act like a soft spring.
_RELAXATION = 1e-4


@dataclass(frozen=True)
class LocalScheme:
    """A batch's share of `eq:discrete`, before anything is eliminated.

    a(σ, τ) + ∫ DD τ u = `boundary_term` · τ for τ in the `subspace`, and −DD σ = `load`.
    Here a(σ, τ) = ∫ 𝔸⁻¹ (P σ + `particular`) : P τ + `weights` s(σ, τ), as in `eq:ah.bh` except
    round a concentrated load. `interpolates` is (I_Σ σ, π u) if the exact solution is known.
    """

    operators: LocalOperators
    weights: Floats
    load: Floats
    particular: Floats
    boundary_term: Floats
    subspace: Subspace | None
    interpolates: tuple[Floats, Floats] | None


class PlateAssembly:
    """`dim_sigma` and `dim_deflection` count the unknowns, of which `shared` are not one cell's."""

    def __init__(self, mesh: Mesh, degree: int, problem: Problem, warns: bool = True) -> None:
        self.mesh, self.degree, self.problem = mesh, degree, problem
        self.shared = shared_count(mesh, degree)
        self.dim_sigma, self.dim_deflection = unknown_counts(mesh, degree)
        self.batches = batches(mesh, degree)
        self.tiling = Tiling(self.batches)
        self.boundary = Boundary(mesh, self.tiling, problem.supports)
        self._conditions = Conditions(self.boundary)
        self.loading = Loading(self.tiling, degree)
        for load in problem.point_loads:
            self.loading.add_point(load, self.boundary)
        # The data of a given solution go through the cells' own rule, as in the paper's tests.
        self._is_adaptive = not (problem.is_manufactured or problem.field.is_constant)
        if self._is_adaptive:
            self.loading.add_distributed(problem.field)
        elif warns and not problem.field.is_constant:
            self.loading.check_resolved(problem.field)
        self._is_relaxed = self.tiling.with_neighbours(self.loading.is_concentrated)

    def local_scheme(self, batch: CellBatch) -> LocalScheme:
        problem, local = self.problem, LocalOperators(batch.geometry, batch.directions, self.degree)
        return LocalScheme(
            local,
            problem.material.stabilisation
            * np.where(self._is_relaxed[batch.cells], _RELAXATION, 1),
            *self._load(local, batch),
            problem.boundary_term(local, self._conditions.given_data(batch)),
            self._conditions.subspace(batch, local.layout),
            problem.interpolates(local) if problem.is_manufactured else None,
        )

    def _load(self, local: LocalOperators, batch: CellBatch) -> tuple[Floats, Floats]:
        """π^{k−2} f, and the moment that carries the rest of a concentrated load."""
        bases, size = local.bases, local.layout.deflections
        moments = self.loading.moments[batch.cells]
        projection = apply(bases.coefficients[:, :size, :size].mT, moments[:, :size])
        particular = np.zeros((len(moments), 3 * bases.size, 1))
        if (is_concentrated := self.loading.is_concentrated[batch.cells]).any():
            rest = moments - apply(bases.mass.mT, projection)
            particular = particular_moment(bases, rest * is_concentrated[:, None])
        return projection + (0 if self._is_adaptive else self.problem.load(local)), particular


def unknown_counts(mesh: Mesh, degree: int) -> tuple[int, int]:
    """dim Σ_h and dim P^{k−2}(T_h)."""
    layout, count = Layout(degree, 3), len(mesh.cells)
    return shared_count(mesh, degree) + count * layout.interior, count * layout.deflections
