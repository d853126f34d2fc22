"""A small implementation of the edge potential, on Legendre polynomials, and its snapshot.

ddrcheck hunt --python examples/edge_potential.py:snapshot
"""

import numpy as np
from numpy.polynomial import Legendre

from ddrcheck.testing import SnapshotBuilder


def snapshot(request):
    k, vertices = request["degree"], np.array(request["vertices"])
    n, legendre = len(vertices), [Legendre.basis(j, domain=[0, 1]) for j in range(k)]
    cell = SnapshotBuilder(**request, center=vertices.mean(axis=0), implementation="the example")

    # The unknowns that P_E reads, in this code's own order: the vertices', then the edges'.
    for vertex in range(n):
        cell.add_block("vertex_tensor", np.eye(3), vertex=vertex)
    for edge in range(n):
        cell.add_block("edge_normal_normal", legendre[: k - 2], edge=edge)

    for edge, (i, j) in enumerate(request["edges"]):
        t1, t2 = (vertices[j] - vertices[i]) / np.linalg.norm(vertices[j] - vertices[i])
        # P_E has the low coefficients of τ_E, and the value τ_V n·n at each end.
        conditions = np.vstack([np.eye(k - 2, k), [[p(s) for p in legendre] for s in (0, 1)]])
        data = np.zeros((k, (k + 1) * n))
        start = 3 * n + edge * (k - 2)
        data[: k - 2, start : start + k - 2] = np.eye(k - 2)
        data[-2, 3 * i : 3 * i + 3] = data[-1, 3 * j : 3 * j + 3] = t2**2, -2 * t1 * t2, t1**2
        cell.add_operator("edge_potential", np.linalg.solve(conditions, data), legendre, edge=edge)
    return cell.as_dict()
