"""A mesh as batches of alike cells, and the global numbers of their shared unknowns."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from ddrcheck.geometry.mesh import Mesh
from ddrcheck.solver.arrays import Floats, Indices
from ddrcheck.solver.layout import Layout

# Doubles in one stack of local matrices: few enough to stay in the cache.
_BATCH_ENTRIES = 150_000


@dataclass(frozen=True)
class Batch:
    """Cells with the same number of sides. `shared` numbers their edge and vertex unknowns."""

    cells: Indices
    vertices: Floats
    directions: Floats
    on_boundary: Floats
    shared: Indices


def shared_count(mesh: Mesh, degree: int) -> int:
    """The number of edge and vertex unknowns."""
    return Layout(degree, 3).per_edge * len(mesh.edges) + 3 * len(mesh.coordinates)


def batches(mesh: Mesh, degree: int) -> list[Batch]:
    by_sides = defaultdict(list)
    for index, cell in enumerate(mesh.cells):
        by_sides[len(cell)].append(index)
    uses = np.bincount(np.concatenate(mesh.cell_edges))
    found = []
    for sides, members in by_sides.items():
        layout, cells = Layout(degree, sides), np.array(members)
        vertices = np.array([mesh.cells[i] for i in members])
        edges = np.array([mesh.cell_edges[i] for i in members])
        on_edges = layout.per_edge * edges[..., None] + np.arange(layout.per_edge)
        at_vertices = layout.per_edge * len(uses) + 3 * vertices[..., None] + np.arange(3)
        shared = np.concatenate([on_edges, at_vertices], axis=-1).reshape(len(cells), -1)
        directions = np.sign(np.roll(vertices, -1, axis=1) - vertices).astype(float)
        boundary = (uses[edges] == 1).astype(float)
        parts = cells, mesh.coordinates[vertices], directions, boundary, shared
        size = max(1, _BATCH_ENTRIES // layout.size**2)
        # Cells on the boundary come last, so that most batches have no boundary term.
        order = np.argsort(boundary.any(axis=1), kind="stable")
        for start in range(0, len(cells), size):
            found.append(Batch(*(part[order[start : start + size]] for part in parts)))
    return found
