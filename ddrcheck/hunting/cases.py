"""What an implementation is asked for: a counter-clockwise polygon in doubles, and a degree."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from ddrcheck.errors import InputError
from ddrcheck.geometry.mesh import Mesh
from ddrcheck.geometry.polygon import Polygon
from ddrcheck.geometry.predicates import Point, twice_area
from ddrcheck.limits import checked_degree


@dataclass(frozen=True)
class Case:
    polygon: Polygon
    degree: int

    @staticmethod
    def of(request: object) -> "Case":
        """From the data of a request file."""
        if not isinstance(request, dict) or not {"vertices", "degree"} <= set(request):
            raise InputError('expected a request: {"vertices": […], "edges": […], "degree": k}')
        polygon = Polygon(request["vertices"], edges=request.get("edges"))
        if any(abs(c) > 1e300 or float(c) != c for vertex in polygon.vertices for c in vertex):
            raise InputError("the vertices of a request must be doubles")
        if twice_area(polygon.vertices) < 0:
            raise InputError("the vertices of a request must run counter-clockwise")
        return Case(polygon, checked_degree(request["degree"]))

    def request(self) -> dict[str, Any]:
        return {
            "vertices": [[float(x), float(y)] for x, y in self.polygon.vertices],
            "edges": [list(edge) for edge in self.polygon.edges],
            "degree": self.degree,
        }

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

    def mismatch(self, polygon: Polygon, degree: int) -> str | None:
        """Why a snapshot is not the one asked for. It may start anywhere, either way round."""
        if degree != self.degree:
            return f"the snapshot has degree {degree}, but {self.degree} was asked for"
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
