"""Between SymPy expressions and exact polynomial fields."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any, TypeAlias

import sympy
from flint import fmpq

from ddrcheck.algebra.matrices.matrix import Matrix
from ddrcheck.algebra.polynomials.basis import unflatten
from ddrcheck.algebra.polynomials.cell import ExactCell
from ddrcheck.algebra.polynomials.polynomial import Parts, exponents
from ddrcheck.formulas.expressions import X, Y, parse_expression
from ddrcheck.runtime.errors import InputError, quoted

Expression: TypeAlias = Any
S = sympy.Symbol("s")
MAX_FIELD_DEGREE = 60


def rational(number: Any) -> Expression:
    """A Fraction or an fmpq."""
    return sympy.Rational(int(number.numerator), int(number.denominator))


def expression(value: object) -> Expression:
    """A number, a SymPy expression or a formula as text. A float stands for its exact value."""
    if isinstance(value, str):
        return parse_expression(value).doit()
    try:
        result = sympy.sympify(value, strict=True)
    except sympy.SympifyError:
        result = None
    if not isinstance(result, sympy.Expr) or result.is_Matrix:
        raise InputError(f"{quoted(value)} is not a scalar expression")
    if result.has(sympy.nan, sympy.oo, -sympy.oo, sympy.zoo):
        raise InputError(f"{quoted(value)} is not finite")
    # A user's x and y may carry assumptions, which make them other symbols.
    variables = {s: sympy.Symbol(s.name) for s in result.free_symbols if s.name in ("x", "y")}
    return result.xreplace(variables | {f: sympy.Rational(f) for f in result.atoms(sympy.Float)})


def components(field: object, count: int) -> list[Expression]:
    """(q,), (v1, v2), or (τ11, τ12, τ22) of a symmetric tensor given so or as a matrix."""
    rows = field.tolist() if hasattr(field, "tolist") else field
    if count == 1 and not isinstance(rows, list | tuple):
        rows = [rows]
    if isinstance(rows, list | tuple):
        entries = [e for row in rows for e in (row if isinstance(row, list | tuple) else [row])]
        parts = [expression(entry) for entry in entries]
        if (count, len(parts)) == (3, 4):
            if sympy.simplify(parts[1] - parts[2]) != 0:
                raise InputError(f"the tensor is not symmetric: {parts[1]} and {parts[2]} differ")
            del parts[2]
        if len(parts) == count:
            return parts
    wanted = (
        "a scalar",
        "a vector [v1, v2]",
        "a symmetric matrix or [t11, t12, t22]",
        "a 2 × 2 matrix",
    )
    raise InputError(f"expected {wanted[count - 1]}, found {quoted(field)}")


def separated(values: Sequence[Expression]) -> tuple[Matrix, list[Expression]]:
    """Rational columns, and the irrational or symbolic weights that combine them into `values`."""
    columns: dict[Expression, list[fmpq]] = defaultdict(lambda: [fmpq(0)] * len(values))
    for row, value in enumerate(values):
        for term in sympy.Add.make_args(sympy.expand(value)):
            factor, weight = term.as_coeff_Mul(rational=True)
            columns[weight][row] += fmpq(int(factor.p), int(factor.q))
    entries = (entry for column in columns.values() for entry in column)
    return Matrix.of(len(columns), len(values), entries).transpose(), list(columns)


def combined(columns: Matrix, weights: Sequence[Expression]) -> list[Expression]:
    """The inverse of `separated`."""
    return [
        sympy.Add(*(rational(entry) * weight for entry, weight in zip(row, weights, strict=True)))
        for row in columns.reduced().tolist()
    ]


def polynomial_field(
    cell: ExactCell, parts: Sequence[Expression]
) -> tuple[Parts[Matrix], list[Expression]]:
    """Polynomials in x and y as rational fields in x − x_T, and their weights."""
    shift = {X: X + rational(cell.center[0]), Y: Y + rational(cell.center[1])}
    degree = max(sympy.Poly(part, X, Y).total_degree() for part in parts)
    if degree > MAX_FIELD_DEGREE:
        raise InputError(f"a field of degree {degree} is above the limit of {MAX_FIELD_DEGREE}")
    shifted = [sympy.Poly(part.xreplace(shift), X, Y).as_dict() for part in parts]
    zero = sympy.S.Zero
    flat, weights = separated([part.get(m, zero) for m in exponents(degree) for part in shifted])
    return unflatten(flat, degree, len(parts)), weights


def field_value(
    cell: ExactCell, field: Parts[Matrix], weights: Sequence[Expression]
) -> list[Expression]:
    """The components of a weighted family of fields, in x and y on the cell or in s on an edge."""
    variables = [S]
    if field[0].variables == 2:
        variables = [X - rational(cell.center[0]), Y - rational(cell.center[1])]
    parts = []
    for part in field:
        powers = exponents(part.degree, part.variables)
        monomials = [sympy.Mul(*map(pow, variables, power)) for power in powers]
        coefficients = combined(part.coefficients, weights)
        terms = (c * monomial for c, monomial in zip(coefficients, monomials, strict=True))
        parts.append(sympy.expand(sympy.Add(*terms)))
    return parts


def shaped(parts: Sequence[Expression], digits: int | None) -> Expression:
    """A scalar, a column or a 2 × 2 matrix, rounded if it is known to some digits only."""
    if digits:
        parts = [part.evalf(digits) for part in parts]
    if len(parts) == 1:
        return parts[0]
    return sympy.Matrix(parts if len(parts) == 2 else [parts[:2], parts[-2:]])
