"""A complex's best constants on a polygon, as extreme eigenvalues in high precision."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import mpmath

from ddrcheck.algebra.matrices.approximate import Approximate
from ddrcheck.algebra.matrices.linear import total
from ddrcheck.algebra.polynomials.conditioning import bits_at_risk
from ddrcheck.discrete.interface import Complex
from ddrcheck.discrete.local_complex import LocalComplex
from ddrcheck.discrete.normalised import Normalised
from ddrcheck.geometry.polygon import Polygon
from ddrcheck.runtime.precision import mpmath_precision


@dataclass(frozen=True)
class Constant:
    """Two constants with one `key` are the ends of a range. `value` is a decimal string."""

    key: str
    statement: str
    quantity: str
    value: str
    is_lower_bound: bool = False


@dataclass(frozen=True)
class Constants:
    """`legend` explains the symbols of the quantities."""

    listed: Sequence[Constant]
    legend: str

    def as_dict(self) -> dict[str, Any]:
        data: dict[str, Any] = {}
        for c in self.listed:
            data[c.key] = [data[c.key], c.value] if c.key in data else c.value
        return data | {"lower_bounds": [c.key for c in self.listed if c.is_lower_bound]}


class Spectra:
    """The operators between orthonormal bases, and square roots of extreme eigenvalues."""

    def __init__(self, operators: Normalised, digits: int, bits: int) -> None:
        self.operators, self._digits, self._bits = operators, digits, bits

    def product(self, name: str) -> Approximate:
        return total(self.operators.product_terms(name).values())

    def greatest(self, form: Approximate) -> str:
        """The greatest √form(u, u) / ⦀u⦀."""
        return self._root(form.largest_eigenvalue(self._bits))

    def least(self, form: Approximate) -> str:
        return self._root(1 / form.inverse().largest_eigenvalue(self._bits))

    def greatest_ratio(self, form: Approximate, definite: Approximate) -> str:
        """The greatest √(form(u, u) / definite(u, u))."""
        basis = definite.cholesky().inverse()
        return self.greatest(basis.transpose() @ form @ basis)

    def norm(self, operator: str) -> str:
        matrix = self.operators.matrix(operator)
        return self.greatest(matrix @ matrix.transpose())

    def _root(self, square: Any) -> str:
        root = mpmath.sqrt(mpmath.mpf(square.mid()))
        return str(mpmath.nstr(root, self._digits, strip_zeros=False))


def stability_constants(complex: Complex, polygon: Polygon, degree: int, digits: int) -> Constants:
    """Each to `digits` significant digits."""
    local = LocalComplex(complex, polygon, degree)
    wanted = 4 * digits + 10
    bits = wanted + 100 + 2 * bits_at_risk(local.cell, local.probe_degree - 1)
    with mpmath_precision(bits):
        constants: Constants = complex.part("constants")(Spectra(Normalised(local), digits, wanted))
    return constants
