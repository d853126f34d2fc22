"""All the cells of a mesh at once, as triangles: for work that follows a point or a load."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ddrcheck.errors import InputError
from ddrcheck.solver.arrays import Floats, Indices, Mask, cross, lengths
from ddrcheck.solver.monomials import vandermonde
from ddrcheck.solver.numbering import Batch

# A point this close to a cell, relative to the cell's diameter, touches it.
TOUCHING = 1e-9


@dataclass(frozen=True)
class Triangles:
    """Each lies in one of the `cells`. Its corners (triangle, 3, 2) are offsets from x_T."""

    cells: Indices
    corners: Floats

    def __len__(self) -> int:
        return len(self.cells)

    def __getitem__(self, chosen: Indices | Mask | slice) -> "Triangles":
        return Triangles(self.cells[chosen], self.corners[chosen])

    @property
    def areas(self) -> Floats:
        spans = self.corners[:, 1:] - self.corners[:, :1]
        return np.abs(cross(spans[:, 0], spans[:, 1])) / 2

    def chunks(self, size: int) -> Iterator["Triangles"]:
        return (self[start : start + size] for start in range(0, len(self), size))

    def quartered(self) -> "Triangles":
        a, b, c = np.moveaxis(self.corners, 1, 0)
        ab, bc, ca = (a + b) / 2, (b + c) / 2, (c + a) / 2
        quarters = np.stack([a, ab, ca, ab, b, bc, ca, bc, c, ab, bc, ca], axis=1)
        return Triangles(np.repeat(self.cells, 4), quarters.reshape(-1, 3, 2))


class Tiling:
    """Its arrays follow the mesh's order of cells."""

    def __init__(self, batches: Sequence[Batch]) -> None:
        self._batches = batches
        self._order = np.argsort(np.concatenate([batch.cells for batch in batches]))
        cells = [batch.geometry for batch in batches]
        self.centers = self.gathered([each.centers for each in cells])
        self.diameters = self.gathered([each.diameters for each in cells])
        self.areas = self.gathered([each.areas.sum(axis=1) for each in cells])
        self._scalings = self.gathered([each.axes / each.radii[:, :, None] for each in cells])
        self.triangles = Triangles(
            np.concatenate([np.repeat(b.cells, b.geometry.sides - 2) for b in batches]),
            np.concatenate([each.triangles.reshape(-1, 3, 2) for each in cells]),
        )

    def gathered(self, by_batch: Sequence[Floats]) -> Floats:
        """One array for the mesh, from one for each batch."""
        return np.concatenate(by_batch)[self._order]

    def with_neighbours(self, cells: Mask) -> Mask:
        """The cells, and those that share a vertex with one."""
        vertices = np.concatenate([b.vertices[cells[b.cells]].ravel() for b in self._batches])
        near = [np.isin(batch.vertices, vertices).any(axis=1) for batch in self._batches]
        return np.concatenate(near)[self._order]

    def points(self, cells: Indices, offsets: Floats) -> Floats:
        """The positions of offsets (cell, point, 2)."""
        return offsets + self.centers[cells, None]

    def monomials(self, cells: Indices, offsets: Floats, degree: int) -> Floats:
        """Each cell's scaled monomials at offsets (cell, point, 2)."""
        return vandermonde(offsets @ self._scalings[cells].mT, degree)

    def around(self, point: tuple[float, float]) -> tuple[Indices, Floats]:
        """The cells that touch a point, and the angle that each fills there."""
        found, angles = [], []
        for batch in self._batches:
            cells = batch.geometry
            with np.errstate(all="ignore"):
                away = (point - cells.centers)[:, None] - cells.corners
                near = distances(away, cells.edges) <= TOUCHING * cells.diameters[:, None]
                following = np.roll(away, -1, axis=1)
                seen = np.arctan2(cross(away, following), (away * following).sum(axis=-1))
            # The edges that the point is not on subtend 2π inside, π on an edge, and 0 outside.
            winding = np.where(near, 0, seen).sum(axis=1)
            touching = near.any(axis=1) | (winding > np.pi)
            found.append(batch.cells[touching])
            angles.append(winding[touching])
        if not sum(map(len, found)):
            raise InputError(f"the point ({point[0]:.12g}, {point[1]:.12g}) is outside the plate")
        return np.concatenate(found), np.concatenate(angles)


def distances(away: Floats, segments: Floats) -> Floats:
    """To segments, from points at `away` from their starts."""
    spans = lengths(segments)
    tangents = segments / spans[..., None]
    along = np.clip((away * tangents).sum(axis=-1), 0, spans)
    return lengths(away - along[..., None] * tangents)
