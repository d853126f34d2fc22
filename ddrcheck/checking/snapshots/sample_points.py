"""Sample points that determine polynomials well on any polygon, however thin."""

import math
from fractions import Fraction

from ddrcheck.geometry.polygon import Polygon
from ddrcheck.geometry.predicates import Point

# The additive recurrence of the plastic number spreads points evenly over a square.
_STEPS = 0.7548776662466927, 0.5698402909980532


def cell_points(polygon: Polygon, degree: int) -> list[Point]:
    """Points in the triangles between the mean vertex and each side, denser near the sides."""
    vertices, count = polygon.vertices, len(polygon.vertices)
    mean = [sum(vertex[axis] for vertex in vertices) / count for axis in (0, 1)]
    # A grid far finer than the cell is thin keeps the numbers short.
    thickness_squared = polygon.area**2 / polygon.diameter_squared
    bits = thickness_squared.denominator.bit_length() - thickness_squared.numerator.bit_length()
    grid = Fraction(2) ** (bits // 2 + 14)
    points = []
    total = (degree + 1) * (degree + 2) + count
    for j in range(total):
        side = j * count // total
        a, b = vertices[side], vertices[(side + 1) % count]
        u, v = ((0.5 + (j + 1) * step) % 1 for step in _STEPS)
        s, r = Fraction(u * u * (3 - 2 * u)), Fraction(1 - v * v)
        x, y = (mean[i] + r * (a[i] + s * (b[i] - a[i]) - mean[i]) for i in (0, 1))
        points.append((round(x * grid) / grid, round(y * grid) / grid))
    return points


def edge_points(degree: int) -> list[float]:
    """Chebyshev's points in [0, 1], with two to spare so that a wrong degree shows."""
    count = degree + 3
    return [round(2048 - 2048 * math.cos(math.pi * j / (count - 1))) / 4096 for j in range(count)]
