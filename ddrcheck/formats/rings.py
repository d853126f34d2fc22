"""Loops of vertices as files write them, often with the first vertex again at the end."""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from ddrcheck.errors import InputError
from ddrcheck.geometry.polygon import Polygon, exact_point


def polygon_from_rings(rings: Sequence[Any], **choices: Any) -> Polygon:
    """The polygon inside the first ring, with the others for holes."""
    outer, *holes = map(_opened, rings)
    return Polygon(outer, holes=holes, **choices)


def _opened(ring: Any) -> Any:
    # Polygon reports whatever is malformed, with the vertex's number.
    with suppress(InputError):
        if isinstance(ring, list) and ring[3:] and exact_point(ring[0]) == exact_point(ring[-1]):
            return ring[:-1]
    return ring
