"""Where each unknown of Σ_T^{k−1} stands."""

from dataclasses import dataclass

import numpy as np

from ddrcheck.solver.element.arrays import Floats, Indices
from ddrcheck.solver.element.monomials import AFFINE, dimension


@dataclass(frozen=True)
class Layout:
    """τ_H, then τ^c, then for each side τ_E, D_E and the τ_V of its first vertex."""

    degree: int
    sides: int

    @property
    def deflections(self) -> int:
        """dim P^{k−2}(T)."""
        return dimension(self.degree - 2)

    @property
    def hessian(self) -> slice:
        """τ_H."""
        return slice(0, self.deflections - AFFINE)

    @property
    def complement(self) -> slice:
        """τ^c."""
        return slice(self.hessian.stop, self.hessian.stop + self.degree * (self.degree - 1))

    @property
    def interior(self) -> int:
        """The number of unknowns that belong to the cell alone."""
        return int(self.complement.stop)

    @property
    def per_edge(self) -> int:
        """The number of unknowns in τ_E and D_E."""
        return 2 * self.degree - 3

    @property
    def size(self) -> int:
        """dim Σ_T."""
        return self.interior + self.sides * (self.per_edge + 3)

    @property
    def normal_normal(self) -> Indices:
        """τ_E, with a row for each edge."""
        return self._by_side()[:, : self.degree - 2]

    @property
    def shear(self) -> Indices:
        """D_E, with a row for each edge."""
        return self._by_side()[:, self.degree - 2 : self.per_edge]

    @property
    def vertex(self) -> Indices:
        """τ_V, with a row for each vertex."""
        return self._by_side()[:, self.per_edge :]

    def signs(self, directions: Floats) -> Floats:
        """How the unknowns change sign where `directions` (cell, edge) is −1: t_E runs clockwise.

        Reversal negates the Legendre polynomials of odd degree, and D_E, which is odd in (t, n).
        """
        signs = np.ones((len(directions), self.size))
        parities = directions[..., None] ** np.arange(self.degree)
        signs[:, self.normal_normal] = parities[..., :-2]
        signs[:, self.shear] = parities[..., 1:]
        return signs

    def _by_side(self) -> Indices:
        return np.arange(self.interior, self.size).reshape(self.sides, -1)
