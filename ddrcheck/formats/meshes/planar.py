"""Points that are given with three coordinates, but lie in a coordinate plane."""

from collections.abc import Sequence
from itertools import chain
from typing import TypeAlias

from ddrcheck.geometry.mesh.vertices import rounded
from ddrcheck.runtime.errors import InputError

# A point as a file gives it. Text stands for an exact number.
Position: TypeAlias = Sequence[float | str]

# Mesh generators leave noise of a few rounding errors in z. Relative to the mesh's size.
_FLAT = 1e-12


def check_widths(points: Sequence[Position], numbers: Sequence[int]) -> None:
    """Refuse points with different numbers of coordinates."""
    if len(set(map(len, points))) > 1:
        odd = next(i for i, point in enumerate(points) if len(point) != len(points[0]))
        raise InputError(
            f"vertex {numbers[odd]} has {len(points[odd])} coordinates, but"
            f" vertex {numbers[0]} has {len(points[0])}"
        )


def flattened(
    points: Sequence[Position], cells: Sequence[Sequence[int]], numbers: Sequence[int]
) -> tuple[Sequence[Position], list[str]]:
    """The points without their constant coordinate, and a note unless that is z."""
    if not points or len(points[0]) != 3:
        return points, []
    used = sorted(i for i in set(chain.from_iterable(cells)) if 0 <= i < len(points))
    axis = _constant_axis([points[i] for i in used], [numbers[i] for i in used])
    first, second = (c for c in range(3) if c != axis)
    notes = [f"{'xyz'[axis]} is constant: read ({'xyz'[first]}, z) as (x, y)"] if axis != 2 else []
    return [(point[first], point[second]) for point in points], notes


def _constant_axis(points: Sequence[Position], numbers: Sequence[int]) -> int:
    doubles = []
    for number, point in zip(numbers, points, strict=True):
        try:
            doubles.append(list(map(rounded, point)))
        except InputError as error:
            raise InputError(f"vertex {number}: {error}") from None
    if not doubles:
        return 2
    columns = list(zip(*doubles, strict=True))
    extents = [max(column) - min(column) for column in columns]
    for axis in (2, 1, 0):
        if extents[axis] <= _FLAT * sorted(extents)[1]:
            return axis
    low, high = min(columns[2]), max(columns[2])
    raise InputError(
        f"the mesh is three-dimensional: z is {low} at vertex {numbers[columns[2].index(low)]} and"
        f" {high} at vertex {numbers[columns[2].index(high)]}; only plane meshes can be read"
    )
