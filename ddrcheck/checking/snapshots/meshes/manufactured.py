"""The problem that a snapshot's solution solves: a material, and a formula for u."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property, lru_cache, reduce
from operator import add, mul
from typing import TYPE_CHECKING

from flint import arb, arb_mat, arb_poly, fmpq, fmpq_mpoly, fmpq_mpoly_ctx, fmpz

from ddrcheck.algebra.matrices.matrix import Matrix, rational
from ddrcheck.algebra.polynomials.cell import ExactCell
from ddrcheck.algebra.polynomials.conditioning import bits_at_risk
from ddrcheck.algebra.polynomials.polynomial import Parts, Polynomial, exponents
from ddrcheck.checking.snapshots.weighting import Weighting
from ddrcheck.discrete.interface import Complex
from ddrcheck.runtime.errors import located
from ddrcheck.runtime.precision import working_precision

if TYPE_CHECKING:
    from sympy import Expr

# Any other formula is replaced on each cell by the first of these degrees that resolves it.
_DEGREES = (16, 24, 32)
_PLANE = fmpq_mpoly_ctx.get(("x", "y"))
_TAIL = 1e-21
_CONSTANTS = {"Pi": arb.pi, "Exp1": arb.const_e}
_METHODS = {"Abs": "__abs__", "sign": "sgn", "Min": "min", "Max": "max"}


class UnresolvedError(Exception):
    """There is no reference solution that is accurate enough to judge by."""


@dataclass(frozen=True)
class Manufactured:
    """`exact` is as the snapshot gave it."""

    exact: str
    weighting: Weighting

    @staticmethod
    def read(complex: Complex, exact: str, keys: Mapping[str, object]) -> "Manufactured":
        assert complex.scheme
        weighting = Weighting.read(complex, complex.scheme.product, keys)
        with located("exact"):
            _parsed(exact)
        return Manufactured(exact, weighting)

    @cached_property
    def degree(self) -> int | None:
        """A bound, if u is written as a polynomial."""
        return _degree(_parsed(self.exact))

    def on(self, cell: ExactCell) -> Parts[Matrix]:
        """u in x − x_T: exactly, or else to far more bits than any double has."""
        degree = None if self.degree is None or self.degree > _DEGREES[-1] else max(self.degree, 4)
        if degree:
            x, y = (v + rational(c) for v, c in zip(_PLANE.gens(), cell.center, strict=True))
            if (u := _expanded(_parsed(self.exact), x, y)) is not None:
                terms = u.to_dict()
                entries = [terms.get(powers, 0) for powers in exponents(degree)]
                return (Polynomial(Matrix.of(len(entries), 1, entries), degree),)
        with working_precision(160 + bits_at_risk(cell, 4) + 4 * _DEGREES[-1]):
            return self._approximated(cell, degree)

    def _approximated(self, cell: ExactCell, exact_degree: int | None) -> Parts[Matrix]:
        """By its Chebyshev series on the cell's box, which ends at `exact_degree` if given."""
        boxes = [(min(values), max(values)) for values in zip(*cell.points, strict=True)]
        for degree in (exact_degree,) if exact_degree else _DEGREES:
            series = self._series(cell, boxes, degree)
            sizes = {(a, b): abs(series[a, b]).mid() for a, b in exponents(degree)}
            if not all(series[a, b].is_finite() and size < 1e200 for (a, b), size in sizes.items()):
                raise UnresolvedError("u is not finite on the box around some cell")
            tail = max(size for powers, size in sizes.items() if sum(powers) > degree - 3)
            if exact_degree or tail <= _TAIL * max(sizes.values()):
                across, up = (_monomials(*box, degree) for box in boxes)
                kept = arb_mat(degree + 1, degree + 1)
                for a, b in sizes:
                    kept[a, b] = series[a, b].mid()
                table = across.transpose() * kept * up
                entries = [_rational(table[a, b]) for a, b in sizes]
                return (Polynomial(Matrix.of(len(entries), 1, entries), degree),)
        raise UnresolvedError("u is not smooth enough on the box around some cell")

    def _series(self, cell: ExactCell, boxes: list[tuple[fmpq, fmpq]], degree: int) -> arb_mat:
        count = degree + 1
        angles = [fmpq(2 * j + 1, 2 * count) for j in range(count)]
        xs, ys = (
            [
                arb.cos_pi_fmpq(a) * (high - low) / 2 + (rational(c) + (high + low) / 2)
                for a in angles
            ]
            for c, (low, high) in zip(cell.center, boxes, strict=True)
        )
        values = arb_mat([[_value(_parsed(self.exact), x, y) for y in ys] for x in xs])
        transform = arb_mat(
            [
                [arb.cos_pi_fmpq(a * n) * fmpq(2 - (not n), count) for a in angles]
                for n in range(count)
            ]
        )
        return transform * values * transform.transpose()


@lru_cache(4)
def _parsed(exact: str) -> "Expr":
    from ddrcheck.formulas.expressions import parse_expression

    return parse_expression(exact)


def _monomials(low: fmpq, high: fmpq, degree: int) -> arb_mat:
    """The coefficients of Chebyshev's polynomials on an interval, one in each row."""
    line = arb_poly([arb((low + high) / (low - high)), arb(2 / (high - low))])
    rows = [arb_poly([1]), line]
    while len(rows) <= degree:
        rows.append(line * rows[-1] * 2 - rows[-2])
    return arb_mat([[row[n].mid() for n in range(degree + 1)] for row in rows])


def _rational(number: arb) -> fmpq:
    mantissa, exponent = number.mid().man_exp()
    return fmpq(0) if exponent < -20_000 else fmpq(fmpz(mantissa)) * fmpq(2) ** int(exponent)


def _degree(term: "Expr") -> int | None:
    if not term.free_symbols or term.is_Symbol:
        return int(term.is_Symbol)
    parts = [_degree(argument) for argument in term.args]
    known = [part for part in parts if part is not None]
    if len(known) < len(parts):
        return None
    if term.is_Pow and term.exp.is_Integer and term.exp >= 0:
        return known[0] * int(term.exp)
    return max(known) if term.is_Add else sum(known) if term.is_Mul else None


def _expanded(term: "Expr", x: fmpq_mpoly, y: fmpq_mpoly) -> fmpq_mpoly | None:
    """None unless it is a polynomial with rational coefficients."""
    if term.is_Symbol:
        return x if term.name == "x" else y
    if term.is_Rational:
        return _PLANE.constant(fmpq(int(term.p), int(term.q)))
    parts = [part for each in term.args if (part := _expanded(each, x, y)) is not None]
    if len(parts) < len(term.args):
        return None
    if term.is_Pow and term.exp.is_Integer and 0 <= term.exp <= _DEGREES[-1]:
        return parts[0] ** int(term.exp)
    return reduce(add if term.is_Add else mul, parts) if term.is_Add or term.is_Mul else None


def _value(term: "Expr", x: arb, y: arb) -> arb:
    if term.is_Symbol:
        return x if term.name == "x" else y
    if term.is_Rational:
        return arb(fmpq(int(term.p), int(term.q)))
    if (name := type(term).__name__) in _CONSTANTS:
        return _CONSTANTS[name]()
    first, *others = (_value(argument, x, y) for argument in term.args)
    if term.is_Pow:
        # As a ball, a base of 0 has no powers.
        return first.mid() ** (int(term.exp) if term.exp.is_Integer else others[0])
    if term.is_Add or term.is_Mul:
        for other in others:
            first = first + other if term.is_Add else first * other
        return first
    return arb(getattr(arb, _METHODS.get(name, name))(first, *others))
