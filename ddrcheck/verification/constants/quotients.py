"""The greatest quotient of two norms: measured in doubles, or enclosed with a proof."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from flint import arb

from ddrcheck.algebra.matrices.approximate import Approximate, Balls
from ddrcheck.algebra.matrices.matrix import Matrix
from ddrcheck.runtime.precision import working_precision

# Up to this condition number, doubles leave seven digits.
_WORST_CONDITION = 1e9


@dataclass(frozen=True)
class Quotient:
    """The greatest |above x| / |below x|, in Euclidean norms. None stands for the identity.

    Its square is the greatest eigenvalue of the pencil (A, B) = (aboveᵀ above, belowᵀ below).
    """

    above: Approximate | None
    below: Approximate | None = None

    def measured(self) -> float:
        """NaN where doubles cannot tell."""
        above, below = (side.to_numpy() if side else None for side in (self.above, self.below))
        if not all(side is None or np.isfinite(side).all() for side in (above, below)):
            return math.nan
        if below is not None:
            _, sizes, axes = np.linalg.svd(below, full_matrices=False)
            if len(sizes) < below.shape[1] or not sizes[0] < _WORST_CONDITION * sizes[-1]:
                return math.nan
            above = np.diag(1 / sizes) if above is None else above @ axes.T / sizes
        assert above is not None
        return float(np.linalg.svd(above, compute_uv=False).max(initial=0))

    def candidate(self, bits: int) -> Approximate:
        """An x at which the quotient is greatest, to this many bits. Nothing rests on that."""
        a, b = (Approximate(form.entries) for form in self._pencil)
        if self.below is None:
            return _top_eigenvector(a, bits)
        if self.above is None:
            return _top_eigenvector(b.inverse(), bits)
        basis = b.cholesky().inverse()
        return basis @ _top_eigenvector(basis.transpose() @ a @ basis, bits)

    def at(self, x: Approximate) -> arb:
        """The quotient at one x, and so a lower bound of the greatest."""
        vector = Balls(x.entries)
        a, b = ((vector.transpose() @ (form @ vector)).entries[0, 0] for form in self._pencil)
        ratio: arb = (a / b).sqrt()
        return ratio

    def is_below(self, bound: arb) -> bool:
        """Whether bound² B − A is proved positive definite, by the pivots of Cholesky."""
        a, b = self._pencil
        root = (Balls(b.entries) * bound**2 - a).cholesky()
        return all(root.entries[i, i] > 0 for i in range(root.rows))

    def enclosure(self, x: Approximate, bits: int) -> arb | None:
        """A ball that holds the greatest quotient, if that is reached at x to so many bits."""
        if all(entry.is_zero() for entry in self._pencil[0].entries.entries()):
            return arb(0)
        reached = self.at(x)
        bound = (reached * (1 + arb(2) ** -bits)).mid()
        is_proved = reached.rel_accuracy_bits() > bits and self.is_below(bound)
        return reached.union(bound) if is_proved else None

    @cached_property
    def _pencil(self) -> list[Approximate]:
        sides = self.above, self.below
        size = next(side.columns for side in sides if side)
        return [s.transpose() @ s if s else Balls.of(Matrix.identity(size)) for s in sides]


def _top_eigenvector(form: Approximate, bits: int) -> Approximate:
    """Of a positive semi-definite matrix, with its Rayleigh quotient right to this many bits.

    Its powers, squared again and again, tend to the projector on the top eigenspace, however
    close the next eigenvalue is. A gap shows in their traces only squared, hence 2 × bits.
    """
    size = form.rows
    identity = Approximate.of(Matrix.identity(size))
    if not form.trace() > 0:
        return identity.take([0]).transpose()
    with working_precision(2 * bits + 64):
        power, purity = form * (1 / form.trace()), arb(0)
        # Inverting about a point just above the spectrum spares most of the squarings.
        if np.isfinite(doubles := power.to_numpy()).all():
            power = (identity * (np.linalg.eigvalsh(doubles)[-1] * (1 + 1e-11)) - power).inverse()
            power *= 1 / power.trace()
        for _ in range(bits + 32):
            square = power @ power
            previous, purity = purity, square.trace()
            power = square * (1 / purity)
            if abs(purity - previous).mid() < arb(2) ** (-2 * bits - 24):
                break
    diagonal: list[arb] = [power.entries[i, i] for i in range(size)]
    vector: Approximate = power.take([diagonal.index(max(diagonal))]).transpose()
    return vector
