"""Bases of polynomial fields on a cell. They are the same on every cell, in x − x_T."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache, cached_property

from ddrcheck.algebra.matrices.linear import L, concatenate, join, split
from ddrcheck.algebra.matrices.matrix import Matrix
from ddrcheck.algebra.matrices.scattered import Scattered
from ddrcheck.algebra.polynomials.polynomial import Parts, Polynomial, exponents, remembered


def flatten(field: Parts[L], degree: int) -> L:
    """The coordinates of a field in `monomial_basis(degree, …)`."""
    return join([part.raised(degree) for part in field])


def unflatten(coordinates: L, degree: int, components: int, variables: int = 2) -> Parts[L]:
    """The inverse of `flatten`."""
    return tuple(Polynomial(part, degree, variables) for part in split(coordinates, components))


@dataclass(frozen=True, eq=False)
class Basis:
    """Independent fields, one for each column."""

    fields: Parts[Matrix]

    @property
    def size(self) -> int:
        return self.fields[0].coefficients.columns

    @property
    def degree(self) -> int:
        return max(part.degree for part in self.fields)

    @cached_property
    def flat(self) -> Matrix:
        return flatten(self.fields, self.degree)

    @cached_property
    def is_monomial(self) -> bool:
        """Whether this is the monomial basis of a whole space P^degree."""
        monomials = monomial_basis(self.degree, len(self.fields))
        return self.size == monomials.size and (self.flat - monomials.flat).is_zero()

    @cached_property
    def rank(self) -> int:
        return self.size if self.is_monomial else self._scattered.rank

    def is_basis_of(self, degree: int) -> bool:
        """Whether these fields really are a basis of the whole space P^degree."""
        size = len(self.fields) * len(exponents(degree))
        return self.degree <= degree and self.size == size == self.rank

    def combination(self, coordinates: L) -> Parts[L]:
        """The fields with these coordinates."""
        return tuple(
            Polynomial(coordinates.premultiplied(part.coefficients), part.degree)
            for part in self.fields
        )

    @remembered
    def coordinates(self, fields: Parts[Matrix]) -> Matrix | None:
        """The coordinates of fields, or None if they cannot be found in the span."""
        if max(part.degree for part in fields) > self.degree:
            return None
        flat = flatten(fields, self.degree)
        if self.is_monomial:
            return flat
        coordinates = self._scattered.left_inverse @ flat
        is_whole = self.flat.rows == self.size
        return coordinates if is_whole or (self.flat @ coordinates - flat).is_zero() else None

    def without_first(self, count: int) -> Basis:
        """The same fields, less the first few."""
        size = self.size - count
        kept = Matrix.sparse(self.size, size, ((count + j, j, 1) for j in range(size)))
        return Basis(self.combination(kept))

    def __or__(self, other: Basis) -> Basis:
        """These fields, then the others."""
        degree = max(self.degree, other.degree)
        return Basis(
            tuple(
                Polynomial(_beside(ours.raised(degree), its.raised(degree)), degree)
                for ours, its in zip(self.fields, other.fields, strict=True)
            )
        )

    @cached_property
    def _scattered(self) -> Scattered:
        return Scattered(self.flat)


def _beside(first: Matrix, second: Matrix) -> Matrix:
    return concatenate([first.transpose(), second.transpose()]).transpose()


@cache
def monomial_basis(degree: int, components: int = 1) -> Basis:
    """Each monomial in each component in turn, so that a lower degree is a prefix of a higher."""
    identity = Matrix.identity(components * len(exponents(degree)))
    return Basis(unflatten(identity, degree, components))


def scalars(degree: int) -> Basis:
    """P^degree(T)."""
    return monomial_basis(degree, 1)


def vectors(degree: int) -> Basis:
    """P^degree(T; ℝ²)."""
    return monomial_basis(degree, 2)
