"""A product on one cell term by term, since its largest term can hide the others."""

from collections.abc import Mapping, Sequence
from functools import cached_property

import numpy as np

from ddrcheck.checking.judging.discrepancy import Doubles, norm
from ddrcheck.checking.judging.products.cells import CellProduct
from ddrcheck.checking.judging.standard import CLEARANCE, DOUBLE
from ddrcheck.checking.judging.weights import STABILISATION, Weight

# Round-off is uneven: in correct codes, an entry reaches a few times h²/|T| times its usual size.
_UNEVENNESS = 30
# Doubles resolve the eigenvalues of a matrix down to this share of the largest.
RESOLVED = 100 * DOUBLE


class ProductTerms:
    """The difference between two products, on the eigenvectors of the reference.

    There an entry has two scales: the product's own norm of its two vectors, on which an error is
    judged, and the spread of what round-off does to it, below which none can be seen.
    """

    def __init__(self, cell: CellProduct) -> None:
        self._cell, self._terms, self._product = cell, cell.share.terms, cell.paper
        values, self._vectors = np.linalg.eigh(self._product)
        self._size, self._clearance = float(values[-1]), _UNEVENNESS * cell.aspect
        self._own_lengths = self._lengths(self._vectors)
        squares = (cell.entries.matrix / self._size) ** 2
        self._squares = squares @ (cell.entries.backward @ self._vectors) ** 2
        self._spread = self._spread_on(self._vectors)
        self._target = self._weighed(cell.difference)
        self._heights = {n: float(abs(self._weighed(t)).max()) for n, t in self._terms.items()}

    @cached_property
    def _suspect(self) -> tuple[float, str]:
        """The size of the round-off, and the term on whose kernel it was measured.

        A fault in one term cannot show on that term's kernel, but round-off does.
        """
        levels = []
        for name, term in self._terms.items():
            values, vectors = np.linalg.eigh(term)
            if (kernel := vectors[:, values < RESOLVED * values[-1]]).size:
                kernel = kernel @ np.linalg.eigh(kernel.T @ self._product @ kernel)[1]
                entries = kernel.T @ self._cell.difference @ self._vectors
                levels.append((float(np.abs(entries / self._spread_on(kernel)).max()), name))
        return min(levels, default=(np.inf, ""))

    def excess(self, tolerance: float) -> tuple[float, str] | None:
        """The largest error in the product's own norm that is no round-off, and its term."""
        (level, name), weighed = self._suspect, np.abs(self._target)
        errors = weighed * np.ravel(self._spread / np.outer(self._own_lengths, self._own_lengths))
        worst = float(errors[weighed > self._clearance * level].max(initial=0))
        return (worst, name) if worst > tolerance else None

    def stands_clear(self, noise: float) -> bool:
        """Whether the difference is above the round-off, in a code whose operators have this noise.

        Beside a sliver a few entries outweigh all others, and their rounding fits any pattern.
        """
        level = min(self._suspect[0], CLEARANCE * noise)
        return bool(np.abs(self._target).max() > CLEARANCE * level)

    def wrong_weights(self, terms: Mapping[str, Doubles]) -> list[Weight]:
        """The factors on these that explain the difference best. Round-off has no such pattern."""
        columns = np.stack([*map(self._weighed, terms.values()), self._target], axis=1)
        if not self._target.any() or not np.isfinite(columns).all():
            return []
        # The triangular factor has the same least squares, in as many rows as columns.
        *reduced, target = np.linalg.qr(columns).R.T
        parts, (factors, noise) = dict(zip(terms, reduced, strict=True)), _fit(reduced, target)
        noise = max(noise, 1e-14 * _length(target))
        if _length(target) < CLEARANCE * noise:
            return []
        groups = {STABILISATION: np.sum(reduced[1:], axis=0), **parts}
        groups["the whole operator"] = np.sum(reduced, axis=0)
        fits = {part: _fit([column], target) for part, column in groups.items()}
        best = min(fits, key=lambda part: fits[part][1])
        if fits[best][1] <= 2 * noise:
            return [Weight(best, 1 + fits[best][0][0], noise / _length(groups[best]))]
        weights = []
        for part, factor in zip(parts, factors, strict=True):
            others = [column for other, column in parts.items() if other != part]
            if (misfit := _fit(others, target)[1]) > CLEARANCE * noise:
                weights.append(Weight(part, 1 + factor, abs(factor) * noise / misfit))
        return weights

    def resolutions(self) -> dict[str, float]:
        """For each term, the least relative error that would stand clear of the round-off."""
        return self._relative(self._clearance * self._suspect[0])

    def bounds(self) -> dict[str, float]:
        """For each term, the largest multiple of it that the difference could hold."""
        return self._relative(float(np.abs(self._target).max()))

    def _relative(self, level: float) -> dict[str, float]:
        """A term that is zero on this cell has no error to hide."""
        return {name: level / height if height else 0 for name, height in self._heights.items()}

    def _weighed(self, form: Doubles) -> Doubles:
        return np.ravel(self._vectors.T @ form @ self._vectors / self._spread)

    def _lengths(self, vectors: Doubles) -> Doubles:
        """In the product's norm, as far as doubles resolve it."""
        squares = np.sum(vectors * (self._product @ vectors), axis=0)
        return np.asarray(np.sqrt(np.maximum(squares, RESOLVED * self._size)))

    def _spread_on(self, left: Doubles) -> Doubles:
        """What a random relative error of 1 does: in their entries, and in the terms' factors."""
        entries = ((self._cell.entries.backward @ left) ** 2).T @ self._squares
        factors = np.add.outer(self._lengths(left) ** 2, self._own_lengths**2)
        return np.asarray(self._size * np.sqrt(entries + factors / self._size / len(left)))


def _length(vector: Doubles) -> float:
    return norm(vector[:, None])


def _fit(columns: Sequence[Doubles], target: Doubles) -> tuple[list[float], float]:
    """The coefficients of least squares, and the misfit."""
    sizes = np.array([np.abs(column).max() or 1 for column in columns])
    design = np.stack(columns, axis=1) / sizes
    coefficients = np.linalg.lstsq(design, target)[0]
    return (coefficients / sizes).tolist(), _length(design @ coefficients - target)
