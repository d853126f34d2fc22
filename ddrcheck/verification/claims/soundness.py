"""That the cell is the polygon given, and that its integrals are true. Every claim rests on this.

The cell sums over a fan of triangles. Here the same integrals come from Green's formula, by a
quadrature that is exact on each side, and the sign of each loop comes from its own area. So each
Gram matrix is that of a region of positive area, and is therefore positive definite.
"""

from collections.abc import Sequence
from fractions import Fraction
from functools import cache
from itertools import accumulate, repeat
from math import lcm
from operator import mul
from weakref import WeakKeyDictionary

from flint import fmpq, fmpq_mat, fmpz_mat

from ddrcheck.algebra.matrices.matrix import Matrix, rational
from ddrcheck.algebra.polynomials.cell import ExactCell
from ddrcheck.algebra.polynomials.polynomial import exponents
from ddrcheck.discrete.local_complex import LocalComplex
from ddrcheck.discrete.verdict import Failure
from ddrcheck.geometry.polygon import Polygon

_Point = tuple[int, int]


class _Audit:
    """What is known to be true of one cell."""

    def __init__(self, local: LocalComplex) -> None:
        self.failure, self._polygon = _misplaced(local), local.polygon
        self._checked: set[tuple[int, int]] = set()
        # Enough for the usual claims, so that the moments are computed once.
        self._degree, self._moments = 2 * local.probe_degree, Matrix.sparse(0, 0)

    def of_grams(self, cell: ExactCell) -> Failure | None:
        for (rows, columns), gram in cell.grams.items():
            if not self.failure and (rows, columns) not in self._checked:
                self.failure = self._wrong(rows, columns, gram)
                self._checked.add((rows, columns))
        return self.failure

    def _wrong(self, rows: int, columns: int, gram: Matrix) -> Failure | None:
        if rows + columns > self._degree or not self._moments.rows:
            self._degree = max(self._degree, rows + columns)
            self._moments = green_moments(self._polygon, self._degree)
        table = self._moments.integers.entries()
        entries = [table[n] for n in _positions(rows, columns, self._degree)]
        true = Matrix(fmpz_mat(gram.rows, gram.columns, entries), self._moments.factor)
        for i, j, _ in () if (defect := gram - true).is_zero() else defect.nonzeros():
            (a, b), (c, d) = exponents(rows)[i], exponents(columns)[j]
            place = f"the monomial of degrees ({a + c}, {b + d}) in x − x_T"
            found, expected = str(gram.column(j)[i]), str(true.column(j)[i])
            return Failure("an integral over the cell is wrong", None, place, None, found, expected)
        return None


_AUDITS: WeakKeyDictionary[ExactCell, _Audit] = WeakKeyDictionary()


def unsound(local: LocalComplex) -> Failure | None:
    """A fault of the cell, or of any Gram matrix that it has given so far."""
    for member in local.members:
        if member.cell not in _AUDITS:
            _AUDITS[member.cell] = _Audit(member)
        if failure := _AUDITS[member.cell].of_grams(member.cell):
            return failure
    return None


def green_moments(polygon: Polygon, degree: int) -> Matrix:
    """In row a and column b, ∫_T xᵃyᵇ = ∮ xᵃ⁺¹yᵇ dy / (a + 1) about x_T, if a + b ≤ degree."""
    x0, y0 = polygon.center or polygon.centroid
    shifted = [(x - x0, y - y0) for x, y in polygon.points]
    steps = degree + 1
    unit = steps * lcm(*(coordinate.denominator for point in shifted for coordinate in point))
    points = [(int(x * unit), int(y * unit)) for x, y in shifted]
    sums = fmpz_mat(steps, steps)
    for number, loop in enumerate(polygon.loops):
        around = _circulations([points[i] for i in loop], degree)
        # The outer loop counts with its area, and a hole against it.
        sums += around if (around[0, 0] > 0) == (number == 0) else -around
    if sums[0, 0] <= 0:
        raise ArithmeticError("the polygon has no area")
    _, denominator = _rule(steps)
    scales = [denominator * unit ** (n + 2) for n in range(steps)]
    entries = (
        fmpq(sums[a, b], (a + 1) * scales[a + b]) if a + b <= degree else 0
        for a in range(steps)
        for b in range(steps)
    )
    return Matrix.of(steps, steps, entries)


def _circulations(loop: Sequence[_Point], degree: int) -> fmpz_mat:
    """∮ xᵃ⁺¹yᵇ dy, times the denominator of the rule. Each side has integer nodes."""
    steps = degree + 1
    weights, _ = _rule(steps)
    result = fmpz_mat(steps, steps)
    for (x, y), (x_end, y_end) in zip(loop, [*loop[1:], loop[0]], strict=True):
        dx, dy = (x_end - x) // steps, (y_end - y) // steps
        if dy:
            xs = [_powers(w * (x + j * dx), x + j * dx, degree) for j, w in enumerate(weights)]
            ys = [_powers(y_end - y, y + j * dy, degree) for j in range(steps + 1)]
            result += fmpz_mat(xs).transpose() * fmpz_mat(ys)
    return result


def _powers(first: int, ratio: int, degree: int) -> list[int]:
    return list(accumulate(repeat(ratio, degree), mul, initial=first))


@cache
def _rule(steps: int) -> tuple[list[int], int]:
    """The weights of Newton and Cotes on [0, 1], exact to degree `steps`, over one denominator."""
    orders = range(steps + 1)
    system = fmpq_mat([[fmpq(j, steps) ** n for j in orders] for n in orders])
    weights, denominator = system.solve(fmpq_mat([[fmpq(1, n + 1)] for n in orders])).numer_denom()
    return list(map(int, weights.entries())), int(denominator)


@cache
def _positions(rows: int, columns: int, degree: int) -> list[int]:
    pairs = ((a + c, b + d) for a, b in exponents(rows) for c, d in exponents(columns))
    return [a * (degree + 1) + b for a, b in pairs]


def _misplaced(local: LocalComplex) -> Failure | None:
    """Whether the cell is not the polygon given, in x − x_T, with the edge directions given."""
    cell, polygon = local.cell, local.polygon
    center: tuple[Fraction, Fraction] = polygon.center or polygon.centroid
    points = [(rational(a - center[0]), rational(b - center[1])) for a, b in polygon.points]
    if cell.center != center or cell.points != points:
        found, expected = (f"x_T = ({a}, {b})" for a, b in (cell.center, center))
        return Failure("the variables are not x − x_T", found=found, expected=expected)
    if polygon.center is None and any(cell.gram(1, 0).column(0)[1:]):
        return Failure("x_T is not the centroid")
    if len(cell.edges) != len(polygon.edges):
        return Failure("the cell has lost or gained an edge")
    for number, (edge, (i, j)) in enumerate(zip(cell.edges, polygon.edges, strict=True)):
        end = edge.start[0] + edge.d[0], edge.start[1] + edge.d[1]
        if (edge.index, edge.vertices, edge.start, end) != (number, (i, j), points[i], points[j]):
            return Failure("an edge is not the one given", place=f"edge {number}")
    return None
