"""A solved plate: its errors, and its fields at points."""

import math
import os
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ddrcheck.formulas.reals import real_number
from ddrcheck.runtime.errors import InputError
from ddrcheck.solver.linear.condensation import Recovered
from ddrcheck.solver.problem.assembly import PlateAssembly
from ddrcheck.solver.problem.supports import AppliedSupport
from ddrcheck.solver.results.piecewise import (
    NAMES,
    RECONSTRUCTED,
    Extreme,
    Piecewise,
    principal_moment,
)
from ddrcheck.solver.results.resolution import coarseness

# Its square is then beyond 1 / ε in the system. Kershaw's cells stay below 1e5.
_DEGENERATE = 1e8


@dataclass(frozen=True)
class Probe:
    """u_h, P σ_h as (σ11, σ12, σ22) and u*, averaged over the `cells` that touch the point."""

    point: tuple[float, float]
    deflection: float
    moment: tuple[float, float, float]
    cells: int
    reconstructed_deflection: float = math.nan


class PlateSolution:
    """`error` is the left side of Theorem 6, and `energy_error` the same with a_h for the moments.

    `reconstruction_error` is ‖u − u*‖. All three are None without an exact solution. `unknowns`
    counts the moments, `dim_sigma` of them, and the deflections, before condensation.
    """

    def __init__(self, assembly: PlateAssembly, batches: Sequence[Recovered]) -> None:
        self._assembly, tiling = assembly, assembly.tiling
        self.mesh, self.degree = assembly.mesh, assembly.degree
        self.cells, self.dim_sigma = len(self.mesh.cells), assembly.dim_sigma
        self.unknowns = assembly.dim_sigma + assembly.dim_deflection
        self.h = float(tiling.diameters.max())
        self.error: float | None = None
        self.energy_error: float | None = None
        self.reconstruction_error: float | None = None
        errors = [0.0]
        if squares := [batch.squared_errors for batch in batches if batch.squared_errors]:
            u, product, energy, reconstruction = map(sum, zip(*squares, strict=True))
            errors = list(map(math.sqrt, (product + u, energy + u, reconstruction)))
            self.error, self.energy_error, self.reconstruction_error = errors
        fields = [
            tiling.gathered([getattr(batch, name) for batch in batches])
            for name in ("reconstructed", "deflection", "moment")
        ]
        if not all(np.isfinite(each).all() for each in (*fields, np.array(errors))):
            raise InputError("the solution overflows double precision; rescale the data")
        self._fields = Piecewise(tiling, self.degree, *fields)
        self._magnification = tiling.gathered([batch.magnification for batch in batches])

    @property
    def supports(self) -> list[AppliedSupport]:
        """What each support took, in their order, after the edges that stay clamped by default."""
        return self._assembly.boundary.applied

    @property
    def notes(self) -> list[str]:
        """The same as `warnings`."""
        return self.warnings

    @cached_property
    def warnings(self) -> list[str]:
        """All that was asked for and not applied in full, and all that puts the result in doubt."""
        assembly, index = self._assembly, self._magnification.argmax()
        notes = [*self.mesh.warnings, *assembly.boundary.warnings, *assembly.loading.notes]
        # With an exact solution, the errors are measured.
        if self.error is None:
            notes += coarseness(assembly, self._fields, self.largest_deflection)
        if (worst := self._magnification[index]) >= _DEGENERATE:
            notes.append(
                f"cell {self.mesh.cell_numbers[index]} is far from shape-regular (its norm ratio is"
                f" over {worst:.0e} at this degree), so the results may be unreliable"
            )
        return notes

    @cached_property
    def largest_deflection(self) -> Extreme:
        """Of u*."""
        return self._fields.largest(lambda values: values[..., RECONSTRUCTED])

    @cached_property
    def largest_moment(self) -> Extreme:
        """Of the principal moments, which are the eigenvalues of P σ_h."""
        return self._fields.largest(principal_moment)

    def probe(self, x: float | str, y: float | str) -> Probe:
        """The fields at a point of the plate."""
        point, tiling = (real_number("x", x), real_number("y", y)), self._fields.tiling
        cells = tiling.touching(point)
        values = self._fields.values(cells, (point - tiling.centers[cells])[:, None])
        reconstructed, deflection, s11, s12, s22 = values[:, 0].mean(axis=0).tolist()
        return Probe(point, deflection, (s11, s12, s22), len(cells), reconstructed)

    def write_vtu(self, path: str | os.PathLike[str]) -> None:
        """For ParaView. Each cell has its own copies of its vertices, as the fields jump."""
        from ddrcheck.formats.meshes.writing import write_vtu

        sizes = np.array([len(cell) for cell in self.mesh.cells])
        owners = np.repeat(np.arange(self.cells), sizes)
        points = self.mesh.coordinates[np.concatenate(self.mesh.cells)]
        values = self._fields.values(
            owners, (points - self._fields.tiling.centers[owners])[:, None]
        )
        cells = [range(end - size, end) for end, size in zip(np.cumsum(sizes), sizes, strict=True)]
        write_vtu(path, points, cells, dict(zip(NAMES, values[:, 0].T.copy(), strict=True)))

    def write_png(self, path: str | os.PathLike[str]) -> None:
        """The reconstructed deflection and the three moments, with the supports."""
        from ddrcheck.solver.results.pictures import draw_plate

        draw_plate(path, self._fields, self._assembly.boundary, self._assembly.problem.point_loads)

    def __repr__(self) -> str:
        return f"<PlateSolution: {self.cells} cells, k = {self.degree}, error {self.error}>"
