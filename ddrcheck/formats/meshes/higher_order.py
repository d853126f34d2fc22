"""Cells with nodes along their sides. They are polygons if those nodes lie on the chords."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from enum import Enum
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from ddrcheck.formats.meshes.planar import Position
from ddrcheck.geometry.mesh.corners import listed_corners
from ddrcheck.geometry.mesh.vertices import MAX_COORDINATE, Doubles, rounded
from ddrcheck.runtime.errors import InputError, located
from ddrcheck.runtime.limits import MAX_VERTICES

# A node's distance from its chord, over the chord's length. Up to the first it is a generator's
# noise; up to the second it passes if the rounding of the file's numbers explains it.
_NOISE = 1e-9
_MOST_ROUNDING = 1e-3


class ElementKind(Enum):
    """What an element is. LINE stands for points too. A number is a number of corners."""

    LINE = "line"
    TRIANGLE = 3
    QUADRILATERAL = 4
    TRIANGLE_OR_QUADRILATERAL = "either"
    POLYGON = "polygon"
    QUADRATIC_POLYGON = "quadratic polygon"
    SOLID = "solid"


class _Listed(Protocol):
    """What is needed here of a file's listing."""

    @property
    def points(self) -> Sequence[Position]: ...
    @property
    def point_numbers(self) -> Sequence[int]: ...
    @property
    def cells(self) -> Sequence[Sequence[int]]: ...
    @property
    def cell_numbers(self) -> Sequence[int]: ...
    @property
    def higher_order(self) -> Mapping[int, ElementKind]: ...


def straight_corners(listing: _Listed) -> dict[int, int]:
    """The number of corners of each higher-order cell. Refuses a curved one."""
    groups = defaultdict(list)
    for index, shape in listing.higher_order.items():
        groups[shape, len(listing.cells[index])].append(index)
    points = np.array(listing.points, dtype=float)
    found: dict[int, int] = {}
    for (shape, size), indices in groups.items():
        numbers = [listing.cell_numbers[index] for index in indices]
        if size > MAX_VERTICES or not (layouts := list(_layouts(shape, size))):
            raise InputError(f"cell {numbers[0]}: no cell of its type has {size} nodes")
        listed = listed_corners([listing.cells[i] for i in indices], numbers, listing.point_numbers)
        nodes = points[listed.vertex]
        for stray in listed.vertex[~(np.abs(nodes) <= MAX_COORDINATE).all(axis=1)].tolist():
            with located(f"vertex {listing.point_numbers[stray]}"):
                list(map(rounded, listing.points[stray]))
        nodes = nodes.reshape(len(indices), size, -1)
        error, corners = _rounding(nodes), np.zeros(len(indices), dtype=int)
        for layout in layouts:
            corners[(corners == 0) & _straight(nodes, error, layout)] = len(layout)
        for curved in np.flatnonzero(corners == 0).tolist():
            raise InputError(
                f"cell {numbers[curved]} has {size} nodes and a side that is not straight: curved"
                " cells are not supported; save the mesh at order 1"
            )
        found.update(zip(indices, corners.tolist(), strict=True))
    return found


def _layouts(shape: ElementKind, size: int) -> Iterator[tuple[int, ...]]:
    """Each way to spread `size` nodes, as the number inside each side. The others are interior.

    Files seldom say which is meant, but nodes that lie on the chords in one miss them in the rest.
    """
    if shape is ElementKind.QUADRATIC_POLYGON and size % 2 == 0 and size >= 6:
        yield (1,) * (size // 2)
    if shape in (ElementKind.TRIANGLE, ElementKind.TRIANGLE_OR_QUADRILATERAL):
        for order in range(1, size):
            with_bubble = 7 if order == 2 else None
            if size in (3 * order, (order + 1) * (order + 2) // 2, with_bubble):
                yield (order - 1,) * 3
    if shape in (ElementKind.QUADRILATERAL, ElementKind.TRIANGLE_OR_QUADRILATERAL):
        if size % 4 == 0 and size:
            yield (size // 4 - 1,) * 4
        for across in range(2, size // 2 + 1):
            if size % across == 0:
                yield (across - 2, size // across - 2) * 2


def _straight(nodes: Doubles, error: Doubles, layout: tuple[int, ...]) -> NDArray[np.bool_]:
    """Which cells have the nodes of every side on its chord, between its ends."""
    straight, first = np.ones(len(nodes), dtype=bool), len(layout)
    for side, count in enumerate(layout):
        ends, inner = [side, (side + 1) % len(layout)], list(range(first, first + count))
        first += count
        start, end = nodes[:, ends[:1]], nodes[:, ends[1:]]
        length = np.linalg.norm(end - start, axis=2, keepdims=True)
        with np.errstate(all="ignore"):
            tangent = np.where(length > 0, (end - start) / length, 0)
        along = ((nodes[:, inner] - start) * tangent).sum(axis=2, keepdims=True).clip(0, length)
        gap = np.linalg.norm(nodes[:, inner] - start - along * tangent, axis=2)
        # Only the part of a coordinate's error that is across the chord moves a node off it.
        across = np.sqrt((1 - tangent**2).clip(0))
        rounding = 2 * (error[:, ends + inner].max(axis=1, keepdims=True) * across).sum(axis=2)
        allowed = np.minimum(_NOISE * length[:, 0] + rounding, _MOST_ROUNDING * length[:, 0])
        straight &= (gap <= allowed).all(axis=1)
    return straight


def _rounding(nodes: Doubles) -> Doubles:
    """How far saving may have moved each coordinate, judged by the digits that a sample uses."""
    values = np.unique(nodes)
    sample = values[:: 1 + len(values) // 1000]
    written = [Decimal(repr(value)).normalize().as_tuple() for value in sample.tolist()]
    digits = max(len(number.digits) for number in written)
    places = max(-int(number.exponent) for number in written)
    # No tool saves fewer than 6 digits, and arithmetic in doubles spoils the 15th.
    relative = 5 * 10.0 ** -min(max(digits, 6), 15)
    with np.errstate(over="ignore"):
        if digits <= 9 or np.allclose(sample.astype(np.float32), sample, rtol=1e-10, atol=0):
            relative = max(relative, 2.0**-22)
    fixed_point = 10.0**-places / 2 if min(digits, places) >= 5 else 0
    error: Doubles = np.maximum(relative * np.abs(nodes), fixed_point)
    return error
