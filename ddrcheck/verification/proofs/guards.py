"""The polygons on which a proof by symbols is tied to the library's exact arithmetic."""

from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from functools import cache
from math import cos, sin, tau
from random import Random

from ddrcheck.formats.polygons.catalogue import catalogue
from ddrcheck.geometry.centers import with_short_center
from ddrcheck.geometry.polygon import Polygon
from ddrcheck.geometry.predicates import sides
from ddrcheck.runtime.errors import InputError

DRAWN_SIDES = (3, 4, 5, 6, 7, 9, 12, 17)
# Clockwise and not star-shaped, with fractions, a straight angle, and edges that are horizontal,
# vertical and slanted, each in both directions.
AWKWARD = Polygon(
    [
        *[(0, 0), (0, 2), (0, 5), ("3/2", 5), (2, 2), (4, 1), (3, 5)],
        *[(5, 5), (6, "13/3"), (7, 1), (7, -1), (4, -1), (2, "-1/2")],
    ],
    edges=[(j, i) if i in (0, 3, 4, 6, 9, 12) else (i, j) for i, j in sides(range(13))],
    center=("5/2", 1),
)


@cache
def guard_polygons() -> list[Polygon]:
    """The catalogue, seeded drawn polygons and the awkward one, from the fewest sides up."""
    polygons = [*map(with_short_center, catalogue().values()), *_drawn(Random(0)), AWKWARD]
    return sorted(polygons, key=lambda polygon: len(polygon.points))


def _drawn(random: Random) -> Iterator[Polygon]:
    for count in DRAWN_SIDES:
        while not (polygon := _attempt(random, count)):
            pass
        yield polygon


def _attempt(random: Random, count: int) -> Polygon | None:
    """Star-shaped about the origin, with drawn denominators, edge directions and x_T."""

    def near(value: float) -> Fraction:
        denominator = random.choice((1, 2, 3, 5))
        return Fraction(round(value * denominator), denominator)

    polar = sorted((tau * random.random(), 3 + 9 * random.random()) for _ in range(count))
    points = [(near(radius * cos(angle)), near(radius * sin(angle))) for angle, radius in polar]
    edges = [(i, j) if random.random() < 0.5 else (j, i) for i, j in sides(range(count))]
    with suppress(InputError):
        return Polygon(points, edges=edges, center=(near(random.random()), near(random.random())))
    return None
