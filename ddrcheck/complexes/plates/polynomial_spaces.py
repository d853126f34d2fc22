"""The polynomial spaces on a cell, `eq:PolySym=Holy.oplus.cHoly`."""

from functools import cache

from flint import fmpq

from ddrcheck.algebra.matrices.matrix import Matrix
from ddrcheck.algebra.polynomials.basis import Basis, monomial_basis, scalars, unflatten, vectors
from ddrcheck.algebra.polynomials.polynomial import Parts
from ddrcheck.algebra.polynomials.vectors import X, Y
from ddrcheck.complexes.plates.calculus import hess, rot


def tensors(degree: int) -> Basis:
    """P^degree(T; 𝕊)."""
    return monomial_basis(degree, 3)


@cache
def non_affine(degree: int) -> Basis:
    """The monomials of degree 2 and more, on which hess is one to one."""
    return scalars(degree).without_first(scalars(1).size)


@cache
def hessians(degree: int) -> Basis:
    """H^m(T) = hess P^{m+2}(T)."""
    return Basis(hess(non_affine(degree + 2).fields))


@cache
def complement(degree: int) -> Basis:
    """H^{c,m}(T) = sym((x − x_T)^⊥ ⊗ P^{m−1}(T; ℝ²)), with (x, y)^⊥ = (y, −x)."""
    w1, w2 = vectors(degree - 1).fields
    off_diagonal = (w2.times_variable(Y) - w1.times_variable(X)) * fmpq(1, 2)
    return Basis((w1.times_variable(Y), off_diagonal, -w2.times_variable(X)))


@cache
def split_tensors(degree: int) -> Basis:
    """The basis of H^m(T), then that of H^{c,m}(T). The claim `decomposition` says it is one."""
    return hessians(degree) | complement(degree)


@cache
def rotated_complement(degree: int) -> Basis:
    """rot H^{c,m}(T). The claim `rot_isomorphism` says that it is a basis of P^{m−1}(T; ℝ²)."""
    return Basis(rot(complement(degree).fields))


@cache
def raviart_thomas() -> Parts[Matrix]:
    """RT¹: the fields (1, 0), (0, 1) and x − x_T."""
    return unflatten(Matrix.sparse(6, 3, [(0, 0, 1), (1, 1, 1), (2, 2, 1), (5, 2, 1)]), 1, 2)
