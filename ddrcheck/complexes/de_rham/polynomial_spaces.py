"""The polynomial spaces on a cell: P^m(T; ℝ²) = R^m ⊕ R^{c,m}."""

from functools import cache

from ddrcheck.algebra.matrices.matrix import Matrix
from ddrcheck.algebra.polynomials.basis import Basis, scalars
from ddrcheck.algebra.polynomials.polynomial import Parts
from ddrcheck.algebra.polynomials.vectors import X, Y
from ddrcheck.complexes.de_rham.calculus import curl, div


@cache
def non_constant(degree: int) -> Basis:
    """The monomials of degree 1 and more, on which curl is one to one."""
    return scalars(degree).without_first(1)


@cache
def curls(degree: int) -> Basis:
    """R^m(T) = curl P^{m+1}(T)."""
    return Basis(curl(non_constant(degree + 1).fields))


@cache
def complement(degree: int) -> Basis:
    """R^{c,m}(T) = (x − x_T) P^{m−1}(T)."""
    (q,) = scalars(degree - 1).fields
    return Basis((q.times_variable(X), q.times_variable(Y)))


@cache
def split_vectors(degree: int) -> Basis:
    """The basis of R^m(T), then that of R^{c,m}(T). The claim `decomposition` says it is one."""
    return curls(degree) | complement(degree)


@cache
def divergences(degree: int) -> Basis:
    """div R^{c,m}(T). The claim `div_isomorphism` says that it is a basis of P^{m−1}(T)."""
    return Basis(div(complement(degree).fields))


def constants() -> Parts[Matrix]:
    """ℝ: the field 1."""
    return scalars(0).fields
