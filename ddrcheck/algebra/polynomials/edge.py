"""A directed straight edge, without square roots."""

from functools import cached_property
from typing import Any
from weakref import WeakKeyDictionary

from flint import fmpq, fmpz_mat, fmpz_poly

from ddrcheck.algebra.matrices.linear import L
from ddrcheck.algebra.matrices.matrix import Matrix
from ddrcheck.algebra.polynomials.polynomial import Parts, Polynomial, exponents

Pair = tuple[fmpq, fmpq]


class ExactEdge:
    """The points start + s d for s in [0, 1].

    d = |E| t_E and m = |E| n_E are rational, and (d, m) is right-handed. `orientation` is ω_TE.
    """

    def __init__(
        self, index: int, vertices: tuple[int, int], start: Pair, end: Pair, orientation: int
    ) -> None:
        self.index, self.vertices, self.orientation = index, vertices, orientation
        self.start = start
        self.d = (end[0] - start[0], end[1] - start[1])
        self.m = (-self.d[1], self.d[0])
        self.length_squared = self.d[0] ** 2 + self.d[1] ** 2
        self._traces: dict[int, Matrix] = {}
        # The same test functions come back for every operator.
        self._restrictions: WeakKeyDictionary[Polynomial[Any], Polynomial[Any]] = (
            WeakKeyDictionary()
        )
        self._monomials = {(0, 0): fmpz_poly([1])}

    @cached_property
    def per_length_squared(self) -> fmpq:
        """1 / |E|², the only division that an edge needs."""
        return 1 / self.length_squared

    def restrict(self, field: Parts[L]) -> Parts[L]:
        """Polynomials on the cell as polynomials in s."""
        return tuple([self._restrictions.get(part) or self._restricted(part) for part in field])

    def _restricted(self, part: Polynomial[L]) -> Polynomial[L]:
        coefficients = part.coefficients.premultiplied(self.trace(part.degree))
        self._restrictions[part] = restricted = Polynomial(coefficients, part.degree, 1)
        return restricted

    def trace(self, degree: int) -> Matrix:
        """The coefficients in s of each monomial of the cell."""
        if degree not in self._traces:
            self._traces[degree] = self._trace(degree)
        return self._traces[degree]

    def _trace(self, degree: int) -> Matrix:
        if degree < 0:
            return Matrix.sparse(0, 0)
        lines = Matrix.of(2, 2, (self.start[0], self.d[0], self.start[1], self.d[1]))
        x, y = (fmpz_poly(line) for line in lines.numerator.tolist())
        scales = [lines.denominator**power for power in range(degree + 1)]
        known, rows = self._monomials, []
        for a, b in exponents(degree):
            if (a, b) not in known:
                known[a, b] = known[a - 1, b] * x if a else known[a, b - 1] * y
            row = (known[a, b] * scales[degree - a - b]).coeffs()
            rows.append(row + [0] * (degree + 1 - len(row)))
        return Matrix(fmpz_mat(rows).transpose(), fmpq(1, scales[degree]))
