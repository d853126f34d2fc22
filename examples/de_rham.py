"""A small implementation of the discrete de Rham complex, and its snapshots of a cell or a mesh.

ddrcheck hunt --complex de-rham --python examples/de_rham.py:snapshot
ddrcheck hunt --complex de-rham --python examples/de_rham.py:snapshot --meshes

Only the last three functions have to do with ddrcheck. The rest stands for your own code.
"""

from functools import partial

import numpy as np
from numpy.polynomial.legendre import leggauss, legvander
from scipy import sparse

from ddrcheck.testing import MeshSnapshotBuilder, SnapshotBuilder


def legendre(degree, s):
    """Orthonormal on [0, 1]. Like every basis here, it has the axes (function, point, entry)."""
    values = legvander(2 * np.atleast_1d(s) - 1, max(degree, 0))[:, : degree + 1]
    return (values * np.sqrt(2 * np.arange(degree + 1) + 1)).T[..., None]


def integral(weights, f, g):
    return np.einsum("p,ipc,jpc->ij", weights, f, g)


class Cell:
    """A counter-clockwise polygon. Unknowns go by edge and vertex, and last by cell."""

    def __init__(self, vertices, edges, k):
        self.vertices, self.edges, self.k = np.array(vertices, float), edges, k
        self.center, n = self.vertices.mean(axis=0), len(edges)
        self.h = np.abs(self.vertices - self.center).max()
        nodes, weights = leggauss(k + 3)
        self.s, self.ds = (nodes + 1) / 2, weights / 2
        # Gauss's rule on the signed triangle between x_T and each side.
        a, b = self.vertices - self.center, np.roll(self.vertices, -1, axis=0) - self.center
        rim = a[:, None] + self.s[:, None] * (b - a)[:, None]
        self.x = self.center + np.multiply.outer(self.s, rim).reshape(-1, 2)
        cross = a[:, 0] * b[:, 1] - a[:, 1] * b[:, 0]
        self.dx = np.einsum("r,e,s->res", self.s * self.ds, cross, self.ds).ravel()
        # Each row picks one unknown: q_V, q_E and q_T; then v_E, v_R and v_R^c.
        self.q_V, q_E, self.q_T = np.split(np.eye(n + n * k + k * (k + 1) // 2), [n, n + n * k])
        cuts = np.cumsum([n * (k + 1), (k + 1) * (k + 2) // 2 - 1])
        v_E, self.v_R, self.v_c = np.split(np.eye(n * (k + 1) + k * (k + 2)), cuts)
        self.q_E, self.v_E = np.split(q_E, n), np.split(v_E, n)
        self.operators = {}
        self.scalar_operators()
        self.vector_operators()

    def scalars(self, degree, x, dx=0, dy=0):
        """Scaled monomials, or one first derivative of each."""
        u, v = (np.atleast_2d(x) - self.center).T / self.h
        a, b = np.array([(n - j, j) for n in range(degree + 1) for j in range(n + 1)] or [(0, 0)]).T
        values = u[:, None] ** abs(a - dx) * v[:, None] ** abs(b - dy) * a**dx * b**dy
        return values.T[: (degree + 1) * (degree + 2) // 2, :, None] / self.h ** (dx + dy)

    def vectors(self, degree, x, dx=0, dy=0):
        return np.concatenate([self.scalars(degree, x, dx, dy) * e for e in np.eye(2)])

    def curls(self, degree, x):
        """R^degree."""
        across, along = self.scalars(degree + 1, x, 0, 1), self.scalars(degree + 1, x, 1, 0)
        return np.concatenate([across, -along], axis=-1)[1:]

    def complement(self, degree, x):
        """R^{c,degree}."""
        return self.scalars(degree - 1, x) * (x - self.center) / self.h

    def sides(self):
        """For each edge: its number, points and weights, t, ω_TE n, ω_TE and h_E."""
        for e, (i, j) in enumerate(self.edges):
            step = self.vertices[j] - self.vertices[i]
            h, omega = np.hypot(*step), -1 if j == (i + 1) % len(self.edges) else 1
            t, x = step / h, self.vertices[i] + self.s[:, None] * step
            yield e, x, h * self.ds, t, omega * np.array([-t[1], t[0]]), omega, h

    def projection(self, basis, functions):
        return np.linalg.solve(*(integral(self.dx, basis, g) for g in (basis, functions)))

    def scalar_operators(self):
        k, x, dx, on_edge = self.k, self.x, self.dx, legendre(self.k + 1, self.s)
        conditions = np.vstack([np.eye(k, k + 2), legendre(k + 1, [0, 1])[..., 0].T])
        self.traces = [
            np.linalg.solve(conditions, np.vstack([q_E, self.q_V[list(ends)]]))
            for q_E, ends in zip(self.q_E, self.edges, strict=True)
        ]

        def flux(fields):
            return sum(
                integral(ds, fields(y) @ outward[:, None], on_edge) @ self.traces[e]
                for e, y, ds, _, outward, _, _ in self.sides()
            )

        w, r = self.vectors(k, x), self.scalars(k + 1, x)
        div = self.vectors(k, x, 1, 0)[..., :1] + self.vectors(k, x, 0, 1)[..., 1:]
        inside = integral(dx, div, self.scalars(k - 1, x)) @ self.q_T
        full = np.linalg.solve(integral(dx, w, w), flux(partial(self.vectors, k)) - inside)
        # div((x − x_T) m) = (2 + the degree of m) m.
        div = r * np.repeat(np.arange(k + 2) + 2, np.arange(k + 2) + 1)[:, None, None] / self.h
        inside = integral(dx, self.complement(k + 2, x), w) @ full
        right = flux(partial(self.complement, k + 2)) - inside
        potential = np.linalg.solve(integral(dx, div, r), right)

        product, rows = potential.T @ integral(dx, r, r) @ potential, []
        for e, y, ds, _, _, _, h in self.sides():
            jump = self.scalars(k + 1, y)[..., 0].T @ potential - on_edge[..., 0].T @ self.traces[e]
            product += h * jump.T @ (ds[:, None] * jump)
            norms = np.sqrt(2 * np.arange(k + 2) + 1)[:, None]
            slope = np.polynomial.legendre.legder(norms * self.traces[e], scl=2 / h)
            rows.append(slope / norms[:-1])
        for basis in self.curls(k - 1, x), self.complement(k, x):
            rows.append(self.projection(basis, w) @ full)
        self.operators |= {"full_gradient": full, "gradient": np.vstack(rows)}
        self.operators |= {"scalar_potential": potential, "scalar_product": product}

    def vector_operators(self):
        k, x, dx, on_edge = self.k, self.x, self.dx, legendre(self.k, self.s)

        def circulation(degree):
            return sum(
                omega * integral(ds, self.scalars(degree, y), on_edge) @ self.v_E[e]
                for e, y, ds, _, _, omega, _ in self.sides()
            )

        r, w, curls = self.scalars(k, x), self.vectors(k, x), self.curls(k - 1, x)
        right = -circulation(k)
        right[1:] += integral(dx, curls, curls) @ self.v_R
        rot = np.linalg.solve(integral(dx, r, r), right)
        complement = self.complement(k, x)
        on_curls = integral(dx, self.scalars(k + 1, x), r) @ rot + circulation(k + 1)
        right = np.vstack([on_curls[1:], integral(dx, complement, complement) @ self.v_c])
        tests = np.concatenate([self.curls(k, x), complement])
        potential = np.linalg.solve(integral(dx, tests, w), right)

        product = potential.T @ integral(dx, w, w) @ potential
        for e, y, ds, t, _, _, h in self.sides():
            jump = (self.vectors(k, y) @ t).T @ potential - on_edge[..., 0].T @ self.v_E[e]
            product += h * jump.T @ (ds[:, None] * jump)
        self.operators |= {"rot": rot, "vector_potential": potential, "vector_product": product}


def assemble(points, loops, k):
    """The cells, the global numbers of their unknowns, and the assembled operators."""
    known, cells, numbers = {"Grad": {}, "Rot": {}, "P": {}}, [], []
    for c, loop in enumerate(loops):
        # Each edge leads from its lower global vertex to its higher.
        edges = [sorted([i, (i + 1) % len(loop)], key=loop.__getitem__) for i in range(len(loop))]
        cells.append(Cell([points[i] for i in loop], edges, k))
        ends, inner = [(loop[i], loop[j]) for i, j in edges], k * (k + 1) // 2
        places = {
            "Grad": [*((v, 1) for v in loop), *((e, k) for e in ends), (("cell", c), inner)],
            "Rot": [*((e, k + 1) for e in ends), (("cell", c), k * (k + 2))],
            "P": [(c, inner + k + 1)],
        }
        numbers.append({
            space: [seen.setdefault((p, i), len(seen)) for p, n in places[space] for i in range(n)]
            for space, seen in known.items()
        })  # fmt: skip
    matrices = {}
    for name, rows, columns in (
        ("gradient", "Rot", "Grad"),
        ("rot", "P", "Rot"),
        ("scalar_product", "Grad", "Grad"),
        ("vector_product", "Rot", "Rot"),
    ):
        matrix = matrices[name] = sparse.lil_array((len(known[rows]), len(known[columns])))
        for cell, ours in zip(cells, numbers, strict=True):
            block = np.ix_(ours[rows], ours[columns])
            # The cells at an edge agree on the gradient's rows there; products add up.
            before = matrix[block].toarray() if rows == columns else 0
            matrix[block] = before + cell.operators[name]
    return cells, numbers, matrices


def functions(basis, degree, on_edge=False):
    """A basis as a list of functions of one point."""
    count = len(basis(degree, 0.0 if on_edge else np.zeros(2)))
    return [lambda *x, i=i: basis(degree, np.array(x))[i, 0] for i in range(count)]


def described(cell):
    k, options = cell.k, {"complex": "de_rham", "implementation": "the de Rham example"}
    builder = SnapshotBuilder(cell.vertices, cell.edges, k, cell.center, **options)
    for vertex in range(len(cell.vertices)):
        builder.add_block("vertex_value", [1], vertex=vertex)
    for e, trace in enumerate(cell.traces):
        builder.add_block("edge_value", functions(legendre, k - 1, True), edge=e)
        builder.add_block("edge_tangential", functions(legendre, k, True), edge=e)
        builder.add_operator("edge_trace", trace, functions(legendre, k + 1, True), edge=e)
    builder.add_block("cell_value", functions(cell.scalars, k - 1))
    builder.add_block("cell_curl", functions(cell.curls, k - 1))
    builder.add_block("cell_complement", functions(cell.complement, k))
    builder.add_block("cell_scalar", functions(cell.scalars, k))
    return builder


def snapshot(request):
    k = request["degree"]
    if "cells" in request:
        cells, numbers, matrices = assemble(request["points"], request["cells"], k)
        mesh = MeshSnapshotBuilder(implementation="the de Rham example")
        for cell, ours in zip(cells, numbers, strict=True):
            mesh.add_cell(described(cell), **ours)
        for name, matrix in matrices.items():
            mesh.add_operator(name, matrix)
        return mesh.as_dict()

    cell = Cell(request["vertices"], request["edges"], k)
    builder, vectors = described(cell), functions(cell.vectors, k)
    bases = {"rot": functions(cell.scalars, k), "scalar_potential": functions(cell.scalars, k + 1)}
    bases |= {"full_gradient": vectors, "vector_potential": vectors}
    for name, matrix in cell.operators.items():
        builder.add_operator(name, matrix, bases.get(name))
    return builder.as_dict()
