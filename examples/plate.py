"""A small but whole implementation of the plate scheme, with static condensation, and its snapshot.

ddrcheck hunt --meshes --python examples/plate.py:snapshot --require system,solution

Only the last three functions have to do with ddrcheck. The rest stands for your own code.
A polynomial is the array of its coefficients on x^a y^b, and a tensor has two more axes before.
"""

import re

import numpy as np
from numpy.polynomial import legendre, polynomial

from ddrcheck.testing import MeshSnapshotBuilder, SnapshotBuilder

TENSORS = np.array([[[1, 0], [0, 0]], [[0, 1], [1, 0]], [[0, 0], [0, 1]]])
# The factor on the stabilisation. It is this code's own, so the snapshot declares it.
WEIGHT = 0.5


def at(p, points):
    """The values of polynomials, with the points on the last axis."""
    x, y = (polynomial.polyvander(c, p.shape[-1] - 1) for c in np.transpose(points))
    return np.einsum("...ab,pa,pb->...p", p, x, y)


def grad(p):
    """The derivative's axis comes just before those of the coefficients."""
    powers = np.arange(p.shape[-1])
    return np.stack([np.roll(p * powers[:, None], -1, -2), np.roll(p * powers, -1, -1)], -3)


def hess(p):
    return grad(grad(p))


def gauss(count):
    nodes, weights = legendre.leggauss(count)
    return (nodes + 1) / 2, weights / 2


class Edge:
    """`moment`, `shear` and `ends` pick τ_E, D_E and the two τ_V from the cell's unknowns."""

    def __init__(self, a, b, omega, k, unknowns, ends):
        self.corners, self.omega, self.ends = np.array([a, b]), omega, ends
        length, (s, weights) = np.linalg.norm(b - a), gauss(k + 1)
        self.t = (b - a) / length
        self.n = np.array([-self.t[1], self.t[0]])
        self.points, self.weights = a + np.outer(s, b - a), weights * length
        # These have a row for each point.
        basis = legendre.legvander(2 * s - 1, k - 1)
        self.moment = basis[:, : k - 2] @ unknowns[: k - 2]
        self.shear = basis[:, : k - 1] @ unknowns[k - 2 :]
        # P_E τ has the low coefficients of τ_E, and the value τ_V n·n at each end.
        conditions = np.vstack([np.eye(k - 2, k), legendre.legvander([-1, 1], k - 1)])
        data = np.vstack([unknowns[: k - 2], np.einsum("vijd,i,j->vd", ends, self.n, self.n)])
        self.potential = basis @ np.linalg.solve(conditions, data)

    def term(self, moment, q, origin=0):
        """ω_TE [Σ_V ω_EV (τ_V n·t) q(x_V) + ∫_E μ ∂ₙq − ∫_E D_E q], with a row for each q."""
        twists = np.einsum("vijd,i,j->vd", self.ends, self.n, self.t) * [[-1], [1]]
        slopes = np.einsum("qip,i->qp", at(grad(q), self.points + origin), self.n)
        inside = slopes * self.weights @ moment
        inside -= at(q, self.points + origin) * self.weights @ self.shear
        return self.omega * (at(q, self.corners + origin) @ twists + inside)


class Cell:
    """Its unknowns are τ_H, τ_H^c, each edge's, and each vertex's. Points are taken from x_T."""

    def __init__(self, vertices, edges, k):
        self.vertices, self.pairs, self.k, n = vertices, edges, k, len(vertices)
        self.center = vertices.mean(axis=0)
        x = self.corners = vertices - self.center
        self.h = np.linalg.norm(x[:, None] - x, axis=2).max()
        # Gauss points on the signed triangle between x_T and each side.
        (r, w), following = gauss(k + 1), np.roll(x, -1, axis=0)
        on_sides = x[:, None] + r[:, None] * (following - x)[:, None]
        self.points = np.einsum("r,esi->resi", r, on_sides).reshape(-1, 2)
        areas = x[:, 0] * following[:, 1] - x[:, 1] * following[:, 0]
        self.weights = np.einsum("r,e,s->res", r * w, areas, w).ravel()

        # Up to degree k + 1. Those up to k − 2 come first, and are the basis of P.
        units = np.eye(k + 3)
        powers = [(d - b, b) for d in range(k + 2) for b in range(d + 1)]
        self.tests = self.orthonormal(np.array([np.outer(units[a], units[b]) for a, b in powers]))
        self.scalars = self.tests[: k * (k - 1) // 2]
        self.hessians = hess(self.scalars[3:])
        perp = np.stack([np.roll(self.scalars, 1, -1), -np.roll(self.scalars, 1, -2)], 1)
        products = np.einsum("qiab,wj->qwijab", perp, np.eye(2)).reshape(-1, 2, 2, k + 3, k + 3)
        self.complement = self.orthonormal(products + products.swapaxes(1, 2))

        self.inner = len(self.hessians) + len(self.complement)
        self.unknowns = np.eye(self.inner + 2 * k * n)
        on_edges = self.unknowns[self.inner : -3 * n].reshape(n, 2 * k - 3, -1)
        self.values = np.einsum("cij,vcd->vijd", TENSORS, self.unknowns[-3 * n :].reshape(n, 3, -1))
        self.edges = [
            Edge(x[i], x[j], -1 if j == (i + 1) % n else 1, k, own, self.values[[i, j]])
            for (i, j), own in zip(edges, on_edges, strict=True)
        ]

    def gram(self, p, q):
        left, right = at(p, self.points) * self.weights, at(q, self.points)
        return np.tensordot(left, right, [range(1, left.ndim)] * 2)

    def orthonormal(self, p):
        return np.tensordot(np.linalg.inv(np.linalg.cholesky(self.gram(p, p))), p, 1)

    def div_div_moments(self):
        """∫_T DD τ q = ∫_T τ_H : hess q − the edges' terms."""
        inside = self.gram(hess(self.scalars), self.hessians) @ self.unknowns[: len(self.hessians)]
        return inside - sum(edge.term(edge.moment, self.scalars) for edge in self.edges)

    def potential(self):
        """P τ, for each unknown: its moments on hess P^{k+1} and on H^c are known."""
        q, own = self.tests[3:], self.unknowns[len(self.hessians) : self.inner]
        div_div = np.linalg.solve(self.gram(self.scalars, self.scalars), self.div_div_moments())
        moments = self.gram(q, self.scalars) @ div_div
        moments += sum(edge.term(edge.potential, q) for edge in self.edges)
        moments = np.vstack([moments, self.gram(self.complement, self.complement) @ own])
        tests = np.concatenate([hess(q), self.complement])
        basis = np.einsum("cij,qab->qcijab", TENSORS, self.tests[: len(tests) // 3])
        basis = basis.reshape(tests.shape)
        return np.tensordot(np.linalg.solve(self.gram(tests, basis), moments).T, basis, 1)

    def stabilisation(self, p):
        """The squares of the differences between P τ and the unknowns on edges and vertices."""
        gaps = at(p, self.corners).transpose(3, 1, 2, 0) - self.values
        rows = [self.h * gaps.reshape(-1, len(p))]
        for e in self.edges:
            values, slopes = at(p, e.points), at(grad(p), e.points)
            moment = np.einsum("dijp,i,j->pd", values, e.n, e.n) - e.potential
            shear = np.einsum("dijlp,i,j,l->pd", slopes, e.t, e.n, e.t) - e.shear
            shear += np.einsum("dijjp,i->pd", slopes, e.n)
            roots = np.sqrt(self.h * e.weights)[:, None]
            rows += [roots * moment, roots * self.h * shear]
        return np.vstack(rows).T @ np.vstack(rows)

    def compliance_product(self, modulus, nu):
        p = self.potential()
        trace = np.einsum("diiab->dab", p)
        energy = (self.gram(p, p) - nu / (1 + nu) * self.gram(trace, trace)) / (modulus * (1 - nu))
        return energy + WEIGHT * self.stabilisation(p)


class Plate:
    """The clamped plate whose deflection is the polynomial u. The unknowns of σ come first."""

    def __init__(self, points, loops, k, u, modulus, nu):
        sides = [list(zip(loop, np.roll(loop, -1).tolist(), strict=True)) for loop in loops]
        directed, known = {side for each in sides for side in each}, {}
        self.cells, self.numbers = [], []
        for c, (loop, own) in enumerate(zip(loops, sides, strict=True)):
            # Each edge runs from its lower number to its higher.
            edges = [[loop.index(i) for i in sorted(side)] for side in own]
            self.cells.append(cell := Cell(np.array(points)[loop], edges, k))
            names = [("cell", c, i) for i in range(cell.inner)]
            names += [("edge", *sorted(side), i) for side in own for i in range(2 * k - 3)]
            names += [("vertex", vertex, i) for vertex in loop for i in range(3)]
            self.numbers.append([known.setdefault(name, len(known)) for name in names])
        count, self.split = k * (k - 1) // 2, len(known)
        self.is_kept = np.array([name[0] != "cell" for name in known] + [True] * count * len(loops))
        self.deflections = np.arange(count * len(loops)).reshape(-1, count)

        # a_h(σ, τ) + b_h(τ, u) = the boundary term, and −b_h(σ, v) = ∫ f v.
        self.matrix, self.right = np.zeros([len(self.is_kept)] * 2), np.zeros(len(self.is_kept))
        load = modulus * np.einsum("iijjab->ab", hess(hess(u)))
        for c, cell in enumerate(self.cells):
            sigma, v, b = self.numbers[c], self.split + self.deflections[c], cell.div_div_moments()
            self.matrix[np.ix_(sigma, sigma)] += cell.compliance_product(modulus, nu)
            self.matrix[np.ix_(sigma, v)], self.matrix[np.ix_(v, sigma)] = b.T, -b
            weighted = cell.weights * at(load, cell.points + cell.center)
            self.right[v] = at(cell.scalars, cell.points) @ weighted
            for (i, j), edge in zip(sides[c], cell.edges, strict=True):
                if (j, i) not in directed:
                    self.right[sigma] -= edge.term(edge.potential, u[None], cell.center)[0]

    def condensed(self):
        """The system on the unknowns that are kept, and the map from those to all of them."""
        kept, inner = self.is_kept, ~self.is_kept
        extension = np.eye(len(kept))[:, kept]
        extension[inner] = -np.linalg.solve(
            self.matrix[inner][:, inner], self.matrix[inner][:, kept]
        )
        # The right-hand side is zero on the unknowns that go.
        return self.matrix[kept] @ extension, self.right[kept], extension


def described(cell):
    def functions(polynomials):
        return [lambda x, y, p=p: at(p, [[x, y] - cell.center])[..., 0] for p in polynomials]

    builder = SnapshotBuilder(cell.vertices, cell.pairs, cell.k, cell.center)
    builder.add_block("cell_hessian", functions(cell.hessians))
    builder.add_block("cell_complement", functions(cell.complement))
    on_edge = [legendre.Legendre.basis(j, domain=[0, 1]) for j in range(cell.k - 1)]
    for edge in range(len(cell.edges)):
        builder.add_block("edge_normal_normal", on_edge[:-1], edge=edge)
        builder.add_block("edge_shear", on_edge, edge=edge)
    for vertex in range(len(cell.vertices)):
        builder.add_block("vertex_tensor", TENSORS, vertex=vertex)
    builder.add_block("cell_scalar", functions(cell.scalars))
    return builder


def plate_of(request):
    k, problem = request["degree"], request["problem"]
    u = np.zeros((k + 3, k + 3))
    for c, a, b in re.findall(r"([-\d.]+)\*x\^(\d+)\*y\^(\d+)", problem["exact"].replace(" ", "")):
        u[int(a), int(b)] += float(c)
    material = problem["bending_modulus"], problem["poisson_ratio"]
    return Plate(request["points"], request["cells"], k, u, *material)


def snapshot(request):
    plate, problem = plate_of(request), request["problem"]
    matrix, right, extension = plate.condensed()
    solution = extension @ np.linalg.solve(matrix, right)

    mesh = MeshSnapshotBuilder(implementation="the plate example")
    for cell, sigma, v in zip(plate.cells, plate.numbers, plate.deflections, strict=True):
        mesh.add_cell(described(cell), Sigma=sigma, P=v)
    rows = np.where(plate.is_kept, np.cumsum(plate.is_kept) - 1, -1)
    rows = {"Sigma": rows[: plate.split], "P": rows[plate.split :]}
    mesh.add_system(matrix, right, rows, **problem, stabilisation=WEIGHT)
    sigma, deflection = np.split(solution, [plate.split])
    mesh.add_solution(**problem, stabilisation=WEIGHT, Sigma=sigma, P=deflection)
    return mesh.as_dict()
