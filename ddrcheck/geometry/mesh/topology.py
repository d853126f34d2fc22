"""The edges of a mesh, and the topology that they define."""

import numpy as np

from ddrcheck.geometry.mesh.corners import Corners
from ddrcheck.geometry.mesh.vertices import Indices, MeshPoints
from ddrcheck.runtime.errors import InputError


def number_edges(points: MeshPoints, corners: Corners) -> tuple[Indices, Indices, Indices]:
    """The edges (i, j) with i < j, the edge of each corner, and the corners along the boundary.

    The cells run counter-clockwise, so two that share an edge must run it in opposite directions.
    """
    start, end = corners.vertex, corners.next_vertex
    keys = np.minimum(start, end).astype(np.int64) * len(points) + np.maximum(start, end)
    distinct, edge, uses = np.unique(keys, return_inverse=True, return_counts=True)
    edges = np.column_stack(np.divmod(distinct, len(points)))
    forward = np.bincount(edge[start < end], minlength=len(edges))
    for faulty in np.flatnonzero((forward > 1) | (uses - forward > 1)):
        *others, last = (
            str(corners.number(c)) for c in np.flatnonzero(edge == faulty)[:4].tolist()
        )
        cells, name = f"cells {', '.join(others)} and {last}", points.edge_name(*edges[faulty])
        if uses[faulty] > 2:
            raise InputError(
                f"{name} is in {uses[faulty]} cells, but an edge has two sides: {cells} overlap"
            )
        raise InputError(f"{cells} overlap, or are duplicates: they lie on the same side of {name}")
    return edges, edge, np.flatnonzero(uses[edge] == 1)
