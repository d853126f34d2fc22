"""The local operators on Σ_T^{k−1} (arXiv:2112.14497, sections 3.2 and 4.2), for a batch of cells.

Each is a stack of matrices with one column for each unknown. Polynomials on an edge are held as
Legendre coefficients, counter-clockwise; only the unknowns follow the edge's own direction.
"""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from ddrcheck.solver.element.arrays import Floats, apply
from ddrcheck.solver.element.bases import Bases
from ddrcheck.solver.element.cells import CellShapes
from ddrcheck.solver.element.layout import Layout
from ddrcheck.solver.element.monomials import AFFINE, derivatives, vandermonde
from ddrcheck.solver.element.quadrature import edge_rule, legendre
from ddrcheck.solver.element.tensors import dyad, shear_weights

# From offsets (cell, …, 2) to values (cell, …, 3), or to the two derivatives (cell, …, 2, 3).
TensorField = Callable[[Floats], Floats]


class LocalOperators:
    """`directions` (cell, edge) is +1 where t_E runs counter-clockwise, otherwise −1."""

    def __init__(self, cells: CellShapes, directions: Floats, degree: int) -> None:
        self.cells, self.degree = cells, degree
        self.layout = Layout(degree, cells.sides)
        self.signs = self.layout.signs(directions)
        self.bases = Bases(cells, degree)
        self.edge_offsets = cells.edge_offsets(degree)
        points, weights = edge_rule(degree)
        # From values at the points of the edge rule to π^{k−1} on the edge.
        self.edge_projector: Floats = legendre(points, degree - 1).T * weights

        # The test monomials: at the vertices, and projected on the edges with their gradients.
        self._at_vertices = vandermonde(cells.scaled(cells.corners), degree + 1)
        on_edges = self.edge_projector @ vandermonde(cells.scaled(self.edge_offsets), degree + 1)
        self._on_edges = on_edges
        self._gradients = [
            (on_edges.reshape(-1, len(matrix)) @ matrix).reshape(on_edges.shape)
            / radius[:, None, None, None]
            for matrix, radius in zip(derivatives(degree + 1), cells.radii.T, strict=True)
        ]

    @cached_property
    def traces(self) -> Floats:
        """(cell, side, row, unknown): k rows for P_E τ, k − 1 for D_E and 3 for τ_V.

        P_E τ is the polynomial of degree k − 1 with P_E τ(x_V) = τ_V n·n and π^{k−3} P_E τ = τ_E.
        """
        layout, k = self.layout, self.degree
        traces = np.zeros((self.cells.count, layout.sides, 2 * k + 2, layout.size))
        ends = legendre(np.array([0.0, 1.0]), k - 1)
        lifting = np.linalg.inv(np.vstack([np.eye(k - 2, k), ends]))
        normal_normal = dyad(self.cells.normals, self.cells.normals)[:, :, None]
        side, row = np.arange(layout.sides)[:, None, None], np.arange(k)[:, None]
        traces[:, side, row, layout.normal_normal[:, None]] = lifting[:, :-2]
        for end in (0, 1):
            vertex = np.roll(layout.vertex, -end, axis=0)[:, None]
            traces[:, side, row, vertex] = lifting[:, [k - 2 + end]] * normal_normal
        traces[:, side[..., 0], np.arange(k, 2 * k + 2), np.c_[layout.shear, layout.vertex]] = 1
        traces *= self.signs[:, None, None]
        return traces

    @property
    def edge_potential(self) -> Floats:
        """P_E τ, as (cell, edge, coefficient, unknown)."""
        return self.traces[:, :, : self.degree]

    def boundary_form(
        self, values: Floats, slopes: Floats, at_vertices: Floats, edges: Floats
    ) -> Floats:
        """b(τ, q) = Σ_E ω_TE [Σ_V ω_EV (τ_V n·t) q(x_V) + ∫_E P_E τ ∂ₙq − ∫_E D_E q], a row a q.

        `values` and `slopes` are q and ∂ₙq projected on the edges, as (cell, edge, coefficient, q).
        The sum runs over the edges where `edges` (cell, edge) is 1.
        """
        cells = self.cells
        omega = -edges[..., None]
        twists = omega * dyad(cells.normals, cells.tangents)
        # ω_EV is +1 on the edge that arrives at the vertex, −1 on the edge that leaves it.
        corners = (np.roll(twists, 1, axis=1) - twists)[..., None] * at_vertices[:, :, None]
        measure = omega[..., None] * cells.lengths[..., None, None]
        weights = np.concatenate([measure * slopes, -measure * values[:, :, :-1], corners], axis=2)
        return _stacked(weights).mT @ _stacked(self.traces)

    @cached_property
    def _tested_boundary(self) -> Floats:
        """b(τ, q) for each test monomial q."""
        normals = self.cells.turned(self.cells.normals)[:, :, None, None]
        slopes = normals[..., 0] * self._gradients[0] + normals[..., 1] * self._gradients[1]
        every_edge = np.ones_like(self.cells.lengths)
        return self.boundary_form(self._on_edges, slopes, self._at_vertices, every_edge)

    @cached_property
    def div_div(self) -> Floats:
        """∫ DD τ q = ∫ τ_H : hess q − b(τ, q) for q in P^{k−2}, where P_E τ acts as τ_E does."""
        size = self.layout.deflections
        moments = -self._tested_boundary[:, :size]
        moments[:, AFFINE:, self.layout.hessian] += self.bases.hessian_moments
        return self.bases.coefficients[:, :size, :size].mT @ moments

    @cached_property
    def tensor_potential(self) -> Floats:
        """∫ P τ : (hess q + υ) = ∫ DD τ q + b(τ, q) + ∫ τ^c : υ on P^{k+1} × H^{c,k−1}."""
        layout, bases = self.layout, self.bases
        moments = np.zeros((self.cells.count, 3 * bases.size, layout.size))
        high = slice(layout.deflections, None)
        first_complement = bases.mass.shape[-1] - AFFINE
        # For q in P^{k−2} the right-hand side is ∫ τ_H : hess q, by the definition of DD.
        moments[:, layout.hessian, layout.hessian] = bases.hessian_moments
        moments[:, layout.hessian.stop : first_complement] = (
            bases.mass[..., high].mT @ self.div_div + self._tested_boundary[:, high]
        )
        moments[:, first_complement:, layout.complement] = bases.complement_moments
        return bases.tensor_with_moments(moments)

    @cached_property
    def stabilisation(self) -> Floats:
        """S such that s(τ, τ) = |S τ|², which is

        Σ_E h ‖P τ n·n − P_E τ‖² + Σ_E h³ ‖shear(P τ) − D_E‖² + Σ_V h² |P τ(x_V) − τ_V|².
        """
        cells, k = self.cells, self.degree
        h, length = cells.diameters[:, None, None], cells.lengths[..., None]
        squares = np.broadcast_arrays(h * length, h**3 * length, h**2)
        weights = np.repeat(np.sqrt(np.concatenate(squares, axis=-1)), [k, k - 1, 3], axis=-1)
        defects = self._polynomial_traces() @ self.tensor_potential
        defects -= _stacked(self.traces)
        defects *= weights.reshape(cells.count, -1, 1)
        return defects

    @property
    def l2_product(self) -> Floats:
        """(υ, τ) = ∫ P υ : P τ + s(υ, τ)."""
        potential, stabilisation = self.tensor_potential, self.stabilisation
        return potential.mT @ potential + stabilisation.mT @ stabilisation

    def interpolate(self, field: TensorField, gradient: TensorField) -> Floats:
        """I τ = (π_H τ, π^c τ, (π^{k−3}(τ n·n), π^{k−2}(∂ₜ(τ n·t) + div τ·n))_E, (τ(x_V))_V)."""
        cells, layout, bases = self.cells, self.layout, self.bases
        projection = cells.rotation @ (bases.projector @ field(bases.offsets)).mT
        projection = projection.reshape(cells.count, -1)
        normal_normal = apply(field(self.edge_offsets), dyad(cells.normals, cells.normals))
        weights = shear_weights(cells.tangents, cells.normals)
        shear = np.einsum("cepdi,cedi->cep", gradient(self.edge_offsets), weights)

        unknowns = np.empty((cells.count, layout.size))
        unknowns[:, layout.hessian] = apply(bases.hessian.mT, projection)
        unknowns[:, layout.complement] = apply(bases.complement.mT, projection)
        unknowns[:, layout.normal_normal] = normal_normal @ self.edge_projector[:-2].T
        unknowns[:, layout.shear] = shear @ self.edge_projector[:-1].T
        unknowns[:, layout.vertex] = field(cells.corners)
        return self.signs * unknowns

    def _polynomial_traces(self) -> Floats:
        """τ n·n, shear(τ) and τ(x_V) for the basis of P^{k−1}(T; S), in the rows of `traces`."""
        cells, k, size = self.cells, self.degree, self.bases.size
        tangents, normals = cells.turned(cells.tangents), cells.turned(cells.normals)
        shear = shear_weights(tangents, normals)[:, :, None, :, :, None]
        along, across = (gradient[:, :, :-1, None, :size] for gradient in self._gradients)
        traces = np.empty((cells.count, cells.sides, 2 * k + 2, 3, size))
        normal_normal = dyad(normals, normals)[:, :, None, :, None]
        traces[:, :, :k] = normal_normal * self._on_edges[..., None, :size]
        traces[:, :, k:-3] = shear[:, :, :, 0] * along + shear[:, :, :, 1] * across
        to_plane = cells.rotation.mT[:, None, :, :, None]
        traces[:, :, -3:] = to_plane * self._at_vertices[:, :, None, None, :size]
        orthonormal = traces.reshape(cells.count, -1, size) @ self.bases.coefficients
        return orthonormal.reshape(cells.count, -1, 3 * size)


def _stacked(by_side: Floats) -> Floats:
    """(cell, side, row, column) as (cell, row, column)."""
    return by_side.reshape(len(by_side), -1, by_side.shape[-1])
