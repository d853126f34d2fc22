"""What an implementation is asked for: a counter-clockwise polygon in doubles, and a degree."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path
from typing import Any

from ddrcheck.checking.hunting.mesh_cases import MeshCase
from ddrcheck.complexes import DEFAULT, named
from ddrcheck.formats.polygons.polygon_json import write_polygon
from ddrcheck.geometry.mesh import Mesh
from ddrcheck.geometry.polygon import Polygon
from ddrcheck.geometry.predicates import Point, twice_area
from ddrcheck.runtime.errors import InputError


@dataclass(frozen=True)
class Case:
    polygon: Polygon
    degree: int
    complex: str = DEFAULT

    @staticmethod
    def of(request: object) -> "Case | MeshCase":
        """From the data of a request file."""
        if isinstance(request, dict) and "cells" in request:
            return MeshCase.of(request)
        if not isinstance(request, dict) or not {"vertices", "degree"} <= set(request):
            raise InputError('expected a request: {"vertices": […], "edges": […], "degree": k}')
        polygon = Polygon(request["vertices"], edges=request.get("edges"))
        if any(abs(c) > 1e300 or float(c) != c for vertex in polygon.vertices for c in vertex):
            raise InputError("the vertices of a request must be doubles")
        if twice_area(polygon.vertices) < 0:
            raise InputError("the vertices of a request must run counter-clockwise")
        complex = named(request.get("complex", DEFAULT))
        return Case(polygon, complex.checked_degree(request["degree"]), complex.name)

    def request(self) -> dict[str, Any]:
        """The default complex goes unnamed, since an adapter may take the keys as arguments."""
        return {
            "vertices": [[float(x), float(y)] for x, y in self.polygon.vertices],
            "edges": [list(edge) for edge in self.polygon.edges],
            "degree": self.degree,
            **({} if self.complex == DEFAULT else {"complex": self.complex}),
        }

    @property
    def size(self) -> tuple[int, ...]:
        """The lower, the simpler."""
        polygon = self.polygon
        reversed_edges = len(set(polygon.edges) - set(polygon.boundary))
        return len(polygon.vertices), self.degree, len(str(polygon.vertices)), reversed_edges

    def save(self, folder: Path) -> None:
        write_polygon(folder / "polygon.json", self.polygon)

    def mesh(self) -> Mesh:
        """The polygon, last, after a small triangle on each edge that should run clockwise.

        A code that directs each edge as it first meets it then takes the directions asked for.
        """
        points: list[Point] = list(self.polygon.vertices)
        cell = range(len(points))
        neighbours: list[tuple[int, int, int]] = []
        for i, j in self.polygon.edges:
            if (i, j) not in self.polygon.boundary:
                for halvings in range(2, 40):
                    apex, triangle = _apex(points[i], points[j], halvings), (i, j, len(points))
                    try:
                        tidied = Mesh([*points, apex], [*neighbours, triangle, cell]).notes
                    except InputError:
                        continue
                    if not tidied:
                        points.append(apex)
                        neighbours.append(triangle)
                        break
        return Mesh(points, [*neighbours, cell])

    def mismatch(self, polygons: Sequence[Polygon]) -> str | None:
        """Why a snapshot is not the one asked for. It may start anywhere, either way round."""
        (polygon,) = polygons
        if _sides(polygon) == _sides(self.polygon):
            return None
        found = [[float(c) for c in vertex] for vertex in polygon.vertices]
        return f"the snapshot's polygon is another, or is not printed with 17 digits: {found}"


def _apex(a: Point, b: Point, halvings: int) -> Point:
    """A double to the left of the middle of ab."""
    x = (a[0] + b[0]) / 2 - (b[1] - a[1]) / 2**halvings
    y = (a[1] + b[1]) / 2 + (b[0] - a[0]) / 2**halvings
    return Fraction(float(x)), Fraction(float(y))


def _sides(polygon: Polygon) -> set[tuple[Point, Point]]:
    return {(polygon.points[i], polygon.points[j]) for i, j in polygon.boundary}
