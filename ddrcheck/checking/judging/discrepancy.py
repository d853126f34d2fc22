"""A matrix of theirs beside ours, between orthonormal bases."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from ddrcheck.algebra.matrices.approximate import Approximate
from ddrcheck.checking.judging.results import Place
from ddrcheck.discrete.spaces import Block
from ddrcheck.geometry.polygon import Polygon

Doubles: TypeAlias = NDArray[np.float64]


def norm(matrix: Doubles) -> float:
    """The operator norm; infinite if an entry overflowed."""
    if not np.isfinite(matrix).all():
        return math.inf
    return float(np.linalg.norm(matrix, 2)) if matrix.size else 0.0


def aspect_ratio(polygon: Polygon) -> float:
    """h²/|T|."""
    return float(min(polygon.diameter_squared / polygon.area, Fraction(10**300)))


@dataclass(frozen=True)
class Discrepancy:
    """The difference is taken in high precision, so doubles are enough to measure it.

    With `by_column`, each column is a separate input of norm 1, as an interpolator's fields are.
    """

    ours: Doubles
    difference: Doubles
    rows: Mapping[Block, range]
    columns: Mapping[Block, range]
    by_column: bool = False

    @staticmethod
    def between(
        theirs: Approximate,
        ours: Approximate,
        rows: Mapping[Block, range],
        columns: Mapping[Block, range],
    ) -> "Discrepancy":
        return Discrepancy(ours.to_numpy(), (theirs - ours).to_numpy(), rows, columns)

    @cached_property
    def size(self) -> float:
        return 1.0 if self.by_column else norm(self.ours)

    @property
    def error(self) -> float:
        return self.measure(self.difference)

    def measure(self, part: Doubles) -> float:
        """The size of a part of the difference, relative to the whole operator."""
        if self.by_column:
            return max((norm(column[:, None]) for column in part.T), default=0.0)
        return norm(part) / self.size

    def worst_line(self, least: float) -> float:
        """The largest error of any row or column, on its own scale or else on the `least`."""
        return max(
            float(
                np.max(
                    np.hypot.reduce(np.abs(self.difference), axis) / sizes.clip(least), initial=0
                )
            )
            for axis in (0, 1)
            for sizes in [np.hypot.reduce(np.abs(self.ours), axis)]
        )

    def blocks(self) -> Iterator[tuple[str, Block, Doubles, Doubles]]:
        """The side, the block, and its part of our matrix and of the difference."""
        for block, rows in self.rows.items():
            if block.component != "cell":
                yield "row", block, self.ours[rows], self.difference[rows]
        for block, columns in self.columns.items():
            yield "column", block, self.ours[:, columns], self.difference[:, columns]

    def threshold(self, tolerance: float) -> float:
        """Above this a block is at fault. A failure always has one, even if spread thin."""
        worst = max(self.measure(difference) for *_, difference in self.blocks())
        return min(tolerance, worst / 2)

    def places(self, tolerance: float) -> tuple[Place, ...]:
        threshold = self.threshold(tolerance)
        found = (Place.of(b, self.measure(part), side) for side, b, _, part in self.blocks())
        return tuple(sorted((p for p in found if p.error > threshold), key=lambda p: -p.error))
