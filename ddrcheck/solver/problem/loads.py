"""Point loads, and distributed loads that are narrow or rough.

The paper's scheme sees only π^{k−2} f. That is too little where a load is concentrated in a few
cells: at k = 3 the deflection under a force can be wrong by its own size. Those cells keep the
moments of f up to degree k + 1, and `assembly` treats them apart.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from ddrcheck.formulas.reals import real_number, split_at_commas
from ddrcheck.geometry.mesh.places import point_text
from ddrcheck.runtime.errors import InputError, located, quoted
from ddrcheck.solver.domain.tiling import TOUCHING, Tiling, distances
from ddrcheck.solver.element.arrays import Floats, Indices, lengths
from ddrcheck.solver.element.monomials import dimension
from ddrcheck.solver.element.quadrature import triangle_rule
from ddrcheck.solver.problem.fields import Field
from ddrcheck.solver.problem.supports import Boundary

if TYPE_CHECKING:
    from ddrcheck.solver.problem.adaptive import Integrals

# This share of ∫ |f| left in doubt earns a warning.
_DOUBTFUL = 1e-3
# A load is concentrated in a cell where it is this many times its mean on the plate,
_PEAK = 4
# or where the cell's own rule misses these shares both of the cell's load and of the plate's.
_OF_CELL, _OF_PLATE = 1e-3, 1e-6
# A cell's load acts as a force if it is this share of the plate's, and has a variance below this
# in the cell's scaled coordinates, where that of a uniform load is 1/2.
_HEAVY, _NARROW = 0.01, 0.15


@dataclass(frozen=True)
class PointLoad:
    """f = P δ at a point."""

    label: str
    point: tuple[float, float]
    force: float

    @classmethod
    def parsed(cls, given: object) -> "PointLoad":
        """From (x, y, P) or the text "X,Y,P"."""
        label = f"point load {quoted(given)}"
        parts = split_at_commas(given) if isinstance(given, str) else given
        if not isinstance(parts, Iterable) or len(numbers := list(parts)) != 3:
            raise InputError(f"{label}: expected three numbers, X,Y,P")
        x, y, force = (real_number(label, number) for number in numbers)
        return cls(label, (x, y), force)


class Loading:
    """`moments` (cell, q) is ∫ f q for the scaled monomials q of P^{k+1}, for the loads added."""

    def __init__(self, tiling: Tiling, degree: int) -> None:
        self._tiling, self._degree = tiling, degree
        self.moments = np.zeros((len(tiling.centers), dimension(degree + 1)))
        self.is_concentrated = np.zeros(len(tiling.centers), bool)
        self.notes: list[str] = []

    def add_point(self, load: PointLoad, boundary: Boundary) -> None:
        with located(load.label):
            touching = self._tiling.touching(load.point)
        starts, ends = np.moveaxis(boundary.ends[boundary.is_held], 1, 0)
        if (
            distances(load.point - starts, ends - starts) <= TOUCHING * lengths(ends - starts)
        ).any():
            self.notes.append(f"the {load.label} lies on a support, which carries all of it")
            return
        cells, shares = self._shares(load.point, touching)
        offsets = (load.point - self._tiling.centers[cells])[:, None]
        values = self._tiling.monomials(cells, offsets, self._degree + 1)[:, 0]
        self.moments[cells] += load.force * shares[:, None] * values
        self.is_concentrated[cells] |= load.force != 0

    def add_distributed(self, load: Field) -> None:
        found, areas = self._integrals(load, effort=1), self._tiling.areas
        total = found.masses.sum()
        self.moments += found.moments
        self.is_concentrated |= found.masses / areas > _PEAK * total / areas.sum()
        self.is_concentrated |= found.missed > np.maximum(
            _OF_CELL * found.masses, _OF_PLATE * total
        )
        for cell in np.flatnonzero(np.abs(found.moments[:, 0]) > _HEAVY * total):
            self._share_if_narrow(cell, found.moments[cell])
        if found.doubt > _DOUBTFUL:
            self.notes.append(
                f"the {load.label} cannot be integrated accurately near"
                f" {point_text(found.place, 4)}: it is singular or too fine there, so the results"
                " may be wrong"
            )

    def check_resolved(self, solution: Field) -> None:
        """A solution that the rule does not see would give a small error, and a false one."""
        found = self._integrals(solution, effort=0.1)
        is_doubtful = found.doubt > _DOUBTFUL
        if is_doubtful or found.missed.sum() > _DOUBTFUL * found.masses.sum():
            where = found.place if is_doubtful else self._tiling.centers[found.missed.argmax()]
            self.notes.append(
                f"the quadrature does not resolve the {solution.label} near {point_text(where, 4)},"
                " so the results and their errors may be wrong; use a finer mesh"
            )

    def _shares(self, point: tuple[float, float], touching: Indices) -> tuple[Indices, Floats]:
        """The cells that carry a force, by their arcs of a small circle round it.

        One cell alone would give way at its corner. Each tests its share at the point itself, by
        extending its polynomials; the higher their degree, the less far that is safe.
        """
        tiling = self._tiling
        near = tiling.with_neighbours(np.isin(np.arange(len(self.moments)), touching))
        radius = np.minimum(tiling.widths, tiling.diameters / 4)[near].min() * 3 / self._degree
        arcs = tiling.arcs(point, radius)
        cells = np.flatnonzero(near & (arcs > TOUCHING))
        return cells, arcs[cells] / arcs[cells].sum()

    def _share_if_narrow(self, cell: np.intp, moments: Floats) -> None:
        """Share out a cell's load like a force, if it gathers round one point of the cell."""
        tiling, own = self._tiling, np.array([cell])
        _, xi, eta, xi_squared, _, eta_squared = moments[:6] / moments[0]
        if not 0 <= xi_squared - xi**2 + eta_squared - eta**2 < _NARROW:
            return
        x, y = tiling.centers[cell] + np.linalg.solve(tiling.scalings[cell], [xi, eta])
        cells, shares = self._shares((x, y), own)
        if cell not in cells:
            return
        # Forces at the points of a rule that have the same moments, which any cell can then test.
        triangles = tiling.triangles[tiling.triangles.cells == cell]
        offsets = (triangle_rule(self._degree + 1)[0] @ triangles.corners).reshape(1, -1, 2)
        forces = np.linalg.lstsq(tiling.monomials(own, offsets, self._degree + 1)[0].T, moments)[0]
        offsets = offsets + (tiling.centers[cell] - tiling.centers[cells])[:, None]
        self.moments[cell] -= moments
        self.moments[cells] += shares[:, None] * (
            forces @ tiling.monomials(cells, offsets, self._degree + 1)
        )
        self.is_concentrated[cells] = True

    def _integrals(self, field: Field, effort: float) -> "Integrals":
        from ddrcheck.solver.problem.adaptive import integrals

        return integrals(field, self._tiling, self._degree, effort)
