"""A solved plate: its errors, and its fields at points."""

import math
import os
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ddrcheck.errors import InputError
from ddrcheck.geometry.mesh import Mesh
from ddrcheck.solver.arrays import Floats, cross, lengths
from ddrcheck.solver.bases import polynomial_values
from ddrcheck.solver.condensation import Recovered
from ddrcheck.solver.material import real_number
from ddrcheck.solver.tensors import WEIGHTS

# A point this close to a cell, relative to the cell's diameter, touches it.
_TOUCHING = 1e-9
# Its square is then beyond 1 / ε in the system. Kershaw's cells stay below 1e5.
_DEGENERATE = 1e8


@dataclass(frozen=True)
class Probe:
    """u_h, and P σ_h as (σ11, σ12, σ22), averaged over the `cells` cells that touch the point."""

    point: tuple[float, float]
    deflection: float
    moment: tuple[float, float, float]
    cells: int


class PlateSolution:
    """`error` is the left side of Theorem 6, and `energy_error` the same with a_h for the moments.

    Both are None without an exact solution. `unknowns` counts the moments, `dim_sigma` of them,
    and the deflections, before condensation. `notes` warns of degenerate cells.
    """

    def __init__(
        self, mesh: Mesh, degree: int, batches: Sequence[Recovered], moments: int, deflections: int
    ) -> None:
        self.mesh, self.degree, self._batches = mesh, degree, batches
        self.cells, self.dim_sigma, self.unknowns = len(mesh.cells), moments, moments + deflections
        self.h = max(float(batch.cells.diameters.max()) for batch in batches)
        self.error: float | None = None
        self.energy_error: float | None = None
        if squares := [batch.squared_errors for batch in batches if batch.squared_errors]:
            u, product, energy = map(sum, zip(*squares, strict=True))
            self.error, self.energy_error = math.sqrt(product + u), math.sqrt(energy + u)
        fields = [field for batch in batches for field in (batch.deflection, batch.moment)]
        if not all(
            np.isfinite(f).all() for f in (*fields, self.error or 0, self.energy_error or 0)
        ):
            raise InputError("the solution overflows double precision; rescale the data")

    @property
    def notes(self) -> list[str]:
        worst, index = max(
            (batch.magnification.max(), batch.indices[batch.magnification.argmax()])
            for batch in self._batches
        )
        if worst < _DEGENERATE:
            return []
        return [
            f"cell {self.mesh.cell_numbers[index]} is far from shape-regular (its norm ratio is"
            f" over {worst:.0e} at this degree), so the results may be unreliable"
        ]

    def probe(self, x: float | str, y: float | str) -> Probe:
        """The fields at a point of the plate."""
        point = real_number("x", x), real_number("y", y)
        found = []
        for batch in self._batches:
            offsets = (point - batch.cells.centers)[:, None]
            if (touching := _touches(batch, offsets)).any():
                found.append(self._values(batch, offsets)[touching, 0])
        if not found:
            raise InputError(f"the point ({point[0]:g}, {point[1]:g}) is outside the plate")
        values = np.concatenate(found)
        deflection, s11, s12, s22 = values.mean(axis=0).tolist()
        return Probe(point, deflection, (s11, s12, s22), len(values))

    def write_vtu(self, path: str | os.PathLike[str]) -> None:
        """For ParaView. Each cell has its own copies of its vertices, as the fields jump."""
        from ddrcheck.formats.writing import write_vtu

        sizes = np.array([len(cell) for cell in self.mesh.cells])
        starts, values = np.cumsum(sizes) - sizes, np.empty((sizes.sum(), 4))
        for batch in self._batches:
            rows = starts[batch.indices, None] + np.arange(batch.cells.sides)
            values[rows] = self._values(batch, batch.cells.corners)
        names = "deflection", "moment_xx", "moment_xy", "moment_yy"
        cells = [range(start, start + size) for start, size in zip(starts, sizes, strict=True)]
        points = self.mesh.coordinates[np.concatenate(self.mesh.cells)]
        write_vtu(path, points, cells, dict(zip(names, values.T.copy(), strict=True)))

    def write_png(self, path: str | os.PathLike[str]) -> None:
        """The deflection and the three moments."""
        from ddrcheck.solver.pictures import draw_fields

        corners, values = (np.concatenate(parts) for parts in zip(*self._triangles(), strict=True))
        draw_fields(path, self.mesh, corners, values)

    def __repr__(self) -> str:
        return f"<PlateSolution: {self.cells} cells, k = {self.degree}, error {self.error}>"

    def _values(self, batch: Recovered, offsets: Floats) -> Floats:
        """(u, σ11, σ12, σ22) at offsets (cell, point, 2)."""
        u = polynomial_values(batch.cells, batch.deflection, offsets, self.degree - 2)
        sigma = polynomial_values(batch.cells, batch.moment, offsets, self.degree - 1) / WEIGHTS
        return np.concatenate([u, sigma], axis=-1)

    def _triangles(self) -> Iterator[tuple[Floats, Floats]]:
        """Triangles small enough to draw as linear: their corners, and the fields there."""
        for batch in self._batches:
            triangles = batch.cells.triangles
            while triangles.shape[1] * self.cells < 5000:
                a, b, c = np.moveaxis(triangles, 2, 0)
                ab, bc, ca = (a + b) / 2, (b + c) / 2, (c + a) / 2
                quarters = (a, ab, ca), (ab, b, bc), (ca, bc, c), (ab, bc, ca)
                triangles = np.concatenate([np.stack(q, axis=2) for q in quarters], axis=1)
            offsets = triangles.reshape(len(triangles), -1, 2)
            points = offsets + batch.cells.centers[:, None]
            yield points.reshape(-1, 2), self._values(batch, offsets).reshape(-1, 4)


def _touches(batch: Recovered, offsets: Floats) -> NDArray[np.bool_]:
    cells = batch.cells
    away = offsets - cells.corners
    along = np.clip((away * cells.tangents).sum(axis=-1), 0, cells.lengths)
    distances = lengths(away - along[..., None] * cells.tangents).min(axis=1)
    following = np.roll(away, -1, axis=1)
    winding = np.arctan2(cross(away, following), (away * following).sum(axis=-1)).sum(axis=1)
    return np.asarray((distances <= _TOUCHING * cells.diameters) | (winding > np.pi))
