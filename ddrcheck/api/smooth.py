"""The interpolators on fields that are not polynomials, with mpmath.

The unknowns are rounded once, with guard digits, and everything after that is exact.
"""

from collections.abc import Sequence
from typing import cast

import mpmath
import sympy
from flint import fmpq

from ddrcheck.algebra.matrices.linear import join, split
from ddrcheck.algebra.matrices.matrix import Matrix
from ddrcheck.algebra.polynomials import interval
from ddrcheck.algebra.polynomials.basis import Basis
from ddrcheck.algebra.polynomials.cell import ExactCell
from ddrcheck.algebra.polynomials.conditioning import bits_at_risk
from ddrcheck.algebra.polynomials.polynomial import frobenius_weights
from ddrcheck.api.fields import Expression
from ddrcheck.api.quadrature import Function, Real, cell_moments, edge_moments, real
from ddrcheck.discrete.smooth import Smooth, SmoothEdge
from ddrcheck.discrete.spaces import Block, LocalSpace
from ddrcheck.formulas.expressions import X, Y
from ddrcheck.runtime.errors import InputError
from ddrcheck.runtime.precision import mpmath_precision


def interpolate_smooth(
    space: LocalSpace, k: int, parts: Sequence[Expression], digits: int
) -> dict[Block, Matrix]:
    """The stored unknowns of the interpolate."""
    if others := set().union(*(part.free_symbols for part in parts)) - {X, Y}:
        names = ", ".join(sorted(map(str, others)))
        raise InputError(f"a field that is not a polynomial may depend on x and y only: {names}")
    cell = space.cell
    with mpmath_precision(int(digits * 3.33) + 40 + bits_at_risk(cell, k) // 2):
        field = _function(cell, parts)
        degree = max((basis.degree for basis in space.bases.values()), default=0)
        moments = _column(cell_moments(cell, field, degree))
        blocks = {Block(name): _against(basis, moments) for name, basis in space.bases.items()}
        smooth = tuple(map(Smooth, parts))
        for name, shape in space.shapes.items():
            if Block(name).entity == "vertex":
                function = _function(cell, _values(shape.quantity(smooth)))
                for vertex, point in enumerate(cell.points):
                    blocks[Block(name, vertex)] = _column(function(*map(real, point)))
                continue
            mass = interval.mass(shape.degree, shape.degree)
            for edge in cell.edges:
                trace = _values(shape.quantity(SmoothEdge(edge.d), smooth))
                moments = _column(edge_moments(edge, _function(cell, trace), shape.degree))
                projected = [part.solved(mass) for part in split(moments, shape.entries)]
                blocks[Block(name, edge.index)] = join(projected)
    return blocks


def _values(quantity: Sequence[object]) -> list[Expression]:
    return [cast(Smooth, part).value for part in quantity]


def _against(basis: Basis, moments: Matrix) -> Matrix:
    """Moments against a basis, from those against the monomials."""
    weights = frobenius_weights(len(basis.fields))
    parts = zip(split(moments, len(weights)), weights, strict=True)
    weighted = join([part * weight for part, weight in parts])
    return basis.flat.transpose() @ (Matrix.identity(basis.flat.rows, weighted.rows) @ weighted)


def _function(cell: ExactCell, parts: Sequence[Expression]) -> Function:
    compiled = sympy.lambdify((X, Y), list(parts), "mpmath", cse=True)
    x0, y0 = map(real, cell.center)

    def function(x: Real, y: Real) -> list[Real]:
        try:
            values = [mpmath.mpf(value) for value in compiled(x + x0, y + y0)]
            if all(map(mpmath.isfinite, values)):
                return values
        except (ZeroDivisionError, TypeError, ValueError, NameError):
            pass
        place = f"({mpmath.nstr(x + x0)}, {mpmath.nstr(y + y0)})"
        raise InputError(f"the field or its derivative has no finite real value at {place}")

    return function


def _column(values: Sequence[Real]) -> Matrix:
    ratios = (mpmath.libmp.to_rational(value._mpf_) for value in values)
    return Matrix.of(len(values), 1, (fmpq(int(p), int(q)) for p, q in ratios))
