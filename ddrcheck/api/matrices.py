"""Exact matrices whose entries may hold square roots, with labelled rows and columns."""

from collections.abc import Iterable, Sequence
from itertools import count
from typing import Any

import mpmath
import numpy as np
import sympy
from flint import arb, fmpq
from numpy.typing import DTypeLike, NDArray

from ddrcheck.algebra.matrices.matrix import Matrix
from ddrcheck.api.fields import Expression, rational
from ddrcheck.runtime.limits import checked_precision
from ddrcheck.runtime.precision import mpmath_precision, working_precision


class LabelledMatrix:
    """The matrix of an operator or a form. `rows` and `columns` name the basis functions."""

    def __init__(
        self,
        rows: Sequence[str],
        columns: Sequence[str],
        terms: Iterable[tuple[fmpq, Matrix]],
        squares: tuple[Sequence[fmpq], Sequence[fmpq]],
    ) -> None:
        """Entry (i, j) is √(squares[0][i] squares[1][j]) Σ √w M[i, j], over the terms (w, M)."""
        self.rows, self.columns = tuple(rows), tuple(columns)
        self._squares = squares
        self._terms = [(square, m.reduced().tolist()) for square, m in _by_root(terms).items()]

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.rows), len(self.columns)

    def to_sympy(self) -> Expression:
        """Exactly."""

        def entry(i: int, j: int) -> Expression:
            terms = self._entry(int(i), int(j))
            return sympy.Add(*(sympy.sqrt(rational(w)) * rational(c) for w, c in terms))

        return sympy.Matrix(*self.shape, entry)

    def to_mpmath(self, digits: int = 50) -> Any:
        """With this many correct digits in every entry."""
        with mpmath_precision(mpmath.libmp.dps_to_prec(checked_precision(digits))):
            return mpmath.matrix(
                [list(map(mpmath.mpf, row)) for row in self._balls(mpmath.mp.prec)]
            )

    def to_numpy(self) -> NDArray[np.float64]:
        """In doubles."""
        return np.array([list(map(float, row)) for row in self._balls(53)]).reshape(self.shape)

    def __array__(
        self, dtype: DTypeLike | None = None, copy: bool | None = None
    ) -> NDArray[np.generic]:
        # Otherwise NumPy would take the matrix for one object, and give its rank as 1.
        return np.asarray(self.to_numpy(), dtype)

    def __repr__(self) -> str:
        return "<{} × {} matrix: see .rows, .columns, .to_sympy(), .to_numpy()>".format(*self.shape)

    def _entry(self, i: int, j: int) -> list[tuple[fmpq, fmpq]]:
        scale = self._squares[0][i] * self._squares[1][j]
        return [(square * scale, table[i][j]) for square, table in self._terms if table[i][j]]

    def _balls(self, bits: int) -> list[list[arb]]:
        def entry(terms: list[tuple[fmpq, fmpq]]) -> arb:
            # The roots are independent over ℚ, so a sum with terms is not zero, and this ends.
            for doubling in count(1):
                with working_precision(bits << doubling):
                    ball = sum((arb(w).sqrt() * c for w, c in terms), arb(0))
                if ball.rel_accuracy_bits() > bits + 8:
                    break
            return ball

        rows, columns = map(range, self.shape)
        return [[entry(self._entry(i, j)) for j in columns] for i in rows]


def _by_root(terms: Iterable[tuple[fmpq, Matrix]]) -> dict[fmpq, Matrix]:
    """The terms merged wherever their roots have a rational ratio."""
    merged: dict[fmpq, Matrix] = {}
    for square, matrix in terms:
        for known in merged:
            ratio = square / known
            if ratio.p.is_square() and ratio.q.is_square():
                merged[known] += matrix * fmpq(ratio.p.isqrt(), ratio.q.isqrt())
                break
        else:
            merged[square] = matrix
    return merged
