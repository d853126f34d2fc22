"""A polygon in exact coordinates, with the choices that the complex depends on."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from itertools import combinations
from typing import Any

from ddrcheck.geometry.numbers import exact, exact_text
from ddrcheck.geometry.predicates import Point, on_grid, sides, twice_area
from ddrcheck.geometry.validity import check_loops
from ddrcheck.runtime.errors import InputError, located, quoted
from ddrcheck.runtime.limits import MAX_VERTICES, checked_integer


@dataclass(frozen=True, init=False, repr=False)
class Polygon:
    """A simple polygon, either way round, possibly with holes.

    Coordinates are integers, fractions, floats (kept bit for bit) or text such as "0.1" or "3/7".
    Vertices are numbered from 0, those of holes after the outer ones. `edges` lists each edge once
    as (i, j), with t_E pointing from i to j; by default edge i leads from vertex i to the next.
    `center` is x_T; None stands for the centroid.
    """

    vertices: tuple[Point, ...]
    holes: tuple[tuple[Point, ...], ...]
    center: Point | None
    edges: tuple[tuple[int, int], ...]
    name: str = field(compare=False)

    def __init__(
        self,
        vertices: Iterable[Iterable[object]],
        *,
        holes: Iterable[Iterable[Iterable[object]]] = (),
        center: Iterable[object] | None = None,
        edges: Iterable[Iterable[int]] | None = None,
        name: str = "",
    ) -> None:
        outer, *inner = _exact_loops([vertices, *_items(holes, "holes must be a list of loops")])
        with located("center"):
            chosen = None if center is None else exact_point(center)
        vars(self).update(vertices=outer, holes=tuple(inner), center=chosen, name=name)
        check_loops(on_grid(self.points)[0], self.loops)
        boundary = tuple(side for loop in self.loops for side in sides(loop))
        vars(self).update(edges=boundary if edges is None else _directed(edges, boundary))

    @cached_property
    def points(self) -> tuple[Point, ...]:
        """Every vertex, by its number."""
        return tuple(point for loop in (self.vertices, *self.holes) for point in loop)

    @cached_property
    def loops(self) -> tuple[range, ...]:
        """The vertex numbers of the outer boundary, then of each hole."""
        loops = [range(len(self.vertices))]
        for hole in self.holes:
            loops.append(range(loops[-1].stop, loops[-1].stop + len(hole)))
        return tuple(loops)

    @cached_property
    def boundary(self) -> tuple[tuple[int, int], ...]:
        """The edges as (i, j), directed so that the polygon lies on their left."""
        directed: list[tuple[int, int]] = []
        for number, loop in enumerate(self.loops):
            counter_clockwise = twice_area(self.points[loop.start : loop.stop]) > 0
            directed += sides(loop if counter_clockwise == (number == 0) else loop[::-1])
        return tuple(directed)

    @cached_property
    def area(self) -> Fraction:
        """|T|."""
        return sum((_cross(self.points[i], self.points[j]) for i, j in self.boundary), _ZERO) / 2

    @cached_property
    def centroid(self) -> Point:
        """The centre of mass, which may lie outside the polygon."""
        ends = [(self.points[i], self.points[j]) for i, j in self.boundary]
        x, y = (sum(((a[c] + b[c]) * _cross(a, b) for a, b in ends), _ZERO) for c in (0, 1))
        return x / (6 * self.area), y / (6 * self.area)

    @cached_property
    def diameter_squared(self) -> Fraction:
        """h_T²."""
        grid, scale = on_grid(self.vertices)
        longest = max((a[0] - b[0]) ** 2 + (a[1] - b[1]) ** 2 for a, b in combinations(grid, 2))
        return Fraction(longest, scale**2)

    def replace(self, **changes: Any) -> "Polygon":
        """A copy with some arguments of the constructor changed."""
        kept = {key: vars(self)[key] for key in ("vertices", "holes", "center", "edges", "name")}
        return Polygon(**kept | changes)

    def as_dict(self) -> dict[str, Any]:
        """The arguments that rebuild this polygon exactly, as JSON data, without defaults."""
        data: dict[str, object] = {"vertices": [point_data(point) for point in self.vertices]}
        if self.holes:
            data["holes"] = [[point_data(point) for point in hole] for hole in self.holes]
        if self.center is not None:
            data["center"] = point_data(self.center)
        if self.edges != tuple(side for loop in self.loops for side in sides(loop)):
            data["edges"] = [list(edge) for edge in self.edges]
        if self.name:
            data["name"] = self.name
        return data

    def __repr__(self) -> str:
        data = self.as_dict()
        vertices = data.pop("vertices")
        return f"Polygon({vertices}{''.join(f', {key}={value!r}' for key, value in data.items())})"


_ZERO = Fraction(0)


def exact_point(point: object) -> Point:
    """A pair of exact coordinates."""
    coordinates = _items(point, "expected [x, y]")
    if len(coordinates) != 2:
        raise InputError(f"expected 2 coordinates, found {len(coordinates)}")
    return exact(coordinates[0]), exact(coordinates[1])


def point_data(point: Point) -> list[int | str]:
    """A point as JSON data that no reader rounds: small integers, otherwise text."""
    return [int(c) if c.denominator == 1 and abs(c) < 2**53 else exact_text(c) for c in point]


def _cross(a: Point, b: Point) -> Fraction:
    return a[0] * b[1] - a[1] * b[0]


def _items(value: object, expectation: str) -> list[object]:
    if isinstance(value, str | bytes | Mapping | set) or not isinstance(value, Iterable):
        raise InputError(f"{expectation}, found {quoted(value)}")
    return list(value)


def _exact_loops(loops: Sequence[object]) -> list[tuple[Point, ...]]:
    given = [_items(loop, "expected a list of vertices [x, y]") for loop in loops]
    if (count := sum(map(len, given))) > MAX_VERTICES:
        raise InputError(f"{count} vertices are more than the limit of {MAX_VERTICES}")
    points: list[Point] = []
    converted = []
    for loop in given:
        for point in loop:
            with located(f"vertex {len(points)}"):
                points.append(exact_point(point))
        converted.append(tuple(points[len(points) - len(loop) :]))
    return converted


def _directed(edges: object, boundary: Sequence[tuple[int, int]]) -> tuple[tuple[int, int], ...]:
    missing = {frozenset(side): side for side in boundary}
    directed = []
    for number, edge in enumerate(_items(edges, "edges must be a list of pairs [i, j]")):
        with located(f"edge {number}"):
            ends = [
                checked_integer("vertex", end, 0, len(boundary) - 1)
                for end in _items(edge, "expected [i, j]")
            ]
            if len(ends) != 2 or not missing.pop(frozenset(ends), None):
                raise InputError(f"{quoted(ends)} is not a side of the polygon, or is listed twice")
        directed.append((ends[0], ends[1]))
    for i, j in missing.values():
        raise InputError(f"edges: the side from vertex {i} to {j} is missing")
    return tuple(directed)
