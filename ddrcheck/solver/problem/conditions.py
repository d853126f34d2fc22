"""What the supports impose on Σ_h, and which data of u they let into the right-hand side.

| edge     | imposed                                                    | given   |
| clamped  | nothing                                                    | u, ∂ₙu  |
| simple   | τ_E, and τ_V n·n at both ends                              | u       |
| symmetry | D_E, and the jump of τ_V n·t at an end where u is not held | ∂ₙu     |
| free     | all of those                                               | nothing |

Σ_h,0 is the subspace on which all that is imposed vanishes.
"""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from ddrcheck.solver.domain.numbering import CellBatch
from ddrcheck.solver.element.arrays import Floats, Indices, Mask, apply, cross, lengths
from ddrcheck.solver.element.layout import Layout
from ddrcheck.solver.element.quadrature import legendre
from ddrcheck.solver.element.tensors import dyad
from ddrcheck.solver.problem.supports import CLAMPED, FREE, SIMPLE, STRAIGHT, SYMMETRY, Boundary

_INTERIOR = -1
# Directions that differ by less than this differ by round-off.
_SAME = 1e-13
# Conditions at a vertex either coincide, or are independent by about STRAIGHT.
_DEPENDENT = 1e-6


@dataclass(frozen=True)
class GivenData:
    """1 or 0, by (cell, side): whether the edge is on ∂Ω, and whether u, ∂ₙu and u(x_V) enter."""

    on_boundary: Floats
    values: Floats
    slopes: Floats
    corners: Floats


@dataclass(frozen=True)
class Subspace:
    """Σ_h,0 on some cells: τ = `basis` z in their shared unknowns. Imposed columns are zero.

    z = `coordinates` τ on the subspace.
    """

    basis: Floats
    coordinates: Floats

    def imposed_part(self, unknowns: Floats) -> Floats:
        """An element with the same imposed values as the one given, and nothing else of it."""
        return unknowns - apply(self.basis, apply(self.coordinates, unknowns))


class Conditions:
    """The conditions of a whole mesh, by edge and by vertex."""

    def __init__(self, boundary: Boundary) -> None:
        edges, vertices = len(boundary.mesh.edges), len(boundary.mesh.coordinates)
        self._kinds = np.full(edges, _INTERIOR)
        self._kinds[boundary.edges] = boundary.kinds
        self._is_held = np.zeros(vertices, bool)
        self._is_held[boundary.vertices[boundary.is_held]] = True
        self._is_imposed = np.zeros(vertices, bool)
        self._is_imposed[boundary.vertices[boundary.kinds != CLAMPED]] = True
        # The columns span the τ_V that are allowed.
        self._allowed = np.tile(np.eye(3), (vertices, 1, 1))
        # By (edge, end): τ_V n·t on an edge, less that on the straight side that it stands for.
        self._stray_twists = np.zeros((edges, 2, 3))
        self._is_bent = np.zeros(edges, bool)

        meeting = defaultdict(list)
        for edge in np.flatnonzero(boundary.kinds != CLAMPED):
            for end, vertex in enumerate(boundary.vertices[edge]):
                meeting[vertex].append((edge, end))
        for vertex, found in meeting.items():
            outer, ends = np.array(found).T
            self._impose(vertex, boundary.edges[outer], ends, boundary.tangents[outer])
        # All the cells at a vertex must agree on whether u(x_V) enters.
        self._has_value = self._is_held.copy()
        self._has_value[boundary.vertices[self._is_bent[boundary.edges]]] = True

    def _impose(self, vertex: int, edges: Indices, ends: Indices, tangents: Floats) -> None:
        straightened = _straightened(tangents)
        normals = straightened[:, ::-1] * [-1, 1]
        rows = list(dyad(normals, normals) * (self._kinds[edges, None] != SYMMETRY))
        if not self._is_held[vertex]:
            twists = dyad(normals, straightened)
            rows.append((2 * ends - 1) @ twists)
            self._stray_twists[edges, ends] = dyad(tangents[:, ::-1] * [-1, 1], tangents) - twists
        _, sizes, directions = np.linalg.svd(np.array(rows))
        directions[: np.count_nonzero(sizes > _DEPENDENT)] = 0
        self._allowed[vertex] = directions.T
        self._is_bent[edges] |= np.abs(cross(tangents, straightened)) > _SAME

    def given_data(self, batch: CellBatch) -> GivenData:
        kinds = self._kinds[batch.edges]
        # On a side that is only nearly straight, Σ_h,0 only nearly ignores the other data.
        bent = self._is_bent[batch.edges]
        return GivenData(
            on_boundary=1.0 * (kinds != _INTERIOR),
            values=(~_may_sink(kinds) | bent).astype(float),
            slopes=(~_may_turn(kinds) | bent).astype(float),
            corners=self._has_value[batch.vertices].astype(float),
        )

    def subspace(self, batch: CellBatch, layout: Layout) -> Subspace | None:
        """None where nothing is imposed."""
        if not self._is_imposed[batch.vertices].any():
            return None
        kinds = self._kinds[batch.edges][..., None]
        basis = np.zeros((len(kinds), layout.size, layout.size))
        basis[:, layout.normal_normal, layout.normal_normal] = ~_may_turn(kinds)
        basis[:, layout.shear, layout.shear] = ~_may_sink(kinds)
        allowed = self._allowed[batch.vertices]
        basis[:, layout.vertex[:, :, None], layout.vertex[:, None]] = allowed
        coordinates = basis.mT.copy()

        # A stray twist is a force at the vertex, which would hold the plate like a spring. D_E
        # cancels it: ∫_E D_E q = ω_EV (stray twist) q(x_V) for q in P^{k−2}(E).
        signs = layout.signs(batch.directions)[:, layout.shear] / batch.geometry.lengths[..., None]
        for end, at_end in enumerate(legendre(np.array([0.0, 1.0]), layout.degree - 2)):
            forces = self._stray_twists[batch.edges, end][:, :, None] @ np.roll(allowed, -end, 1)
            columns = np.roll(layout.vertex, -end, axis=0)[:, None]
            shears = (2 * end - 1) * (signs * at_end)[..., None] * forces
            basis[:, layout.shear[:, :, None], columns] = shears
        shared = slice(layout.interior, None)
        return Subspace(basis[:, shared, shared], coordinates[:, shared, shared])


def _may_sink(kinds: Indices) -> Mask:
    return np.isin(kinds, (FREE, SYMMETRY))


def _may_turn(kinds: Indices) -> Mask:
    return np.isin(kinds, (FREE, SIMPLE))


def _straightened(tangents: Floats) -> Floats:
    """For each edge at a vertex, the mean direction of those that are in line with it."""
    in_line = np.abs(cross(tangents[:, None], tangents)) < STRAIGHT
    sums: Floats = (in_line * np.sign(tangents @ tangents.T)) @ tangents
    return sums / lengths(sums)[:, None]
