"""A product term by term, since its largest term can hide the others."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ddrcheck.algebra.matrices.approximate import Approximate
from ddrcheck.checking.judging.discrepancy import Doubles, norm
from ddrcheck.checking.snapshots.sampling import column_norms, diagonal

STABILISATION = "the stabilisation"
NO_STABILISATION = "the stabilisation, which is zero on a cell with so few edges"
# How far above the round-off something must stand to be believed.
CLEARANCE = 10
# Round-off is uneven: in correct codes, an entry reaches a few times h²/|T| times its usual size.
_UNEVENNESS = 30
# A term in which round-off hides a relative error of this size was not exercised.
BLIND = 0.1
_GROSS = 1e-3
DOUBLE = 2.0**-53


@dataclass(frozen=True)
class Entries:
    """Their matrix as they wrote it, and the map to its unknowns from orthonormal coordinates.

    The unknowns are scaled to coordinates of size 1, so that no square overflows.
    """

    matrix: Doubles
    backward: Doubles

    @staticmethod
    def of(matrix: Approximate, backward: Approximate) -> "Entries":
        sizes = column_norms(backward.transpose())
        grow, shrink = diagonal(sizes), diagonal([1 / size for size in sizes])
        return Entries((grow @ matrix @ grow).to_numpy(), (shrink @ backward).to_numpy())


@dataclass(frozen=True)
class Weight:
    """A part of the product is theirs times `factor`, give or take `uncertainty`."""

    part: str
    factor: float
    uncertainty: float


class ProductTerms:
    """The difference between two products, on the eigenvectors of the reference.

    There an entry has two scales: the product's own norm of its two vectors, on which an error is
    judged, and the spread of what round-off does to it, below which none can be seen.
    `terms`, of which the potential's is the first, and `difference` are on orthonormal bases.
    `aspect` is h²/|T|. In a mesh, `neighbours` is what other cells add to the product.
    """

    def __init__(
        self,
        terms: Mapping[str, Doubles],
        difference: Doubles,
        entries: Entries,
        aspect: float,
        neighbours: Doubles | float = 0,
    ) -> None:
        self._terms, self._difference = terms, difference
        self._product = np.sum(list(terms.values()), axis=0) + neighbours
        self._theirs, self._backward = entries.matrix, entries.backward
        self._vectors = np.linalg.eigh(self._product)[1]
        self._size = norm(self._product)
        self._clearance = _UNEVENNESS * aspect
        self._spread = self._spread_on(self._vectors)

    @cached_property
    def _suspect(self) -> tuple[float, str]:
        """The size of the round-off, and the term on whose kernel it was measured.

        A fault in one term cannot show on that term's kernel, but round-off does.
        """
        levels = []
        for name, term in self._terms.items():
            values, vectors = np.linalg.eigh(term)
            if (kernel := vectors[:, values < 100 * DOUBLE * values[-1]]).size:
                kernel = kernel @ np.linalg.eigh(kernel.T @ self._product @ kernel)[1]
                entries = kernel.T @ self._difference @ self._vectors
                levels.append((float(np.abs(entries / self._spread_on(kernel)).max()), name))
        return min(levels, default=(np.inf, ""))

    def excess(self, tolerance: float) -> tuple[float, str] | None:
        """The largest error in the product's own norm that is no round-off, and its term."""
        level, name = self._suspect
        entries = np.abs(self._vectors.T @ self._difference @ self._vectors)
        lengths = self._lengths(self._vectors)
        errors = entries / np.outer(lengths, lengths)
        worst = float(errors[entries > self._clearance * level * self._spread].max(initial=0))
        return (worst, name) if worst > tolerance else None

    def wrong_weights(self) -> list[Weight]:
        """The factors that explain the difference best. Round-off has no such pattern."""
        parts = {name: self._weighed(term) for name, term in self._terms.items()}
        target = self._weighed(self._difference)
        if not target.any() or not all(np.isfinite(c).all() for c in (target, *parts.values())):
            return []
        factors, noise = _fit(list(parts.values()), target)
        noise = max(noise, 1e-14 * _length(target))
        if _length(target) < CLEARANCE * noise:
            return []
        _, *stabilisation = parts.values()
        groups = {STABILISATION: np.sum(stabilisation, axis=0), **parts}
        groups["the whole operator"] = np.sum(list(parts.values()), axis=0)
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

    def defect_on(self, polynomials: Doubles, noise: float) -> float:
        """A gross error on these orthonormal interpolates, where the product is an integral; or 0.

        It is judged against the `noise` of other operators, so faults cannot mask each other.
        """
        theirs = np.abs(self._backward @ polynomials)
        allowed = CLEARANCE**2 * noise * norm(theirs.T @ np.abs(self._theirs) @ theirs)
        defect = norm(polynomials.T @ self._difference @ polynomials)
        return defect if defect > max(allowed, _GROSS) else 0.0

    def resolutions(self) -> dict[str, float]:
        """For each term, the least relative error that would stand clear of the round-off."""
        noise = self._clearance * self._suspect[0]
        return {
            name: noise / float(np.abs(self._weighed(term)).max())
            for name, term in self._terms.items()
        }

    def _weighed(self, form: Doubles) -> Doubles:
        return np.ravel(self._vectors.T @ form @ self._vectors / self._spread)

    def _lengths(self, vectors: Doubles) -> Doubles:
        """In the product's norm, as far as doubles resolve it."""
        squares = np.sum(vectors * (self._product @ vectors), axis=0)
        return np.asarray(np.sqrt(np.maximum(squares, 100 * DOUBLE * self._size)))

    def _spread_on(self, left: Doubles) -> Doubles:
        """What a random relative error of 1 does: in their entries, and in the terms' factors."""
        right = self._vectors
        squares = (self._theirs / self._size) ** 2
        entries = ((self._backward @ left) ** 2).T @ squares @ (self._backward @ right) ** 2
        factors = np.add.outer(self._lengths(left) ** 2, self._lengths(right) ** 2)
        return np.asarray(self._size * np.sqrt(entries + factors / self._size / len(right)))


def out_of_sight(
    resolutions: Mapping[str, float], tolerance: float
) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """Notes on the terms that cannot be judged to the tolerance; those not judged at all."""
    blurred = {part: r for part, r in resolutions.items() if not r <= tolerance}
    notes = [
        f"round-off hides errors below {resolution:.0e} in {part}"
        for part, resolution in blurred.items()
        if resolution < BLIND
    ]
    return tuple(notes), tuple(part for part, r in blurred.items() if not r < BLIND)


def _length(vector: Doubles) -> float:
    return norm(vector[:, None])


def _fit(columns: Sequence[Doubles], target: Doubles) -> tuple[list[float], float]:
    """The coefficients of least squares, and the misfit."""
    sizes = np.array([np.abs(column).max() or 1 for column in columns])
    design = np.stack(columns, axis=1) / sizes
    coefficients = np.linalg.lstsq(design, target)[0]
    return (coefficients / sizes).tolist(), _length(design @ coefficients - target)
