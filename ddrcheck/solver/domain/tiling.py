"""All the cells of a mesh at once, as triangles: for work that follows a point or a load."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ddrcheck.runtime.errors import InputError
from ddrcheck.solver.domain.numbering import CellBatch
from ddrcheck.solver.element.arrays import Floats, Indices, Mask, cross, lengths
from ddrcheck.solver.element.cells import CellShapes
from ddrcheck.solver.element.monomials import vandermonde

# A point this close to a cell, relative to the cell's diameter, touches it.
TOUCHING = 1e-9
# Rounded coordinates may be off by the lesser of these shares: of the plate, and of a cell's width.
_OF_PLATE, _OF_CELL = 1e-4, 1e-2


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

    def __init__(self, batches: Sequence[CellBatch]) -> None:
        self.batches = batches
        self._order = np.argsort(np.concatenate([batch.cells for batch in batches]))
        cells = [batch.geometry for batch in batches]
        self.centers = self.gathered([each.centers for each in cells])
        self.diameters = self.gathered([each.diameters for each in cells])
        self.areas = self.gathered([each.areas.sum(axis=1) for each in cells])
        size = np.ptp(np.concatenate([b.coordinates.reshape(-1, 2) for b in batches]), axis=0).max()
        self.widths = self.areas / self.diameters
        self.tolerances = np.minimum(_OF_PLATE * size, _OF_CELL * self.widths)
        self.scalings = self.gathered([each.axes / each.radii[:, :, None] for each in cells])
        self.triangles = Triangles(
            np.concatenate([np.repeat(b.cells, b.geometry.sides - 2) for b in batches]),
            np.concatenate([each.triangles.reshape(-1, 3, 2) for each in cells]),
        )

    def gathered(self, by_batch: Sequence[Floats]) -> Floats:
        """One array for the mesh, from one for each batch."""
        return np.concatenate(by_batch)[self._order]

    def with_neighbours(self, cells: Mask) -> Mask:
        """The cells, and those that share a vertex with one."""
        vertices = np.concatenate([b.vertices[cells[b.cells]].ravel() for b in self.batches])
        near = [np.isin(batch.vertices, vertices).any(axis=1) for batch in self.batches]
        return np.concatenate(near)[self._order]

    def points(self, cells: Indices, offsets: Floats) -> Floats:
        """The positions of offsets (cell, point, 2)."""
        return offsets + self.centers[cells, None]

    def monomials(self, cells: Indices, offsets: Floats, degree: int) -> Floats:
        """Each cell's scaled monomials at offsets (cell, point, 2)."""
        return vandermonde(offsets @ self.scalings[cells].mT, degree)

    def touching(self, point: tuple[float, float]) -> Indices:
        """The cells at a point. One on the boundary may lie just outside, if either was rounded."""
        gaps = self.gathered([_gaps(batch.geometry, point) for batch in self.batches])
        for reach in (TOUCHING * self.diameters, self.tolerances):
            if (found := gaps <= reach).any():
                return np.flatnonzero(found)
        raise InputError(f"the point ({point[0]:.12g}, {point[1]:.12g}) is outside the plate")

    def arcs(self, center: tuple[float, float], radius: float) -> Floats:
        """The angle of a circle that lies in each cell."""
        return self.gathered([_arcs(batch.geometry, center, radius) for batch in self.batches])


def _gaps(cells: CellShapes, point: tuple[float, float]) -> Floats:
    with np.errstate(all="ignore"):
        away = (point - cells.centers)[:, None] - cells.corners
        is_inside = _angles(away, np.roll(away, -1, axis=1)).sum(axis=1) > np.pi
        return np.where(is_inside, 0, distances(away, cells.edges).min(axis=1))


def _arcs(cells: CellShapes, center: tuple[float, float], radius: float) -> Floats:
    """They are what the parts of the edges outside the circle subtend."""
    starts = cells.corners - (center - cells.centers)[:, None]
    nearest = -(starts * cells.tangents).sum(axis=-1)
    half_chords = np.sqrt(np.maximum(radius**2 - cross(starts, cells.tangents) ** 2, 0))
    first, entries, exits, last = (
        starts + np.clip(along, 0, cells.lengths)[..., None] * cells.tangents
        for along in (0, nearest - half_chords, nearest + half_chords, np.inf)
    )
    return np.asarray((_angles(first, entries) + _angles(exits, last)).sum(axis=1))


def _angles(first: Floats, second: Floats) -> Floats:
    return np.asarray(np.arctan2(cross(first, second), (first * second).sum(axis=-1)))


def distances(away: Floats, segments: Floats) -> Floats:
    """To segments, from points at `away` from their starts."""
    spans = lengths(segments)
    tangents = segments / spans[..., None]
    along = np.clip((away * tangents).sum(axis=-1), 0, spans)
    return lengths(away - along[..., None] * tangents)
