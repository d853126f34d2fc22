"""Polynomials known by their moments.

Inverse Gram matrices have huge denominators. A projection is therefore kept as its integrals
against a basis, and a system is solved only when something outside that basis is asked for.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Generic

from flint import fmpq

from ddrcheck.algebra.matrices.linear import L, Products, join, split
from ddrcheck.algebra.matrices.matrix import Matrix
from ddrcheck.algebra.polynomials.basis import Basis, monomial_basis
from ddrcheck.algebra.polynomials.cell import ExactCell
from ddrcheck.algebra.polynomials.polynomial import Parts, Polynomial, frobenius_weights


@dataclass(frozen=True, eq=False)
class Moments(Generic[L]):
    """The fields p in the span of `basis` with ∫_T p : basis[i] = values[i]."""

    cell: ExactCell
    basis: Basis
    values: L

    def integral(self, tests: Parts[Matrix]) -> Products[L]:
        """∫_T p : test, with one row for each test."""
        if tests not in self._integrals:
            if (coordinates := self.basis.coordinates(tests)) is not None:
                return Products(((coordinates, self.values),))
            self._integrals[tests] = self.cell.integral(self.field, tests).summed()
        return self._integrals[tests]

    @cached_property
    def _integrals(self) -> dict[Parts[Matrix], Products[L]]:
        """Against tests outside the basis, which are costly."""
        return {}

    def projection(self, basis: Basis) -> Moments[L]:
        """The L²-orthogonal projection on another space."""
        if basis is self.basis:
            return self
        return Moments(self.cell, basis, self.integral(basis.fields).value())

    @cached_property
    def coordinates(self) -> L:
        """The coefficients of p on the basis."""
        return join(self._components) if self.basis.is_monomial else self.values.solved(self.gram)

    @cached_property
    def field(self) -> Parts[L]:
        """p itself."""
        if self.basis.is_monomial:
            return tuple(Polynomial(part, self.basis.degree) for part in self._components)
        if self.basis.is_basis_of(degree := self.basis.degree):
            # As the solution of a trivial system, the values enter below without being written out.
            named = replace(self, values=self.values.solved(Matrix.identity(self.basis.size)))
            return named.projection(monomial_basis(degree, len(self.basis.fields))).field
        return self.basis.combination(self.coordinates)

    @cached_property
    def gram(self) -> Matrix:
        return self.cell.integral(self.basis.fields, self.basis.fields).value()

    @cached_property
    def _components(self) -> list[L]:
        # On a whole space the components decouple, and share one small Gram matrix.
        gram = self.cell.gram(self.basis.degree, self.basis.degree)
        weights = frobenius_weights(len(self.basis.fields))
        parts = zip(split(self.values, len(weights)), weights, strict=True)
        return [part.solved(gram) * fmpq(1, weight) for part, weight in parts]


def projection(cell: ExactCell, field: Parts[L], basis: Basis) -> Moments[L]:
    """The L²-orthogonal projection of a polynomial field on the span of a basis."""
    return Moments(cell, basis, cell.integral(field, basis.fields).value())
