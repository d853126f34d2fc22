"""The computed fields, which are polynomials on each cell, and where they are largest."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ddrcheck.solver.domain.tiling import Tiling, Triangles
from ddrcheck.solver.element.arrays import Floats, Indices
from ddrcheck.solver.element.tensors import WEIGHTS

NAMES = "reconstructed_deflection", "deflection", "moment_xx", "moment_xy", "moment_yy"
RECONSTRUCTED, DEFLECTION, MOMENT = 0, 1, slice(2, 5)

# The corners of a triangle, the middles of its sides and its centre.
_SAMPLES = np.vstack([np.eye(3), (1 - np.eye(3)) / 2, np.full(3, 1 / 3)])
# The search starts from this many triangles or more, and then quarters the best, so many times.
_START, _KEPT, _ZOOMS = 2000, 32, 14
_CHUNK = 4096


@dataclass(frozen=True)
class Extreme:
    """The value of greatest magnitude, with its sign, and a point where it is taken."""

    value: float
    point: tuple[float, float]


@dataclass(frozen=True)
class Piecewise:
    """u*, u_h and P σ_h, by their coefficients (cell, monomial, component)."""

    tiling: Tiling
    degree: int
    reconstructed: Floats
    deflection: Floats
    moment: Floats

    def values(self, cells: Indices, offsets: Floats) -> Floats:
        """The fields in NAMES at offsets (cell, point, 2)."""
        values = np.empty((*offsets.shape[:2], len(NAMES)))
        fields = self.reconstructed, self.deflection, self.moment
        for start in range(0, len(cells), _CHUNK):
            part = slice(start, start + _CHUNK)
            basis = self.tiling.monomials(cells[part], offsets[part], self.degree + 1)
            values[part] = np.dstack([basis[..., : f.shape[1]] @ f[cells[part]] for f in fields])
        values[..., MOMENT] /= WEIGHTS
        return values

    def triangles(self, least: int) -> Triangles:
        """At least so many, which tile the plate."""
        triangles = self.tiling.triangles
        while len(triangles) < least:
            triangles = triangles.quartered()
        return triangles

    def largest(self, quantity: Callable[[Floats], Floats]) -> Extreme:
        """Of a function of the fields."""
        triangles = self.triangles(_START)
        for _ in range(_ZOOMS):
            offsets = _SAMPLES @ triangles.corners
            values = quantity(self.values(triangles.cells, offsets))
            best = np.argsort(-np.abs(values).max(axis=1), kind="stable")[:_KEPT]
            sample = np.abs(values[best[0]]).argmax()
            cell, offset = triangles.cells[best[0]], offsets[best[0], sample]
            triangles = triangles[best].quartered()
        # Rounded as finely as the search went, so that 0 does not come out as 1e-17.
        digits = 7 - int(np.log10(self.tiling.diameters[cell]))
        x, y = (round(float(c), digits) + 0.0 for c in self.tiling.centers[cell] + offset)
        return Extreme(float(values[best[0], sample]), (x, y))


def principal_moment(values: Floats) -> Floats:
    """The eigenvalue of σ of greater magnitude."""
    xx, xy, yy = np.moveaxis(values[..., MOMENT], -1, 0)
    mean = xx / 2 + yy / 2
    return np.asarray(mean + np.copysign(np.hypot(xx / 2 - yy / 2, xy), mean))
