"""A polygon as a domain of exact integration, in the variables x − x_T."""

from functools import cache, cached_property
from math import factorial

from flint import fmpq, fmpq_poly, fmpz_mat

from ddrcheck.algebra.matrices.linear import L, Products
from ddrcheck.algebra.matrices.matrix import Matrix, rational
from ddrcheck.algebra.polynomials.edge import ExactEdge, Pair
from ddrcheck.algebra.polynomials.polynomial import Parts, exponents, frobenius_weights
from ddrcheck.geometry.polygon import Polygon


class ExactCell:
    """Integrals over a polygon, values at its vertices, and its edges."""

    edge_type = ExactEdge
    # False for the cell of a proof, of which only two sides are known.
    is_whole = True

    def __init__(self, polygon: Polygon) -> None:
        self.polygon = polygon
        self.center = polygon.center or polygon.centroid
        self.points = self._centred_points()
        self.vertices = range(len(self.points))
        # With the cell on the left of t_E, the normal n_E points into it.
        inward = set(polygon.boundary)
        self.edges = [
            self.edge_type(
                index, (i, j), self.points[i], self.points[j], -1 if (i, j) in inward else 1
            )
            for index, (i, j) in enumerate(polygon.edges)
        ]
        self._integrals: list[fmpq] = []
        self._fans = [fmpq_poly([0]) for _ in polygon.boundary]
        # Each that was asked for, by its two degrees.
        self.grams: dict[tuple[int, int], Matrix] = {}
        self._powers: dict[tuple[int, int], Matrix] = {}

    def _centred_points(self) -> list[Pair]:
        x, y = self.center
        return [(rational(a - x), rational(b - y)) for a, b in self.polygon.points]

    @cached_property
    def diameter_squared(self) -> fmpq:
        return rational(self.polygon.diameter_squared)

    @cached_property
    def area(self) -> fmpq:
        return self.gram(0, 0).column(0)[0]

    def value(self, field: Parts[L], vertex: int) -> tuple[L, ...]:
        """The components of a field at a vertex."""
        return tuple(
            part.coefficients.premultiplied(self.powers(vertex, part.degree)) for part in field
        )

    def powers(self, vertex: int, degree: int) -> Matrix:
        """The monomials at a vertex, as a row."""
        if (vertex, degree) not in self._powers:
            self._powers[vertex, degree] = self._powers_at(vertex, degree)
        return self._powers[vertex, degree]

    def integral(self, field: Parts[L], tests: Parts[Matrix]) -> Products[L]:
        """∫_T field : test, with one row for each test."""
        terms = []
        for part, test, weight in zip(field, tests, frobenius_weights(len(field)), strict=True):
            gram = self.gram(test.degree, part.degree)
            terms.append((test.coefficients * weight, part.coefficients.premultiplied(gram)))
        return Products(tuple(terms))

    def gram(self, row_degree: int, column_degree: int) -> Matrix:
        """∫_T of the products of two monomials."""
        if (row_degree, column_degree) not in self.grams:
            self.grams[row_degree, column_degree] = self._gram(row_degree, column_degree)
        return self.grams[row_degree, column_degree]

    def _powers_at(self, vertex: int, degree: int) -> Matrix:
        (x, y), monomials = self.points[vertex], exponents(degree)
        return Matrix.of(1, len(monomials), (x**a * y**b for a, b in monomials))

    def _gram(self, row_degree: int, column_degree: int) -> Matrix:
        table = self._monomial_integrals(row_degree + column_degree)
        entries = map(table.integers.entries().__getitem__, _products(row_degree, column_degree))
        shape = len(exponents(row_degree)), len(exponents(column_degree))
        return Matrix(fmpz_mat(*shape, list(entries)), table.factor)

    def _monomial_integrals(self, degree: int) -> Matrix:
        """∫_T xᵃyᵇ, as a signed sum over the triangles (x_T, p, q) of the boundary.

        On one of them it is (p × q) a! b! / (n + 2)! times the coefficient of zᵇ in
        Σᵢ (p₁ + p₂z)ⁱ (q₁ + q₂z)ⁿ⁻ⁱ, with n = a + b. This uses neither the traces nor ω_TE, so
        integration by parts tests each against the other.
        """
        count = len(exponents(degree))
        while len(self._integrals) < count:
            n = sum(exponents(degree)[len(self._integrals)])
            for side, (i, j) in enumerate(self.polygon.boundary):
                p, q = self.points[i], self.points[j]
                newest = fmpq_poly(list(q)) ** n * (p[0] * q[1] - p[1] * q[0])
                self._fans[side] = self._fans[side] * fmpq_poly(list(p)) + newest
            fan = sum(self._fans, fmpq_poly([0]))
            self._integrals += [
                fan[b] * fmpq(factorial(n - b) * factorial(b), factorial(n + 2))
                for b in range(n + 1)
            ]
        return Matrix.of(1, count, self._integrals[:count])


@cache
def _products(row_degree: int, column_degree: int) -> list[int]:
    """The number of the product of each pair of monomials."""
    numbers = {powers: n for n, powers in enumerate(exponents(row_degree + column_degree))}
    return [
        numbers[a + c, b + d] for a, b in exponents(row_degree) for c, d in exponents(column_degree)
    ]
