"""A user's formula as a field on the plate."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from ddrcheck.formulas.reals import is_plain_number, real_number
from ddrcheck.runtime.errors import InputError, located, quoted
from ddrcheck.solver.element.arrays import Floats
from ddrcheck.solver.element.tensors import WEIGHTS

# Importing SymPy takes longer than a small solve, and a uniform load does without it.
if TYPE_CHECKING:
    import sympy


@dataclass(frozen=True)
class Field:
    """A scalar function of x and y. Its methods take points (…, 2) and give finite values."""

    label: str
    expression: sympy.Expr | float

    @classmethod
    def checked(cls, role: str, given: object, order: int) -> Field:
        """The field of text, a number or a SymPy expression, with derivatives up to an order."""
        if isinstance(given, int | float | str) and is_plain_number(str(given)):
            return cls(f"{role} {quoted(given)}", real_number(role, given))
        import sympy

        from ddrcheck.formulas.expressions import parse_expression

        if isinstance(given, sympy.Expr):
            field = cls(role, given)
        elif callable(given):
            raise InputError(f"the {role} must be text or a SymPy expression, not a function")
        else:
            with located(role):
                field = cls(f"{role} {quoted(given)}", parse_expression(str(given)))
        # Refuses what cannot be evaluated anywhere, before any work is done.
        field._derivatives(np.zeros((0, 2)), order)
        return field

    @property
    def is_constant(self) -> bool:
        return isinstance(self.expression, float) or not self.expression.free_symbols

    def values(self, points: Floats) -> Floats:
        """u."""
        return np.asarray(self._derivatives(points, 0)[0])

    def gradient(self, points: Floats) -> Floats:
        """grad u, as (…, 2)."""
        return np.moveaxis(self._derivatives(points, 1), 0, -1)

    def hessian(self, points: Floats) -> Floats:
        """hess u, as (…, 3)."""
        return np.moveaxis(self._derivatives(points, 2), 0, -1) * WEIGHTS

    def hessian_gradient(self, points: Floats) -> Floats:
        """∂ₓ hess u and ∂ᵧ hess u, as (…, 2, 3)."""
        third = np.moveaxis(self._derivatives(points, 3), 0, -1)
        return np.stack([third[..., :-1], third[..., 1:]], axis=-2) * WEIGHTS

    def bilaplacian(self, points: Floats) -> Floats:
        """Δ²u."""
        fourth = self._derivatives(points, 4)
        return np.asarray(fourth[0] + 2 * fourth[2] + fourth[4])

    def _derivatives(self, points: Floats, order: int) -> Floats:
        if isinstance(self.expression, float):
            return np.full((order + 1, *points.shape[:-1]), 0.0 if order else self.expression)
        from ddrcheck.solver.problem.jets import partial_derivatives

        with located(self.label):
            values = partial_derivatives(self.expression, points, order)
            if not (finite := np.isfinite(values).all(axis=0)).all():
                x, y = points[~finite][0]
                what = f"a derivative of order {order}" if order else "the value"
                raise InputError(f"{what} is not a finite real number at ({x:.6g}, {y:.6g})")
        return values
