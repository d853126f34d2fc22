"""A small implementation of the edge potential, on Legendre polynomials, and its snapshot.

ddrcheck hunt --python examples/edge_potential.py:snapshot
"""

import numpy as np
from numpy.polynomial import Legendre

from ddrcheck.testing import SnapshotBuilder


def snapshot(request):
    k, vertices = request["degree"], np.array(request["vertices"])
    center = vertices.mean(axis=0)
    builder = SnapshotBuilder(**request, center=center, implementation="the edge example")
    legendre = [Legendre.basis(j, domain=[0, 1]) for j in range(k)]

    # The unknowns, in this code's own order: vertices, edges, then the cell.
    for vertex in range(len(vertices)):
        builder.add_block("vertex_tensor", np.eye(3), vertex=vertex)
    for edge in range(len(vertices)):
        builder.add_block("edge_normal_normal", legendre[: k - 2], edge=edge)
        builder.add_block("edge_shear", legendre[: k - 1], edge=edge)
    powers = [(n - b, b) for n in range(k - 1) for b in range(n + 1)]
    builder.add_block("cell_hessian", [hessian(a, b, center) for a, b in powers[3:]])
    builder.add_block(
        "cell_complement", [complement(a, b, w, center) for a, b in powers for w in np.eye(2)]
    )

    for edge, (i, j) in enumerate(request["edges"]):
        t1, t2 = (vertices[j] - vertices[i]) / np.linalg.norm(vertices[j] - vertices[i])
        # P_E has the low coefficients of τ_E, and the value τ_V n·n at each end.
        conditions = np.vstack([np.eye(k - 2, k), [[p(s) for p in legendre] for s in (0, 1)]])
        data = np.zeros((k, 3 * len(powers) - 3 + 2 * k * len(vertices)))
        start = 3 * len(vertices) + edge * (2 * k - 3)
        data[: k - 2, start : start + k - 2] = np.eye(k - 2)
        data[-2, 3 * i : 3 * i + 3] = data[-1, 3 * j : 3 * j + 3] = t2**2, -2 * t1 * t2, t1**2
        builder.add_operator(
            "edge_potential", np.linalg.solve(conditions, data), legendre, edge=edge
        )
    return builder.as_dict()


def hessian(a, b, center):
    def term(factor, m, n, x, y):
        return factor and factor * (x - center[0]) ** m * (y - center[1]) ** n

    terms = (a * (a - 1), a - 2, b), (a * b, a - 1, b - 1), (b * (b - 1), a, b - 2)
    return lambda x, y: [term(*each, x, y) for each in terms]


def complement(a, b, direction, center):
    def function(x, y):
        u, v = x - center[0], y - center[1]
        product = np.outer([v, -u], direction) * u**a * v**b
        return (product + product.T) / 2

    return function
