"""Orthonormal polynomial bases on a batch of cells."""

import numpy as np

from ddrcheck.solver.element import monomials
from ddrcheck.solver.element.arrays import Floats
from ddrcheck.solver.element.cells import CellShapes
from ddrcheck.solver.element.layout import Layout
from ddrcheck.solver.element.monomials import dimension, vandermonde


class Bases:
    """φ, orthonormal in P^{k−1}(T) and ordered by degree, and the tensors made of it.

    A tensor of P^{k−1}(T; S) is held as its coefficients on φ, one component after another, in the
    cell's own axes. The scaled monomials in (ξ, η) up to degree k + 1 serve as test functions.
    """

    def __init__(self, cells: CellShapes, degree: int) -> None:
        self.cells, self.degree = cells, degree
        self.size = dimension(degree - 1)
        offsets, weights = cells.quadrature(degree)
        roots = np.sqrt(weights)[..., None]
        weighted = roots * vandermonde(cells.scaled(offsets), degree + 1)
        # QR, since the Gram matrix would square the condition number. monomials = φ triangle.
        self._triangle = np.asarray(np.linalg.qr(weighted[..., : self.size], mode="r"))
        self.coefficients: Floats = np.linalg.inv(self._triangle).astype(float, copy=False)
        values = weighted[..., : self.size] @ self.coefficients
        # The points of the cells' rule, and the matrix from values there to π^{k−1}.
        self.offsets = offsets
        self.projector: Floats = (roots * values).mT

        layout = Layout(degree, cells.sides)
        # ∫ φ q for φ in P^{k−2} and every test monomial q.
        self.mass: Floats = values[..., : layout.deflections].mT @ weighted
        # Both hess q and sym((x − x_T)^⊥ ⊗ v) keep their form in (ξ, η), up to these factors.
        self._stretch = 1 / (cells.radii[:, [0, 0, 1]] * cells.radii[:, [0, 1, 1]])[..., None, None]
        self._splitting = monomials.splitting(degree - 1)
        hessians = monomials.monomial_hessians(degree - 1)[..., layout.hessian]
        self.hessian, self.hessian_moments = self._orthonormal(hessians)
        self.complement, self.complement_moments = self._orthonormal(
            monomials.complement_tensors(degree - 1)
        )

    def tensor_with_moments(self, moments: Floats) -> Floats:
        """The tensors with given moments against hess q (q not affine), then against H^c."""
        split = (self._splitting @ moments).reshape(self.cells.count, 3, self.size, -1)
        return ((self.coefficients.mT[:, None] / self._stretch) @ split).reshape(moments.shape)

    def release(self) -> None:
        """Free the large arrays, which a solve needs only to set up its system."""
        del self.offsets, self.projector, self.hessian, self.complement
        del self.hessian_moments, self.complement_moments

    def test_hessians(self) -> Floats:
        """hess q, with a column for each test monomial q that is not affine."""
        return self._on_basis(monomials.monomial_hessians(self.degree - 1))

    def _on_basis(self, tensors: Floats) -> Floats:
        columns: Floats = (self._stretch * self._triangle[:, None]) @ tensors
        return columns.reshape(self.cells.count, 3 * self.size, -1)

    def _orthonormal(self, tensors: Floats) -> tuple[Floats, Floats]:
        """An orthonormal basis of the span of some tensors, and its moments against them."""
        basis, triangle = np.linalg.qr(self._on_basis(tensors))
        return basis.astype(float, copy=False), triangle.mT.astype(float, copy=False)


def polynomial_values(
    cells: CellShapes, coefficients: Floats, offsets: Floats, degree: int
) -> Floats:
    """At offsets (cell, point, 2), the polynomials whose monomial coefficients are the columns."""
    return vandermonde(cells.scaled(offsets), degree) @ coefficients
