"""A product on the interpolates of polynomials, where it must be their integral.

The stabilisation is zero there, however large it is elsewhere. So is the round-off in its factors,
to first order, which leaves only that of the entries. On a mesh that holds for a polynomial on the
whole of it, but not for one that stops at a cell's boundary.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from flint import arb

from ddrcheck.algebra.matrices.approximate import Approximate
from ddrcheck.algebra.matrices.linear import total
from ddrcheck.algebra.matrices.matrix import rational
from ddrcheck.algebra.polynomials.cell import ExactCell
from ddrcheck.algebra.polynomials.conditioning import bits_at_risk
from ddrcheck.algebra.polynomials.polynomial import exponents
from ddrcheck.checking.judging.discrepancy import Doubles, norm
from ddrcheck.checking.judging.products.cells import CellProduct
from ddrcheck.checking.judging.standard import CLEARANCE, MARKED, Standard
from ddrcheck.geometry.polygon import Polygon
from ddrcheck.runtime.precision import working_precision


class MeshPolynomials:
    """Changes between the orthonormal bases of the polynomials on each cell and on the mesh."""

    def __init__(self, polygons: Sequence[Polygon], degree: int, count: int) -> None:
        cells = [ExactCell(polygon) for polygon in polygons]
        self._identity = np.eye(count // len(exponents(degree)))
        # How many have each degree or less. They come first.
        self.counts = [len(self._identity) * len(exponents(d)) for d in range(degree + 1)]
        self._bits = 128 + 2 * max(bits_at_risk(cell, degree) for cell in cells)
        with working_precision(self._bits):
            # From the coefficients about the first cell's centre to each cell's coordinates.
            self._roots = [
                Approximate.of(cell.gram(degree, degree)).cholesky()
                @ _shift(cells[0], cell, degree)
                for cell in cells
            ]

    def continued(self, cell: int, others: Sequence[int]) -> list[Doubles]:
        """One cell's basis, as columns on that of each of the others."""
        with working_precision(self._bits):
            return self._on(others, self._roots[cell])

    def whole(self) -> list[Doubles]:
        """The mesh's basis, as columns on that of each cell."""
        with working_precision(self._bits):
            gram = total(root.transpose() @ root for root in self._roots)
            return self._on(range(len(self._roots)), gram.cholesky())

    def _on(self, cells: Sequence[int], root: Approximate) -> list[Doubles]:
        basis = root.inverse()
        scalars = ((self._roots[cell] @ basis).to_numpy() for cell in cells)
        return [np.kron(scalar, self._identity).astype(float) for scalar in scalars]


@dataclass(frozen=True)
class OnPolynomials:
    """Forms on orthonormal polynomials: the difference, and the integral that it is an error in.

    `entries` bounds what a relative error of 1 in each entry of their matrix can do, `factors`
    the square of one in the factors of the stabilisation, and `potential` one in the potential.
    """

    difference: Doubles
    integral: Doubles
    entries: Doubles
    factors: float
    potential: float

    @staticmethod
    def of(cell: CellProduct) -> "OnPolynomials":
        """The cell's portion."""
        polynomials, potential = cell.share.polynomials, cell.share.potential
        integral, length = cell.share.integral, norm(polynomials)
        unknowns = np.abs(cell.entries.backward @ polynomials)
        return OnPolynomials(
            polynomials.T @ (cell.difference * cell.portion) @ polynomials,
            integral,
            unknowns.T @ np.abs(cell.entries.matrix) @ unknowns,
            float(np.trace(cell.paper)) * length**2,
            math.sqrt(np.trace(potential) * norm(integral)) * length,
        )

    @property
    def defect(self) -> float:
        return norm(self.difference) / norm(self.integral)

    def _round_off(self, noise: float) -> float:
        """What numbers with this relative error may do to the defect."""
        return noise * (norm(self.entries) + noise * self.factors) / norm(self.integral)

    def is_wrong(self, standard: Standard) -> bool:
        """Whether neither round-off explains the defect, nor a potential within the tolerance.

        It is judged against the noise of other operators, so faults cannot mask each other.
        """
        round_off, tolerance = self._round_off(standard.noise), standard.tolerance
        if not self.defect > max(tolerance, round_off / CLEARANCE**2):
            return False
        admitted = min(MARKED, CLEARANCE * tolerance * self.potential / norm(self.integral))
        return self._is_scaled() or self.defect > max(admitted, CLEARANCE**2 * round_off)

    def _is_scaled(self) -> bool:
        """Whether the difference is a multiple of the integral, as round-off is not."""
        unit = self.integral / np.linalg.norm(self.integral)
        rest = self.difference - np.vdot(unit, self.difference) * unit
        return len(unit) > 3 and CLEARANCE * norm(rest) < norm(self.difference)


def defect_on_mesh(
    parts: Sequence[OnPolynomials], bases: MeshPolynomials, standard: Standard
) -> float:
    """From each cell's portion, the defect if it is shown to be a fault, and otherwise 0.

    The polynomials of a lower degree meet less round-off, so they are also tried by themselves.
    """
    pairs = list(zip(parts, bases.whole(), strict=True))
    difference = np.sum([basis.T @ part.difference @ basis for part, basis in pairs], axis=0)
    integral = np.sum([basis.T @ part.integral @ basis for part, basis in pairs], axis=0)
    entries = np.sum([abs(basis.T) @ part.entries @ abs(basis) for part, basis in pairs], axis=0)
    factors, potential = max(p.factors for p in parts), max(p.potential for p in parts)
    for count in reversed(bases.counts):
        low = slice(count), slice(count)
        whole = OnPolynomials(difference[low], integral[low], entries[low], factors, potential)
        if whole.is_wrong(standard):
            return whole.defect
    return 0


def _shift(origin: ExactCell, cell: ExactCell, degree: int) -> Approximate:
    """The monomials about one centre, as columns on those about another."""
    x, y = (arb(rational(b - a)).mid() for a, b in zip(origin.center, cell.center, strict=True))
    powers = exponents(degree)
    entries = (
        math.comb(a, i) * math.comb(b, j) * x ** (a - i) * y ** (b - j) if i <= a and j <= b else 0
        for i, j in powers
        for a, b in powers
    )
    return Approximate.listed(len(powers), len(powers), entries)
