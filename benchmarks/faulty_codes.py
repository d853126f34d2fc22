"""Snapshots of a plate code with planted faults: our solver, with its own round-off, then edited.

A fault has a size s. At s = 1 it is the mistake as people make it, and at 0 there is none.
"""

import json
import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from ddrcheck import Mesh
from ddrcheck.solver import snapshot as solver_snapshot
from ddrcheck.solver.element.arrays import Floats
from ddrcheck.solver.element.cells import CellShapes
from ddrcheck.solver.element.operators import LocalOperators

RATIO = 0.3
_CELLS = {
    "triangle": [(0, 0), (1, 0), (0.375, 1)],
    "quadrilateral": [(0, 0), (1, 0), (0.875, 1), (0.25, 0.75)],
    "pentagon": [(0, 0), (1, 0.125), (1, 1), (0.5, 0.75), (0, 0.875)],
}
_POINTS = [(0, 0), (0.5, 0), (1, 0), (1, 1), (0.5, 1), (0, 1), (0.5625, 0.5)]
_MESH = [(0, 1, 6, 4, 5), (1, 2, 3, 6), (6, 3, 4)]
SHAPES = (*_CELLS, "mesh")


@dataclass
class Factors:
    """Of one cell. The product is |potential τ|² + |stabilisation τ|², row by row times a weight.

    The potential's rows are by tensor entry, then polynomial; the stabilisation's by edge.
    """

    k: int
    potential: Floats
    stabilisation: Floats
    div_div: Floats


def _weigh(rows: Floats, size: float) -> None:
    rows *= math.sqrt(1 - size)


def _other_ratio(cell: Factors, size: float) -> None:
    trace = (cell.potential[0] + cell.potential[2]) / 2
    cell.potential[::2] += (math.sqrt(1 - size * 2 * RATIO / (1 + RATIO)) - 1) * trace


def _negate(columns: Floats, size: float) -> None:
    columns *= 1 - 2 * size


IN_POTENTIAL: dict[str, Callable[[Factors, float], None]] = {
    "no potential's term": lambda cell, s: _weigh(cell.potential, s),
    "a mode lost": lambda cell, s: _weigh(cell.potential[2, -1], s),
    "a Gauss rule one point short": lambda cell, s: _weigh(cell.potential[:, -cell.k :], s),
    "off-diagonal entries once": lambda cell, s: _weigh(cell.potential[1], s / 2),
    "another Poisson ratio": _other_ratio,
}
NO_STABILISATION = "no stabilisation"
IN_STABILISATION: dict[str, Callable[[Factors, float], None]] = {
    NO_STABILISATION: lambda cell, s: _weigh(cell.stabilisation, s),
    "no moments' term": lambda cell, s: _weigh(cell.stabilisation[:, : cell.k], s),
    "an edge rule one point short": lambda cell, s: _weigh(cell.stabilisation[:, cell.k - 1], s),
    "a vertex left out": lambda cell, s: _weigh(cell.stabilisation[0, -3:], s),
}
IN_DIV_DIV: dict[str, Callable[[Factors, float], None]] = {
    "a vertex's sign": lambda cell, s: _negate(cell.div_div[:, -3:], s),
    "the mean's sign": lambda cell, s: _negate(cell.div_div[0], s),
}
# Each edits the problem that is solved, or the factor on its solution.
IN_SOLUTION: dict[str, Callable[[float], dict[str, float]]] = {
    "solved with another ratio": lambda s: {"poisson_ratio": RATIO * (1 - s)},
    "solved with another modulus": lambda s: {"bending_modulus": 1 + s},
    "a solution of zeros": lambda s: {"factor": 1 - s},
}
_IN_CELLS = IN_POTENTIAL | IN_STABILISATION | IN_DIV_DIV


@dataclass(frozen=True)
class Code:
    """`faults` are in every cell, or in the last alone. `weight` is a number, None or "any"."""

    subject: str
    shape: str
    aspect: float
    angle: float
    k: int
    is_single: bool
    weight: float | str | None = None
    faults: tuple[tuple[str, float], ...] = ()
    is_everywhere: bool = True

    @property
    def tolerance(self) -> float:
        return 1e-5 if self.is_single else 1e-9

    def snapshots(self) -> Iterator[dict[str, Any]]:
        """As a mesh; then, if it has one cell and no solution, as a snapshot of that cell."""
        mesh = self._mesh_snapshot()
        if self.is_single:
            for holder, key in ((mesh, "solution"), *((cell, "spaces") for cell in mesh["cells"])):
                holder[key] = json.loads(json.dumps(holder.get(key)), parse_float=_single)
        yield mesh
        if self.shape != "mesh" and self.subject != "solution":
            yield as_cell_snapshot(mesh)

    def _mesh(self) -> Mesh:
        points = _POINTS if self.shape == "mesh" else _CELLS[self.shape]
        cos, sin = math.cos(self.angle), math.sin(self.angle)
        turned = [
            (cos * x - sin * y / self.aspect, sin * x + cos * y / self.aspect) for x, y in points
        ]
        return Mesh(turned, _MESH if self.shape == "mesh" else [range(len(points))])

    def _mesh_snapshot(self) -> dict[str, Any]:
        mesh, k = self._mesh(), self.k
        meant = {"bending_modulus": 1.0, "poisson_ratio": RATIO}
        problem = meant | {"exact": f"x^{k}*y^2 + x^{k + 2} + 2*y^{k + 2} + x*y + x + 1"}
        for fault, size in self.faults:
            problem |= IN_SOLUTION[fault](size) if fault in IN_SOLUTION else {}
        request = {"points": mesh.coordinates.tolist(), "cells": mesh.cells, "degree": k}
        found = solver_snapshot(request | {"problem": problem})
        solution = found.pop("solution")
        if self.subject != "solution":
            return found | {"operators": {self.subject: self._operator(found["cells"])}}
        for space in ("Sigma", "P"):
            solution[space] = [value * problem.get("factor", 1) for value in solution[space]]
        return found | {"operators": {}, "solution": solution | meant}

    def _operator(self, cells: list[dict[str, Any]]) -> dict[str, Any]:
        entries = []
        for cell in cells:
            factors, unknowns = self._factors(cell), cell["unknowns"]
            for fault, size in self.faults if self.is_everywhere or cell is cells[-1] else ():
                _IN_CELLS[fault](factors, size)
            kind, width = np.float32 if self.is_single else float, len(unknowns["Sigma"])
            rows, matrix = unknowns["P"], factors.div_div.astype(kind)
            if self.subject == "l2_product":
                parts = factors.potential, factors.stabilisation
                root = np.vstack([part.reshape(-1, width) for part in parts]).astype(kind)
                rows, matrix = unknowns["Sigma"], root.T @ root
            entries += [
                [rows[i], unknowns["Sigma"][j], float(v)] for (i, j), v in np.ndenumerate(matrix)
            ]
        return {"entries": entries} | ({"stabilisation": self.weight} if self.weight else {})

    def _factors(self, cell: dict[str, Any]) -> Factors:
        count = len(vertices := np.array(cell["vertices"]))
        directions = [1.0 if j == (i + 1) % count else -1.0 for i, j in cell["edges"]]
        local = LocalOperators(CellShapes(vertices[None]), np.array([directions]), self.k)
        width = local.div_div.shape[-1]
        stabilisation = local.stabilisation[0].reshape(count, -1, width)
        # A design of its own has another weight on each row.
        own = np.linspace(0.2, 2, stabilisation.shape[1])[:, None]
        weights = own if self.weight == "any" else float(self.weight or 1)
        potential = local.tensor_potential[0].reshape(3, -1, width).copy()
        return Factors(self.k, potential, stabilisation * np.sqrt(weights), local.div_div[0].copy())


def as_cell_snapshot(mesh: dict[str, Any]) -> dict[str, Any]:
    """The same data as a mesh snapshot of one cell with `div_div` or `l2_product`."""
    (cell,) = mesh["cells"]
    cell, operators = dict(cell), {}
    unknowns = cell.pop("unknowns")
    for name, given in mesh["operators"].items():
        rows, columns = unknowns["P" if name == "div_div" else "Sigma"], unknowns["Sigma"]
        matrix = np.zeros((len(rows), len(columns)))
        for row, column, value in given["entries"]:
            matrix[rows.index(row), columns.index(column)] += value
        keys = {"basis": cell["spaces"]["P"][0]["basis"]} if name == "div_div" else {}
        operators[name] = keys | {"matrix": matrix, "stabilisation": given.get("stabilisation")}
    heading = {"format": "ddrcheck-snapshot", "version": 2, "degree": mesh["degree"]}
    return heading | cell | {"spaces": {"Sigma": cell["spaces"]["Sigma"]}, "operators": operators}


def _single(text: str) -> float:
    return float(np.float32(text))
