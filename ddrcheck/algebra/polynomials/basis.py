"""Bases of polynomial fields on a cell. They are the same on every cell, in x − x_T."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache, cached_property
from weakref import WeakKeyDictionary

from ddrcheck.algebra.matrices.linear import L, concatenate, join, split
from ddrcheck.algebra.matrices.matrix import Matrix
from ddrcheck.algebra.matrices.scattered import Scattered
from ddrcheck.algebra.polynomials.polynomial import Parts, Polynomial, exponents


def flatten(field: Parts[L], degree: int) -> L:
    """The coordinates of a field in `monomial_basis(degree, …)`."""
    return join([part.raised(degree) for part in field])


def unflatten(coordinates: L, degree: int, components: int, variables: int = 2) -> Parts[L]:
    """The inverse of `flatten`."""
    return tuple(Polynomial(part, degree, variables) for part in split(coordinates, components))


@dataclass(frozen=True, eq=False)
class Basis:
    """Fields, one for each column. `independent` leaves out those that depend on earlier ones."""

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
            Polynomial(coordinates.premultiplied(part.coefficients), part.degree, part.variables)
            for part in self.fields
        )

    def coordinates(self, fields: Parts[Matrix]) -> Matrix | None:
        """The coordinates of fields, or None if they cannot be found in the span."""
        # The same test functions come back on every cell.
        known = self._coordinates.setdefault(fields[0], {})
        if fields[1:] not in known:
            known[fields[1:]] = self._solved(fields)
        return known[fields[1:]]

    @cached_property
    def independent_rows(self) -> Matrix:
        """Takes a row for each field to a row for each field of `independent`."""
        kept = range(self.size) if self.is_monomial else self._scattered.pivot_columns
        if len(kept) == self.size:
            return Matrix.identity(self.size)
        return Matrix.sparse(len(kept), self.size, ((i, j, 1) for i, j in enumerate(kept)))

    @cached_property
    def independent(self) -> Basis:
        rows = self.independent_rows
        return self if rows.rows == self.size else Basis(self.combination(rows.transpose()))

    def __or__(self, other: Basis) -> Basis:
        """These fields, then the others."""
        degree = max(self.degree, other.degree)
        return Basis(
            tuple(
                Polynomial(_beside(ours.raised(degree), its.raised(degree)), degree)
                for ours, its in zip(self.fields, other.fields, strict=True)
            )
        )

    def _solved(self, fields: Parts[Matrix]) -> Matrix | None:
        if max(part.degree for part in fields) > self.degree:
            return None
        flat = flatten(fields, self.degree)
        if self.is_monomial:
            return flat
        coordinates = self._scattered.left_inverse @ flat
        is_whole = self.flat.rows == self.size
        return coordinates if is_whole or (self.flat @ coordinates - flat).is_zero() else None

    @cached_property
    def _coordinates(
        self,
    ) -> WeakKeyDictionary[Polynomial[Matrix], dict[Parts[Matrix], Matrix | None]]:
        return WeakKeyDictionary()

    @cached_property
    def _scattered(self) -> Scattered:
        return Scattered(self.flat)


def _beside(first: Matrix, second: Matrix) -> Matrix:
    return concatenate([first.transpose(), second.transpose()]).transpose()


@cache
def monomial_basis(degree: int, components: int, /) -> Basis:
    """Each monomial in each component in turn, so that a lower degree is a prefix of a higher."""
    identity = Matrix.identity(components * len(exponents(degree)))
    return Basis(unflatten(identity, degree, components))


@cache
def edge_basis(degree: int, components: int, /) -> Basis:
    """The same for the powers of s on an edge."""
    return Basis(unflatten(Matrix.identity(components * (degree + 1)), degree, components, 1))
