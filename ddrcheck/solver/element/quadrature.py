"""Gauss rules on edges and triangles, and triangulation of many polygons at once."""

from functools import cache

import numpy as np
from numpy.polynomial import legendre as _legendre

from ddrcheck.solver.element.arrays import Floats, Indices, cross


@cache
def edge_rule(degree: int) -> tuple[Floats, Floats]:
    """Points and weights on [0, 1], exact up to degree 2k + 3."""
    points, weights = _legendre.leggauss(degree + 2)
    return (points + 1) / 2, weights / 2


@cache
def triangle_rule(degree: int) -> tuple[Floats, Floats]:
    """Barycentric points, and weights of sum 1, exact up to degree 2k + 2: a collapsed square."""
    points, weights = edge_rule(degree)
    s, t = (grid.ravel() for grid in np.meshgrid(points, points, indexing="ij"))
    barycentric = np.stack([1 - s, s * (1 - t), s * t], axis=-1)
    return barycentric, 2 * s * np.outer(weights, weights).ravel()


def legendre(points: Floats, degree: int) -> Floats:
    """The orthonormal polynomials of [0, 1], with axes (point, polynomial)."""
    norms = np.sqrt(2 * np.arange(degree + 1) + 1)
    return np.asarray(_legendre.legvander(2 * points - 1, degree) * norms, dtype=float)


def triangulate(corners: Floats) -> Floats:
    """Triangles (cell, n − 2, 3, 2) that tile counter-clockwise polygons (cell, n, 2).

    A fan would do for polynomials, but on a non-convex cell it has negative weights, and points
    outside the plate where a load need not be defined.
    """
    cells = np.arange(len(corners))
    triangles = []
    while (count := corners.shape[1]) > 3:
        ears = np.stack([np.roll(corners, shift, axis=1) for shift in (1, 0, -1)], axis=2)
        best = _best_ears(ears, corners)
        triangles.append(ears[cells, best])
        corners = corners[np.arange(count) != best[:, None]].reshape(-1, count - 1, 2)
    return np.stack([*triangles, corners], axis=1)


def _best_ears(ears: Floats, corners: Floats) -> Indices:
    """The ear farthest from being flat or holding another corner. It needs no tolerance."""
    count = corners.shape[1]
    sides = np.roll(ears, -1, axis=2) - ears
    others = corners[:, (np.arange(count)[:, None] + np.arange(2, count - 1)) % count]
    outside = cross(others[:, :, None] - ears[:, :, :, None], sides[:, :, :, None]).max(axis=2)
    margins = np.minimum(cross(sides[:, :, 0], sides[:, :, 1]), outside.min(axis=2))
    return np.asarray(margins.argmax(axis=1), dtype=np.intp)
