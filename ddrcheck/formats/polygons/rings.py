"""Loops of vertices as files write them, often with the first vertex again at the end."""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any, NamedTuple, TypeVar

from ddrcheck.geometry.numbers import exact
from ddrcheck.geometry.polygon import Polygon, exact_point
from ddrcheck.runtime.errors import InputError, located
from ddrcheck.runtime.limits import MAX_VERTICES

_Coordinate = TypeVar("_Coordinate")


class Outline(NamedTuple):
    """The polygon in a file, and how the file was read where that was in doubt."""

    polygon: Polygon
    notes: Sequence[str] = ()


def polygon_from_rings(rings: Sequence[object], **choices: Any) -> Polygon:
    """The polygon inside the first ring, with the others for holes."""
    outer, *holes = map(_opened, rings)
    return Polygon(outer, holes=holes, **choices)


def check_commas(text: str) -> None:
    """Refuse a polygon that is far too long, before any time goes into parsing it."""
    if (commas := text.count(",")) > 200 * MAX_VERTICES:
        raise InputError(f"{commas} commas mean more than the limit of {MAX_VERTICES} vertices")


def without_constant_z(
    rings: Sequence[Sequence[Sequence[_Coordinate]]],
) -> list[Sequence[Sequence[_Coordinate]]]:
    """The points as (x, y), if those that have a third coordinate have the same."""
    points = [point for ring in rings for point in ring]
    heights = {number: point[2] for number, point in enumerate(points) if len(point) == 3}
    first = next(iter(heights), 0)
    for number, height in heights.items():
        with located(f"vertex {number}"):
            if exact(height) != exact(heights[first]):
                raise InputError(
                    f"its third coordinate differs from vertex {first}'s; z must be constant"
                )
    return [[point[:2] if len(point) == 3 else point for point in ring] for ring in rings]


def _opened(ring: object) -> Any:
    # Polygon reports whatever is malformed, with the vertex's number.
    with suppress(InputError):
        if isinstance(ring, list) and ring[3:] and exact_point(ring[0]) == exact_point(ring[-1]):
            return ring[:-1]
    return ring
