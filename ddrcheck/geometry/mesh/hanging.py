"""Hanging nodes that a neighbouring cell does not list, as in a quadtree."""

from collections import defaultdict

import numpy as np

from ddrcheck.geometry.mesh.corners import Corners, clockwise_cells
from ddrcheck.geometry.mesh.overlaps import unlisted_nodes
from ddrcheck.geometry.mesh.topology import number_edges
from ddrcheck.geometry.mesh.vertices import MeshPoints


def with_hanging_nodes(points: MeshPoints, corners: Corners) -> Corners:
    """The counter-clockwise cells, each with the vertices that lie along its sides added."""
    on_side = defaultdict(set)
    for corner, vertex in unlisted_nodes(points, corners, number_edges(points, corners)[2]):
        on_side[corner].add(vertex)
    sides, added = [], []
    for corner, vertices in on_side.items():
        x, y = points.exact(int(corners.vertex[corner]))
        away = {v: (points.exact(v)[0] - x) ** 2 + (points.exact(v)[1] - y) ** 2 for v in vertices}
        added += sorted(vertices, key=away.__getitem__)
        sides += [corner] * len(vertices)
    after = np.array(sides, np.intp)
    sizes = corners.sizes + np.bincount(corners.cell[after], minlength=len(corners.sizes))
    grown = Corners(np.insert(corners.vertex, after + 1, added), sizes, corners.cell_numbers)
    # A rounded node bends its side, so the cells are checked again.
    return grown.turned(clockwise_cells(points, grown))
