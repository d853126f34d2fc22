"""Seams: lines along which a file doubles its nodes, and which merging equal points closes.

A seam may be a crack or a joint that the user meant to keep open, so closing one earns a warning.
"""

import numpy as np

from ddrcheck.geometry.mesh.corners import Corners
from ddrcheck.geometry.mesh.places import whereabouts
from ddrcheck.geometry.mesh.vertices import Doubles, Indices

# How the two warnings start.
CRACK, JOINT = "closed a crack of doubled nodes", "joined parts that share no node"


def seam_warnings(
    listed: Corners, vertex_of: Indices, coordinates: Doubles, is_welded: bool
) -> tuple[str, ...]:
    """From the cells as the file lists them, and the vertex that each of its points became."""
    cracks, joints = _closed_edges(listed, vertex_of)
    advice = "to keep it open, mesh it as a gap of some width"
    found = []
    if len(cracks):
        found.append(
            f"{CRACK} {whereabouts(coordinates[cracks])}, so the results"
            f" are those of an uncut mesh ({advice})"
        )
    # To join parts is what welding is asked for.
    if len(joints) and not is_welded:
        found.append(f"{JOINT}, along a seam {whereabouts(coordinates[joints])} ({advice})")
    return tuple(found)


def _closed_edges(listed: Corners, vertex_of: Indices) -> tuple[Indices, Indices]:
    """The edges (edge, 2) inside one part of the file, and those between two parts."""
    from scipy import sparse
    from scipy.sparse.csgraph import connected_components

    nodes = np.c_[listed.vertex, listed.next_vertex]
    ends = np.sort(vertex_of[nodes], axis=1)
    order = np.lexsort(ends.T)
    here, there = order[:-1], order[1:]
    is_closed = (ends[here] == ends[there]).all(axis=1) & (ends[here, 0] != ends[here, 1])
    is_closed &= (np.sort(nodes[here], axis=1) != np.sort(nodes[there], axis=1)).any(axis=1)
    here, there = here[is_closed], there[is_closed]
    graph = sparse.csr_matrix((np.ones(len(nodes)), tuple(nodes.T)), (len(vertex_of),) * 2)
    parts = connected_components(graph, directed=False)[1][listed.vertex]
    is_crack = parts[here] == parts[there]
    # Files of fields that jump give every cell its own nodes.
    is_loose = len(np.unique(parts)) == len(listed.sizes)
    return ends[here[is_crack]], ends[here[~is_crack & (not is_loose)]]
