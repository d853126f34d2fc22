"""Polygons that several reports use."""

import math

from ddrcheck import Polygon


def regular_polygon(n: int, radius: int = 100) -> Polygon:
    """Rounded to a grid: only the square among regular polygons has rational vertices."""
    angles = (2 * math.pi * i / n + 0.1 for i in range(n))
    ring = [(round(radius * math.cos(angle)), round(radius * math.sin(angle))) for angle in angles]
    return Polygon(ring, name=f"{n}-gon")
