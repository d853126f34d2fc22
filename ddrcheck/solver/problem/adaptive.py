"""Integration of a field that the cells' own rule does not resolve, by quartering triangles.

A triangle is quartered if two Gauss rules disagree on it, or if the field's bounds there go far
beyond all the samples: a narrow peak can fall between the points of any rule.
"""

from dataclasses import dataclass

import numpy as np

from ddrcheck.solver.domain.tiling import Tiling, Triangles
from ddrcheck.solver.element.arrays import Floats
from ddrcheck.solver.element.monomials import dimension
from ddrcheck.solver.element.quadrature import triangle_rule
from ddrcheck.solver.problem.enclosures import enclosure
from ddrcheck.solver.problem.fields import Field

# What one triangle may leave in doubt, relative to ∫ |f|: between rules, and beyond the samples.
_SEEN, _UNSEEN = 1e-9, 1e-5
# Infinite bounds are often only pessimism, as for sin(x)/x. They are followed to this share of Ω.
_LEAST_UNBOUNDED = 1e-7
_MAX_DEPTH = 32
# Values of the field, for all the refinement together and for one step of it.
_BUDGET, _CHUNK = 30_000_000, 200_000


@dataclass(frozen=True)
class Integrals:
    """By cell: ∫ f q for the scaled monomials q of P^{k+1}, ∫ |f|, and the error of its own rule.

    `doubt` estimates what is still wrong, relative to ∫ |f| on the plate. It is worst near `place`.
    """

    moments: Floats
    masses: Floats
    missed: Floats
    doubt: float
    place: Floats


def integrals(field: Field, tiling: Tiling, degree: int, effort: float) -> Integrals:
    """`effort` is the share of the budget that may be spent."""
    triangles, count = tiling.triangles, len(tiling.centers)
    moments, (masses, missed) = np.zeros((count, dimension(degree + 1))), np.zeros((2, count))
    cost = len(triangle_rule(degree)[1]) + len(triangle_rule(degree + 1)[1])
    size, budget, doubt = max(1, _CHUNK // cost), effort * _BUDGET / cost, 0.0
    for depth in range(_MAX_DEPTH + 1):
        examined = [_examined(field, tiling, each, degree) for each in triangles.chunks(size)]
        estimates, mass, seen, unseen = np.hstack(examined)
        total, unbounded = masses.sum() + mass.sum(), np.isinf(unseen)
        unseen[unbounded] = 0
        coarse = (seen > _SEEN * total) | (unseen > _UNSEEN * total)
        coarse |= unbounded & (triangles.areas > _LEAST_UNBOUNDED * tiling.areas.sum())
        worst = triangles[(seen + unseen).argmax(keepdims=True)]
        budget -= 4 * np.count_nonzero(coarse)
        if budget < 0 or depth == _MAX_DEPTH:
            doubt += unseen[unseen > _UNSEEN * total].sum()
            coarse[:] = False
        if depth == 0:
            np.add.at(missed, triangles.cells, estimates)
        np.add.at(masses, triangles.cells, mass * ~coarse)
        doubt += seen[~coarse].sum()
        for each in triangles[~coarse].chunks(size):
            np.add.at(moments, each.cells, _moments(field, tiling, each, degree))
        if not coarse.any():
            break
        triangles = triangles[coarse].quartered()
    place = tiling.points(worst.cells, worst.corners)[0].mean(axis=0)
    doubt /= masses.sum() or doubt or 1
    return Integrals(moments, masses, np.abs(missed - moments[:, 0]), doubt, place)


def _examined(field: Field, tiling: Tiling, triangles: Triangles, degree: int) -> Floats:
    """By triangle: ∫ f, ∫ |f|, the gap between two rules, and what may lie beyond the samples."""
    corners, means, samples = tiling.points(triangles.cells, triangles.corners), [], []
    for barycentric, weights in (triangle_rule(degree + 1), triangle_rule(degree)):
        samples.append(values := field.values(barycentric @ corners))
        means.append(values @ (weights[:, None] * barycentric ** (degree - 2)))
    gaps = np.abs(means[0] - means[1]).sum(axis=1)
    least, greatest = np.hstack(samples).min(axis=1), np.hstack(samples).max(axis=1)
    low, high = enclosure(field.expression, corners.min(axis=1), corners.max(axis=1))
    excess = np.maximum(high - greatest, least - low)
    # Bounds are always somewhat wide, by about as much as the field varies.
    excess[excess <= greatest - least] = 0
    return np.asarray(triangles.areas * [values @ weights, np.abs(values) @ weights, gaps, excess])


def _moments(field: Field, tiling: Tiling, triangles: Triangles, degree: int) -> Floats:
    barycentric, weights = triangle_rule(degree)
    offsets = barycentric @ triangles.corners
    weighted = field.values(tiling.points(triangles.cells, offsets)) * weights
    moments = weighted[:, None] @ tiling.monomials(triangles.cells, offsets, degree + 1)
    return np.asarray(triangles.areas[:, None] * moments[:, 0])
