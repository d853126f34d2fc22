"""What an implementation is asked for: a counter-clockwise polygon in doubles, and a degree."""

import hashlib
import json
from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from pathlib import Path
from typing import Any

from ddrcheck.checking.hunting.mesh_cases import MeshCase
from ddrcheck.complexes import DEFAULT, named
from ddrcheck.discrete.interface import Complex
from ddrcheck.formats.polygons.polygon_json import write_polygon
from ddrcheck.geometry.mesh import Mesh
from ddrcheck.geometry.polygon import Polygon
from ddrcheck.geometry.predicates import Point, twice_area
from ddrcheck.runtime.errors import InputError

_EXPECTED = 'expected a request: {"vertices": […], "edges": […], "degree": k}'


@dataclass(frozen=True)
class Case:
    polygon: Polygon
    degree: int
    complex: Complex = field(default_factory=named)

    @staticmethod
    def of(request: dict[str, Any], complex: Complex) -> "Case":
        """From the data of a request file."""
        if not {"vertices", "degree"} <= set(request):
            raise InputError(_EXPECTED)
        polygon = Polygon(request["vertices"], edges=request.get("edges"))
        if any(abs(c) > 1e300 or float(c) != c for vertex in polygon.vertices for c in vertex):
            raise InputError("the vertices of a request must be doubles")
        if twice_area(polygon.vertices) < 0:
            raise InputError("the vertices of a request must run counter-clockwise")
        return Case(polygon, complex.checked_degree(request["degree"]), complex)

    def __str__(self) -> str:
        return f"a polygon of {len(self.polygon.vertices)} vertices at k = {self.degree}"

    def request(self) -> dict[str, object]:
        """The default complex goes unnamed, since an adapter may take the keys as arguments."""
        return {
            "vertices": [[float(x), float(y)] for x, y in self.polygon.vertices],
            "edges": [list(edge) for edge in self.polygon.edges],
            "degree": self.degree,
            **({} if self.complex.name == DEFAULT else {"complex": self.complex.name}),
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


AnyCase = Case | MeshCase


def case_of(request: object, own: Complex | None) -> AnyCase:
    """From the data of a request file. Its complex is only ever looked up, never imported."""
    if not isinstance(request, dict):
        raise InputError(_EXPECTED)
    complex = named(request.get("complex", DEFAULT), own)
    return (MeshCase if "cells" in request else Case).of(request, complex)


def request_bytes(case: AnyCase) -> bytes:
    """The content of the case's request file."""
    return json.dumps(case.request()).encode() + b"\n"


def case_name(case: AnyCase) -> str:
    """The same for the same request, on any machine."""
    kind = "polygon" if isinstance(case, Case) else "mesh"
    return f"{kind}-k{case.degree}-{hashlib.sha256(request_bytes(case)).hexdigest()[:10]}"


def _apex(a: Point, b: Point, halvings: int) -> Point:
    """A double to the left of the middle of ab."""
    x = (a[0] + b[0]) / 2 - (b[1] - a[1]) / 2**halvings
    y = (a[1] + b[1]) / 2 + (b[0] - a[0]) / 2**halvings
    return Fraction(float(x)), Fraction(float(y))


def _sides(polygon: Polygon) -> set[tuple[Point, Point]]:
    return {(polygon.points[i], polygon.points[j]) for i, j in polygon.boundary}
