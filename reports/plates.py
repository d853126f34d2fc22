"""Plates whose deflection is known, beside what the solver gives."""

import math
from dataclasses import dataclass

import numpy as np

from ddrcheck import Mesh, load_mesh
from ddrcheck.reporting.tables import Table, as_markdown
from ddrcheck.solver import Probe, solve

DEGREE = 4
MORLEY = 4.08e-4
_KINDS = {"C": "clamped", "S": "simple", "F": "free"}


@dataclass(frozen=True)
class Case:
    """The unit square with D = 1 and ν = 0.3. `sides` are its left, bottom, right and top."""

    sides: str
    load: str
    point: tuple[float, float]
    deflection: float
    moment: float | None
    method: str

    def probe(self, mesh: Mesh, degree: int, angle: float = 0, decimals: int = 17) -> Probe:
        """On a mesh of the square, which is first turned and has its coordinates rounded."""
        c, s = math.cos(angle), math.sin(angle)
        turn = np.array([[c, s], [-s, c]])
        x, y = f"{c}*x + {s}*y", f"{c}*y - {s}*x"
        lines = f"{x} = 0", f"{y} = 0", f"{x} = 1", f"{y} = 1"
        center, point = np.array([(0.5, 0.5), self.point]) @ turn
        plate = solve(
            Mesh(np.round(mesh.coordinates @ turn, decimals), mesh.cells),
            degree,
            poisson_ratio=0.3,
            supports=[f"{_KINDS[s]}:{line}" for s, line in zip(self.sides, lines, strict=True)],
            load=1 if self.load == "uniform" else 0,
            point_loads=[] if self.load == "uniform" else [(*center, 1)],
        )
        return plate.probe(*point)


CASES = [
    Case("SSSS", "uniform", (0.5, 0.5), 0.00406235266, 0.047886380, "Lévy's series"),
    Case("SSSF", "uniform", (0.5, 1), 0.01285241483, 0.111700549, "Lévy's series"),
    Case("SFSF", "uniform", (0.5, 0.5), 0.01309368130, 0.122545398, "Lévy's series"),
    Case("CCCC", "uniform", (0.5, 0.5), 0.001265319087, None, "Ritz; Taylor and Govindjee"),
    Case("CFFF", "uniform", (1, 0.5), 0.129075, None, "Ritz, to 1e-5"),
    Case("SSSS", "central force", (0.5, 0.5), 0.01160083977, None, "series"),
    Case("CCCC", "central force", (0.5, 0.5), 0.005612, None, "Ritz, extrapolated, to 2e-4"),
]


def morley(level: int, degree: int, rings: int = 0) -> tuple[int, float]:
    """The cells and the central deflection of the simply supported rhombus with a 30° angle.

    The cell at each obtuse corner of a grid of rhombi is quartered, `rings` times over.
    """
    n = 2 ** (level + 1)
    squares = [(i / n, j / n, 1 / n) for i in range(n) for j in range(n)]
    for _ in range(rings):
        corners = [(x, y, h) for x, y, h in squares if (x + h, y) == (1, 0) or (x, y + h) == (0, 1)]
        squares = [square for square in squares if square not in corners]
        halves = (0, 0.5)
        squares += [
            (x + i * h, y + j * h, h / 2) for x, y, h in corners for i in halves for j in halves
        ]
    used = {(x + i * h, y + j * h) for x, y, h in squares for i in (0, 1) for j in (0, 1)}
    numbers = {point: number for number, point in enumerate(sorted(used))}
    # Round a square, through the middles of its sides, which may be hanging nodes.
    steps = (0, 0), (0.5, 0), (1, 0), (1, 0.5), (1, 1), (0.5, 1), (0, 1), (0, 0.5)
    loops = [[(x + i * h, y + j * h) for i, j in steps] for x, y, h in squares]
    cells = [[numbers[point] for point in loop if point in used] for loop in loops]
    skew = np.array([[1, 0], [math.sqrt(3) / 2, 0.5]])
    mesh = Mesh(np.array(list(numbers)) @ skew, cells)
    plate = solve(mesh, degree, load=1, poisson_ratio=0.3, supports="simple")
    return len(cells), plate.probe(*(0.5, 0.5) @ skew).reconstructed_deflection


def plates_report() -> str:
    triangles, hexagons = load_mesh("triangular:3"), load_mesh("hexagonal:3")
    deflections, moments = [], []
    for case in CASES:
        probes = [case.probe(mesh, DEGREE) for mesh in (triangles, hexagons)]
        turned = case.probe(triangles, DEGREE, math.radians(30), 6)
        name = case.sides, case.load, "({:g}, {:g})".format(*case.point)
        errors = (_error(p.reconstructed_deflection, case.deflection) for p in (*probes, turned))
        deflections.append((*name, str(case.deflection), *errors, case.method))
        if case.moment:
            errors = (_error(probe.moment[0], case.moment) for probe in probes)
            moments.append((*name, str(case.moment), *errors))
    skew = []
    for level, rings in [(1, 0), (2, 0), (3, 0), (4, 0), (2, 5), (2, 10), (2, 15), (2, 20)]:
        cells, found = morley(level, DEGREE, rings)
        grid = "{0} × {0}".format(2 ** (level + 1))
        skew.append((grid, rings, cells, f"{found:.4e}", f"{found / MORLEY - 1:+.2%}"))
    start, meshes = ("sides", "load", "at"), ("triangular:3", "hexagonal:3")
    parts = [
        _SQUARE,
        Table((*start, "deflection", *meshes, "turned", "source of the value"), deflections),
        Table((*start, "σ₁₁", *meshes), moments),
        _SKEW,
        Table(("grid", "quarterings", "cells", "deflection", "against 4.08e-4"), skew),
    ]
    return "\n".join(part if isinstance(part, str) else as_markdown(part) for part in parts)


def _error(found: float, expected: float) -> str:
    return f"{found / expected - 1:+.0e}"


_SQUARE = f"""\
# Benchmark plates

The unit square with D = 1, ν = 0.3 and a unit load, at k = {DEGREE}. The sides are the left,
bottom, right and top: Clamped, Simply supported or Free. The columns of meshes hold relative
errors. "Turned" is `triangular:3` turned by 30°, in coordinates rounded to six decimals.
"""
_SKEW = """\
## Morley's skew plate

The simply supported rhombus with unit sides and a 30° angle, under a unit load. Morley's value at
the centre is 4.08e-4. At the obtuse corners the moments grow like r^−0.8, so on a uniform grid the
error falls only like h^0.4. Quartering the cell at each of those corners again and again, which
leaves hanging nodes, removes it.
"""
