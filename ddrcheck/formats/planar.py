"""Points that are given with three coordinates, but lie in a coordinate plane."""

from collections.abc import Iterable, Sequence
from typing import Any

from ddrcheck.errors import InputError
from ddrcheck.geometry.mesh import Mesh
from ddrcheck.geometry.mesh.vertices import rounded

# Mesh generators leave noise of a few rounding errors in z. Relative to the mesh's size.
_FLAT = 1e-12


def planar_mesh(
    points: Sequence[Sequence[Any]],
    cells: Sequence[Sequence[int]],
    cell_numbers: Sequence[int],
    point_numbers: Sequence[int],
    notes: Iterable[str] = (),
) -> Mesh:
    """The mesh of points with two coordinates, or with three of which one is constant."""
    notes = list(notes)
    widths = set(map(len, points))
    if len(widths) > 1:
        odd = next(i for i, point in enumerate(points) if len(point) != len(points[0]))
        raise InputError(
            f"vertex {point_numbers[odd]} has {len(points[odd])} coordinates, but"
            f" vertex {point_numbers[0]} has {len(points[0])}"
        )
    if widths == {3}:
        used = sorted({i for cell in cells for i in cell if 0 <= i < len(points)})
        axis = _constant_axis([points[i] for i in used], [point_numbers[i] for i in used])
        first, second = (c for c in range(3) if c != axis)
        points = [(point[first], point[second]) for point in points]
        if axis != 2:
            notes.append(f"{'xyz'[axis]} is constant: read ({'xyz'[first]}, z) as (x, y)")
    mesh = Mesh(points, cells, cell_numbers=cell_numbers, point_numbers=point_numbers)
    mesh.notes = (*notes, *mesh.notes)
    return mesh


def _constant_axis(points: Sequence[Sequence[Any]], numbers: Sequence[int]) -> int:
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


def left_out(count: int) -> list[str]:
    """The note on elements that are not cells."""
    return [f"left out {count} line or point element{'s' * (count > 1)}"] if count else []
