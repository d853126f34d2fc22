"""Snapshots of the plate example, which shares no code with the reference, and edits of them."""

import copy
import runpy
from functools import cache

import numpy as np

from ddrcheck.checking.hunting.mesh_cases import MeshCase
from ddrcheck.testing import MeshSnapshotBuilder, compare
from tests.support import ROOT

EXAMPLE = runpy.run_path(ROOT / "examples" / "plate.py")
POINTS = (0.0, 0.0), (1.0, 0.0), (1.0, 1.0), (0.0, 1.0), (1.75, 0.5)
CELLS = (0, 1, 2, 3), (1, 4, 2)


class Code:
    """The whole system of the example: `matrix` and `right`, with σ before `split`."""

    def __init__(self, k=3, width=1.0):
        points = tuple((x, y * width) for x, y in POINTS)
        request = MeshCase(points, CELLS, k).request()
        self.problem, self.plate = request["problem"], EXAMPLE["plate_of"](request)
        self.matrix, self.right, self.split = self.plate.matrix, self.plate.right, self.plate.split
        self.is_kept = self.plate.is_kept
        self.cells = list(map(EXAMPLE["described"], self.plate.cells))

    def builder(self):
        mesh, plate = MeshSnapshotBuilder(), self.plate
        for cell, sigma, v in zip(self.cells, plate.numbers, plate.deflections, strict=True):
            mesh.add_cell(cell, Sigma=sigma, P=v)
        return mesh

    def condensed(self):
        kept, gone, whole = self.is_kept, ~self.is_kept, np.column_stack([self.matrix, self.right])
        inner = np.linalg.solve(self.matrix[gone][:, gone], whole[gone])
        reduced = whole[kept] - self.matrix[kept][:, gone] @ inner
        return reduced[:, :-1][:, kept], reduced[:, -1]

    def with_system(self, edit=lambda matrix, right: (matrix, right), **keys):
        mesh, rows = self.builder(), np.where(self.is_kept, np.cumsum(self.is_kept) - 1, -1)
        rows = {"Sigma": rows[: self.split], "P": rows[self.split :]}
        keys = self.problem | {"stabilisation": EXAMPLE["WEIGHT"]} | keys
        mesh.add_system(*edit(*self.condensed()), rows, **keys)
        return mesh

    @property
    def on_sigma(self):
        """Which rows of the condensed system are those of σ."""
        return np.flatnonzero(self.is_kept) < self.split


_built = cache(Code)


def code(k=3, width=1.0):
    return copy.deepcopy(_built(k, width))


def checked(snapshot, name, **options):
    data = snapshot if isinstance(snapshot, dict) else snapshot.as_dict()
    (check,) = (check for check in compare(data, **options).checks if check.name == name)
    return check
