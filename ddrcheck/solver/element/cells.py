"""The geometry of a batch of cells that have the same number of edges."""

import numpy as np

from ddrcheck.solver.element.arrays import Floats, cross, lengths
from ddrcheck.solver.element.quadrature import edge_rule, triangle_rule, triangulate
from ddrcheck.solver.element.tensors import rotation


class CellShapes:
    """Counter-clockwise polygons (cell, vertex, 2). Edge e leads from vertex e to the next.

    Positions are offsets from the centroid. Polynomials are written in the coordinates (ξ, η) along
    the principal axes of inertia, scaled by the cell's extent along each: there every cell is
    round, however thin and slanted it is.
    """

    def __init__(self, vertices: Floats) -> None:
        self.count, self.sides = vertices.shape[:2]
        relative = vertices - vertices[:, :1]
        triangles = triangulate(relative)
        spans = triangles[:, :, 1:] - triangles[:, :, :1]
        self.areas = np.abs(cross(spans[:, :, 0], spans[:, :, 1])) / 2
        shares = self.areas / self.areas.sum(axis=1, keepdims=True)
        middle = np.einsum("ct,ctvd->cd", shares, triangles) / 3
        self.centers: Floats = vertices[:, 0] + middle
        self.corners: Floats = relative - middle[:, None]
        self.triangles: Floats = triangles - middle[:, None, None]
        self.diameters: Floats = lengths(relative[:, None] - relative[:, :, None]).max(axis=(1, 2))

        self.edges: Floats = np.roll(relative, -1, axis=1) - relative
        self.lengths = lengths(self.edges)
        self.tangents: Floats = self.edges / self.lengths[..., None]
        # (t, n) is right-handed, so n points inwards and ω_TE = −1.
        self.normals: Floats = self.tangents[..., ::-1] * [-1, 1]

        inertia = _inertia(self.triangles, shares)
        angles = np.arctan2(2 * inertia[:, 0, 1], inertia[:, 0, 0] - inertia[:, 1, 1]) / 2
        cosines, sines = np.cos(angles), np.sin(angles)
        self.axes: Floats = np.stack([cosines, sines, -sines, cosines], axis=-1).reshape(-1, 2, 2)
        self.rotation = rotation(self.axes)
        # Measured again along the axes: the small eigenvalue of `inertia` has lost its digits.
        principal = _inertia(self.turned(self.triangles), shares)
        self.radii: Floats = 2 * np.sqrt(np.diagonal(principal, axis1=1, axis2=2))

    def turned(self, vectors: Floats) -> Floats:
        """The components of vectors (cell, …, 2) along the axes."""
        return _transformed(vectors, self.axes)

    def scaled(self, offsets: Floats) -> Floats:
        """(ξ, η) at offsets (cell, …, 2)."""
        return _transformed(offsets, self.axes / self.radii[:, :, None])

    def quadrature(self, degree: int) -> tuple[Floats, Floats]:
        """Offsets (cell, point, 2) and weights (cell, point)."""
        barycentric, weights = triangle_rule(degree)
        offsets = (barycentric @ self.triangles).reshape(self.count, -1, 2)
        return offsets, (self.areas[..., None] * weights).reshape(self.count, -1)

    def edge_offsets(self, degree: int) -> Floats:
        """The points of the edge rule, as (cell, edge, point, 2)."""
        return self.corners[:, :, None] + edge_rule(degree)[0][:, None] * self.edges[:, :, None]


def _inertia(triangles: Floats, shares: Floats) -> Floats:
    """The mean of x ⊗ x over each cell."""
    points = np.concatenate([triangles, triangles.sum(axis=2, keepdims=True)], axis=2)
    return np.asarray(np.einsum("ct,ctij->cij", shares / 12, points.mT @ points), dtype=float)


def _transformed(vectors: Floats, matrices: Floats) -> Floats:
    return (vectors.reshape(len(matrices), -1, 2) @ matrices.mT).reshape(vectors.shape)
