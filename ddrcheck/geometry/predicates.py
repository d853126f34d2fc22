"""Exact predicates on points with integer or rational coordinates."""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import TypeAlias, TypeVar

Point: TypeAlias = tuple[Fraction, Fraction]
GridPoint: TypeAlias = tuple[int, int]
ExactPoint: TypeAlias = Point | GridPoint

_Item = TypeVar("_Item")


def sides(loop: Sequence[_Item]) -> Iterator[tuple[_Item, _Item]]:
    """Each item of a closed loop with the next."""
    return zip(loop, [*loop[1:], *loop[:1]], strict=True)


def on_grid(points: Sequence[Point]) -> tuple[list[GridPoint], int]:
    """The points times their common denominator, and that denominator. Integers are faster."""
    scale = math.lcm(*{coordinate.denominator for point in points for coordinate in point})
    return [
        (x.numerator * (scale // x.denominator), y.numerator * (scale // y.denominator))
        for x, y in points
    ], scale


def turn(a: ExactPoint, b: ExactPoint, c: ExactPoint) -> int:
    """+1 if a, b, c turn left, −1 if right, 0 if they lie on one line."""
    cross = (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])
    return (cross > 0) - (cross < 0)


def twice_area(loop: Sequence[ExactPoint]) -> Fraction | int:
    """Twice the signed area of a loop, positive if it runs counter-clockwise."""
    return sum(a[0] * b[1] - a[1] * b[0] for a, b in sides(loop))


def on_segment(point: ExactPoint, a: ExactPoint, b: ExactPoint) -> bool:
    """Whether the point lies on the closed segment ab."""
    ahead = (point[0] - a[0]) * (point[0] - b[0]) + (point[1] - a[1]) * (point[1] - b[1])
    return ahead <= 0 and turn(a, b, point) == 0


def segments_meet(a: ExactPoint, b: ExactPoint, c: ExactPoint, d: ExactPoint) -> bool:
    """Whether the closed segments ab and cd share a point."""
    if turn(a, b, c) * turn(a, b, d) < 0 and turn(c, d, a) * turn(c, d, b) < 0:
        return True
    return on_segment(c, a, b) or on_segment(d, a, b) or on_segment(a, c, d) or on_segment(b, c, d)


def encloses(loop: Sequence[ExactPoint], point: ExactPoint) -> bool:
    """Whether a point that is not on the loop lies inside it."""
    crossings = sum(
        (a[1] <= point[1] < b[1] and turn(a, b, point) > 0)
        or (b[1] <= point[1] < a[1] and turn(a, b, point) < 0)
        for a, b in sides(loop)
    )
    return crossings % 2 == 1
