"""What `hunt --meshes` asks for: a mesh in doubles, a degree, and a problem if there is one."""

import json
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ddrcheck.complexes import named
from ddrcheck.discrete.interface import Complex
from ddrcheck.formats.meshes.typ2 import write_typ2
from ddrcheck.geometry.mesh import Mesh
from ddrcheck.geometry.polygon import Polygon
from ddrcheck.geometry.predicates import sides
from ddrcheck.runtime.errors import InputError


@dataclass(frozen=True)
class MeshCase:
    """The cells run counter-clockwise. `stated` is the JSON of a saved request's own problem."""

    points: tuple[tuple[float, float], ...]
    cells: tuple[tuple[int, ...], ...]
    degree: int
    complex: Complex = field(default_factory=named)
    stated: str | None = None

    @staticmethod
    def on(mesh: Mesh, degree: int, complex: Complex, stated: str | None = None) -> "MeshCase":
        points = tuple((x, y) for x, y in mesh.coordinates.tolist())
        return MeshCase(points, mesh.cells, degree, complex, stated)

    @staticmethod
    def of(request: dict[str, Any], complex: Complex) -> "MeshCase":
        """From the data of a request file."""
        points, cells = request.get("points"), request["cells"]
        if not (isinstance(points, list) and isinstance(cells, list) and "degree" in request):
            raise InputError('expected a request: {"points": […], "cells": […], "degree": k}')
        mesh = Mesh(points, cells)
        if mesh.notes or any(abs(c) > 1e300 or float(c) != c for p in mesh.points for c in p):
            raise InputError(
                "the points of a request must be different doubles, all in use,"
                " and its cells must run counter-clockwise"
            )
        stated = json.dumps(request["problem"]) if "problem" in request else None
        return MeshCase.on(mesh, complex.checked_degree(request["degree"]), complex, stated)

    def __str__(self) -> str:
        return f"a mesh of {len(self.cells)} cell{'s' * (len(self.cells) > 1)} at k = {self.degree}"

    def request(self) -> dict[str, object]:
        request: dict[str, object] = {
            "points": list(map(list, self.points)),
            "cells": list(map(list, self.cells)),
            "degree": self.degree,
            "complex": self.complex.name,
        }
        if self.stated:
            request["problem"] = json.loads(self.stated)
        elif scheme := self.complex.scheme:
            request["problem"] = {"exact": _formula(self.degree + 2), **scheme.parameters}
        return request

    def mesh(self) -> Mesh:
        return Mesh(self.points, self.cells)

    @property
    def size(self) -> tuple[float, ...]:
        """The lower, the simpler."""
        corners, reach = sum(map(len, self.cells)), sum(abs(x) + abs(y) for x, y in self.points)
        return len(self.cells), corners, self.degree, len(str(self.points)), reach

    def save(self, folder: Path) -> None:
        write_typ2(folder / "mesh.typ2", self.mesh())

    def mismatch(self, polygons: Sequence[Polygon]) -> str | None:
        """Why a snapshot's cells are not those asked for. Their order and sense are free."""
        asked = [frozenset(sides([self.points[i] for i in cell])) for cell in self.cells]
        found = [frozenset((p.points[i], p.points[j]) for i, j in p.boundary) for p in polygons]
        for number, (cell, polygon) in enumerate(zip(found, polygons, strict=True)):
            if cell not in set[object](asked):
                vertices = [[float(c) for c in vertex] for vertex in polygon.vertices]
                return (
                    f"the snapshot's cell {number} is not in the mesh,"
                    f" or is not printed with 17 digits: {vertices}"
                )
        absent = [number for number, cell in enumerate(asked) if cell not in set[object](found)]
        return f"the snapshot leaves out cell {absent[0]} of the mesh" if absent else None


def _formula(degree: int) -> str:
    """Every monomial, each as c*x^a*y^b, so that the kits can read it without a parser."""
    powers = [(n - b, b) for n in range(degree + 1) for b in range(n + 1)]
    terms = (f"{'+-'[i % 3 == 1]} {1 + i % 4}*x^{a}*y^{b}" for i, (a, b) in enumerate(powers))
    return " ".join(terms).removeprefix("+ ")
