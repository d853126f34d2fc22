"""A mesh as batches of alike cells, and the global numbers of their shared unknowns."""

from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ddrcheck.geometry.mesh import Mesh
from ddrcheck.solver.element.arrays import Floats, Indices
from ddrcheck.solver.element.cells import CellShapes
from ddrcheck.solver.element.layout import Layout

# Doubles in one stack of local matrices: few enough to stay in the cache.
_BATCH_ENTRIES = 150_000


@dataclass(frozen=True)
class CellBatch:
    """Cells with the same number of sides, by the mesh's numbers for them and for their parts.

    `shared` numbers their edge and vertex unknowns, in the order of `Layout`.
    """

    cells: Indices
    vertices: Indices
    edges: Indices
    shared: Indices
    coordinates: Floats

    @cached_property
    def geometry(self) -> CellShapes:
        return CellShapes(self.coordinates)

    @property
    def directions(self) -> Floats:
        """(cell, edge): +1 where t_E runs counter-clockwise, otherwise −1."""
        return np.where(np.roll(self.vertices, -1, axis=1) > self.vertices, 1.0, -1.0)


def shared_count(mesh: Mesh, degree: int) -> int:
    """The number of edge and vertex unknowns: those of each edge, then those of each vertex."""
    return Layout(degree, 3).per_edge * len(mesh.edges) + 3 * len(mesh.coordinates)


def batches(mesh: Mesh, degree: int) -> list[CellBatch]:
    by_sides = defaultdict(list)
    for index, cell in enumerate(mesh.cells):
        by_sides[len(cell)].append(index)
    ends = np.array(mesh.edges)
    is_outer = np.zeros(len(mesh.coordinates), bool)
    is_outer[ends[np.bincount([e for edges in mesh.cell_edges for e in edges]) == 1]] = True
    found = []
    for sides, members in by_sides.items():
        layout, cells = Layout(degree, sides), np.array(members)
        vertices = np.array([mesh.cells[i] for i in members])
        edges = np.array([mesh.cell_edges[i] for i in members])
        on_edges = layout.per_edge * edges[..., None] + np.arange(layout.per_edge)
        at_vertices = layout.per_edge * len(ends) + 3 * vertices[..., None] + np.arange(3)
        shared = np.concatenate([on_edges, at_vertices], axis=-1).reshape(len(cells), -1)
        parts = cells, vertices, edges, shared, mesh.coordinates[vertices]
        size = max(1, _BATCH_ENTRIES // layout.size**2)
        # Cells that touch the boundary come last, so that most batches have nothing to do with it.
        order = np.argsort(is_outer[vertices].any(axis=1), kind="stable")
        for start in range(0, len(cells), size):
            chosen = order[start : start + size]
            found.append(CellBatch(*(part[chosen] for part in parts)))
    return found
